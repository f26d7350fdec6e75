"""Whether the last seasonally adjusted change is more than the irregular part (Foucart)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chron_xl.core.arrays import as_series, count, magnitude, require_positive, seasons
from chron_xl.core.errors import BadValueError, DataError
from chron_xl.core.fit import critical_value
from chron_xl.core.numerics.significance import f_test
from chron_xl.core.seasons.decomposition import adjust, decompose


class LastChange(NamedTuple):
    """In the multiplicative model, all but the two values are logarithms, so nearly fractions."""

    previous_adjusted: float
    last_adjusted: float
    change: float
    irregular_sd: float
    limit: float
    """The largest change that chance explains."""
    p_value: float


def last_change(
    values: ArrayLike,
    period: int,
    model: str = "additive",
    first_season: int = 0,
    level: float = 0.95,
) -> LastChange:
    """Student's test of x′_t − x′_{t−1}, with coefficients from the values before t (Foucart).

    The change holds two irregulars, and the errors of two coefficients that are means of k and k′
    values: its variance is σ² (2 + 1/k + 1/k′). A moving average with weights c leaves the share
    1 − 2c_0 + Σ c² of the variance σ² in the irregular part, and the coefficients take p − 1 more.
    """
    series = as_series(values)
    if count(series) <= 2 * period:
        raise DataError(
            f"The test needs {2 * period} values before the last one and the series has "
            f"{count(series) - 1}. Give a longer history."
        )
    if len(gaps := np.flatnonzero(np.isnan(series[-2:]))):
        raise BadValueError(len(series) - 2 + int(gaps[0]), "is missing: the change needs it.")
    if logged := model == "multiplicative":
        require_positive(series)
    parts = decompose(series[:-1], period, model, first_season=first_season)
    adjusted = adjust(series, parts.coefficients, model, first_season)[-2:]
    scale = 1.0 if logged else magnitude(series)
    (change,) = np.diff(np.log(adjusted) if logged else adjusted / scale)
    irregular = np.log(parts.irregular) if logged else parts.irregular / scale
    season = seasons(len(series), period, first_season)
    sizes = np.bincount(season[:-1], ~np.isnan(irregular), period)
    kept = 1 - 1 / period - (period % 2 == 0) / (2 * period**2)
    degrees = float(sizes.sum() * kept - (period - 1))
    if degrees < 1:
        raise DataError("The history is too short to measure the irregular part. Add a period.")
    squares, factor = float(np.nansum(irregular**2)), float(2 + (1 / sizes[season[-2:]]).sum())
    sigma = scale * math.sqrt(squares / degrees)
    return LastChange(
        float(adjusted[0]),
        float(adjusted[1]),
        float(scale * change),
        sigma,
        critical_value(level, degrees) * sigma * math.sqrt(factor),
        f_test(change**2 / factor, 1, squares, degrees).p_value,
    )
