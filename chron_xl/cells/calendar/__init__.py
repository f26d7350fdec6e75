"""The one calendar of cells, files, plans and Python.

`finding` tells which `Calendar` some dates lie on, helped by `clocks` and `retail`. `readings`
deals with bills at uneven dates, and `gathering` brings values to another step.
"""

from chron_xl.cells.calendar.finding import read_calendar
from chron_xl.cells.calendar.model import Calendar
from chron_xl.cells.calendar.steps import Step

__all__ = ["Calendar", "Step", "read_calendar"]
