"""The elasticity models that Dourille (1963) starts from."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chron_xl.core.arrays import as_series, require_choice, require_positive
from chron_xl.core.errors import BadValueError, DataError, InputError
from chron_xl.core.numerics.regression import least_squares
from chron_xl.core.numerics.significance import is_rounding
from chron_xl.core.params import Estimate


class Elasticity(NamedTuple):
    """C/C_0 = (I/I_0)^a exp(−r t) = (I/I_0)^a b^t, and how well it fits."""

    a: Estimate
    r: Estimate
    b: Estimate
    correlation: float
    """Between the estimates of a and r."""
    r_squared: float
    sigma: float
    n: int


def fit(consumption: ArrayLike, production: ArrayLike, model: str = "trend") -> Elasticity:
    """Least squares on ln C = k + a ln I − r t, the "trend" of Ailleret (1955) and Ventura (1957).

    "constant" sets r = 0. "changes" is Morlat's (1961) ΔC/C = a ΔI/I − r, from step to step.
    """
    require_choice("model", model, "trend", "constant", "changes")
    y, x = as_series(consumption), as_series(production)
    if len(y) != len(x):
        raise InputError(f"There are {len(x)} productions for {len(y)} values. Give one each.")
    require_positive(y, "an elasticity needs values above 0. Correct it, or empty its cell.")
    if len(bad := np.flatnonzero(x <= 0)):
        raise BadValueError(int(bad[0]), f"has a production of {x[bad[0]]:g}: it must be above 0.")
    if model == "changes":
        y, x = y[1:] / y[:-1] - 1, x[1:] / x[:-1] - 1
        others = [-np.ones(len(y))]
    else:
        y, x = np.log(y / np.nanmax(y)), np.log(x / np.nanmax(x))
        others = [np.ones(len(y)), -np.arange(len(y), dtype=np.float64)][: 1 + (model == "trend")]
    present = ~np.isnan(x + y)
    design, y = np.column_stack([*others, x])[present], y[present]
    n, width = design.shape
    if n <= width:
        least = width + 1 + (model == "changes")
        raise DataError(f"This model needs at least {least} values, each with its production.")
    try:
        solution = least_squares(design, y, ["a"] * width)
    except DataError:
        raise DataError(
            "Production does not vary, so its effect cannot be measured. Check it."
            if model == "constant"
            else "Production grows at a steady rate, so its effect cannot be told from that of "
            'time. Use model "constant".'
        ) from None
    sigma = math.sqrt(solution.sse / (n - width))
    *_, r, a = map(Estimate, solution.coefficients.tolist(), solution.errors(sigma).tolist())
    first, second = solution.factor[-2:]
    correlation = float(first @ second / math.sqrt((first @ first) * (second @ second)))
    if model == "constant":
        r, correlation = Estimate(0.0), math.nan
    b = float(np.exp(-r.value))
    total = n * float(y.var())
    r_squared = math.nan if is_rounding(total, n) else 1 - solution.sse / total
    return Elasticity(a, r, Estimate(b, b * r.error), correlation, r_squared, sigma, n)
