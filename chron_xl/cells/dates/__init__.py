"""The one way from cells to dates, for ranges, files and plans.

`column` settles a whole column at once, with `order` for 01/02/03, `numbers` for 202403 and
`zones` for offsets from UTC. `text` knows the spellings of a single date.
"""

from chron_xl.cells.dates.reading import are_years, find_dates, read_dates
from chron_xl.cells.dates.serials import from_serial, to_serial

__all__ = ["are_years", "find_dates", "from_serial", "read_dates", "to_serial"]
