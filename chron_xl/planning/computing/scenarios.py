"""One fitted series under other weather."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from chron_xl.cells.calendar.steps import DAY, month_and_day
from chron_xl.core.arrays import Array, season_means
from chron_xl.core.errors import ChronError, DataError
from chron_xl.core.fit import Forecast
from chron_xl.core.weather import WeatherFit
from chron_xl.planning import layout
from chron_xl.planning.computing.methods import Model, Task
from chron_xl.planning.computing.uncertainty import Source, error_sources
from chron_xl.planning.inputs.scenarios import Scenario
from chron_xl.planning.inputs.settings import Settings
from chron_xl.planning.inputs.stations import Station

if TYPE_CHECKING:
    from chron_xl.core.demand import DemandFit, Risk


class Outlook(NamedTuple):
    """A forecast, and the sources of its error."""

    forecast: Forecast
    sources: Sequence[Source]


def outlooks(
    task: Task, model: Model, base: Outlook, scenarios: Sequence[Scenario], settings: Settings
) -> list[Outlook | str]:
    """Under each scenario, or why not; nothing for a series without weather."""
    if not task.station:
        return []
    weather = _Weather(task, task.station, model, base, settings)
    found: list[Outlook | str] = []
    for scenario in scenarios:
        try:
            found.append(weather.outlook(scenario) if len(base.forecast.point) else base)
        except ChronError as error:
            found.append(str(error))
    return found


@dataclass(frozen=True, eq=False)
class _Weather:
    """A scenario begins after the plan's last date, and replaces what Weather gives from there."""

    task: Task
    station: Station
    model: Model
    base: Outlook
    settings: Settings

    def outlook(self, scenario: Scenario) -> Outlook:
        task, model = self.task, self.model
        given = self.station.temperature.values[self._after : max(task.end, self._after)].copy()
        coming = given[self._length - self._after :]
        if scenario.kind == "normal" and np.isnan(coming).all():
            return self.base
        coming[:] = self._temperatures(scenario, len(given))[self._length - self._after :]
        if isinstance(model.fit, WeatherFit):
            history = model.fit.design.weather[: len(model.fit.values)]
            weather = np.full((len(given), history.shape[1]), np.nan)
            weather[:, 0] = given
            design = replace(model.fit.design, weather=np.vstack([history, weather]))
            model = replace(model, fit=replace(model.fit, design=design))
        else:
            model = replace(model, fit=self._demand.under(given))
        start = task.end - len(self.base.forecast.point)
        forecast = model.forecast(start, task.end, self.settings.level)
        if scenario.kind == "normal":
            late = self._length - self._after
            return Outlook(forecast, error_sources(model.fit, forecast, start - self._after, late))
        return Outlook(forecast, [self.base.sources[0]._replace(share=np.ones(task.end - start))])

    @property
    def _length(self) -> int:
        """Of the plan."""
        return len(self.task.values)

    @property
    def _after(self) -> int:
        """The plan's step that follows the fit."""
        return self.model.first + len(self.model.fit.values)

    @property
    def _demand(self) -> "DemandFit":
        return cast("DemandFit", self.model.fit)

    @cached_property
    def _risk(self) -> "Risk":
        from chron_xl.core.demand import weather_risk

        # As WEATHER_RISK does, it takes the record with its warming, and not the plan's normals.
        return weather_risk(replace(self._demand, climate=self._demand.history.climate))

    def _temperatures(self, scenario: Scenario, count: int) -> Array:
        """For that many steps after the fit."""
        months = self.station.months[self._after : self._after + count]
        borgard, cold = isinstance(self.model.fit, WeatherFit), scenario.kind == "cold"
        normal = self.station.temperature.normals[months]
        if scenario.kind == "normal":
            return np.full(count, np.nan)
        if scenario.kind == "year":
            return self._past_year(int(scenario.size), count)
        if scenario.kind == "degrees":
            return (normal if borgard else self._demand.normal_temperature(count)) + scenario.size
        if borgard:
            return np.asarray(normal + self._lean(scenario.size, cold)[months])
        return self._risk.path(scenario.size, count, cold=cold)

    def _past_year(self, year: int, count: int) -> Array:
        """Each step takes the same date of that year, which starts in the plan's first month."""
        calendar, known = self.task.calendar, self.station.temperature.values[: self._length]
        starts, ends = calendar.spans(np.arange(self._after, self._after + count))
        middles = (starts + ends) // 2
        years = (month_and_day(middles)[0] - (self.settings.first_month - 1)) // 12
        steps = calendar.indices(middles - np.rint((years - year) * 365.25).astype(np.intp) * DAY)
        inside = (steps >= 0) & (steps < len(known))
        found = np.where(inside, known[np.clip(steps, 0, len(known) - 1)], np.nan)
        if np.isnan(found).mean() > 0.05:
            raise DataError(f"{layout.WEATHER} does not hold all of {year} at its station.")
        return found

    def _lean(self, period: float, cold: bool) -> Array:
        """For Borgard's model, each month's departure from its normal in such a year.

        Each past year's departures are replayed through the coefficients, as WEATHER_RISK does.
        """
        from chron_xl.core.demand import return_level

        fit, year = self.model.fit, round(self.task.calendar.per_year)
        assert isinstance(fit, WeatherFit)
        length, temperature = self._length, self.station.temperature
        months = self.station.months[:length]
        anomalies = (
            temperature.values[:length]
            - season_means(temperature.values[:length], months, 12)[months]
        )
        spread = np.sqrt(np.nan_to_num(season_means(anomalies**2, months, 12)))
        years = anomalies[length % year :].reshape(-1, year)
        years = np.nan_to_num(years[np.isnan(years).mean(axis=1) < 0.2])
        if len(years) < 3 or year < 4:
            raise DataError("WEATHER_FORECAST needs three years of weather for it.")
        slopes = fit.design.membership @ fit.airline.coefficients[: len(fit.design.seasons)]
        last = months[-year:]
        weights = np.nan_to_num(season_means(fit.values, fit.design.months(len(fit.values)), 12))[
            last
        ]
        sizes = np.linspace(-4, 4, 33)
        paths = np.vstack([years, -np.outer(sizes, spread[last])])
        heating = weights @ slopes[last] < 0
        totals = np.exp(paths * slopes[last]) @ weights if heating else -paths.mean(axis=1)
        wanted = return_level(totals[: len(years)], period, high=cold).value
        return np.asarray(
            -spread * np.interp(wanted, np.maximum.accumulate(totals[len(years) :]), sizes)
        )
