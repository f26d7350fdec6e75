"""Sizes above which a data file is refused. docs/files.md states them."""

from chron_xl.core.errors import InputError

MAX_BYTES = 100_000_000
"""Of a file on disk, and of a text file once it is unpacked."""
MAX_WORKBOOK_UNPACKED = 400_000_000
MAX_CELLS = 10_000_000


def check_bytes(name: str, size: int, limit: int = MAX_BYTES) -> None:
    """Refuse a file, or what it unpacks to, that is too large."""
    if size > limit:
        raise InputError(
            f"{name} is too large: the limit is {limit / 1e6:.0f} MB. "
            "Export only the series that you need."
        )


class TooManyCells(InputError):
    """A sheet is past the limit. The file's other sheets can still be read."""


def check_cells(height: int, width: int, farthest: str = "") -> None:
    """Refuse a rectangle of too many cells, blank ones included. `farthest` names its edges."""
    if height * width > MAX_CELLS:
        reach = f" They reach {farthest}." if farthest else ""
        raise TooManyCells(
            f"The data span {height:,} rows and {width:,} columns: the limit is {MAX_CELLS:,} "
            f"cells.{reach} Keep only the series that you need, and delete stray cells far from "
            "them."
        )


def check_values(count: int) -> None:
    """Refuse series that hold too many values in all."""
    if count > MAX_CELLS:
        raise InputError(
            f"With their absent dates, the series hold more than {MAX_CELLS:,} values, which is "
            "the limit. Keep only the series that you need."
        )
