"""Foucart's simple and double exponential smoothing."""

from typing import Annotated

from chron_xl.cells import options
from chron_xl.cells.series import read_series
from chron_xl.core import smoothing
from chron_xl.core.limits import MAX_HORIZON, MAX_PERIOD
from chron_xl.core.seasons.period import find_period
from chron_xl.functions.arguments import MODELS, Dates, FixedParams, Horizon, Level, Show, Values
from chron_xl.functions.declaration import Arg, worksheet_function
from chron_xl.functions.fit_cache import cached
from chron_xl.functions.report import FORECASTING, Report
from chron_xl.functions.samples import SALES


@worksheet_function(FORECASTING, example=(SALES, 4, 4, "double", "interval"))
def expsmooth(
    values: Values,
    period: Annotated[
        int | None,
        Arg(
            "1 for no seasons, or the number of seasons to take out before smoothing and put back "
            "after. If omitted, it comes from the dates or the data, or else is 1.",
            options.whole(1, MAX_PERIOD),
        ),
    ] = None,
    horizon: Horizon = None,
    model: Annotated[
        str | None,
        Arg(
            '"simple" (default) for a series with no trend. For one with a trend, "double" '
            '(Brown, one constant) or "holt" (two).',
            options.Keyword(
                {"simple": "single, lissage simple", "double": "Brown, lissage double", "holt": ""}
            ),
        ),
    ] = None,
    show: Show = "forecast",
    dates: Dates = None,
    params: FixedParams = None,
    level: Level = 0.95,
    fit_horizon: Annotated[
        int,
        Arg(
            "The constants are chosen to forecast best this many steps ahead. 1 if omitted.",
            options.whole(1, MAX_HORIZON),
        ),
    ] = 1,
    seasonality: Annotated[
        str | None,
        Arg(
            'With a period above 1: "additive" or "multiplicative" seasons. If omitted they are '
            "additive, unless params gives them all as ratios.",
            options.Keyword(MODELS),
        ),
    ] = None,
) -> Report:
    """Forecast by simple, double (Brown) or Holt's exponential smoothing.

    The parameters are `alpha` and, for Holt's method, `beta`: from 0 for a long memory to 1 for a
    short one, and chosen by least squares unless given. `"stats"` adds the last `level` and
    `trend`, and `mean_age`, which is 1/alpha. Stored parameters need the same `model` again.

    With a period above 1, the seasons are the fixed ones of `SEASONAL_COEFS`, shown as
    `season_1`..., and the intervals leave out their error. For seasons that change over the
    years, use `HOLTWINTERS`.
    """
    series = read_series(values, dates, period)
    if period is None and not series.calendar:
        period = find_period(series.values) or 1
    period = series.period(period, least=1)
    settings = model, params, series.first_season(period), fit_horizon, seasonality
    with series.naming_values():
        fit = cached(smoothing.fit, series.values, period, *settings)
    return Report(series, fit, period, horizon, show, level)
