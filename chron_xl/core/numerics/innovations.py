"""Additive exponential smoothing as a linear filter (Hyndman, Koehler, Ord and Snyder, 2008).

With one-step errors e, a level l, a damped slope b and seasons s of period m:

    y = l' + φb' + s' + u,   l = l' + φb' + αe,   b = φb' + αβe,   s = s' + γ(1 − α)e,

Without `rho`, u is e. With it, the filter smooths y − ρy' in place of y, so that a part of each
surprise fades and only the rest moves the level. Eliminating the states leaves Φ(B)y = Θ(B)e, a
banded triangular system that LAPACK solves for many columns at once.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dtbtrs
from scipy.optimize import minimize

from chron_xl.core.arrays import Array, count
from chron_xl.core.fit import Fit, Forecast, band, critical_value
from chron_xl.core.params import Estimate, require_between

IMPOSSIBLE = 1e12
"""The deviance of constants with which the filter explodes."""


class Constants(NamedTuple):
    """The smoothing constants. α, β, γ and φ mean what they do in Holt-Winters."""

    alpha: float
    rho: float
    beta: float = 0.0
    gamma: float = 0.0
    phi: float = 0.0


class Filter:
    """Turns columns into their one-step errors. A missing value has no error: nothing learns."""

    def __init__(self, columns: Array, missing: Array, period: int) -> None:
        self._period = period
        self._gaps = np.flatnonzero(missing)
        self._changes = np.array(np.nan_to_num(columns), order="F")
        self._changes[period:] -= self._changes[:-period].copy()
        self._band = np.empty((period + 3, len(columns)), order="F")

    def replace(self, number: int, column: Array) -> None:
        """Put another column in the place of that one."""
        self._changes[:, number] = column
        self._changes[self._period :, number] -= column[: -self._period]

    def errors(self, constants: Constants) -> Array:
        """Θ(B)⁻¹Φ(B) of each column, with 0 at the gaps."""
        alpha, rho, beta, gamma, phi = constants
        m, to_season = self._period, gamma * (1 - alpha)
        weights = np.zeros(m + 3)
        weights[0] = 1
        weights[1 : m + 1] = alpha * (1 - phi + beta * phi)
        weights[1] -= phi * (1 - alpha)
        weights[m] += to_season - 1
        weights[m + 1] += phi * (1 - to_season - alpha)
        self._band.T[:] = weights
        lags = (1.0, -phi - rho, phi * rho)
        if len(self._gaps):  # there the unknown is the value, so its weights are those of Φ
            weights[:] = 0
            weights[:3] = lags
            weights[m:] -= lags
            self._band.T[self._gaps] = weights
        sides = self._changes.copy(order="F")
        sides[1:] += lags[1] * self._changes[:-1]
        sides[2:] += lags[2] * self._changes[:-2]
        solution: Array = dtbtrs(self._band, sides, "L", "N", "U", 1)[0]
        solution[self._gaps] = 0
        return solution


def responses(constants: Constants, period: int, length: int) -> Array:
    """ψ: how much one error moves the series 0, 1, ... steps later."""
    alpha, rho, beta, gamma, phi = constants
    psi = alpha * (1 + beta * (np.cumsum(phi ** np.arange(length)) - 1))
    psi[::period] += gamma * (1 - alpha)
    psi[0] = 1
    return fading_sum(psi[:, None], rho)[:, 0]


def fading_sum(table: Array, factor: float) -> Array:
    """For each row i, the sum over the rows j ≤ i of factor^(i − j) · row j."""
    weights = np.array([np.ones(len(table)), np.full(len(table), -factor)])
    sums: Array = dtbtrs(weights, table, "L")[0]
    return sums


def usual_errors(table: Array, period: int) -> Array:
    """Each column's errors under an airline model with θ = 0.5 and Θ = 0.7, but for gaps' rows."""
    changes = np.diff(table[period:] - table[:-period], axis=0)
    known = ~np.isnan(changes.sum(axis=1))
    if not known.any():
        return changes[:0]
    errors = fading_sum(np.where(known[:, None], changes, 0), 0.5)
    padded = np.pad(errors, ((0, -len(errors) % period), (0, 0)))
    cycles = fading_sum(padded.reshape(len(padded) // period, -1), 0.7)
    return np.asarray(cycles.reshape(padded.shape)[: len(errors)][known])


@dataclass(frozen=True, eq=False, kw_only=True)
class FilterFit(Fit):
    """A series as a known path, plus the effect of its past one-step errors."""

    constants: Constants
    period: int
    path: Callable[[Array], Array]
    """What the starting states alone predict at the given steps."""

    def _forecast(self, horizon: int, level: float) -> Forecast:
        """The variance is σ² Σψ², times 1 + h/n for the error in the estimated drift."""
        length, present = len(self.values), count(self.values)
        ahead = np.arange(1.0, horizon + 1)
        psi = responses(self.constants, self.period, length + horizon)
        effect = np.convolve(psi[1:], np.nan_to_num(self.residuals), "valid")
        variance = np.cumsum(psi[:horizon] ** 2) * (1 + ahead / present)
        half_width = critical_value(level, present - 1) * self.params["sigma"].value
        return band(self.path(length - 1 + ahead) + effect, half_width * np.sqrt(variance))


class Prior(NamedTuple):
    """A parameter from `low` to `high` whose logit is normal; with no `high`, its logarithm."""

    mean: float
    spread: float
    low: float = 0.0
    high: float = 1.0

    def value(self, score: float) -> float:
        """The parameter that lies `score` standard deviations above the mean."""
        odds = math.exp(self.mean + self.spread * score)
        if math.isinf(self.high):
            return odds
        return self.low + (self.high - self.low) * odds / (1 + odds)


def most_probable(
    deviance: Callable[[dict[str, float]], float],
    priors: Mapping[str, Prior],
    fixed: Mapping[str, Estimate],
) -> dict[str, float]:
    """The parameters that minimise deviance + Σ score², apart from those that are `fixed`.

    The priors keep a short series from extreme constants and give the search a single hollow.
    """
    for name, prior in priors.items():
        require_between(fixed, name, prior.low, prior.high)
    point = {name: fixed[name].value if name in fixed else math.nan for name in priors}
    free = [name for name in priors if name not in fixed]
    nudge = 1e-6

    def place(scores: list[float]) -> dict[str, float]:
        return point | {n: priors[n].value(s) for n, s in zip(free, scores, strict=True)}

    def objective(scores: Array) -> tuple[float, Array]:
        here = place(scores.tolist())
        value = deviance(here)
        moved = [
            deviance(here | {n: v})
            for n, v in place((scores + nudge).tolist()).items()
            if n in free
        ]
        return value + float(scores @ scores), (np.array(moved) - value) / nudge + 2 * scores

    if not free:
        return point
    options = {"gtol": 0.1, "maxiter": 40}
    bounds = [(-10.0, 10.0)] * len(free)
    end = minimize(objective, np.zeros(len(free)), jac=True, bounds=bounds, options=options)  # type: ignore[call-overload]
    return place(end.x.tolist())


def standardised(values: Array) -> tuple[Array, float]:
    """The values divided by their largest size, and that size.

    They are rounded, so that a search takes the very same steps whatever the units.
    """
    scale = float(np.nanmax(np.abs(values))) or 1.0
    return np.round(values / scale, 9), scale
