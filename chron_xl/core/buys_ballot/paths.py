"""Series drawn from the Buys-Ballot model, which is how Foucart made his series 1."""

import math

import numpy as np

from chron_xl.core.arrays import Array, require_choice, seasons
from chron_xl.core.errors import InputError
from chron_xl.core.params import Params, fixed_params, given_values, numbered, require_between


def simulate(
    params: Params, length: int, model: str = "additive", paths: int = 1, seed: int = 1
) -> Array:
    """x[t] = intercept + slope · t + season[t] + normal noise for t = 1, 2, ..., a row a path.

    The names are those of a fit's `params`. Only `residual_variance` is needed; the period is the
    number of seasons named. "multiplicative" gives exp(x) (Foucart).
    """
    require_choice("model", model, "additive", "multiplicative")
    period = sum(name.casefold().startswith("season_") for name in params)
    names = ["intercept", "slope", *numbered("season", period)]
    fixed = fixed_params(params, [*names, "r", "residual_variance"])
    if "residual_variance" not in fixed:
        raise InputError("params has no residual_variance. Give it, or 0 for no noise.")
    require_between(fixed, "residual_variance", 0, math.inf)
    intercept, slope, *by_season = np.nan_to_num(given_values(fixed, names))
    seasonal = np.take(by_season, seasons(length, period)) if period else 0.0
    # Unlike Generator's, this stream is frozen: a workbook keeps its figures when numpy changes.
    noise = np.random.RandomState(seed).standard_normal((paths, length))
    sigma = math.sqrt(fixed["residual_variance"].value)
    x: Array = intercept + slope * np.arange(1, length + 1) + seasonal + sigma * noise
    return np.exp(x) if model == "multiplicative" else x
