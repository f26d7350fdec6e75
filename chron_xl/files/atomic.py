"""Writing a file so that a crash or a full disk leaves the old one whole."""

import os
import shutil
import stat
import uuid
from contextlib import suppress
from itertools import count
from pathlib import Path

from chron_xl.core.errors import InputError


def unused_path(path: Path) -> Path:
    """`path`, or if a file has that name, the first free one of name_2, name_3..."""
    names = (path.with_stem(f"{path.stem}_{n}") if n > 1 else path for n in count(1))
    return next(name for name in names if not name.exists())


def require_closed(path: Path) -> None:
    """Refuse a file that Calc or Excel has open: its next save would undo what we write."""
    for file in dict.fromkeys((path.absolute(), path.resolve())) if os.path.isfile(path) else ():
        for program, name in ("Calc", f".~lock.{file.name}#"), ("Excel", f"~${file.name}"):
            if os.path.lexists(lock := file.with_name(name)):
                raise InputError(
                    f"{path.name} is open in {program}, whose next save would undo this. Close it "
                    f"and try again. If nobody has it open, delete the hidden file {lock}"
                )


def write_atomically(path: Path, content: bytes, *, heed_locks: bool = True) -> None:
    """Write to a temporary name beside `path`, then rename it."""
    if heed_locks:
        require_closed(path)
    target = path.resolve()
    temporary = target.with_name(f"~{target.name[:40]}.{uuid.uuid4().hex[:8]}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        hint = _remedy(target) if isinstance(error, PermissionError) else ""
        raise InputError(f"Cannot write {path}: {error.strerror}.{hint}") from error
    finally:
        with suppress(OSError):
            temporary.chmod(stat.S_IRUSR | stat.S_IWUSR)  # Windows deletes no read-only file
        with suppress(OSError):
            temporary.unlink()


def _remedy(target: Path) -> str:
    with suppress(OSError):
        if not target.stat().st_mode & stat.S_IWUSR:
            return " It is read-only: allow writing to it, or write to another file."
    return " If it is open in Excel, close it."
