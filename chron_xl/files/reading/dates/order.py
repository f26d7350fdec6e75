"""The shape of 01/02/03, by which the sources tell a date from a number."""

from chron_xl.cells.dates.order import TRIPLE

__all__ = ["TRIPLE"]
