"""The forecast for those who would rather not choose a method."""

from typing import Annotated

from chron_xl.cells import options
from chron_xl.cells.series import read_series
from chron_xl.core import auto
from chron_xl.functions.arguments import (
    MODELS,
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

Model = Annotated[
    str,
    Arg(
        '"auto" (default) to let the data choose, "additive" if the seasons add a fixed amount, '
        'or "multiplicative" if they grow with the level.',
        options.Keyword({"auto": "automatic, automatique", **MODELS}),
    ),
]


@worksheet_function(FORECASTING, example=(SALES, 4, 4, "auto", "table"))
def auto_forecast(
    values: Values,
    period: Period = None,
    horizon: Horizon = None,
    model: Model = "auto",
    show: Show = "forecast",
    dates: Dates = None,
    params: FixedParams = None,
    level: Level = 0.95,
) -> Report:
    """Forecast by a weighted mean of four methods. Use it unless you have a reason to choose one.

    The members are damped exponential smoothing, Theta, the airline model, and Buys-Ballot on the
    latest periods. `"params"` starts with their weights. A member that the series is too short for
    has weight 0, and `"stats"` says why. `"weight_airline=0"` in `params` leaves one out.

    It takes series from two values up, with gaps, zeros or negative values. Give period 1 for a
    series without seasons. If no value is negative, no forecast is.

    With period 12, 24 or 365 it also allows for the days of the week, and `"stats"` shows whether
    it found such a `weekday_effect`. It reads the latest 10,000 values.
    """
    series = read_series(values, dates, period)
    period = series.period(period, least=1)
    with series.naming_values():
        fit = cached(auto.fit, series.values, period, model, params)
    return Report(series, fit, period, horizon, show, level)
