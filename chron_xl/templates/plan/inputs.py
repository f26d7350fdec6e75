"""The sheets of a new plan, as values, before its first refit."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from chron_xl.cells.calendar import Calendar, Step
from chron_xl.cells.values import Cell, fold, quote
from chron_xl.core.arrays import Array, season_means
from chron_xl.core.checks.outliers import blank_nonpositive
from chron_xl.core.errors import InputError
from chron_xl.files.forecasts import find_method
from chron_xl.files.reading import DataSeries, DataSet
from chron_xl.functions.weather.arguments import months_of
from chron_xl.planning import layout
from chron_xl.planning.inputs.dated import date_cell, is_total
from chron_xl.planning.inputs.settings import default_settings
from chron_xl.planning.sheets.merge import number
from chron_xl.templates.plan import texts
from chron_xl.templates.plan.blank import Values, blank_sheets
from chron_xl.templates.plan.stations import Source, sources, station_of, weather_columns

__all__ = ["PlanOptions", "Values", "blank_sheets", "plan_inputs"]

_COMPLETE = 0.8
"""The share of its finer values that a step needs to have a mean."""


@dataclass(frozen=True)
class PlanOptions:
    """What to make of a data set."""

    series: Sequence[str] = ()
    """The series to keep; all of them if there is none."""
    temperature: Sequence[str] = ()
    radiation: Sequence[str] = ()
    weather: DataSet | None = None
    """Where the weather is, if not with the data."""
    guess_weather: bool = False
    """Whether a column of the data that is headed as a temperature is taken for one."""
    method: str | None = None
    """For the series without weather."""
    horizon: int | None = None
    backtest: bool = False


def plan_inputs(data: DataSet, options: PlanOptions) -> tuple[Values, list[str]]:
    """Every sheet of a plan of these data, and what was assumed on the way."""
    notes: list[str] = []
    method = find_method(options.method or layout.DEFAULT_METHOD)
    stations = _stations(data, options, notes)
    weather = {id(column) for one in stations for column in (one.temperature, one.radiation)}
    series = [one for one in data.select(options.series).series if id(one) not in weather]
    calendar, length = _axis(series)
    if any(_is_finer(_calendar(one.temperature), calendar) for one in stations):
        notes.append(
            f"The weather was averaged by {calendar.step.value}. An incomplete one was left empty."
        )
    settings = default_settings(calendar.step, calendar.period)
    settings = replace(settings, horizon=options.horizon or settings.horizon)
    names = _unique(one.name for one in series)
    chosen = [station_of(one, stations) for one in series]
    if stations and (without := [n for n, one in zip(names, chosen, strict=True) if not one]):
        notes.append(
            f"No station was found for {len(without)} of the series, such as {quote(without[0])}. "
            f"They use {method} until you give them a station and {layout.WEATHER_METHOD}."
        )
    for place, (name, one) in enumerate(zip(names, series, strict=True)):
        if chosen[place] and (blank_nonpositive(one.values) <= 0).any():
            chosen[place] = None
            notes.append(f"{quote(name)} is often 0 or less, so it uses {method}, with no weather.")
    if options.series and all(chosen):
        stations = [one for one in stations if one in chosen]
    columns = [_on_axis(one, calendar, length) for one in series]
    sheets = blank_sheets(calendar, length, settings, weather=bool(stations))
    sheets[layout.DATA][layout.HEADING_ROW].extend(names)
    sheets[layout.DATA].extend(
        [date_cell(calendar, step), *map(number, row)]
        for step, row in enumerate(np.transpose(columns).tolist())
    )
    sheets[layout.SERIES].extend(
        [name, group, *((layout.WEATHER_METHOD, station.name) if station else (method,))]
        for name, group, station in zip(names, _groups(series), chosen, strict=True)
    )
    if stations:
        _fill_weather(sheets[layout.WEATHER], stations, calendar, length, settings.horizon)
    return sheets, notes


def _stations(data: DataSet, options: PlanOptions, notes: list[str]) -> list[Source]:
    named = [*options.temperature, *options.radiation]
    apart = options.weather
    guess = options.guess_weather or (apart is not None and not named)
    temperatures, radiations = weather_columns(
        apart or data, options.temperature, options.radiation, guess
    )
    if apart and not temperatures:
        temperatures = [one for one in apart.series if one not in radiations]
    if options.guess_weather and not 0 < len(temperatures) < len(data.series) - len(radiations):
        return []
    stations = sources(temperatures, radiations, named)
    for kind, columns in ((layout.TEMPERATURE, temperatures), (layout.RADIATION, radiations)):
        if columns and guess:
            more = f" and {len(columns) - 1} more" if len(columns) > 1 else ""
            notes.append(f"Took {quote(columns[0].name)}{more} as {kind}.")
    return stations


def _axis(series: Sequence[DataSeries]) -> tuple[Calendar, int]:
    """The calendar from the first value of any series, and the number of steps to the last."""
    if not series:
        raise InputError("The data hold only weather. Give a file that has the series to forecast.")
    spans = [(_calendar(one), len(one.values)) for one in map(DataSeries.trimmed, series)]
    usual = Counter(calendar.step for calendar, _ in spans).most_common(1)[0][0]
    for one, (calendar, _) in zip(series, spans, strict=True):
        if calendar.step is not usual:
            raise InputError(
                f"{quote(one.name)} has one value a {calendar.step.value}, and others one a "
                f"{usual.value}. A plan has one step: choose its series with --series."
            )
    first = min((calendar for calendar, _ in spans), key=lambda calendar: calendar.date(0))
    return first, max(first.index(calendar.date(length - 1)) + 1 for calendar, length in spans)


def _calendar(series: DataSeries) -> Calendar:
    if series.calendar is None:
        raise InputError(f"{quote(series.name)} has no dates. A plan needs a column of dates.")
    return series.calendar


def _is_finer(one: Calendar, other: Calendar) -> bool:
    return list(Step).index(one.step) < list(Step).index(other.step)


def _on_axis(series: DataSeries, calendar: Calendar, length: int) -> Array:
    """The values on the plan's steps; finer ones, which only the weather may be, are averaged."""
    own = _calendar(series)
    if own.step is calendar.step:
        steps = calendar.index(own.date(0)) + np.arange(len(series.values))
    elif _is_finer(own, calendar):
        dates = series.dates or ()
        steps = np.array([calendar.index(date) for date in dates])
        if calendar.step is Step.WEEKDAY:
            steps[[date.weekday() > 4 for date in dates]] = -1
    else:
        raise InputError(
            f"{quote(series.name)} has one value a {own.step.value}: "
            f"give one a {calendar.step.value}."
        )
    kept = (steps >= 0) & (steps < length)
    means = season_means(series.values[kept], steps[kept], length)
    if own.step is not calendar.step:
        counts = np.bincount(steps[kept & ~np.isnan(series.values)], minlength=length)
        means[counts < _COMPLETE * np.median(counts[counts > 0] if counts.any() else 1)] = np.nan
    return means


def _unique(names: Iterable[str]) -> list[str]:
    """Names that a lookup can tell apart: it ignores case, and takes 255 characters."""
    taken, unique = {"date"}, []
    for name in names:
        stem = " ".join(name.split())[:120].strip() or "Series"
        options = (f"{stem} ({n})" if n > 1 else stem for n in range(1, len(taken) + 2))
        unique.append(next(option for option in options if fold(option) not in taken))
        taken.add(fold(unique[-1]))
    return unique


def _groups(series: Sequence[DataSeries]) -> list[str | None]:
    """By column of values, or else by first key, if that gathers several series in each."""
    groups = [layout.EVERY_SERIES] * len(series)
    for labels in ([one.heading for one in series], ["".join(one.keys[:1]) for one in series]):
        if all(labels) and 1 < len(set(labels)) < len(series):
            groups = [label.replace(";", ",") for label in labels]
            break
    alone = len(series) == 1
    return [None if alone or is_total(s.name) else g for s, g in zip(series, groups, strict=True)]


def _fill_weather(
    sheet: list[list[object]],
    stations: Sequence[Source],
    calendar: Calendar,
    length: int,
    horizon: int,
) -> None:
    """The normals are the means of the history. Weather past the last demand is a scenario."""
    columns: Mapping[str, Array] = {
        layout.part_heading(station.name, part): _on_axis(column, calendar, length + horizon)
        for station in stations
        for part, column in (
            (layout.TEMPERATURE, station.temperature),
            (layout.RADIATION, station.radiation),
        )
        if column
    }
    months = months_of(calendar, length)
    normals = [season_means(column[:length], months, 12) for column in columns.values()]
    sheet[layout.HEADING_ROW].extend(columns)
    for month, row in zip(texts.MONTHS, np.transpose(normals).tolist(), strict=True):
        rounded: list[Cell] = [number(float(f"{value:.4g}")) for value in row]
        sheet.append([month, layout.NORMAL, *rounded])
    for step, row in enumerate(np.transpose(list(columns.values())).tolist()):
        kind = layout.OBSERVED if step < length else layout.SCENARIO
        sheet.append([date_cell(calendar, step), kind, *map(number, row)])
