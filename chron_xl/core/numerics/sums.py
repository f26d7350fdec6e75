"""The interval of a sum of forecasts, whose errors last from step to step."""

from collections.abc import Sequence

import numpy as np

from chron_xl.core.arrays import Array


def echo(variances: Array) -> Array:
    """ψ from the growth of the variance, as any linear model has var_h = σ² Σ_(j<h) ψ_j²."""
    if not len(variances) or not variances[0] > 0:
        return np.ones(len(variances))
    return np.sqrt(np.diff(np.maximum.accumulate(variances / variances[0]), prepend=0))


def summed(point: Array, lower: Array, upper: Array, spans: Sequence[range]) -> Array:
    """Three rows: the sum over each span, and the ends of its interval."""
    psi = echo((upper - lower) ** 2)
    found = np.empty((3, len(spans)))
    for place, span in enumerate(spans):
        inside = np.isin(np.arange(len(point)), span)
        found[:, place] = point[inside].sum()
        for row, end, sign in (1, lower, -1), (2, upper, 1):
            weights = inside * np.abs(end - point) / np.sqrt(np.cumsum(psi**2))
            loadings = np.convolve(weights[::-1], psi)[: len(point)]
            found[row, place] += sign * np.linalg.norm(loadings)
    return found
