"""Finding LibreOffice on this computer, and running its extension manager."""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from chron_xl.core.errors import ChronError

FOLDER_VARIABLE = "CHRON_XL_LIBREOFFICE"
_TIMEOUT = 120
_SYSTEM_PYTHON = "/usr/bin/python3"
_UNOPKG = ("unopkg.com", "unopkg")  # on Windows, unopkg.exe has no console to answer on


@dataclass(frozen=True)
class Office:
    """One installation of LibreOffice."""

    unopkg: Path

    @property
    def folder(self) -> Path:
        return self.unopkg.parent

    def has_calc(self) -> bool:
        """Linux distributions package Calc apart."""
        return self._has("libsclo.*", "sclo.dll")

    def has_python(self) -> bool:
        """Whether it can run extensions written in Python."""
        return self._has("pythonloader.py")

    def installed_version(self, identifier: str) -> str | None:
        """The version of an extension; None if it is absent, and "" if it is disabled."""
        entry = re.search(
            rf"^Identifier: {re.escape(identifier)}\s+Version: (\S+).*?is registered: (\S+)",
            self.manage("list"),
            re.M | re.S,
        )
        return None if entry is None else entry[1] if entry[2] == "yes" else ""

    def manage(self, verb: str, *arguments: str) -> str:
        """Run unopkg on the user's extensions. For root it manages only those of all users."""
        command = [str(self.unopkg), verb, *(["--shared"] if for_all_users() else []), *arguments]
        with subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=office_environment(),
            start_new_session=True,
        ) as process:
            try:
                raw, _ = process.communicate(timeout=_TIMEOUT)
            except subprocess.TimeoutExpired:
                if sys.platform == "win32":
                    process.kill()
                else:
                    os.killpg(process.pid, signal.SIGKILL)
                raise ChronError(
                    "LibreOffice's extension manager does not answer. "
                    "Close LibreOffice, and try again."
                ) from None
        output = raw.replace(b"\0", b"").decode(errors="replace")  # it may be UTF-16 on Windows
        if process.returncode:
            raise ChronError(
                f"LibreOffice's extension manager failed: {' '.join(output.split())[:400]} "
                "Close LibreOffice, and try again."
            )
        return output

    def uno_location(self) -> tuple[str, str] | None:
        """The version and the UNO folder of the system's Python, if LibreOffice relies on it."""
        if sys.platform != "linux" or self._has("python"):
            return None
        code = "import sys, uno; print('%d.%d' % sys.version_info[:2], uno.__file__)"
        try:
            found = subprocess.check_output(
                [_SYSTEM_PYTHON, "-I", "-c", code], text=True, stderr=subprocess.DEVNULL
            )
        except (OSError, subprocess.CalledProcessError):
            return None
        version, _, file = found.strip().partition(" ")
        return version, str(Path(file).parent)

    def _has(self, *patterns: str) -> bool:
        macos = (self.folder.parent / name for name in ("Frameworks", "Resources"))
        return any(any(f.glob(pattern)) for f in (self.folder, *macos) for pattern in patterns)


def office_environment() -> dict[str, str]:
    """The variables with which to start LibreOffice's programs.

    A Linux distribution's LibreOffice takes its Python library from the first python3 on the PATH.
    If that is a virtual environment's, it finds no UNO there and fails with "std::bad_alloc".
    """
    variables = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    if sys.platform != "win32":
        variables["PATH"] = f"/usr/bin:{variables.get('PATH', os.defpath)}"
    return variables


def for_all_users() -> bool:
    """Whether this is root."""
    return sys.platform != "win32" and os.geteuid() == 0


def find_office() -> Office | None:
    """The LibreOffice that CHRON_XL_LIBREOFFICE names, or else the first of the usual places."""
    chosen = os.environ.get(FOLDER_VARIABLE)
    for root in [Path(chosen)] if chosen else _usual_folders():
        for folder in (root, root / "program", root / "Contents" / "MacOS"):
            for name in _UNOPKG:
                if (folder / name).is_file():
                    return Office(folder / name)
    return None


def _usual_folders() -> Iterator[Path]:
    for name in ("soffice", "libreoffice"):
        if found := shutil.which(name):
            yield Path(found).resolve().parent
    if sys.platform == "win32":
        import winreg

        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            try:
                yield Path(winreg.QueryValue(hive, r"SOFTWARE\LibreOffice\UNO\InstallPath"))
            except OSError:
                continue
        for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)"):
            if variable in os.environ:
                yield Path(os.environ[variable], "LibreOffice")
    elif sys.platform == "darwin":
        for applications in (Path("/Applications"), Path.home() / "Applications"):
            yield applications / "LibreOffice.app"
    else:  # on Windows these would be folders of the current drive, which any user may make
        for parent in ("/usr/lib", "/usr/lib64", "/usr/local/lib", "/opt"):
            yield from sorted(Path(parent).glob("libreoffice*"), reverse=True)
