"""Finding the period of a series, by Féron's (1964) scan of the residual variance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chron_xl.core.arrays import Array, Indices, Mask, as_series, count
from chron_xl.core.limits import MAX_PERIOD
from chron_xl.core.numerics.significance import is_rounding, scaled

USUAL = (4, 7, 12, 24, 52, 365)
"""The periods of the calendar, which need less evidence than the others."""
USUAL_RISK = 0.001
"""The chance of finding each of them in noise."""
OTHER_RISK = 0.0002
"""The chance of finding any other."""
_EXACT = 1e-12
"""A share of the variance below which what is left is rounding error."""


class Scan(NamedTuple):
    """For each trial period, what is left of the series once its seasonal means are removed."""

    periods: Indices
    residual: Array
    """The sum of squares left."""
    seasons: Indices
    """How many seasons have a value."""
    total: float
    n: int

    @property
    def variances(self) -> Array:
        """σ²(T), with the divisor n − T."""
        return self.residual / np.where(self.n > self.seasons, self.n - self.seasons, np.nan)

    def p_values(self, inflation: float = 1.0) -> Array:
        """Of the F test that the seasons have one mean, if noise can inflate F this much."""
        from scipy.special import fdtrc

        ratios = (self.total - self.residual) / np.maximum(self.seasons - 1, 1) / self.variances
        return np.asarray(fdtrc(self.seasons - 1, self.n - self.seasons, ratios / inflation))

    def gain(self, short: int, long: int) -> float:
        """The p-value of what one trial adds to another whose period divides its own; else 1."""
        from scipy.special import fdtrc

        added = self.seasons[long] - self.seasons[short]
        if self.periods[long] % self.periods[short] or added < 1:
            return 1.0
        ratio = (self.residual[short] - self.residual[long]) / added / self.variances[long]
        return float(fdtrc(added, self.n - self.seasons[long], ratio))


def scan(values: Array, longest: int) -> Scan:
    """Σ (X_ij − ŷ_j)² under each period from 2 to `longest` (Féron, 1964)."""
    periods = np.arange(2, longest + 1)
    centred = values - np.nanmean(values)
    total = float(np.nansum(centred**2))
    table = np.zeros((2, len(values) + longest))
    table[:, : len(values)] = np.nan_to_num(centred), ~np.isnan(values)
    folded: dict[int, Array] = {}
    residual, seasons = np.zeros(len(periods)), np.zeros_like(periods)
    for period in periods[::-1].tolist():
        # The sums and counts under twice the period spare a pass over the series.
        source = folded.pop(2 * period, table[:, : -(-len(values) // period) * period])
        sums, counts = folded[period] = source.reshape(2, -1, period).sum(axis=1)
        residual[period - 2] = total - sums @ (sums / np.maximum(counts, 1))
        seasons[period - 2] = np.count_nonzero(counts)
    return Scan(periods, np.clip(residual, _EXACT * total, total), seasons, total, count(values))


def find_period(values: ArrayLike) -> int | None:
    """The period whose seasonal means clearly explain the series best; None if none does.

    Féron's (1964) scan supposes independent errors, so it is run on the series freed of its trend
    and of its short memory. Failing that it is run on the increments, where F may be twice too
    large but a clean pattern shows in few periods. A slipped decimal can hide any period, so
    the last try is without such values.
    """
    series = scaled(as_series(values))
    if found := _clear_period(series):
        return found
    wild = _wild(series)
    return _clear_period(scaled(np.where(wild, np.nan, series))) if wild.any() else None


def _wild(series: Array) -> Mask:
    """The values far beyond those that all but a few of the others keep within."""
    low, high = np.nanquantile(series, [0.05, 0.95])
    outside = (series < low - (high - low)) | (series > high + (high - low))
    return np.asarray((outside | (series < low / 4) & (low > 0)) & (high > low))


def _clear_period(series: Array) -> int | None:
    if count(np.diff(series)) < 3:
        return None
    longest = min(count(series) // 2, MAX_PERIOD)
    for version in (series, np.log(series)) if np.nanmin(series) > 0 else (series,):
        increments = np.diff(version)
        if is_rounding(float(np.nanvar(increments)), 1):
            return None
        for studied, inflation in ((_whitened(version), 1), (increments, 2)):
            if found := _best(studied, longest, inflation):
                return found
    return None


def _best(values: Array, longest: int, inflation: float) -> int | None:
    trials = scan(values, longest)
    usual = np.isin(trials.periods, USUAL)
    risk = np.where(usual, USUAL_RISK, OTHER_RISK / len(usual))
    if not len(clear := np.flatnonzero(trials.p_values(inflation) < risk)):
        return None
    # The p-values underflow, so they are ranked by Chernoff's bound on the beta law.
    df_1, df_2 = trials.seasons[clear] - 1, trials.n - trials.seasons[clear]
    left, expected = trials.residual[clear] / trials.total, df_2 / (trials.n - 1)
    evidence = df_2 * np.log(expected / left) + df_1 * np.log((1 - expected) / (1 - left))
    best = _within_usual(trials, int(clear[np.argmax(evidence + 2 * np.log(risk[clear]))]))
    period = int(trials.periods[best])
    if period == 24 and 12 in trials.periods[clear] and trials.gain(best - 12, best) > 1e-5:
        return 12  # two years of months are far commoner than hours with a faint daily wave
    if usual[best] or trials.residual[best] <= _EXACT * trials.total:
        return period
    # Any two spikes or swings suggest a period: it must come three times, and show in the ranks.
    ranks = np.where(np.isnan(values), np.nan, values.argsort(kind="stable").argsort())
    confirmed = trials.n + 1 >= 3 * period and scan(ranks, period).p_values()[-1] < USUAL_RISK
    return period if confirmed else None


def _within_usual(trials: Scan, best: int) -> int:
    """The trial to keep, since a strong half-yearly wave can outrank the year it is part of."""
    for multiple in np.flatnonzero(np.isin(trials.periods, USUAL)).tolist():
        risk = USUAL_RISK if trials.periods[best] in USUAL else 0.01
        if trials.gain(best, multiple) < risk:
            best = multiple
    return best


def _whitened(series: Array) -> Array:
    """The one-step errors of the ARMA(1, 1) model that best fits the series less its line."""
    from scipy.linalg import cholesky_banded, solve_banded

    time, present = np.arange(len(series)), ~np.isnan(series)
    filled = np.interp(time, time[present], series[present])
    filled -= np.polyval(np.polyfit(time, filled, 1), time)
    ar, ma = _arma(filled)
    covariances = np.repeat([[1 + ma**2], [-ma]], len(series) - 1, axis=1)
    factor = cholesky_banded(covariances, lower=True)
    errors = solve_banded((1, 0), factor, filled[1:] - ar * filled[:-1])
    return np.where(present[1:], errors, np.nan)


def _arma(series: Array) -> tuple[float, float]:
    """φ and θ of (1 − φB) x = (1 − θB) ε, on a grid, by Whittle's (1953) likelihood.

    The cosine transform, unlike Fourier's, does not join the end of the series to its start.
    """
    from scipy.fft import dct

    waves = dct(series, norm="ortho")[1:]
    cosines = np.cos(np.pi * np.arange(1, len(series)) / len(series))
    edges = np.unique(np.geomspace(1, len(waves), 400).astype(int)) - 1
    sizes = np.diff(edges, append=len(waves))
    power, centres = np.add.reduceat(waves**2, edges), np.add.reduceat(cosines, edges) / sizes
    ar = np.append(np.linspace(-0.5, 0.9, 15), [0.95, 0.99, 1.0])
    ma = np.append(np.linspace(-0.6, 0.9, 16), [0.95, 0.98])
    spectra = _gain(ma[:, None], centres) / _gain(ar[:, None, None], centres)
    costs = len(waves) * np.log((power / spectra).sum(axis=2)) + np.log(spectra) @ sizes
    i, j = np.unravel_index(costs.argmin(), costs.shape)
    return float(ar[i]), float(ma[j])


def _gain(root: Array, cosines: Array) -> Array:
    """|1 − root · exp(iω)|²."""
    return 1 + root**2 - 2 * root * cosines
