"""Holt-Winters smoothing."""

from typing import Annotated

from chron_xl.cells import options
from chron_xl.cells.series import read_series
from chron_xl.core import holt_winters
from chron_xl.functions.arguments import (
    AutoModel,
    Dates,
    FixedParams,
    Horizon,
    Level,
    Period,
    Show,
    Values,
)
from chron_xl.functions.declaration import Arg, worksheet_function
from chron_xl.functions.fit_cache import cached
from chron_xl.functions.report import FORECASTING, Report
from chron_xl.functions.samples import SALES


@worksheet_function(FORECASTING, example=(SALES, 4, 4, "multiplicative", "table"))
def holtwinters(
    values: Values,
    period: Period = None,
    horizon: Horizon = None,
    model: AutoModel = "auto",
    show: Show = "forecast",
    dates: Dates = None,
    params: FixedParams = None,
    level: Level = 0.95,
    intervals: Annotated[
        str,
        Arg(
            '"standard" (default), or "R" to repeat the multiplicative intervals of R, '
            "which are too narrow.",
            options.Keyword({"standard": "", "R": ""}),
        ),
    ] = "standard",
) -> Report:
    """Forecast by Holt-Winters smoothing of a level, a trend and seasons.

    The parameters are `alpha` (level), `beta` (trend) and `gamma` (seasons), each from 0 to 1 and
    chosen by least squares unless given, and `phi`, which is 1 unless given: `"phi=0.9"` damps the
    trend. Model `"auto"` also shows its choice as `multiplicative`, 1 or 0. Period 1 gives Holt's
    method, without seasons. It needs two full periods.

    Equations, starting values, forecasts and additive intervals are those of R's `HoltWinters`.
    Multiplicative intervals differ, because R 4.2 scales the one-step error by α + γ(1 − α) and
    takes the trend for one of the seasons.
    """
    series = read_series(values, dates, period)
    period = series.period(period, least=1)
    with series.naming_values():
        fit = cached(holt_winters.fit, series.values, period, model, params, intervals)
    return Report(series, fit, period, horizon, show, level)
