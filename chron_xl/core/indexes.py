"""The dates that a pandas object carries in its index, read without importing pandas."""

import datetime as dt
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chron_xl.core.errors import InputError

Stamps = NDArray[np.datetime64]

_ISO = re.compile(r"\d{4}-\d\d(-\d\d([ T]\d\d:\d\d(:\d\d)?)?)?")
_WEEK = np.timedelta64(7, "D")
_UNEVEN = 1.5
"""Months differ in length by less than this factor, and a step that is missing adds more."""


def index_dates(data: object, *, absolute: bool = False) -> Stamps | None:
    """The dates of its index, on their own clock unless `absolute`; None if it holds none."""
    index: Any = getattr(data, "index", None)
    if not hasattr(index, "dtype") or not len(index):
        return None
    if hasattr(index, "to_timestamp"):
        index = index.to_timestamp()
    if getattr(index, "tz", None):
        index = index.tz_convert(None) if absolute else index.tz_localize(None)
    if index.dtype.kind == "O" and all(map(_is_date, index)):
        index = [one.replace(tzinfo=None) if isinstance(one, dt.datetime) else one for one in index]
    elif index.dtype.kind != "M":
        return None
    try:
        return np.array(index, dtype="datetime64[us]")
    except ValueError:  # text such as 2024-13
        return None


def in_order(data: object) -> bool:
    """Whether its rows may be taken as they come: oldest first, one a step, or else undated."""
    stamps = index_dates(data, absolute=True)
    if stamps is None or len(stamps) < 2:
        return True
    gaps = np.diff(stamps) / _WEEK
    if not (gaps > 0).all():
        return False
    if gaps.max() < _UNEVEN * gaps.min():
        return True
    # Working days or opening hours: every week has the same rows.
    local = np.asarray(index_dates(data))
    earlier, later = local[local + _WEEK <= local[-1]], local[local - _WEEK >= local[0]]
    return 2 * len(later) >= len(local) and np.array_equal(earlier + _WEEK, later)


def require_in_order(data: object, name: str = "The series") -> None:
    """Refuse what a model, which takes values one a step from the oldest, would misread."""
    if not in_order(data):
        raise InputError(
            f"{name} has dates that are out of order, repeated or missing. Sort it and fill the "
            "gaps with NaN, or use chron_xl.forecast, which reads the dates."
        )


def _is_date(label: object) -> bool:
    return isinstance(label, dt.date) or (isinstance(label, str) and bool(_ISO.fullmatch(label)))
