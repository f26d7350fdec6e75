"""The Buys-Ballot table of a series, and the statistics of its seasons (Féron, 1964)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from chron_xl.core.arrays import (
    Array,
    as_series,
    require_choice,
    require_length,
    require_positive,
    season_means,
    seasons,
)
from chron_xl.core.errors import DataError
from chron_xl.core.numerics.significance import ROUNDING, scaled, within_groups


class SeasonStatistics(NamedTuple):
    """One entry a season; NaN where the season has too few values."""

    size: Array
    mean: Array
    variance: Array
    lower: Array
    upper: Array
    correlation: Array
    """With the season before."""


def transformed(values: ArrayLike, transform: str) -> Array:
    """The series, its logarithms, or the increments of either; the first increment is NaN."""
    require_choice("transform", transform, "none", "log", "increments", "log increments")
    series = as_series(values)
    if transform.startswith("log"):
        require_positive(series, 'a logarithm needs values above 0. Use a transform without "log".')
        series = np.log(series)
    if transform.endswith("increments"):
        series = np.diff(series, prepend=np.nan)
        if np.isnan(series).all():
            raise DataError("An increment needs two successive values, and the series has none.")
    return series


def fold(values: Array, period: int, first_season: int = 0) -> Array:
    """The years × seasons table X_ij = X[(i − 1)T + j], with NaN outside the series."""
    after = -(first_season + len(values)) % period
    return np.pad(values, (first_season, after), constant_values=np.nan).reshape(-1, period)


def season_statistics(
    values: ArrayLike, period: int, first_season: int = 0, level: float = 0.95, pooled: bool = False
) -> SeasonStatistics:
    """Means ŷ_j, variances Σ (X_ij − ŷ_j)²/(s − 1) and intervals ŷ_j ± t σ_j/√s (Féron, 1964).

    In his type A model the variance is `pooled`, and t has T(s − 1) degrees instead of s − 1.
    """
    series = as_series(values)
    season = seasons(len(series), period, first_season)
    require_length(series, period + 1, f"Measuring the spread of {period} seasons")
    size = np.bincount(season, ~np.isnan(series), period).astype(np.float64)
    mean = season_means(series, season, period)
    squares = np.nansum(fold(within_groups(series, season) ** 2, period, first_season), axis=0)
    degrees = np.maximum(size - 1, 0)
    if pooled:
        squares, degrees = np.full(period, squares.sum()), np.full(period, degrees.sum())
    degrees = np.where((degrees > 0) & (size > 0), degrees, np.nan)
    variance = squares / degrees
    half_width = stdtrit(degrees, (1 + level) / 2) * np.sqrt(variance / size)
    correlation = _with_previous(scaled(series), period, first_season)
    return SeasonStatistics(size, mean, variance, mean - half_width, mean + half_width, correlation)


def _with_previous(values: Array, period: int, first_season: int) -> Array:
    """The ordinary correlation of each season with the one before (Morlat, 1963)."""
    season = seasons(len(values), period, first_season)[1:]
    paired = ~np.isnan(values[1:] + values[:-1])
    now, before = (
        within_groups(side[paired], season[paired]) for side in (values[1:], values[:-1])
    )
    pairs, product, first, second = (
        np.bincount(season[paired], weights, period)
        for weights in (None, now * before, now**2, before**2)
    )
    known = (pairs > 2) & (np.minimum(first, second) > pairs * ROUNDING**2)
    return np.clip(product / np.sqrt(np.where(known, first * second, np.nan)), -1, 1)
