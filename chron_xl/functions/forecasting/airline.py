"""The airline model as a worksheet function."""

from typing import Annotated

from chron_xl.cells import options
from chron_xl.cells.companions import read_regressors
from chron_xl.cells.series import read_series
from chron_xl.core import airline as model_airline
from chron_xl.functions.arguments import (
    MODELS,
    Dates,
    FixedParams,
    Horizon,
    Level,
    Period,
    Regressors,
    Show,
    Values,
)
from chron_xl.functions.declaration import Arg, worksheet_function
from chron_xl.functions.fit_cache import cached
from chron_xl.functions.report import FORECASTING, Report
from chron_xl.functions.samples import SALES

LogModel = Annotated[
    str,
    Arg(
        '"multiplicative" (default) works on logarithms and needs values above 0. '
        '"additive" works on the values themselves.',
        options.Keyword(MODELS),
    ),
]


@worksheet_function(FORECASTING, example=(SALES, 4, 4, "multiplicative", "interval"))
def airline(
    values: Values,
    period: Period = None,
    horizon: Horizon = None,
    model: LogModel = "multiplicative",
    show: Show = "forecast",
    dates: Dates = None,
    params: FixedParams = None,
    level: Level = 0.95,
    regressors: Regressors = None,
) -> Report:
    """Forecast with Box and Jenkins' airline model, ARIMA (0,1,1)(0,1,1), and any regressors.

    The fit is by exact maximum likelihood, across gaps. The parameters are `theta` and
    `seasonal_theta` (in the sign of 1 − θB, the opposite of R's), `sigma`, and one for each
    regressor. A theta of 1 is a valid fit: the level, or the seasonal pattern, does not wander.
    Fitted values are one-step forecasts, so the first period and one more value have none.
    """
    series = read_series(values, dates, period, future=regressors is not None)
    period = series.period(period, least=1)
    columns = read_regressors(series, regressors)
    with series.naming_values():
        fit = cached(model_airline.fit, series.values, period, model, params, columns)
    return Report(series, fit, period, horizon, show, level)
