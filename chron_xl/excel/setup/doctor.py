"""Each link of the chain from a cell in Excel to Python."""

import subprocess
from pathlib import Path

from pyopenvba import ExcelFile  # type: ignore[import-untyped]

from chron_xl.actions.checks import Check
from chron_xl.core.errors import ChronError
from chron_xl.excel.addin.modules import modules
from chron_xl.excel.launch import Launch, dll_name, this_python
from chron_xl.excel.setup import install, settings
from chron_xl.excel.setup.probe import call_through_dll

_INSTALL = 'Close Excel, then run Install.cmd or "chron-xl install excel".'
_REINSTALL = "Run Install.cmd again. If this comes back, see whether the antivirus removes files."
_ASK_IT = "Show this to your IT staff, with the page docs/it.md."


def checks() -> list[Check]:
    """The links in order, from Excel's side."""
    if not install.available():
        return [Check("Excel", None, "the add-in runs on Windows only")]
    program = settings.excel_program()
    if program is None and not install.installed_path().exists():
        return [Check("Excel", None, "not found")]
    found = [_excel(program), _security(), _enabled()]
    try:
        launch = this_python()
    except ChronError as error:
        return [*found, Check("Python's folder", False, "Excel cannot use it", str(error))]
    return [*found, _addin(launch), _dlls(launch), _server(launch)]


def _excel(program: str | None) -> Check:
    if program is None:
        return Check("Excel", None, "not found")
    if "\\windowsapps\\" in program.lower():
        mend = "It cannot start Python. Install Office with Microsoft's own installer."
        return Check("Excel", False, "the Microsoft Store edition", mend)
    return Check("Excel", True, program)


def _security() -> Check:
    if blocking := list(settings.blocking_settings()):
        return Check("Security settings", False, "; ".join(blocking), _ASK_IT)
    return Check("Security settings", True, "none of those known to block the add-in")


def _enabled() -> Check:
    if settings.disabled_after_a_crash():
        mend = "In Excel: File > Options > Add-ins > Manage: Disabled Items > Go > Enable."
        return Check("Disabled items", False, "Excel has disabled the add-in", mend)
    return Check("Disabled items", True, "the add-in is not among them")


def _addin(launch: Launch) -> Check:
    path = install.installed_path()
    if not path.exists():
        return Check("Add-in", False, f"{path} is missing", _INSTALL)
    try:
        with ExcelFile(path) as addin:
            installed = addin.vba_modules()
    except Exception:  # a damaged file fails in the zip, the compound file or the VBA stream
        return Check("Add-in", False, f"{path} cannot be read", _INSTALL)
    if all(installed.get(name, "").endswith(text) for name, text in modules(launch).items()):
        return Check("Add-in", True, str(path))
    return Check("Add-in", False, f"{path} was built by another version or Python", _INSTALL)


def _dlls(launch: Launch) -> Check:
    for bits in (64, 32):
        if not (path := Path(launch.dll_folder, dll_name(bits))).exists():
            return Check("xlwings' DLLs", False, f"{path} is missing", _REINSTALL)
    return Check("xlwings' DLLs", True, launch.dll_folder)


def _server(launch: Launch) -> Check:
    name = "Python server"
    try:
        answer = call_through_dll(launch, "MOVAVG", [7.0, 1.0, None, False, True])
    except (ChronError, OSError) as error:
        return Check(name, False, _import_failure(launch) or str(error), _REINSTALL)
    if answer != 7.0:
        return Check(name, False, f"MOVAVG(7,1) gave {answer}", _REINSTALL)
    return Check(name, True, "starts and answers through the DLL")


def _import_failure(launch: Launch) -> str:
    """The DLL only knows that Python ended. Python's own last line says why."""
    command = [launch.python, *launch.options, "-c", "import xlwings.com_server, chron_xl"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    return done.stderr.strip().rpartition("\n")[2] if done.returncode else ""
