"""The yearly figure that comes once in so many years."""

import math
from statistics import NormalDist

import numpy as np

from chron_xl.core.arrays import Array
from chron_xl.core.params import Estimate

TOTAL_SKEW, PEAK_SKEW = 0.1, 0.5
"""The usual skewness of a year's total and of its peak."""
_SKEW_YEARS = 40
"""How many years of record the usual skewness is worth."""


def return_level(
    sample: Array, period: float, *, high: bool, years: float = 0, skew: float = TOTAL_SKEW
) -> Estimate:
    """The yearly figure that is passed once in `period` years, upwards if `high`.

    It is Pearson's type III law by Wilson and Hilferty's formula, with the sample's skewness
    pulled towards `skew`. `years` are those behind the sample, if not one for each value.
    """
    years, deviation = years or len(sample), float(np.std(sample, ddof=1))
    own = float(np.mean((sample - sample.mean()) ** 3)) / (deviation**3 or 1)
    sixth = (years * own + _SKEW_YEARS * skew) / (years + _SKEW_YEARS) / 6
    z = NormalDist().inv_cdf(1 / period) * (-1 if high else 1) - sixth
    factor = z + sixth * z**2 + sixth**2 * z**3 / 3
    error = deviation * math.sqrt((1 + factor**2 / 2) / years)
    return Estimate(float(sample.mean()) + factor * deviation, error)
