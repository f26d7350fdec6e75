"""P-values for the residuals of Buys-Ballot's filter, which the fit itself leaves correlated."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chron_xl.core.arrays import Array, Mask, as_series, count, seasons
from chron_xl.core.checks.autocorrelation import lagged_products
from chron_xl.core.errors import DataError
from chron_xl.core.numerics.significance import scaled

_DRAWN_VALUES = 2_000_000
_BATCH_VALUES = 100_000


class PValues(NamedTuple):
    """Of the three tests of independence."""

    durbin_watson: float
    ljung_box: float
    box_pierce: float


def simulated_p_values(residuals: ArrayLike, period: int, lags: int) -> PValues:
    """The rank of each statistic among those of noise less its line and seasons (Barnard, 1963).

    The noise has the same gaps, and always the same seed. There are 1,999 draws, or as few as 199
    for a long series.
    """
    errors = scaled(as_series(residuals))
    if count(errors) < period + 4:
        raise DataError(
            f"{count(errors)} residuals are too few for {period} seasons. Give a longer history."
        )
    present = ~np.isnan(errors)
    drawn = _by_chance(present.tobytes(), period, lags)
    above = (drawn >= _statistics(np.nan_to_num(errors)[None], present, lags)).sum(axis=0)
    upper, lower = (above + 1) / (len(drawn) + 1), 1 - above[0] / (len(drawn) + 1)
    return PValues(float(min(2 * min(upper[0], lower), 1)), float(upper[1]), float(upper[2]))


@lru_cache(maxsize=16)  # the series of a sheet usually have one length
def _by_chance(presence: bytes, period: int, lags: int) -> Array:
    present = np.frombuffer(presence, np.bool_)
    length = len(present)
    season = seasons(length, period)
    sizes = np.maximum(np.bincount(season, present, period), 1)

    def less_seasons(rows: Array) -> Array:
        table = np.pad(rows * present, ((0, 0), (0, -length % period)))
        means = table.reshape(len(rows), -1, period).sum(axis=1) / sizes
        left: Array = (rows - means[:, season]) * present
        return left

    (time,) = less_seasons(np.arange(length, dtype=np.float64)[None])
    time /= np.linalg.norm(time)
    draws, batch = min(max(_DRAWN_VALUES // length, 199), 1999), max(_BATCH_VALUES // length, 1)
    draw, batches = np.random.RandomState(1).standard_normal, []
    for done in range(0, draws, batch):
        noise = less_seasons(draw((min(batch, draws - done), length)))
        batches.append(_statistics(noise - np.outer(noise @ time, time), present, lags))
    return np.vstack(batches)


def _statistics(rows: Array, present: Mask, lags: int) -> Array:
    """For each row, with 0 in its gaps, the three statistics up to a constant factor."""
    pairs = np.rint(lagged_products(present.astype(np.float64), lags)[1:])
    steps = np.diff(rows)[:, present[1:] & present[:-1]]
    centred = (rows - rows.sum(axis=1, keepdims=True) / present.sum()) * present
    products = lagged_products(centred, lags)
    squares = (products[:, 1:] / products[:, :1]) ** 2
    ratio = (steps**2).sum(axis=1) / (rows**2).sum(axis=1)
    return np.column_stack([ratio, squares @ (1 / np.maximum(pairs, 1)), squares.sum(axis=1)])
