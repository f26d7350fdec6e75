"""Seasonal forecasting functions for Excel, LibreOffice Calc and the command line."""

from chron_xl import moved
from chron_xl.cells.values import CellError
from chron_xl.core.errors import ChronError, ChronWarning
from chron_xl.frames import forecast, read
from chron_xl.functions.catalogue import call, explain, function_names

__version__ = "0.1.0"
__all__ = [
    "CellError",
    "ChronError",
    "ChronWarning",
    "__version__",
    "call",
    "explain",
    "forecast",
    "function_names",
    "read",
]

moved.install()
