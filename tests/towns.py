"""Simulated demand whose truth is known, at any step."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.signal import lfilter

from chron_xl import call
from chron_xl.functions.report import fit_report

OFFICE = np.array([1.05, 1.08, 1.08, 1.07, 1.02, 0.88, 0.82])
PER_YEAR = {"quarter": 4, "month": 12, "week": 52, "day": 365, "hour": 8760, "half-hour": 17520}


def heating(temperature, base=300, slope=60, threshold=15):
    return base + slope * np.maximum(threshold - temperature, 0)


def heating_and_cooling(temperature):
    return heating(temperature, 1000, 45) + 70 * np.maximum(temperature - 20, 0)


def daily_weather(rng, days, mean=11, swing=8, warming=0.0):
    """From 1 January. A negative `swing` is the southern hemisphere."""
    time = np.arange(days)
    anomaly = lfilter([2], [1, -0.8], rng.normal(size=days))
    return mean - swing * np.cos((time - 15) * 2 * np.pi / 365.25) + anomaly + warming * time / 365


@dataclass(frozen=True)
class Town:
    """The first `known` values are the history."""

    dates: list
    temperature: np.ndarray
    truth: np.ndarray
    values: np.ndarray
    known: int

    def arguments(self):
        return self.values[: self.known], self.dates, self.temperature

    def call(self, show, name="DEMAND_FORECAST", **more):
        return call(name, *self.arguments(), show=show, **more)

    def report(self, **more):
        return fit_report("DEMAND_FORECAST", *self.arguments(), **more)

    def error(self, **more):
        """The forecast's absolute errors over the truth, both summed."""
        truth = self.truth[self.known :]
        return np.abs(self.report(**more).forecast().point - truth).sum() / np.abs(truth).sum()

    def scaled(self, where, factor, truly=False):
        """With the values at `where` multiplied, and the truth too if `truly`."""
        factors = np.ones(len(self.values))
        factors[where] = factor
        return replace(self, values=self.values * factors, truth=self.truth * factors**truly)

    def with_temperature(self, where, value):
        temperature = self.temperature.copy()
        temperature[where] = value
        return replace(self, temperature=temperature)


def town(step, years, seed=0, response=heating, ahead=None, noise=0.02, first_year=2011, **climate):
    """Each day's demand follows its temperature and weekday. Longer steps add days up."""
    rng, known = np.random.default_rng(seed), round(years * PER_YEAR[step])
    count = known + (ahead or PER_YEAR[step])
    first = np.datetime64(f"{first_year}-01-01")
    days = first + np.arange(int(count / PER_YEAR[step] * 366) + 100)
    temperature = daily_weather(rng, len(days), **climate)
    week = OFFICE[(days.astype(int) + 3) % 7]
    if (slots := PER_YEAR[step] // 365) > 1:
        hour = np.tile(np.arange(slots) * 24 / slots, len(days))
        time = np.arange(len(hour)) / slots
        temperature = np.interp(time, np.arange(len(days)) + 0.5, temperature)
        temperature += 3 * np.sin((hour - 9) * np.pi / 12)
        shape = 1 + np.repeat(week - 0.7, slots) * np.sin((hour - 8) * np.pi / 12)
        truth = response(temperature) * np.repeat(week, slots) * shape
        dates = first + np.arange(count) * np.timedelta64(1440 // slots, "m")
    else:
        if step in ("month", "quarter"):
            months = first.astype("M8[M]") + np.arange(count + 1) * (12 // PER_YEAR[step])
            edges = (months.astype("M8[D]") - first).astype(int)
        else:
            edges = np.arange(count + 1) * (7 if step == "week" else 1)
        truth = np.add.reduceat(response(temperature) * week, edges)
        temperature = np.add.reduceat(temperature, edges)[:-1] / np.diff(edges)
        dates = first + edges[:-1]
    values = truth[:count] * rng.lognormal(0, noise, count)
    return Town(
        dates.astype(dt.datetime).tolist(), temperature[:count], truth[:count], values, known
    )


RISKS = {"cold 1 in 50": 0.98, "cold 1 in 10": 0.9, "median": 0.5, "mild 1 in 10": 0.1}
"""The rows of WEATHER_RISK's table that are checked, and the quantile that each stands for."""


@cache
def true_risks():
    """The totals, then the peak days, of `heating` in 20,000 years without warming."""
    anomalies = lfilter([2], [1, -0.8], np.random.default_rng(1).normal(size=365 * 20_000))
    normal = 11 - 8 * np.cos((np.arange(365) - 15) * 2 * np.pi / 365.25)
    years = heating(normal + anomalies.reshape(-1, 365)) * np.resize(OFFICE, 365)
    parts = years.sum(axis=1), years.max(axis=1)
    return np.ravel([np.quantile(part, list(RISKS.values())) for part in parts])


def risk_errors(seed, years, rise=0.0, **more):
    """Relative to `true_risks`, from three years of demand and `years` of weather that warms."""
    climate = {"warming": rise, "mean": 11 - rise * (years + 0.5)}
    place = town("day", years, seed, ahead=1, first_year=2020 - years, **climate)
    values = place.scaled(slice(place.known - 1095), np.nan).arguments()
    table = call("WEATHER_RISK", *values, **more)
    return np.array([row[2:4] for row in table[1:5]]).T.ravel() / true_risks() - 1
