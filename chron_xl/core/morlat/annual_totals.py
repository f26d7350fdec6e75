"""What Morlat's (1963) monthly model implies for the annual totals."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import brentq

from chron_xl.core.arrays import Array, count
from chron_xl.core.errors import DataError
from chron_xl.core.morlat.model import MorlatFit
from chron_xl.core.numerics.significance import ROUNDING
from chron_xl.core.seasons.table import fold


class Annual(NamedTuple):
    """Growth is ln(Y_a/Y_{a−1}) for the annual totals Y, and dispersion its standard deviation."""

    years: int
    """The number of growth rates observed."""
    observed_growth: float
    implied_growth: float
    observed_dispersion: float
    observed_dispersion_error: float
    sigma: float
    rho: float
    implied_dispersion: float
    reconciling_rho: float
    """The ρ that implies the observed dispersion; NaN if none does."""
    morlat_dispersion: float
    morlat_rho: float


def phi(rho: float, period: int = 12) -> float:
    """φ(ρ) = var(k z_1 + (k − 1) z_2 + … + z_k)/σ², for k seasons (Morlat, 1963)."""
    if not -1 <= rho <= 1:
        raise DataError(f"rho is {rho:g}: give a number from -1 to 1.")
    return _variance(np.arange(1.0, period + 1))(rho)


def annual(fit: MorlatFit) -> Annual:
    """The annual growth that model 14 implies, beside that of the complete years.

    To first order the dispersion is σ√ψ(ρ)/k, where ψ is as φ with the weights 1, 2, …, k, …, 2, 1.
    Morlat's (1963) σ√φ(ρ), once divided by k, compares a year with the December before it.
    """
    period, sigma, rho = fit.schedule.period, float(fit.sigma[0]), float(fit.rho[0])
    growth = np.diff(np.log(fold(fit.values, period, fit.schedule.first_season).sum(axis=1)))
    if (years := count(growth)) < 2:
        raise DataError(
            "The dispersion of annual growth needs three complete years in a row. "
            "Give a longer history, or fill the gaps."
        )
    observed = float(np.nanstd(growth, ddof=1))

    def relation(weights: Array) -> tuple[float, float]:
        """The dispersion implied, and the ρ that implies the one observed."""
        variance = _variance(weights / period)
        wanted = (observed / sigma) ** 2 if sigma > ROUNDING else math.nan
        solvable = variance(-1) < wanted < variance(1)
        root = brentq(lambda r: variance(r) - wanted, -1, 1) if solvable else math.nan
        return sigma * math.sqrt(variance(rho)), float(root)

    return Annual(
        years,
        float(np.nanmean(growth)),
        float(fit.means[:period].sum()),
        observed,
        observed / math.sqrt(2 * (years - 1)),
        sigma,
        rho,
        *relation(np.convolve(np.ones(period), np.ones(period))),
        *relation(np.arange(1.0, period + 1)),
    )


def _variance(weights: Array) -> Callable[[float], float]:
    """ρ ↦ Σ_i Σ_j c_i c_j ρ^|i−j|."""
    coefficients = 2 * np.correlate(weights, weights, "full")[len(weights) - 1 :]
    coefficients[0] /= 2
    return lambda rho: max(float(Polynomial(coefficients)(rho)), 0.0)
