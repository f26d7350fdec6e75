"""Borgard's weather model: forecasts under a scenario, and the history under a normal climate."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from chron_xl.cells import options
from chron_xl.cells.block import Block
from chron_xl.cells.calendar import Calendar
from chron_xl.cells.companions import read_companion
from chron_xl.cells.grids import Result
from chron_xl.cells.series import Series, read_series
from chron_xl.cells.values import Grid
from chron_xl.core.arrays import Array, Indices
from chron_xl.core.errors import DataError
from chron_xl.core.limits import MAX_HORIZON
from chron_xl.core.weather import Normalized, WeatherFit, forecast_total
from chron_xl.functions.arguments import SHOWS, FixedParams, Level, Regressors
from chron_xl.functions.declaration import Arg, worksheet_function
from chron_xl.functions.report import Report
from chron_xl.functions.weather.arguments import (
    CATEGORY,
    Consumption,
    Radiation,
    Seasons,
    Temperature,
    WeatherDates,
    calendar_of,
    fit_weather,
    read_normal,
)
from chron_xl.functions.weather.samples import GAS, GAS_MONTHS, TEMPERATURE

_MAX_TOTALLED = 2_000
_YEARLY = {"yearly": "years, year, totals, total, annual, annuel, années, totaux"}
_FORECAST_SHOWS = SHOWS | _YEARLY | {"correlations": "correlation"}
_NORMALIZE_SHOWS = {
    "normalized": "normalised, normalisé, normalisée, normalisées, corrigé, corrigée, values",
    "effect": "weather effect, effet",
    "error": "errors, erreur, erreurs",
    "relative_error": "relative errors, erreur relative",
    "cumulative": "cumul, cumulé",
    **_YEARLY,
    **{name: SHOWS[name] for name in ("interval", "table", "params", "stats")},
}


@worksheet_function(CATEGORY, example=(GAS, GAS_MONTHS, TEMPERATURE, 6, "table"))
def weather_forecast(
    values: Consumption,
    dates: WeatherDates,
    temperature: Annotated[
        Block,
        Arg(
            "The mean temperature at each date. Past the last value it is the scenario; "
            "where it is blank there, the climate normal is used."
        ),
    ],
    horizon: Annotated[
        int | None,
        Arg(
            "Number of steps to forecast. If omitted, the rows of dates or weather past the last "
            "value, or else one period.",
            options.whole(1, MAX_HORIZON),
        ),
    ] = None,
    show: Annotated[
        str,
        Arg(
            '"forecast" (default), "interval", "table" (with dates and headings), "yearly" '
            '(totals), "fitted", "residuals", "params", "correlations" or "stats".',
            options.Keyword(_FORECAST_SHOWS),
        ),
    ] = "forecast",
    radiation: Radiation = None,
    seasons: Seasons = None,
    params: FixedParams = None,
    level: Level = 0.95,
    regressors: Regressors = None,
    normal_temperature: Annotated[
        Block | None,
        Arg(
            "Twelve temperatures from January, for future rows without one. "
            "The history's monthly means if omitted."
        ),
    ] = None,
    normal_radiation: Annotated[
        Block | None, Arg("The same for radiation: twelve values from January.")
    ] = None,
) -> Report | Grid:
    """Forecast consumption from the weather, under a scenario or the normal climate.

    This is Borgard's model: the logarithm of consumption is a coefficient times the temperature,
    plus one times the logarithm of radiation, plus airline noise. A coefficient of −0.05 means 5%
    more consumption for each degree colder. The parameters are `theta`, `seasonal_theta`, `sigma`,
    `temperature_winter` and so on, `radiation_winter` and so on, and one for each regressor.

    Where the future's weather is not given, the interval includes its usual variability.
    `"yearly"` adds the forecasts to the values already observed in each calendar year.
    `"correlations"` shows how far the weather's coefficients depend on each other.
    """
    series = read_series(values, dates, future=True)
    period = calendar_of(series).period
    horizon = horizon or _scenario_length(series, temperature, radiation) or period
    normals = (
        read_normal(series, normal_temperature, by_date=False),
        read_normal(series, normal_radiation, by_date=False),
    )
    fit = fit_weather(
        series,
        temperature,
        radiation,
        seasons,
        regressors,
        params,
        horizon=horizon,
        normals=normals,
    )
    report = Report(series, fit, period, horizon, show, level)
    if show == "yearly":
        return series.rows(_forecast_years(report, fit))
    return series.rows(_correlations(fit)) if show == "correlations" else report


@worksheet_function(CATEGORY, example=(GAS, GAS_MONTHS, TEMPERATURE, None, "yearly"))
def weather_normalize(
    values: Consumption,
    dates: WeatherDates,
    temperature: Temperature,
    normal_temperature: Annotated[
        Block | None,
        Arg(
            "The reference climate: twelve temperatures from January, or one for each date. "
            "The history's monthly means if omitted."
        ),
    ] = None,
    show: Annotated[
        str,
        Arg(
            '"normalized" (default), "effect", "error", "relative_error", "interval", "table" '
            '(with dates and headings), "yearly" (totals), "cumulative" (year to date), "params" '
            'or "stats".',
            options.Keyword(_NORMALIZE_SHOWS),
        ),
    ] = "normalized",
    radiation: Radiation = None,
    normal_radiation: Annotated[
        Block | None,
        Arg("The reference radiation, in the same forms. The history's monthly means if omitted."),
    ] = None,
    seasons: Seasons = None,
    params: FixedParams = None,
    level: Level = 0.95,
    regressors: Regressors = None,
) -> Report | Grid:
    """What consumption would have been under a reference climate, and how much was the weather.

    The model and its `params` are those of `WEATHER_FORECAST`. `"effect"` is observed minus
    normalised. `"error"` is the standard error of both, from the covariance of the coefficients.
    These, `"interval"` (normalised, lower, upper) and `"cumulative"` (normalised total since
    January, its error) are aligned with the values. The errors of totals allow for the months
    sharing their coefficients.
    """
    series = read_series(values, dates, future=True)
    references = [
        read_normal(series, block, by_date=True) for block in (normal_temperature, normal_radiation)
    ]
    fit = fit_weather(series, temperature, radiation, seasons, regressors, params)
    if show in ("params", "stats") or not fit.converged:  # a report says that a fit failed
        return Report(series, fit, calendar_of(series).period, None, show, level)
    normal = fit.normalize(*references)
    if show == "yearly":
        return series.rows(_normalized_years(series, normal))
    if show == "cumulative":
        return series.aligned(*_year_to_date(series, normal))
    if show == "interval":
        return series.aligned(*normal.interval(level))
    if show == "table":
        _, lower, upper = normal.interval(level)
        days = map(series.when, range(len(series.values)))
        parts = series.values, normal.values, normal.effect, normal.error, lower, upper
        headings = "date", "observed", "normalized", "effect", "error", "lower", "upper"
        return series.rows([headings, *zip(days, *parts, strict=True)])
    columns = {"normalized": normal.values, "effect": normal.effect, "error": normal.error}
    return series.aligned(columns.get(show, normal.error / normal.values))


def _scenario_length(series: Series, *weather: Block | None) -> int:
    ends = [len(read_companion(series, block)) for block in weather if block]
    return min(max(int(series.steps.max()) + 1, *ends) - len(series.values), MAX_HORIZON)


def _years(calendar: Calendar, start: int, stop: int) -> Iterator[tuple[int, Indices]]:
    """Each year that meets these steps, with all of its own steps."""
    step = start
    while calendar.date(step - 1).year == calendar.date(start).year:
        step -= 1
    while step < stop:
        first, year = step, calendar.date(step).year
        while calendar.date(step).year == year:
            step += 1
        yield year, np.arange(first, step)


def _known(values: Array, steps: Indices) -> Indices:
    inside = steps[(steps >= 0) & (steps < len(values))]
    return inside[~np.isnan(values[inside])]


def _forecast_years(report: Report, fit: WeatherFit) -> Iterator[list[Result]]:
    point, length = report.forecast().point, len(fit.values)
    if len(point) > _MAX_TOTALLED:
        raise DataError(f"Yearly totals allow {_MAX_TOTALLED:,} steps. Shorten the horizon.")
    covariance = fit.noise_covariance(len(point)) + fit.weather_covariance(len(point))
    yield ["year", "observed", "forecast", "total", "lower", "upper", "complete"]
    for year, steps in _years(calendar_of(report.series), length, length + len(point)):
        past, ahead = _known(fit.values, steps), _known(point, steps - length)
        observed = float(fit.values[past].sum())
        ends = forecast_total(point[ahead], covariance[np.ix_(ahead, ahead)], report.level)
        complete = len(past) + len(ahead) == len(steps)
        yield [year, observed, ends[0], *(observed + end for end in ends), complete]


def _normalized_years(series: Series, normal: Normalized) -> Iterator[list[Result]]:
    yield ["year", "observed", "normalized", "effect", "error", "complete"]
    for year, steps in _years(calendar_of(series), 0, len(series.values)):
        known = _known(normal.values, steps)
        sums = [part[known].sum() for part in (series.values, normal.values, normal.effect)]
        figures = [*sums, normal.total_error(known)] if len(known) else [None] * 4
        yield [year, *figures, len(known) == len(steps)]


def _year_to_date(series: Series, normal: Normalized) -> Array:
    """Two rows: the running total and its error, which stop at a year's first missing value."""
    running = np.full((2, len(series.values)), np.nan)
    for _, steps in _years(calendar_of(series), 0, len(series.values)):
        if steps[0] >= 0:
            steps = steps[steps < len(series.values)]
            running[0, steps] = np.cumsum(normal.values[steps])
            running[1, steps] = np.linalg.norm(np.cumsum(normal.sensitivity[steps], axis=0), axis=1)
    return running


def _correlations(fit: WeatherFit) -> list[list[Result]]:
    root, names = fit.weather_covariance_root, fit.design.names
    unit = root / np.linalg.norm(root, axis=1, keepdims=True)
    rows = zip(names, (unit @ unit.T).tolist(), strict=True)
    return [["parameter", *names], *([name, *row] for name, row in rows)]
