"""Series drawn from Morlat's model and from Buys-Ballot's."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Annotated

import numpy as np

from chron_xl.cells import grids, options
from chron_xl.cells.block import Block
from chron_xl.cells.grids import Result
from chron_xl.cells.numbers import read_list
from chron_xl.cells.params import read_params
from chron_xl.cells.series import Series, read_series
from chron_xl.cells.values import Grid
from chron_xl.core import buys_ballot as buys_ballot_paths
from chron_xl.core.arrays import Array
from chron_xl.core.errors import DataError
from chron_xl.core.limits import MAX_HORIZON
from chron_xl.core.morlat import simulate
from chron_xl.core.params import Estimate
from chron_xl.functions.adjustment.seasonal_table import year_label
from chron_xl.functions.arguments import Dates, FixedParams, Model, Period, Values
from chron_xl.functions.declaration import Arg, worksheet_function
from chron_xl.functions.forecasting.morlat_forecast import (
    BreakDate,
    BreakSeasons,
    MorlatModel,
    fit_morlat,
)
from chron_xl.functions.samples import SALES

CATEGORY = "Simulation"
MAX_PATHS = 200_000
MAX_SHOWN_PATHS = 10_000
MAX_CELLS = 1_000_000
MAX_QUANTILES = 101
_EXAMPLE = "intercept=100; slope=1; season_1=-5; season_2=5; residual_variance=1"

Seed = Annotated[
    int,
    Arg("The same seed always gives the same draws. 1 if omitted.", options.whole(0, 2**31 - 1)),
]


def _read_quantiles(block: Block) -> tuple[float, ...]:
    if isinstance(text := block.line()[0], str) and ";" in text:
        block = replace(block, columns=[[word.strip() for word in text.strip("; ").split(";")]])
    quantiles = read_list(block)
    if len(quantiles) > MAX_QUANTILES or not ((quantiles > 0) & (quantiles < 1)).all():
        raise DataError(
            f"{block.name} takes up to {MAX_QUANTILES} numbers between 0 and 1, such as 0.9 or 90%."
        )
    return tuple(quantiles.tolist())


@worksheet_function(CATEGORY, example=(SALES, 4))
def morlat_simulate(
    values: Values,
    period: Period = None,
    horizon: Annotated[
        int | None,
        Arg(
            'Number of steps to simulate. If omitted, one period, or for "years" up to the end of '
            "next year.",
            options.whole(1, MAX_HORIZON),
        ),
    ] = None,
    model: MorlatModel = None,
    show: Annotated[
        str,
        Arg(
            '"total" (default) for the mean and quantiles of the sum over the horizon, "years" for '
            'those of each year\'s total, or "paths" for the paths, one column each.',
            options.Keyword(
                {"total": "sum, somme", "years": "années, annuel", "paths": "trajectoires"}
            ),
        ),
    ] = "total",
    dates: Dates = None,
    params: FixedParams = None,
    quantiles: Annotated[
        tuple[float, ...],
        Arg(
            'The probabilities shown, as cells or as text such as "5%; 95%". '
            "2.5%, 10%, 50%, 90% and 97.5% if omitted.",
            _read_quantiles,
        ),
    ] = (0.025, 0.1, 0.5, 0.9, 0.975),
    break_date: BreakDate = None,
    break_seasons: BreakSeasons = None,
    paths: Annotated[
        int | None,
        Arg(
            'Number of paths drawn. If omitted, 10,000, or 10 to show "paths".',
            options.whole(1, MAX_PATHS),
        ),
    ] = None,
    seed: Seed = 1,
) -> Grid:
    """Simulates Morlat's model, for the range of next year's total or for possible paths.

    Adding up the ends of monthly intervals overstates the range of a total; this gives the right
    one. `"years"` counts the values already observed in the current year, and shows the years
    that the horizon completes. As in `MORLAT_FORECAST`, the error of the parameters is left out.
    """
    series = read_series(values, dates, period)
    period = series.period(period, least=1)
    fit = fit_morlat(series, period, model, params, break_date, break_seasons)
    if show == "paths":
        horizon, paths = horizon or period, paths or 10
        _require_room(horizon, paths)
        return series.rows(step.tolist() for step in simulate(fit, horizon, paths, seed))
    left = -(series.first_season(period) + len(series.values)) % period
    if show == "total":
        horizon = horizon or period
        totals = [(horizon, np.asarray(sum(simulate(fit, horizon, paths or 10_000, seed))))]
        return _summary(series, "steps", iter(totals), quantiles)
    horizon = horizon or left + period
    if horizon < (left or period):
        raise DataError(f"horizon is {horizon}: it takes {left or period} to complete a year.")
    steps = simulate(fit, horizon - (horizon - left) % period, paths or 10_000, seed)
    return _summary(series, "year", _years(series, period, steps), quantiles)


@worksheet_function(CATEGORY, example=(_EXAMPLE, 8))
def buysballot_simulate(
    params: Annotated[
        dict[str, Estimate],
        Arg(
            'The table that BUYSBALLOT shows, or text such as "intercept=100; slope=1; '
            'season_1=-5; season_2=5; residual_variance=1".',
            read_params,
        ),
    ],
    length: Annotated[
        int, Arg("Number of values, from time 1 and season 1.", options.whole(1, MAX_HORIZON))
    ],
    model: Model = "additive",
    paths: Annotated[
        int, Arg("Number of series, one column each. 1 if omitted.", options.whole(1, MAX_PATHS))
    ] = 1,
    seed: Seed = 1,
) -> Grid:
    """Draws series with a known trend, seasons and noise, to try a method where the truth is known.

    Only `residual_variance` is needed. In the multiplicative model the parameters are those of the
    logarithms, as in `BUYSBALLOT`.
    """
    _require_room(length, paths)
    return grids.from_columns(*buys_ballot_paths.simulate(params, length, model, paths, seed))


def _require_room(length: int, paths: int) -> None:
    if paths > MAX_SHOWN_PATHS or length * paths > MAX_CELLS:
        raise DataError(
            f"The limit is {MAX_SHOWN_PATHS:,} paths and {MAX_CELLS:,} cells. Give fewer paths."
        )


def _years(series: Series, period: int, steps: Iterator[Array]) -> Iterator[tuple[Result, Array]]:
    """Each year's label and totals: #N/A for a year begun before the series or with a gap."""
    first_season = series.first_season(period)
    known = np.pad(series.values, (first_season, 0), constant_values=np.nan)
    for year, group in groupby(enumerate(steps, len(known)), lambda step: step[0] // period):
        total = known[year * period :].sum() + np.asarray(sum(drawn for _, drawn in group))
        yield year_label(series, period, year, first_season), total


def _summary(
    series: Series, title: str, totals: Iterator[tuple[Result, Array]], quantiles: tuple[float, ...]
) -> Grid:
    rows: list[list[Result]] = [[title, "mean", *(f"P{100 * q:g}" for q in quantiles)]]
    rows += ([label, total.mean(), *np.quantile(total, quantiles)] for label, total in totals)
    return series.rows(rows)
