"""The effect of the days of the week, in a series whose period does not hold it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from chron_xl.core.arrays import Array, count
from chron_xl.core.auto.seasonal_profile import seasonal_profile
from chron_xl.core.errors import DataError
from chron_xl.core.numerics.innovations import usual_errors

Effect = Callable[[Array], Array]
"""From steps, counted from the first value and possibly past the last, to what they add."""

_WEEKS = {24: 168, 365: 7, 366: 7}
"""The length of a week, by period."""
_WEEKS_A_MONTH = 365.25 / 12 / 7
_LEAST_MONTHS = 36
_LEAST_F = 3


def weekday_effect(values: Array, period: int) -> Effect | None:
    """The effect in hours of period 24, days of period 365 or months; None if none is found."""
    if period == 12:
        return _trading_days(values)
    week = _WEEKS.get(period)
    if week and count(values) >= 3 * week:
        with suppress(DataError):
            return seasonal_profile(values, week, 0.9).at
    return None


def _trading_days(values: Array) -> Effect | None:
    """A wave of 4.348 cycles a month, multiplied by 1 − 3/F where F is its F statistic.

    Months differ in the weekdays that they hold five times, and most of that effect lies at this
    frequency (Cleveland and Devlin, 1980). It can therefore be estimated without dates.
    """
    if count(values) < _LEAST_MONTHS:
        return None
    errors = usual_errors(np.column_stack([_waves(np.arange(len(values))), values]), 12)
    if len(errors) < _LEAST_MONTHS - 13:
        return None
    sizes = np.linalg.lstsq(errors[:, :2], errors[:, 2])[0]
    explained = errors[:, :2] @ sizes
    rounding = (1e-9 * np.nanmax(np.abs(values))) ** 2
    noise = np.sum((errors[:, 2] - explained) ** 2) / (len(errors) - 2) + rounding
    signal = explained @ explained / 2
    if not signal > _LEAST_F * noise:
        return None
    return partial(_wave, sizes * (1 - _LEAST_F * noise / signal))


def _wave(sizes: Array, steps: Array) -> Array:
    return _waves(steps) @ sizes


def _waves(steps: np.ndarray) -> Array:
    angles = 2 * np.pi * _WEEKS_A_MONTH * steps
    return np.column_stack([np.cos(angles), np.sin(angles)])
