"""A call to Python made as the add-in makes it, through xlwings' DLL and COM, without Excel."""

import ctypes
import importlib
import sys
from pathlib import Path

from chron_xl.core.errors import ChronError
from chron_xl.excel.launch import Launch, dll_name, this_python

_START, _STOP = 1, -1


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_uint64), ("pointer", ctypes.c_void_p), ("rest", ctypes.c_void_p))


def call_through_dll(launch: Launch, function: str, arguments: list[object]) -> object:
    """Start the server, call one UDF and stop the server. Windows only."""
    if sys.platform != "win32":
        raise ChronError("xlwings' DLL runs on Windows only.")
    else:  # noqa: RET506 (mypy only skips the branches of another system)
        dll = ctypes.WinDLL(str(Path(launch.dll_folder, dll_name(64))))
        com = importlib.import_module("pythoncom")
        command, result = launch.command.encode("mbcs"), _Variant()
        if dll.XLPyDLLActivateAuto(ctypes.byref(result), command, _START):
            raise ChronError(ctypes.wstring_at(result.pointer))
        try:
            server = com.ObjectFromAddress(result.pointer, com.IID_IDispatch)
            method = server.GetIDsOfNames("CallUDF"), 0, com.DISPATCH_METHOD, True
            return server.Invoke(*method, "chron_xl.excel.udfs", function, arguments)
        except com.com_error as error:
            raise ChronError(str(error)) from error
        finally:
            dll.XLPyDLLActivateAuto(ctypes.byref(_Variant()), command, _STOP)


def main() -> None:
    """Exit with a reason, unless the server answers and is right."""
    try:
        answer = call_through_dll(this_python(), "MOVAVG", [7.0, 1.0, None, False, True])
    except (ChronError, OSError) as error:
        sys.exit(" ".join(str(error).split()))
    if answer != 7.0:
        sys.exit(f"MOVAVG(7,1) gave {answer}")


if __name__ == "__main__":
    main()
