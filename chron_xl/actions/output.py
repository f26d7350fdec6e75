"""Where the buttons put the workbooks that they make, and the copies that they keep."""

import datetime as dt
import os
import re
import sys
import zlib
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from urllib.parse import unquote

from chron_xl.core.errors import InputError
from chron_xl.files.atomic import unused_path, write_atomically

KEPT_COPIES = 5
_DATED = re.compile(r" \d{4}-\d\d-\d\d \d\d\.\d\d\.\d\d(_\d+)?$")
_MY_DOCUMENTS = 5
"""CSIDL_PERSONAL."""


def output_folder() -> Path:
    """$CHRON_XL_OUTPUT, or else the folder chron_xl among the user's documents."""
    chosen = os.environ.get("CHRON_XL_OUTPUT")
    return Path(chosen).absolute() if chosen else _documents() / "chron_xl"


def save_new(stem: str, content: bytes, suffix: str = ".xlsx") -> Path:
    """Write under a name that no file has yet. Any text will do as `stem`."""
    path = unused_path(output_folder() / f"{_legal(stem)}{suffix}")
    write_atomically(path, content)
    return path


class Copy(NamedTuple):
    """Where a host is to save a copy of a workbook, and the line that then tells the user."""

    path: Path
    note: str


def next_copy(book: str, suffix: str = "") -> Copy:
    """Make room for a copy of a workbook that a button is about to write to.

    `book` is its full path or address, or its name if it was never saved. Each workbook has its
    own folder, in which the oldest copies give way. `suffix` is the workbook's own by default.
    """
    name = PureWindowsPath(unquote(book) if "://" in book else book)  # it takes both slashes
    stem = _legal(name.stem)[:40].strip(". ")
    folder = output_folder() / "Copies" / f"{stem} {zlib.crc32(os.fsencode(book)):08x}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        ours = [path for path in folder.iterdir() if _DATED.search(path.stem)]
        ours.sort(key=lambda path: (path.stat().st_mtime_ns, path.name))
    except OSError as error:
        raise InputError(
            f"Cannot keep a copy of the workbook in {folder}: {error.strerror}. "
            "Nothing was written."
        ) from error
    for old in ours[: 1 - KEPT_COPIES]:
        with suppress(OSError):  # it may be open
            old.unlink()
    moment = f"{dt.datetime.now():%Y-%m-%d %H.%M.%S}"
    path = unused_path(folder / f"{stem} {moment}{suffix or name.suffix or '.xlsx'}")
    return Copy(path, f"To go back, open the copy made just before: {path}")


def _legal(stem: str) -> str:
    # Excel also refuses brackets in a workbook's name.
    words = re.sub(r'[<>:"/\\|?*\[\]\x00-\x1f]', " ", stem).split()
    return " ".join(words)[:80].strip(". ") or "Workbook"


def _documents() -> Path:
    if sys.platform == "win32":  # it is often moved, to OneDrive or to a server
        import ctypes

        found = ctypes.create_unicode_buffer(260)
        if ctypes.windll.shell32.SHGetFolderPathW(None, _MY_DOCUMENTS, None, 0, found) == 0:
            return Path(found.value)
    documents = Path.home() / "Documents"
    return documents if documents.is_dir() else Path.home()
