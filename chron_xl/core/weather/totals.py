"""Errors of totals over months and regions (Borgard, 1989, sections 5.2 and 5.3)."""

import math
from typing import NamedTuple

import numpy as np

from chron_xl.core.arrays import Array, Indices
from chron_xl.core.errors import DataError
from chron_xl.core.fit import critical_value
from chron_xl.core.weather.seasons import GROUPINGS


class CumulativeErrors(NamedTuple):
    """Rows 2 to 4 and 6 to 8 of Borgard's table. Shares and errors are fractions of the total."""

    share: Array
    relative_error: Array
    error: Array
    cumulative_share: Array
    cumulative_error: Array
    cumulative_relative_error: Array


def running_error(errors: Array, correlation: float = 0.0) -> Array:
    """√((1 − ρ) Σ e² + ρ (Σ e)²) for each running total of terms with standard errors e.

    ρ = 0 is Borgard's rule for independent errors, and ρ = 1 his upper bound.
    """
    variance = (1 - correlation) * np.cumsum(errors**2) + correlation * np.cumsum(errors) ** 2
    return np.asarray(np.sqrt(variance))


def regional_errors(winter_error: Array, months: Indices, regions: int) -> Array:
    """a from November to March and a/√N otherwise, when N regions weigh about the same."""
    winter = np.equal(GROUPINGS["four"], "winter")[months]
    return np.where(winter, winter_error, winter_error / math.sqrt(regions))


def cumulative_errors(
    values: Array, relative_errors: Array, correlation: float = 1.0
) -> CumulativeErrors:
    """How precisely a running total is known, given the relative error of each of its terms."""
    if not values.any():
        raise DataError("The values are all 0, so they have no shares. Give consumptions.")
    share = values / values.sum()
    so_far, error = np.cumsum(share), share * relative_errors
    total_error = running_error(error, correlation)
    relative = total_error / np.where(so_far > 0, so_far, np.nan)
    return CumulativeErrors(share, relative_errors, error, so_far, total_error, relative)


def forecast_total(
    point: Array, covariance: Array, level: float = 0.95
) -> tuple[float, float, float]:
    """Σ f and its interval, from the covariance V of the forecasts' relative errors.

    The total is taken as log-normal, with the relative error √(f'Vf)/Σ f.
    """
    total = float(point.sum())
    shares = point / total
    half_width = critical_value(level) * math.sqrt(max(float(shares @ covariance @ shares), 0))
    return total, float(total * np.exp(-half_width)), float(total * np.exp(half_width))
