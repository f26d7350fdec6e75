"""Times with offsets, for the tables of a file."""

from chron_xl.cells.dates.zones import on_one_clock

__all__ = ["on_one_clock"]
