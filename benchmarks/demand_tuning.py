"""DEMAND_FORECAST's priors, each halved and doubled in turn, on the training years alone.

A change is kept if it lowers the error by more than `GAIN`. The search starts from the priors in
the code.
"""

from dataclasses import replace

import numpy as np

from benchmarks._measure import print_table
from chron_xl.core import demand
from chron_xl.core.demand import DAYS, MONTHS
from tests import demand_data as data

GAIN = 0.002
SETTINGS = ("white", "pull", "season_pull", "tails", "phi_pull")
CURVE = ("base", "heating_", "cooling_")


def months(quick):
    """The US series weigh as much as the smooth ones together."""
    smooth = [trial for trials in data.national_trials(scored=False).values() for trial in trials]
    return [data.us_trials(data.US_YEARS[0], 97 if quick else 7), smooth[:: 9 if quick else 1]]


def days(quick):
    """From origins through the training years, each to the end of those years."""
    return [data.rolling_trials(name, 180 if quick else 36) for name in data.SETS]


def with_curves(groups):
    """The curve hardly depends on these priors, and is the slowest part."""

    def curve(trial):
        params = demand.fit(*trial[:4]).params
        return {name: value for name, value in params.items() if name.startswith(CURVE)}

    return [[(trial, curve(trial)) for trial in trials] for trials in groups]


def error(groups, priors):
    """The geometric mean of the groups' MAPE, over the whole horizon and over its first steps."""

    def errors(trial, curve):
        forecast = demand.fit(*trial[:4], curve, priors=priors).forecast(len(trial.actual))
        found = np.abs(forecast.point / trial.actual - 1)
        return 100 * np.nanmean(found), 100 * np.nanmean(found[:14])

    means = [np.mean([errors(*case) for case in cases], axis=0) for cases in groups]
    return float(np.exp(np.log(means).mean()))


def scaled(priors, name, factor):
    if name in priors.spreads:
        return replace(priors, spreads={**priors.spreads, name: priors.spreads[name] * factor})
    return replace(priors, **{name: getattr(priors, name) * factor})


def search(title, groups, priors, quick):
    groups, rows = with_curves(groups), []
    best = error(groups, priors)
    for name in [*priors.spreads, *SETTINGS][: 2 if quick else None]:
        trials = {factor: error(groups, scaled(priors, name, factor)) for factor in (0.5, 2)}
        factor = min(trials, key=trials.get)
        kept = trials[factor] < best * (1 - GAIN)
        figures = (f"{each:.3f}" for each in (trials[0.5], best, trials[2]))
        rows.append([name, *figures, f"×{factor:g}" if kept else ""])
        if kept:
            best, priors = trials[factor], scaled(priors, name, factor)
    print_table([title, "Halved", "As it is", "Doubled", "Change"], rows)


def main(quick=False):
    search("Months", months(quick), MONTHS, quick)
    search("Days", days(quick), DAYS, quick)
