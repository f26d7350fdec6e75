"""How a series answers a driver, lag by lag (Box and Jenkins, 1976; Borgard, 1989, section 2.1)."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from chron_xl.core import airline
from chron_xl.core.airline import Differences, differenced, whiten
from chron_xl.core.arrays import Array, as_series, count, require_choice, require_positive
from chron_xl.core.errors import DataError
from chron_xl.core.fit import critical_value

_LEAST_PAIRS = 12
_MAX_ORDER = 6


class ImpulseResponse(NamedTuple):
    """One entry a lag, from 0. Beyond ± its band, a correlation or a weight is significant."""

    correlation: Array
    correlation_band: Array
    weight: Array
    weight_band: Array
    plain_slope: Array
    """The regression on the lagged driver without prewhitening, which mixes the lags."""


def impulse_response(
    values: ArrayLike,
    driver: ArrayLike,
    period: int,
    lags: int | None = None,
    model: str = "additive",
    level: float = 0.95,
) -> ImpulseResponse:
    """Vₕ = E[Z(t) a(t − h)] / E[a(t)²], where one filter turns the driver into a and y into Z.

    The band of a correlation over n pairs is z/√n. Without `lags`, up to 12 are shown.
    """
    z, a = prewhiten(values, driver, period, model)
    pairs = count(z)
    lags = min(12, pairs // 4) if lags is None else lags
    if lags > pairs // 2:
        raise DataError(f"lags is {lags}: these data allow {pairs // 2} at most.")
    correlation, ratio = _cross_correlation(z, a, lags)
    band = np.full(lags + 1, critical_value(level) / np.sqrt(pairs))
    y, x = _paired(values, driver, model).T
    plain, plain_ratio = _cross_correlation(y, x, lags)
    return ImpulseResponse(
        correlation, band, correlation * ratio, band * ratio, plain * plain_ratio
    )


def prewhiten(values: ArrayLike, driver: ArrayLike, period: int, model: str = "additive") -> Array:
    """Two rows: the series and the driver, through the filter that makes the driver white noise.

    The filter is an airline model and then an autoregression. The airline model is the driver's
    own, or a fixed trend and seasons (θ = Θ = 1) if that leaves less noise.
    """
    table = _paired(values, driver, model)
    differences = Differences(~np.isnan(table[:, 0]), period)
    if len(differences) < _LEAST_PAIRS:
        raise DataError(
            f"The impulse response needs at least {period + 1 + _LEAST_PAIRS} values with their "
            f"driver, and has {count(table[:, 0])}. Give a longer history."
        )
    changes = differenced(differences, table)
    for name, column in zip(("values", "driver"), changes.T, strict=True):
        if not column.any():
            raise DataError(
                f"Nothing is left of {name} once the trend and the seasons are removed, so there "
                "is no response to measure. Give observed data."
            )
    candidates = []
    for thetas in (airline.fit(table[:, 1], period, "additive").thetas.tolist(), (1.0, 1.0)):
        filtered = np.full_like(table, np.nan)
        filtered[differences.steps] = whiten(differences.factor(*thetas), changes)
        candidates.append(_autoregression_errors(filtered))
    return min(candidates, key=lambda each: float(np.nanmean(each[:, 1] ** 2))).T


def _paired(values: ArrayLike, driver: ArrayLike, model: str) -> Array:
    require_choice("model", model, "additive", "multiplicative")
    series = as_series(values)
    if model == "multiplicative":
        require_positive(series)
        series = np.log(series)
    table = np.column_stack([series, airline.padded(as_series(driver), len(series))])
    table[np.isnan(table).any(axis=1)] = np.nan
    return table


def _autoregression_errors(table: Array) -> Array:
    """Both columns through the autoregression of the second, whose order is chosen by AIC."""
    most = min(_MAX_ORDER, count(table[:, 1]) // 15)
    windows = sliding_window_view(np.vstack([np.full((most, 2), np.nan), table]), most + 1, axis=0)
    windows = windows[:, :, ::-1]
    rows = windows[:, 1][~np.isnan(windows[:, 1]).any(axis=1)]
    best, best_score = np.ones(1), np.inf
    for order in range(most + 1 if len(rows) >= 10 * most else 0):
        taps = np.r_[1, -np.linalg.lstsq(rows[:, 1 : order + 1], rows[:, 0])[0]]
        squares = float(((rows[:, : order + 1] @ taps) ** 2).sum())
        if squares > 0 and (score := len(rows) * np.log(squares) + 2 * order) < best_score:
            best, best_score = taps, score
    return np.asarray(windows[:, :, : len(best)] @ best)


def _cross_correlation(response: Array, driver: Array, lags: int) -> tuple[Array, float]:
    """The correlations with the driver 0 to `lags` steps earlier, and the ratio of the spreads."""
    z, a = (np.nan_to_num(each - np.nanmean(each)) for each in (response, driver))
    sums = np.array([z[lag:] @ a[: len(a) - lag] for lag in range(lags + 1)])
    z_size, a_size = np.linalg.norm(z), np.linalg.norm(a)
    return sums / z_size / a_size, float(z_size / a_size)
