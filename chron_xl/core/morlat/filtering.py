"""Exact prediction in Morlat's model, through gaps and into the future."""

import math
from typing import NamedTuple

import numpy as np

from chron_xl.core.arrays import Array


class State(NamedTuple):
    """The means of x and of the standardised increment w, and their covariance."""

    x: float = math.nan
    w: float = 0.0
    xx: float = 0.0
    xw: float = 0.0
    ww: float = 1.0


def run_filter(
    observed: Array,
    means: Array,
    sigmas: Array,
    rhos: Array,
    cumulates: bool,
    state: State | None = None,
) -> tuple[Array, Array, State]:
    """The mean and variance of each x given those before it, and the last state.

    This is Kalman's filter for x[t] = x[t−1] + m + σ w[t] (without x[t−1] unless it `cumulates`).
    Over h missing values it gives Morlat's (1963) forecast, with his signs and variance mended:
    E = x + Σ m + w Σ σ[i] Π ρ, and var = Σ_k (1 − ρ[k]²) (Σ_{i≥k} σ[i] Π_{k<l≤i} ρ[l])².
    """
    x, w, xx, xw, ww = state or State()
    predicted, variances = [], []
    for value, mean, sigma, rho in zip(
        observed.tolist(), means.tolist(), sigmas.tolist(), rhos.tolist(), strict=True
    ):
        if not cumulates:
            x = xx = xw = 0.0
        w *= rho
        ww = rho * rho * ww + 1 - rho * rho
        x += mean + sigma * w
        xx = max(xx + sigma * (2 * rho * xw + sigma * ww), 0.0)
        xw = rho * xw + sigma * ww
        predicted.append(x)
        variances.append(xx)
        if not math.isnan(value):
            if xx and not math.isnan(x):
                w += xw / xx * (value - x)
                ww = max(ww - xw / xx * xw, 0.0)
            x, xx, xw = value, 0.0, 0.0
    return np.array(predicted), np.array(variances), State(x, w, xx, xw, ww)
