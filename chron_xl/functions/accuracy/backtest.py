"""How well each method would have forecast the user's own series."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Annotated

import numpy as np

from chron_xl.cells import options
from chron_xl.cells.block import Block, is_missing
from chron_xl.cells.grids import Result
from chron_xl.cells.series import Series, read_series
from chron_xl.cells.values import Grid, fold, quote
from chron_xl.core.arrays import Array
from chron_xl.core.checks.backtest import (
    MAX_ORIGINS,
    Forecaster,
    Score,
    Trial,
    choose_origins,
    run_trial,
    seasonal_naive,
)
from chron_xl.core.errors import InputError
from chron_xl.core.fit import Forecast
from chron_xl.functions.arguments import Dates, Horizon, Level, Period, Values
from chron_xl.functions.catalogue import find_function
from chron_xl.functions.declaration import Arg, worksheet_function
from chron_xl.functions.report import fit_report, forecasting_names
from chron_xl.functions.samples import SALES

NAIVE = "SEASONAL_NAIVE"


def run_backtest(
    values: Array,
    period: int,
    horizon: int,
    methods: Sequence[str] | None = None,
    origins: int | None = None,
    level: float = 0.95,
    extra: Mapping[str, Forecaster] | None = None,
) -> dict[str, Trial]:
    """The trials of `methods` (by default all), of any `extra` ones, and of the naive forecast.

    A method is the name of a forecasting function, then its model if wanted: "AIRLINE additive".
    """
    starts = choose_origins(values, period, horizon, origins)
    if methods is None:
        methods = _every_method(values)
    forecasters: dict[str, Forecaster] = {
        **{method: partial(_forecast, method, period) for method in methods},
        **(extra or {}),
        NAIVE: lambda history, steps, level: seasonal_naive(history, period, steps, level),
    }
    return {
        method: run_trial(forecaster, values, period, horizon, starts, level)
        for method, forecaster in forecasters.items()
    }


def _every_method(values: Array) -> list[str]:
    names = sorted(forecasting_names(), key=lambda name: name != "AUTO_FORECAST")
    if (values <= 0).any():  # AIRLINE alone takes logarithms by default
        return [f"{name} additive" if name == "AIRLINE" else name for name in names]
    return names


def _forecast(method: str, period: int, history: Array, horizon: int, level: float) -> Forecast:
    name, _, model = method.partition(" ")
    return fit_report(name, history, period, horizon, model, level=level).forecast()


def _read_methods(block: Block) -> list[str]:
    cells = [cell for column in block.columns for cell in column if not is_missing(cell)]
    texts = (cell if isinstance(cell, str) else quote(cell) for cell in cells)
    names = {
        spelling.casefold(): name
        for name in forecasting_names()
        for spelling in (name, name.removesuffix("_FORECAST"))
    }
    methods = []
    for method in filter(None, map(fold, re.split("[;,\n]", ";".join(texts)))):
        word, _, model = method.replace("-", "").partition(" ")
        if word == NAIVE.casefold():
            continue
        if word not in names:
            raise InputError(
                f"{block.name} has {quote(method)}: use {', '.join(forecasting_names())}."
            )
        if model:  # a misspelt model is the caller's error, not the method's failure
            (argument,) = (a for a in find_function(names[word]).arguments if a.name == "model")
            if argument.read:
                argument.read(Block(f"The model of {names[word]}", [[model]]))
        methods.append(f"{names[word]} {model}".strip())
    return methods


@worksheet_function("Accuracy", example=(SALES, 4, 4))
def backtest(
    values: Values,
    period: Period = None,
    horizon: Horizon = None,
    methods: Annotated[
        list[str] | None,
        Arg(
            "The forecasting functions to compare, each with its model if wanted, such as "
            '"AUTO_FORECAST; AIRLINE additive". All of them if omitted.',
            _read_methods,
        ),
    ] = None,
    show: Annotated[
        str,
        Arg(
            '"summary" (default) for one row a method, "steps" for the errors at each step ahead, '
            'or "forecasts" for every forecast beside the actual value.',
            options.Keyword(
                {
                    "summary": "résumé, synthèse",
                    "steps": "step, pas, horizons",
                    "forecasts": "forecast, prévisions, prévision",
                }
            ),
        ),
    ] = "summary",
    dates: Dates = None,
    origins: Annotated[
        int | None,
        Arg(
            "Number of past dates to forecast from. 6 if omitted; fewer if the series is short.",
            options.whole(1, MAX_ORIGINS),
        ),
    ] = None,
    level: Level = 0.95,
) -> Grid:
    """Errors that each method would have made on this series, beside the seasonal naive forecast.

    Each method is fitted on the values up to a past date, forecasts the horizon, and is compared
    with what happened. This is repeated from several dates. `SEASONAL_NAIVE` repeats the last
    period: a method earns its place by having a lower `mase`.

    | Column | Meaning |
    |---|---|
    | `mape` | Mean error as a fraction of the actual value. #N/A if an actual value is 0 |
    | `mase` | Mean error, divided by the history's mean change from one period to the next |
    | `bias` | Total error as a fraction of the actual total. Above 0, the forecasts were too high |
    | `coverage` | Share of the actual values inside the interval. It should be near `level` |
    | `n` | Number of forecasts scored |
    | `note` | Why a method could not run. Its figures are then #N/A |
    """
    series = read_series(values, dates, period)
    period = series.period(period, least=1)
    trials = run_backtest(series.values, period, horizon or period, methods, origins, level)
    if show == "forecasts":
        return series.rows(_forecast_rows(series, trials))
    if show == "steps":
        by_step = (
            (method, step + 1, *trial.score(step))
            for method, trial in trials.items()
            for step in range(trial.actual.shape[1])
        )
        return series.rows([("method", "step", *Score._fields), *by_step])
    rows = ((method, *trial.score(), trial.failure) for method, trial in trials.items())
    return series.rows([("method", *Score._fields, "note"), *rows])


def _forecast_rows(series: Series, trials: Mapping[str, Trial]) -> Iterator[Sequence[Result]]:
    when = "date" if series.calendar else "position"
    yield "method", "origin", when, "actual", "forecast", "lower", "upper"
    for method, trial in trials.items():
        parts = np.stack([trial.actual, trial.point, trial.lower, trial.upper], axis=-1).tolist()
        for origin, steps in zip(trial.origins.tolist(), parts, strict=True):
            for index, figures in enumerate(steps[: len(series.values) - origin], origin):
                yield method, series.when(origin - 1), series.when(index), *figures
