"""The scale on which effects add up."""

from typing import NamedTuple

import numpy as np

from chron_xl.core.arrays import Array


class Scale(NamedTuple):
    """asinh(y/c): the logarithm well above c, and a straight line through 0 and below it."""

    linear_below: float

    def of(self, values: Array) -> Array:
        return np.arcsinh(values / self.linear_below)

    def back(self, scores: Array) -> Array:
        return np.sinh(scores) * self.linear_below

    def slope(self, values: Array) -> Array:
        """The change in a value for one unit more on the scale."""
        return np.hypot(values, self.linear_below)


def linear_range(table: Array, per_year: int) -> float:
    """c: next to nothing for a series that keeps away from 0, and more as it comes down past 0.

    Each year of `table` (row × slot) is judged by its own size, as the level may have changed.
    """
    years = np.array_split(table, max(len(table) // per_year, 1))
    known = [year[np.isfinite(year)] for year in years if np.nansum(np.abs(year))]
    sizes = np.array([usual_size(year) for year in known])
    lows = np.array([np.sort(year)[len(year) // 50] for year in known]) / sizes
    low = np.sort(lows)[len(lows) // 2]
    if is_signed(table):
        low = min(low, lows.min())
    return float(max(sizes[-1] * min(10 * (0.04 - low), 2), 0.001 * sizes.min()))


def usual_size(values: Array) -> float:
    """The mean size, which a few huge values do not move."""
    sizes = np.abs(values)
    return float(np.minimum(sizes, np.quantile(sizes, 0.9, method="lower")).mean() or sizes.mean())


def is_signed(table: Array) -> bool:
    """Whether demand can be below 0, as more than a stray value was."""
    return bool(np.sum(table < 0) > max(1, 0.003 * table.size))
