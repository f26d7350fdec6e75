"""Moving averages (Foucart)."""

import numpy as np
from numpy.typing import ArrayLike

from chron_xl.core.arrays import Array, as_series, require_choice
from chron_xl.core.errors import DataError


def moving_average(values: ArrayLike, length: int, align: str = "centered") -> Array:
    """The mean of `length` consecutive values; NaN where the window is incomplete (Foucart).

    Centred with an even length l = 2k, the window has l + 1 values and halves its two ends:
    (x[t−k]/2 + x[t−k+1] + … + x[t+k−1] + x[t+k]/2) / l.
    """
    require_choice("align", align, "centered", "trailing")
    series = as_series(values)
    if length < 1:
        raise DataError(f"length is {length}: give 1 or more.")
    halved_ends = align == "centered" and length % 2 == 0
    if (width := length + halved_ends) > len(series):
        raise DataError(
            f"A {align} average of length {length} needs {width} values and the series has "
            f"{len(series)}. Give a shorter length."
        )
    weights = np.ones(width)
    if halved_ends:
        weights[[0, -1]] = 0.5
    first = width // 2 if align == "centered" else width - 1
    averages = np.full(len(series), np.nan)
    averages[first : first + len(series) - width + 1] = np.convolve(series, weights, "valid")
    averages /= length
    return averages
