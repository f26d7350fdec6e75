"""The whole of chron-xl refit on a plan of 96 series that the release made, beside the release."""

import csv
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from statistics import median

from benchmarks._measure import print_table, verdict
from tests.support import ROOT, shared

_RELEASE = "cd5c72e"


def main(quick=False):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.check_output(
            ["git", "archive", "--format=zip", _RELEASE, "chron_xl"], cwd=ROOT
        )
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        with shared("data/us_gas_by_state_monthly.csv").open(newline="") as file:
            headings, *rows = csv.reader(file)
        with (folder / "gas.csv").open("w", newline="") as file:
            csv.writer(file).writerows([headings, *(r for r in rows if "2005" <= r[0] < "2020")])

        def seconds(tree, *arguments):
            """Of all its processes. Both trees keep their bytecode, as an installation does."""
            settings = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": f"{folder}/bytecode"}
            command = [sys.executable, "-m", "chron_xl", *arguments]
            start = sum(os.times()[2:4])
            subprocess.run(
                command, cwd=tree, env=os.environ | settings, check=True, capture_output=True
            )
            return sum(os.times()[2:4]) - start

        old, new, out = (folder / f"{stem}.xlsx" for stem in ("old", "new", "out"))
        seconds(folder, "plan", "gas.csv", "--temperature", "temp_c", "-o", old)
        runs = {
            "The release": (folder, "refit", old, "-o", out),
            "First refit, which migrates": (ROOT, "refit", old, "-o", new),
            "Later refits": (ROOT, "refit", new, "-o", out),
        }
        rounds = [[seconds(*run) for run in runs.values()] for _ in range(2 if quick else 6)]
    times = [median(column) for column in zip(*rounds[1:], strict=True)]
    print_table(
        ["Command", "Processor time", "Over the release", "At most 0.65"],
        (
            [
                name,
                f"{time:.2f} s",
                f"{time / times[0]:.2f}",
                verdict(time <= 0.65 * times[0]) * bool(n),
            ]
            for n, (name, time) in enumerate(zip(runs, times, strict=True))
        ),
    )
