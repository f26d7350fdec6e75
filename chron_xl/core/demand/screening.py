"""Wrong readings and lasting shifts, told apart by their t statistics (Chen and Liu, 1993)."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter1d

from chron_xl.core.arrays import Array
from chron_xl.core.demand.problem import NOTHING, Findings, Problem
from chron_xl.core.demand.regression import Regression

_LIMIT = 6.5
"""In robust standard deviations. Real demand has heavy tails."""
_LEAST_CHANGE = 0.1
_ROUNDS = 12
_MOST_WRONG = 0.15


def screened(problem: Problem, *, shifts: bool = True) -> tuple[Problem, Regression]:
    """The problem with what is found in it, starting from nothing, and its regression."""
    problem = replace(problem, findings=NOTHING)
    regression = problem.regression()
    for _ in range(_ROUNDS):
        found = _next(problem, regression)
        if found == problem.findings or (found.shifts and not shifts):
            break
        problem = replace(problem, findings=found)
        regression = problem.regression()
    return problem, regression


def discounts(regression: Regression, problem: Problem, current: Array | float = 0.0) -> Array:
    """The white variance to add to each row, for Huber's weights on its left-out error."""
    errors = regression.pull / regression.precision
    variances = np.maximum(1 / regression.precision - current, 1e-6)
    scores = np.abs(errors) / np.sqrt(variances)
    excess = scores / (problem.priors.tails * _spread(scores[regression.present])) - 1
    return np.asarray(np.clip(excess, 0, 100) * np.minimum(variances, 100) * regression.present)


def _next(problem: Problem, regression: Regression) -> Findings:
    """Those of the problem, and each row that stands out most among its neighbours."""
    present, (wrong, shifts) = regression.present, problem.findings
    single = np.abs(regression.pull) / np.sqrt(regression.precision)
    usual = _spread(single[present])
    sizes = np.abs(regression.pull / regression.precision * regression.scale)
    single = single / usual * (sizes > _LEAST_CHANGE)
    lasting, changes = np.abs(regression.shift_scores())
    lasting = lasting / max(usual, _spread(lasting[present])) * (changes > _LEAST_CHANGE)
    # A shift needs two values on each side: one alone is a wrong reading until more come.
    before = np.cumsum(present) - present
    lasting *= present & (before >= 2) & (present.sum() - before >= 2)
    best = np.maximum(single, lasting)
    reach = 15 if problem.history.timeline.daily else 7
    chosen = (best > max(_LIMIT, best.max() / 2)) & (best == maximum_filter1d(best, reach))
    if len(wrong) + chosen.sum() > _MOST_WRONG * len(present):
        return problem.findings
    new_shifts = np.flatnonzero(chosen & (lasting > single)).tolist()
    new_wrong = np.flatnonzero(chosen & (lasting <= single)).tolist()
    return Findings(tuple(sorted({*wrong, *new_wrong})), tuple(sorted({*shifts, *new_shifts})))


def _spread(sizes: Array) -> float:
    """The standard deviation of a normal law with this upper tercile of sizes."""
    return max(float(np.quantile(sizes, 0.68)), 1e-4)
