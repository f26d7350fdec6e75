"""Buys-Ballot's filter, with Féron's regressors and harmonics."""

from typing import Annotated

import numpy as np

from chron_xl.cells import options
from chron_xl.cells.calendar import Step
from chron_xl.cells.companions import read_regressors
from chron_xl.cells.series import Series, read_series
from chron_xl.core import buys_ballot
from chron_xl.core.arrays import require_positive
from chron_xl.core.limits import MAX_PERIOD
from chron_xl.functions.arguments import (
    Dates,
    FixedParams,
    Horizon,
    Level,
    Model,
    Regressors,
    Show,
    Values,
)
from chron_xl.functions.declaration import Arg, worksheet_function
from chron_xl.functions.fit_cache import cached
from chron_xl.functions.report import FORECASTING, Report
from chron_xl.functions.samples import SALES

WEEKS_A_YEAR = 365.25 / 7


@worksheet_function(FORECASTING, example=(SALES, 4, None, "multiplicative"))
def buysballot(
    values: Values,
    period: Annotated[
        float | None,
        Arg(
            "Number of seasons: 12 for months, 4 for quarters, 52.18 for the weeks of a year. "
            "If omitted, it comes from the dates or is detected in the data.",
            options.between(1, MAX_PERIOD),
        ),
    ] = None,
    horizon: Horizon = None,
    model: Model = "additive",
    show: Show = "",
    dates: Dates = None,
    params: FixedParams = None,
    level: Level = 0.95,
    regressors: Regressors = None,
    interval: Annotated[
        str,
        Arg(
            '"value" (default) for the interval of a single value, "mean" for that of the mean.',
            options.Keyword({"value": "valeur, prediction", "mean": "moyenne, confidence"}),
        ),
    ] = "value",
    harmonics: Annotated[
        int | None,
        Arg(
            "Number of cosine and sine pairs to use in place of one coefficient a season. "
            "With a fractional period it is chosen from the data if omitted.",
            options.whole(1, buys_ballot.MAX_HARMONICS),
        ),
    ] = None,
    log_regressors: Annotated[
        bool,
        Arg(
            "TRUE to use the logarithms of the regressors. "
            "In the multiplicative model their coefficients are then elasticities.",
            options.flag,
        ),
    ] = False,
) -> Report:
    """Fit a straight trend, seasons and any regressors by least squares, and forecast them.
    Without a horizon it shows the parameters.

    The parameters are `intercept` and `slope` (time is 1 at the first value), `season_1`...,
    which sum to 0, and one for each regressor. `r` is the correlation of observed and fitted
    values, and `residual_variance` has divisor n. The multiplicative model works on logarithms
    and forecasts the median. `"slope=0"` removes the trend. A step at which the value or a
    regressor is missing is left out, which is how to treat a strike.

    With harmonics the seasons are `cos_1`, `sin_1`... Weekly dates then give a period of 52.18.

    Intervals use Student's law and include the error of the coefficients. A coefficient that
    `params` gives without a standard error is taken as exact.
    """
    whole = None if period is None or period != int(period) else int(period)
    series = read_series(values, dates, whole)
    if period is None:
        weekly = series.calendar and series.calendar.step is Step.WEEK
        waves = harmonics or "cos_1" in (params or {})
        period = WEEKS_A_YEAR if weekly and waves else series.period(None, least=1)
    columns = read_regressors(series, regressors)
    with series.naming_values():
        for name, column in columns.items() if log_regressors else ():
            require_positive(column, f'log_regressors needs "{name}" above 0 there.')
            columns[name] = np.log(column)
        first = _first_season(series, period)
        fit = cached(
            buys_ballot.fit,
            series.values,
            period,
            model,
            params,
            first,
            columns,
            interval,
            harmonics,
        )
    show = show or ("forecast" if horizon else "params")
    return Report(series, fit, round(period), horizon, show, level)


def _first_season(series: Series, period: float) -> float:
    """With a fractional year of weeks or days, the steps from 1 January to the first value."""
    calendar = series.calendar
    days = {Step.WEEK: 7, Step.DAY: 1}.get(calendar.step, 0) if calendar else 0
    if period == int(period):
        return series.first_season(int(period))
    if calendar and abs(period * days - 365.25) < 1:
        return (calendar.date(0).timetuple().tm_yday - 1) / days
    return 0
