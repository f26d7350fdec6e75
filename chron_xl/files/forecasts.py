"""A forecast for each series of a data file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from chron_xl.cells.values import Cell, fold, quote
from chron_xl.core.errors import ChronError
from chron_xl.core.fit import Forecast
from chron_xl.files.reading import DataSeries, DataSet
from chron_xl.functions.report import find_method as find_method
from chron_xl.functions.report import fit_report

DEFAULT_METHOD = "AUTO_FORECAST"
HORIZON_WITHOUT_SEASONS = 5
_NAMELESS = ("value", "values", "valeur", "valeurs", "obs_value", "x", "y")


@dataclass(frozen=True)
class Settings:
    """How to forecast. None leaves the choice to the function."""

    method: str = DEFAULT_METHOD
    horizon: int | None = None
    period: int | None = None
    model: str | None = None
    level: float = 0.95


@dataclass(frozen=True)
class SeriesForecast:
    """One series, from its first number to its last, and its forecast."""

    series: DataSeries
    period: int
    forecast: Forecast

    @property
    def horizon(self) -> int:
        return len(self.forecast.point)

    def when(self, index: int) -> Cell:
        """The date of a step of the history or beyond; without dates, its number from 1."""
        return self.series.calendar.cell(index) if self.series.calendar else index + 1.0

    def label(self, index: int) -> str:
        """The same, for a sentence."""
        return self.series.calendar.label(index) if self.series.calendar else f"step {index + 1}"


@dataclass(frozen=True)
class Forecasts:
    """At least one forecast, and why each other series has none."""

    method: str
    model: str | None
    level: float
    done: Sequence[SeriesForecast]
    failed: Sequence[tuple[str, str]]
    notes: Sequence[str]
    """What the reader skipped or assumed."""
    source: str = ""
    """The name of the data file, without its ending."""

    def title(self, one: SeriesForecast) -> str:
        """A series' name, or that of its file where the heading says nothing."""
        nameless = fold(one.series.name) in _NAMELESS and len(self.done) == 1
        return self.source if nameless and self.source else one.series.name

    def rows(self) -> Iterator[Sequence[Cell]]:
        """Plain values, under a row of headings."""
        yield "series", "date", "forecast", "lower", "upper"
        for one in self.done:
            for index, ends in enumerate(zip(*one.forecast, strict=True), len(one.series.values)):
                yield one.series.name, one.when(index), *ends


def forecast_all(data: DataSet, settings: Settings) -> Forecasts:
    """Forecast every series that can be. If none can, raise the first one's error."""
    method, level = find_method(settings.method), settings.level
    done, failed = [], []
    for series in map(DataSeries.trimmed, data.series):
        try:
            arguments = series.values, settings.period, settings.horizon, settings.model
            report = fit_report(method, *arguments, "forecast", series.dates, None, level)
            horizon = HORIZON_WITHOUT_SEASONS if report.period == 1 else report.period
            report = replace(report, horizon=settings.horizon or horizon, show="table")
            report.grid()  # refuses what a cell would refuse
        except ChronError as error:
            failed.append((series.name, str(error)))
        else:
            done.append(SeriesForecast(series, report.period, report.forecast()))
            level = report.level
    if not done:
        raise ChronError(f"Cannot forecast {quote(failed[0][0])}. {failed[0][1]}")
    return Forecasts(method, settings.model, level, done, failed, data.notes)
