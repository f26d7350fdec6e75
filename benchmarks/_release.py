"""The first release, taken from git, to run beside today's code."""

import io
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from tests.support import ROOT

COMMIT = "cd5c72e"


class Run(NamedTuple):
    seconds: float
    """Processor time of all its processes."""
    output: str


class Trees(NamedTuple):
    release: Path
    """A temporary folder, which may also hold a benchmark's files."""
    today: Path

    def run(self, tree: Path, *arguments: object) -> Run:
        """A new Python in that tree."""
        start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tree, env=self._variables, check=True, capture_output=True, text=True
        )
        return Run(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - start, done.stdout)

    @contextmanager
    def serving(self, tree: Path, program: str) -> Iterator[Callable[[object], str]]:
        """A Python in that tree, whose program answers each line with a line."""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        command = [sys.executable, "-u", "-c", program]
        with subprocess.Popen(command, cwd=tree, env=self._variables, **pipes) as python:

            def ask(line: object) -> str:
                print(line, file=python.stdin, flush=True)
                return python.stdout.readline()

            yield ask

    @property
    def _variables(self) -> dict[str, str]:
        """Both keep their bytecode, as an installation does."""
        cache = f"{self.release}/bytecode"
        return os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}


@contextmanager
def both_trees() -> Iterator[Trees]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", COMMIT, "chron_xl"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        yield Trees(Path(folder), ROOT)
