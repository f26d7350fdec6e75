"""A regression of each value on means of earlier ones (after Corsi, 2009), for two cycles.

The weights add up to 1. For hours they shrink towards the day before. For days they shrink towards
the mean of the year, so a cold spell fades within weeks where smoothing would carry it on.
"""

import math
from dataclasses import dataclass

import numpy as np

from chron_xl.core.arrays import Array, count
from chron_xl.core.auto.seasonal_profile import Profile, seasonal_profile
from chron_xl.core.fit import Fit, Forecast, band, critical_value, gaussian_loglik
from chron_xl.core.params import Estimate, Params, fixed_params, given_values, numbered
from chron_xl.core.seasons.decomposition import fill_gaps

PARAMS = (*numbered("mean", 25), "drift", "sigma")
_RIDGE = 50.0
_PROFILED = 12
"""With this many weeks, their pattern is known well enough to be taken off first."""
_DRIFT_DOUBT = 8.0


@dataclass(frozen=True, eq=False, kw_only=True)
class LaggedFit(Fit):
    weights: Array
    """Of the latest values, oldest first."""
    latest: Array
    profile: Profile
    cycle: int

    def _forecast(self, horizon: int, level: float) -> Forecast:
        """If errors would grow without end, the first week is forecast and then repeated."""
        reach, ahead = len(self.weights), np.arange(1.0, horizon + 1)
        pulse = np.append(np.zeros(reach - 1), 1)
        trusted = horizon
        if horizon > self.cycle:
            early, late = np.abs(self._continued(pulse, 6 * reach, 6 * reach)).reshape(2, -1)
            trusted = horizon if late.max() < 1.5 * early.max() else self.cycle
        psi = np.append(1, self._continued(pulse, horizon - 1, trusted))
        steps = len(self.values) - 1 + ahead
        path = self.profile.at(steps) + self.params["drift"].value * steps
        variance = np.cumsum(psi**2) * (1 + ahead / len(self.values))
        half_width = critical_value(level) * self.params["sigma"].value * np.sqrt(variance)
        return band(path + self._continued(self.latest, horizon, trusted), half_width)

    def _continued(self, latest: Array, horizon: int, trusted: int) -> Array:
        path = np.concatenate([latest, np.zeros(horizon)])
        for step in range(len(latest), len(path)):
            past = path[step - len(latest) : step]
            path[step] = self.weights @ past if step < len(latest) + trusted else past[-self.cycle]
        return path[len(latest) :]


def fit(values: Array, period: int, week: int, year: int, params: Params) -> LaggedFit:
    """For hours, `period` and `week` are the steps of a day and a week; for days, `week` is 0."""
    fixed = fixed_params(params, PARAMS)
    anchor, *lags = _hourly(period, week) if week else _daily(period, year)
    cycle = week or period
    profile = seasonal_profile(values, cycle if len(values) >= _PROFILED * cycle else 1, 0.95)
    rest = fill_gaps(values - profile.history, period)
    drift = fixed.get("drift") or Estimate(_drift(rest, week or year // 4))
    rest = rest - drift.value * np.arange(len(rest))
    reach = max(each[-1] for each in (anchor, *lags))
    padded = np.concatenate([np.resize(rest[: week or year][::-1], reach)[::-1], rest])
    base = _means(padded, anchor, reach)
    design = np.column_stack([_means(padded, each, reach) - base for each in lags])
    rows = ~np.isnan(values) & (np.arange(len(rest)) > (week or 4 * period))

    def weights(sizes: Array) -> Array:
        found = np.zeros(reach)
        for each, size in zip((anchor, *lags), (1 - sizes.sum(), *sizes), strict=True):
            found[reach - np.array(each)] += size / len(each)
        return found

    names = PARAMS[: len(lags)]
    given = given_values(fixed, names)
    sizes, free = np.nan_to_num(given), np.isnan(given)
    recency = np.exp(np.linspace(-1, 0, len(rest)))[rows]
    target = recency * (rest - base - design @ sizes)[rows]
    if free.any():
        sizes[free] = _robust_ridge(recency[:, None] * design[rows][:, free], target)
    errors = np.where(rows, rest - base - design @ sizes, np.nan)
    sse = float(np.nansum(errors**2))
    found = dict(zip(names, map(Estimate, sizes.tolist()), strict=True))
    found |= {"drift": drift, "sigma": Estimate(math.sqrt(sse / max(count(errors) - len(lags), 1)))}
    return LaggedFit(
        values=values,
        fitted=values - errors,
        params=found | fixed,
        loglik=gaussian_loglik(sse, count(errors)),
        weights=weights(sizes),
        latest=padded[-reach:],
        profile=profile,
        cycle=cycle,
    )


def _hourly(day: int, week: int) -> list[range]:
    """The lags of the mean to shrink towards, then of the others."""
    singles = {1, 2, 3, day - 1, day + 2, week - 1, week + 2}
    singles |= {lag + late for lag in (day, 2 * day, 3 * day, week - day, week) for late in (0, 1)}
    return [
        range(day, day + 1),
        range(day, week + 1, day),
        *(range(lag, lag + 1) for lag in sorted(singles - {0, day})),
        *(range(4, 7), range(7, 13), range(1, day + 1), range(day + 1, 2 * day + 1)),
        range(day + 1, week + 2, day),
        *(range(week + late, 2 * week + 2, week) for late in (0, 1)),
    ]


def _daily(week: int, year: int) -> list[range]:
    return [
        range(1, year + 1),
        *(range(lag, lag + 1) for lag in sorted({1, 2, 3, week, week + 1})),
        *(range(1, weeks * week + 1) for weeks in (1, 4, 13)),
        *(range(week + late, 4 * week + 1 + late, week) for late in (0, 1)),
    ]


def _means(padded: Array, lags: range, reach: int) -> Array:
    """For each value after the first `reach`, the mean of those that many steps before."""
    places = np.arange(reach, len(padded))
    if lags.step == 1:
        sums = np.append(0, np.cumsum(padded - padded[-1]))
        total = sums[places - lags[0] + 1] - sums[places - lags[-1]]
        return np.asarray(padded[-1] + total / len(lags))
    return np.asarray(np.mean([padded[places - lag] for lag in lags], axis=0))


def _drift(values: Array, block: int) -> float:
    """The slope through the means of the latest blocks, times t² / (t² + 8) for its t statistic."""
    blocks = min(len(values) // block, 16)
    if blocks < 3:
        return 0.0
    means = values[-blocks * block :].reshape(blocks, block).mean(axis=1)
    time = np.arange(blocks) - (blocks - 1) / 2
    slope = float(time @ means / (time @ time))
    doubt = _DRIFT_DOUBT * np.sum((means - means.mean() - slope * time) ** 2) / (blocks - 2)
    signal = slope**2 * (time @ time)
    return float(slope / block * signal / (signal + doubt)) if signal else 0.0


def _robust_ridge(design: Array, target: Array) -> Array:
    """Huber's regression by three reweightings. The coefficients' prior variance is 1/50."""
    scale = float(np.abs(target).max()) or 1.0
    design, target = design / scale, target / scale
    weights, variance = np.ones(len(target)), 0.0
    for _ in range(4):
        weighted = design.T * weights
        gram = weighted @ design
        gram += np.eye(len(gram)) * (_RIDGE * variance + 1e-9 * (1 + gram.max()))
        sizes = np.asarray(np.linalg.solve(gram, weighted @ target))
        errors = np.abs(target - design @ sizes)
        variance = variance or float(np.mean(errors**2))
        weights = 1 / np.maximum(1, errors / (2 * np.median(errors) + 1e-12))
    return sizes
