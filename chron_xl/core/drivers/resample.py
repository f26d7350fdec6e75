"""Readings gathered into days, weeks, months, quarters or years."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chron_xl.core.arrays import Array
from chron_xl.core.errors import DataError, InputError
from chron_xl.core.limits import MAX_LENGTH

Moments = NDArray[np.datetime64]

_SPANS = {
    "day": ("D", 1),
    "week": ("D", 7),
    "month": ("M", 1),
    "quarter": ("M", 3),
    "year": ("M", 12),
}
_HOUR = np.timedelta64(60, "m")


class Resampled(NamedTuple):
    """One entry a period, from the first with a reading to the last."""

    start: Moments
    total: Array
    """NaN for a period with no reading."""
    readings: Array
    expected: Array


def resample(moments: Moments, values: Array, spacing: str | int, step: str) -> Resampled:
    """Sum readings by `step`. They are `spacing` apart: a number of minutes, "weekday" or a step.

    Weeks start on Monday. Readings within the day may follow the clock's seasonal changes.
    """
    present = ~np.isnan(values)
    edges = _edges(moments[present], step)
    place = np.searchsorted(edges, moments[present], side="right") - 1
    readings = np.bincount(place, minlength=len(edges) - 1).astype(np.float64)
    total = np.bincount(place, values[present], minlength=len(readings))
    expected = _expected(edges, spacing, step)
    if isinstance(spacing, int):
        added, skipped = _clock_changes(moments, spacing)
        expected += np.diff(np.searchsorted(added, edges)) - np.diff(
            np.searchsorted(skipped, edges)
        )
    return Resampled(edges[:-1], np.where(readings, total, np.nan), readings, expected)


def _edges(moments: Moments, step: str) -> Moments:
    unit, size = _SPANS[step]
    offset = 3 if step == "week" else 0  # day 0 of numpy is a Thursday
    numbers = (moments.astype(f"M8[{unit}]").astype(np.int64) + offset) // size
    if numbers.max() - numbers.min() > MAX_LENGTH:
        raise DataError(f"The dates span more than {MAX_LENGTH:,} {step}s. Check them.")
    starts = np.arange(numbers.min(), numbers.max() + 2) * size - offset
    return np.asarray(starts.astype(f"M8[{unit}]"), dtype="M8[D]")


def _expected(edges: Moments, spacing: str | int, step: str) -> Array:
    days = np.diff(edges).astype(np.float64)
    if isinstance(spacing, int):
        return days * (1440 // spacing)
    if spacing == "weekday":
        return np.asarray(np.busday_count(edges[:-1], edges[1:]), dtype=np.float64)
    if spacing == "day":
        return days
    (unit, size), (step_unit, step_size) = _SPANS[spacing], _SPANS[step]
    if unit != step_unit or step_size % size:
        raise InputError(
            f"The readings are one a {spacing}, and a {step} is not a whole number of them. "
            "Give finer readings, or gather them into longer periods."
        )
    return np.full(len(days), step_size // size, dtype=np.float64)


def _clock_changes(moments: Moments, spacing: int) -> tuple[Moments, Moments]:
    """The readings that an autumn Sunday night repeats, and those that a spring one skips."""
    ordered = np.sort(moments)
    gaps = np.diff(ordered)
    added = ordered[1:][gaps == np.timedelta64(0)]
    wrong = ~_in_changing_night(added, (10, 11))
    wrong[1:] |= added[1:] == added[:-1]
    if wrong.any():
        moment = str(added[wrong][0]).replace("T", " ")
        raise InputError(f"The dates hold {moment} twice. Keep one reading for each time.")
    usual = np.timedelta64(spacing, "m")
    skipped = ordered[:-1][gaps == usual + _HOUR] + usual
    return added, np.repeat(skipped[_in_changing_night(skipped, (3,))], 60 // spacing)


def _in_changing_night(moments: Moments, months: tuple[int, ...]) -> NDArray[np.bool_]:
    days = moments.astype("M8[D]")
    sunday = days.astype(np.int64) % 7 == 3
    month = moments.astype("M8[M]").astype(np.int64) % 12 + 1
    return np.asarray(sunday & np.isin(month, months) & np.isin((moments - days) // _HOUR, (1, 2)))
