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


def linear_range(values: Array) -> float:
    """Next to nothing for a series that keeps away from 0, and more as it comes down past 0."""
    sizes = np.abs(values)
    size = float(np.minimum(sizes, np.quantile(sizes, 0.9)).mean() or sizes.mean())
    low = float(np.sort(values)[max(len(values) // 50, int(len(values) > 11))])
    return size * float(np.clip(5 * (0.04 - low / size), 0.001, 2))
