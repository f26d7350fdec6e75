"""The Python process behind the add-in: xlwings' COM server, started by xlwings' DLL."""

import os
import sys
from importlib import import_module
from typing import Any

from chron_xl.excel.idle import load_when_idle
from chron_xl.functions.index import MODULES

_UNUSED = ("pandas", "polars", "matplotlib", "plotly", "PIL")
"""xlwings imports those that are installed, which takes seconds."""
_LATER = ("scipy.special", "scipy.linalg", "scipy.fft", "scipy.optimize")
"""Functions import these as they need them."""
_BUTTONS = "chron_xl.excel.buttons.registry"


def main(clsid: str) -> None:
    """Serve until Excel closes, which ends the process."""
    os.chdir(sys.prefix)  # Excel's current folder may be that of a workbook someone sent
    serve = com_server().serve
    load_when_idle([*_LATER, *(f"chron_xl.functions.{name}" for name in MODULES), _BUTTONS])
    serve(clsid)


def com_server() -> Any:
    """xlwings' module of that name, without the libraries that the add-in has no use for."""
    hidden: dict[str, Any] = {name: None for name in _UNUSED if name not in sys.modules}
    sys.modules.update(hidden)
    try:
        import_module("chron_xl.excel.wings")
        return import_module("xlwings.com_server")
    finally:
        for name in hidden:
            del sys.modules[name]


if __name__ == "__main__":
    main(sys.argv[1])
