"""These tests break the chron_xl that is installed, so they run only in the prefix of .ci/wine."""

import os
import sys
import sysconfig
from pathlib import Path

import pytest

if sys.platform != "win32" or "CHRON_XL_THROWAWAY" not in os.environ:
    collect_ignore_glob = ["*"]

WATCH = """\
import sys
def watch(event, details):
    if event == "subprocess.Popen" and "task" in str(details[1]).partition(" ")[0]:
        with open({log!r}, "a") as log:
            print(details[1], file=log)
        raise PermissionError
sys.addaudithook(watch)
"""


@pytest.fixture(scope="session")
def process_hunts(tmp_path_factory):
    """A file in which any Python of the installation notes, and is denied, tasklist or taskkill."""
    log = tmp_path_factory.mktemp("watch") / "log"
    hook = Path(sysconfig.get_path("purelib"), "sitecustomize.py")
    hook.write_text(WATCH.format(log=str(log)), "utf-8")
    yield log
    hook.unlink()


@pytest.fixture(autouse=True)
def no_process_of_ours_looks_for_an_excel_to_end(process_hunts):
    yield
    assert not process_hunts.exists(), process_hunts.read_text()
