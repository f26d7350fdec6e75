"""Morlat's forecast, and the arguments that his other functions share with it."""

import re
from typing import Annotated

from chron_xl.cells import options
from chron_xl.cells.block import Block
from chron_xl.cells.dates.text import MONTHS
from chron_xl.cells.series import Series, read_series
from chron_xl.cells.values import fold, quote
from chron_xl.core import morlat
from chron_xl.core.arrays import require_positive
from chron_xl.core.errors import DataError, InputError
from chron_xl.core.limits import MAX_HORIZON
from chron_xl.core.params import Params
from chron_xl.functions.arguments import Dates, FixedParams, Horizon, Level, Period, Show, Values
from chron_xl.functions.declaration import Arg, worksheet_function
from chron_xl.functions.fit_cache import cached
from chron_xl.functions.report import FORECASTING, Report
from chron_xl.functions.samples import SALES


def _read_model(block: Block) -> int:
    return int(options.Keyword({"14": "", "25": "", "36": ""})(block))


def _read_seasons(block: Block) -> tuple[int, ...]:
    """Seasons from 0, given as cells or as text such as "8;9" or "août, septembre"."""
    seasons = []
    for cell in block.line():
        text = cell if isinstance(cell, str) else "" if cell is None else quote(cell)
        for word in re.findall(r"[^\s,;]+", fold(text)):
            number = int(word) if re.fullmatch(r"\d{1,4}", word) else MONTHS.get(word.rstrip("."))
            if number is None:
                raise InputError(f'{block.name} has {quote(word)}: give numbers such as "8;9".')
            seasons.append(number - 1)
    return tuple(seasons)


MorlatModel = Annotated[
    int | None,
    Arg(
        "14 (default): a mean for each season, one sigma and one rho. 25: a sigma for each season. "
        "36: a rho for each season too.",
        _read_model,
    ),
]
BreakDate = Annotated[
    Block | None,
    Arg(
        "The first date, or year, at which the seasons have new means. "
        "Without dates, the position of that value in the series."
    ),
]
BreakSeasons = Annotated[
    tuple[int, ...] | None,
    Arg(
        'The seasons whose mean changes at the break, such as "8;9". All if omitted.', _read_seasons
    ),
]


@worksheet_function(FORECASTING, example=(SALES, 4, 4, 14, "interval"))
def morlat_forecast(
    values: Values,
    period: Period = None,
    horizon: Horizon = None,
    model: MorlatModel = None,
    show: Show = "forecast",
    dates: Dates = None,
    params: FixedParams = None,
    level: Level = 0.95,
    break_date: BreakDate = None,
    break_seasons: BreakSeasons = None,
    form: Annotated[
        str,
        Arg(
            'What follows the seasons: "logarithms" (default) the growth rates, "cumulated" the '
            'changes, "autocorrelated" the values, "independent" the values with rho = 0.',
            options.Keyword(
                {
                    "logarithms": "log, logarithmes",
                    "cumulated": "cumulé, cumulée",
                    "autocorrelated": "autocorrélé, autocorrélée",
                    "independent": "indépendant, indépendante",
                }
            ),
        ),
    ] = "logarithms",
) -> Report:
    """Forecast by Morlat's model, in which each season has its own growth rate and a departure
    from it carries over to the next.

    The parameters are the mean log increments `m_1`..., their standard deviation `sigma` (or
    `sigma_1`...) and the correlation of successive ones `rho` (or `rho_1`...). The models are named
    for their number of parameters with monthly data, and work at any period. With a break, `m_8`
    is the present mean of season 8 and `m_8_before` its earlier one.

    The forecast is the median, and the interval is the exact log-normal one for those parameters.
    It leaves out their own error, so it is too narrow on a short history. The other forms are
    Féron's, and accept values of 0 or less.

    `"stats"` adds `m`, the mean of the `m_1`..., and `rho_product`, which must be near 0 for the
    correlations to be well estimated. `noise_share` is −2 × rho, kept from 0 to 1: the share of the
    increments' variance that would come from errors that do not last. Near 1, the series is a
    trend plus noise, for which `BUYSBALLOT` is made.
    """
    series = read_series(values, dates, period)
    period = series.period(period, least=1)
    fit = fit_morlat(series, period, model, params, break_date, break_seasons, form)
    return Report(series, fit, period, horizon, show, level)


def fit_morlat(
    series: Series,
    period: int,
    model: int | None = None,
    params: Params | None = None,
    break_date: Block | None = None,
    break_seasons: tuple[int, ...] | None = None,
    variant: str | None = None,
) -> morlat.MorlatFit:
    """Morlat's model, from the arguments as read. `variant` is None where there is no `form`."""
    if break_seasons is not None and break_date is None:
        raise InputError("break_seasons is given without break_date. Give both, or neither.")
    break_at = None if break_date is None else break_step(series, break_date)
    first = series.first_season(period)
    with series.naming_values():
        if variant is None:
            require_positive(series.values, morlat.ABOVE_ZERO)
        return cached(
            morlat.fit,
            series.values,
            period,
            model,
            params,
            first,
            break_at,
            break_seasons,
            variant or "logarithms",
        )


def named_step(series: Series, block: Block) -> int:
    """The step that a date names or, in a series without dates, a position from 1."""
    if series.calendar:
        return series.calendar.index(options.date(block))
    if isinstance(place := block.single(), float) and place in range(1, len(series.steps) + 1):
        return int(series.steps[int(place) - 1])
    raise InputError(
        f"{block.name} is {quote(place)} but the series has no dates. Give dates, or a "
        f"position up to {len(series.steps)}."
    )


def break_step(series: Series, block: Block) -> int:
    """The first step after a break, which may lie in the future."""
    if not 0 < (step := named_step(series, block)) < len(series.values) + MAX_HORIZON:
        raise DataError(f"{block.name} is outside the series. Give one after its first value.")
    return step
