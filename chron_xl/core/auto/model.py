"""A weighted mean of complementary forecasts (Bates and Granger, 1969)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chron_xl.core import airline, buys_ballot
from chron_xl.core.arrays import (
    Array,
    as_series,
    require_choice,
    require_length,
    require_positive,
    seasons,
)
from chron_xl.core.auto import damped_smoothing, theta
from chron_xl.core.auto.weekdays import Effect, weekday_effect
from chron_xl.core.errors import BadValueError, DataError
from chron_xl.core.fit import Fit, Forecast, Statistic, critical_value, gaussian_loglik
from chron_xl.core.numerics.power import choose_power, restore, transform
from chron_xl.core.params import Estimate, Params, fixed_params, require_between

MAX_HISTORY = 10_000
"""Older values are not used."""
WIDENING = 1.05
"""Brings 95% intervals to that coverage on the ends of the M3 and Tourism training series."""
RECENT_SHARE = 0.7
"""The weight of the latest errors, against that of all of them, in the width of an interval."""
LINE_PERIODS = 8
LINE_LEAST = 32


def _airline(values: Array, period: int, params: Params) -> Fit:
    require_length(values, max(2 * period + 2, period + 6), "It")
    return airline.fit(values, period, "additive", params)


def _recent_line(values: Array, period: int, params: Params) -> Fit:
    recent = values[-max(LINE_PERIODS * period, LINE_LEAST) :]
    require_length(recent, max(2 * period, period + 4), "It")
    return buys_ballot.fit(recent, period)


class Member(NamedTuple):
    """An additive model, and its weight among members that fit equally well."""

    share: float
    fit: Callable[[Array, int, Params], Fit]
    params: tuple[str, ...]


MEMBERS = {
    "smoothing": Member(0.3, damped_smoothing.fit, damped_smoothing.PARAMS),
    "theta": Member(0.5, theta.fit, theta.PARAMS),
    "airline": Member(0.1, _airline, airline.NOISE_PARAMS),
    "buysballot": Member(0.1, _recent_line, ()),
}
PARAMS = (
    *(f"weight_{name}" for name in MEMBERS),
    "power",
    *(f"{name}_{param}" for name, member in MEMBERS.items() for param in member.params),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class AutoFit(Fit):
    """The members that have a weight, each fitted to the values raised to `power`."""

    members: Mapping[str, Fit]
    weekdays: Effect | None
    unrest: float
    """How much larger the errors have been of late than on the whole."""
    floor: float
    """0 if no value is negative."""

    def _forecast(self, horizon: int, level: float) -> Forecast:
        """The half-width adds the members' disagreement, in quadrature, to the mean of theirs."""
        weights = np.array([self.params[f"weight_{name}"].value for name in self.members])
        weights /= weights.sum()
        forecasts = np.array([member.forecast(horizon, level) for member in self.members.values()])
        points, uppers = forecasts[:, 0], forecasts[:, 2]
        centre = points[0] + weights @ (points - points[0])
        disagreement = critical_value(level) * np.sqrt(weights @ (points - centre) ** 2)
        half_width = WIDENING * np.hypot(self.unrest * weights @ (uppers - points), disagreement)
        if self.weekdays:
            centre += self.weekdays(min(len(self.values), MAX_HISTORY) + np.arange(float(horizon)))
        ends = centre, centre - half_width, centre + half_width
        power = self.params["power"].value
        return Forecast(*(np.maximum(restore(end, power), self.floor) for end in ends))


def fit(
    values: ArrayLike, period: int, model: str = "auto", params: Params | None = None
) -> AutoFit:
    """Fit every member to a power of the values, and weigh each by its share divided by its σ².

    The power is 1 for "additive", 0 (logarithms) for "multiplicative", and chosen for "auto".
    A member that the series does not suit has weight 0, and `details` says why.
    """
    require_choice("model", model, "auto", "additive", "multiplicative")
    series = as_series(values)
    seasons(0, period)
    fixed = fixed_params(params, PARAMS)
    for name in (*(f"weight_{name}" for name in MEMBERS), "power"):
        require_between(fixed, name, 0, 1)
    require_length(series[-MAX_HISTORY:], 2, "A forecast")
    power = _power(series, period, model, fixed)
    even = transform(series[-MAX_HISTORY:], power)
    weekdays = weekday_effect(even, period)
    by_weekday = weekdays(np.arange(float(len(even)))) if weekdays else 0.0
    members, left_out = _fit_members(even - by_weekday, period, fixed)
    weights = _weights(members, fixed)

    found = {f"weight_{name}": Estimate(weights.get(name, 0.0)) for name in MEMBERS}
    found["power"] = Estimate(power)
    details: dict[str, Statistic] = {"power": power, "weekday_effect": weekdays is not None}
    members = {name: member for name, member in members.items() if weights[name]}
    for name, member in MEMBERS.items():
        details[name] = "used" if name in members else "left out. " + left_out.get(name, _NO_WEIGHT)
        if name in members:
            found |= {f"{name}_{param}": members[name].params[param] for param in member.params}
    inside = _mean_fitted(members, weights, len(even)) + by_weekday
    errors = (even - inside)[~np.isnan(even - inside)]
    floor = -math.inf if (series < 0).any() else 0.0
    fitted = np.full(len(series), np.nan)
    fitted[-len(even) :] = np.maximum(restore(inside, power), floor)
    return AutoFit(
        values=series,
        fitted=fitted,
        params=found,
        loglik=gaussian_loglik(float(errors @ errors), len(errors)),
        details=details,
        members=members,
        weekdays=weekdays,
        unrest=_unrest(errors, period),
        floor=floor,
    )


_NO_WEIGHT = "Its weight is 0."


def _power(series: Array, period: int, model: str, fixed: Mapping[str, Estimate]) -> float:
    power = {"additive": 1.0, "multiplicative": 0.0}.get(model)
    if "power" in fixed:
        if power not in (None, fixed["power"].value):
            raise DataError(f'The {model} model has power {power:g}. Use model "auto".')
        power = fixed["power"].value
    if power is None:
        return 1.0 if (series <= 0).any() else choose_power(series[-MAX_HISTORY:], period)
    if model == "multiplicative":
        require_positive(series)
    elif power < 1:
        require_positive(
            np.where((series == 0) & (power > 0), 1, series),
            f"params has power = {power:g}, which cannot take it. Estimate the params again.",
        )
    return power


def _unrest(errors: Array, period: int) -> float:
    """The root of a ratio of mean squares. The latest errors are those of about two periods."""
    if not errors.any():
        return 1.0
    squares = (errors / np.abs(errors).max()) ** 2
    weights = np.exp(np.arange(-len(errors), 0) / max(2 * period, 20))
    ratio = np.average(squares, weights=weights) / squares.mean()
    return math.sqrt(1 - RECENT_SHARE + RECENT_SHARE * ratio)


def _fit_members(
    values: Array, period: int, fixed: Mapping[str, Estimate]
) -> tuple[dict[str, Fit], dict[str, str]]:
    """The members' fits, and why the others have none."""
    members, left_out = {}, {}
    for name, member in MEMBERS.items():
        weight = fixed.get(f"weight_{name}")
        if weight and not weight.value:
            continue
        given = {p: fixed[f"{name}_{p}"] for p in member.params if f"{name}_{p}" in fixed}
        try:
            found = member.fit(values, period, given)
            if not found.converged:
                raise DataError("Its fit did not converge.")
            found.forecast(period)
            members[name] = found
        except DataError as error:
            reason = "A season has no value." if isinstance(error, BadValueError) else str(error)
            if weight or given:
                raise DataError(f"params cannot be applied to {name}: {reason}") from None
            left_out[name] = reason
    return members, left_out


def _weights(members: Mapping[str, Fit], fixed: Mapping[str, Estimate]) -> dict[str, float]:
    """The given weights. The other members share what these leave of 1."""
    weights = {name: fixed[f"weight_{name}"].value for name in members if f"weight_{name}" in fixed}
    spare = 1 - sum(weights.values())
    sigmas = {name: _sigma(member) for name, member in members.items() if name not in weights}
    if not members or spare < -0.02 or (spare > 0.02 and not sigmas):
        raise DataError(
            f"The weights of the members that suit this series add up to {1 - spare:g}. "
            "Make them add up to 1, or leave them out of params."
        )
    rounding = 1e-7 * max(np.nanmax(m.values) - np.nanmin(m.values) for m in members.values())
    sigmas = {name: max(sigma, float(rounding), 1e-300) for name, sigma in sigmas.items()}
    merits = {n: MEMBERS[n].share * (min(sigmas.values()) / s) ** 2 for n, s in sigmas.items()}
    total = sum(merits.values())
    return weights | {name: max(spare, 0) * merit / total for name, merit in merits.items()}


def _sigma(member: Fit) -> float:
    own = member.params.get("sigma")
    return own.value if own else float(member.details["sigma"])


def _mean_fitted(members: Mapping[str, Fit], weights: Mapping[str, float], length: int) -> Array:
    """The weighted mean of the members that have a fitted value at each step."""
    total, weight = np.zeros((2, length))
    for name, member in members.items():
        total[-len(member.fitted) :] += weights[name] * np.nan_to_num(member.fitted)
        weight[-len(member.fitted) :] += weights[name] * ~np.isnan(member.fitted)
    mean: Array = total / np.where(weight, weight, np.nan)
    return mean
