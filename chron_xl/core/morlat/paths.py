"""Other series that a fit of Morlat's (1963) model leads to: without seasons, and simulated."""

import math
from collections.abc import Iterator

import numpy as np

from chron_xl.core.arrays import Array
from chron_xl.core.errors import BadValueError, DataError
from chron_xl.core.morlat.model import MorlatFit
from chron_xl.core.numerics.significance import ROUNDING

MAX_DRAWS = 20_000_000


def non_seasonal(
    fit: MorlatFit, growth: float | None = None, base: tuple[int, float] | None = None
) -> Array:
    """The associated series η: Δ ln η = m + (σ/σ[t]) (z − m[t]) (Morlat, 1963).

    σ² is the mean of the σ_j², and m is `growth` or else the mean of the m_j then in force.
    `base` is a step and the value of η there; without it, η has the geometric mean of the data
    over their whole periods. The departure over a gap is shared in proportion to the σ_j².
    """
    schedule, length = fit.schedule, len(fit.values)
    period, present = schedule.period, ~np.isnan(fit.values)
    means, sigmas, _ = fit.coefficients(length)
    sigmas = np.maximum(sigmas, ROUNDING)
    clock = np.cumsum(np.maximum(sigmas / sigmas.max(), 1e-4) ** 2)
    x = np.log(fit.values)
    departure = np.interp(clock, clock[present], (x - np.cumsum(means))[present])
    weights = np.where(sigmas > ROUNDING, math.sqrt(np.mean(fit.sigma**2)) / sigmas, 1.0)
    earlier = fit.means[:period].copy()
    earlier[list(schedule.changed)] = fit.means[period:]
    usual = np.where(
        np.arange(length) < schedule.break_at, earlier.mean(), fit.means[:period].mean()
    )
    steps = (usual if growth is None else growth) + weights * np.diff(
        departure, prepend=departure[0]
    )
    logs = np.cumsum(steps)
    if base is None:
        whole = slice(length % period if length >= period else 0, None)
        logs += (departure + np.cumsum(means) - logs)[whole].mean()
    elif present[base[0]]:
        logs += math.log(base[1]) - logs[base[0]]
    else:
        raise BadValueError(base[0], "is missing, so it cannot be the base. Choose another date.")
    return np.where(present, np.exp(logs), np.nan)


def simulate(fit: MorlatFit, horizon: int, paths: int, seed: int) -> Iterator[Array]:
    """For each future step, its value on every path, by Morlat's (1963) equations 1a to 1e."""
    if horizon * paths > MAX_DRAWS:
        raise DataError(
            f"{paths:,} paths of {horizon:,} steps are too many: the limit is {MAX_DRAWS:,} "
            "values. Give fewer paths."
        )
    # Unlike Generator's, this stream is frozen: a workbook keeps its figures when numpy changes.
    draw = np.random.RandomState(seed).standard_normal
    state = fit.state
    w = state.w + math.sqrt(state.ww) * draw(paths)
    x = np.full(paths, state.x)
    if state.xx:  # the series ends in a gap
        slope = state.xw / state.ww if state.ww else 0.0
        x += slope * (w - state.w) + math.sqrt(max(state.xx - slope * state.xw, 0)) * draw(paths)
    future = (each[-horizon:] for each in fit.coefficients(len(fit.values) + horizon))
    for mean, sigma, rho in zip(*future, strict=True):
        w = rho * w + math.sqrt(1 - rho**2) * draw(paths)
        x += mean + sigma * w
        if x.max() > 600:
            raise DataError("The paths grow too large to compute. Shorten the horizon.")
        yield np.exp(x)
