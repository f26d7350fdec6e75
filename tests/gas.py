"""Real gas series, which the project may not distribute, and the trials made on them."""

import csv
from collections import defaultdict
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from chron_xl.functions.catalogue import evaluate
from tests.support import months, shared


@cache
def us_gas():
    """Consumption and temperature from 1989 to 2019, by state and sector. Gaps are NaN."""
    states = defaultdict(list)
    for row in _rows("us_gas_by_state_monthly"):
        states[row["state"]].append(row)
    return {
        f"{state} {sector}": (_column(rows, f"{sector}_mmcf"), _column(rows, "temp_c"))
        for state, rows in states.items()
        for sector in ("residential", "commercial")
    }


def dutch_gas():
    """Consumption outside power plants, temperature and radiation, from January 2000."""
    rows = _rows("nl_gas_weather_monthly")
    return [_column(rows, name) for name in ("gas_excl_power_mcm", "temp_c", "radiation_mj_m2")]


def slipped_decimal(values, step, factor):
    return values * np.where(np.arange(len(values)) == step, factor, 1)


def late_reading(values, step, days):
    """The first days of the next month are counted in this one."""
    faulty = values.copy()
    faulty[step : step + 2] += np.array([1, -1]) * values[step + 1] * days / 30
    return faulty


def lost_customer(values, step, share):
    return values * np.where(np.arange(len(values)) >= step, 1 - share, 1)


FAULTS = {
    "Decimal slipped, ×10": ("one-off", partial(slipped_decimal, factor=10)),
    "Decimal slipped, ÷10": ("one-off", partial(slipped_decimal, factor=0.1)),
    "Reading 50% too high": ("one-off", partial(slipped_decimal, factor=1.5)),
    **{
        f"Meter read {days} days late": ("meter-date", partial(late_reading, days=days))
        for days in (5, 10, 15)
    },
    **{
        f"{share:.0%} of demand lost": ("run", partial(lost_customer, share=share))
        for share in (0.15, 0.3, 0.5)
    },
}
CHECKED = months(180, 2005)


class Accuracy(NamedTuple):
    mape: float
    coverage: float


class Detection(NamedTuple):
    """Shares of the planted faults."""

    found: float
    """With an alert within a month."""
    named: float
    """With an alert in the right month and of the right pattern."""
    others: float
    """New alerts elsewhere, for each fault."""


def mape(forecast, actual):
    return float(np.mean(np.abs(forecast / actual - 1)))


def holdout(year, seasons="four", weather_known=True, years=12, skipped=()):
    """Forecast a year of each US series from the years before; no weather if `seasons` is None.

    A series that raises one of the `skipped` errors is left out.
    """
    start, dates = 12 * (year - 1989), months(12 * years + 12, year - years)
    history, results = slice(start - 12 * years, start), []
    for values, temperature in us_gas().values():
        if seasons:
            weather = temperature[history.start : start + 12 * weather_known]
            arguments = values[history], dates, weather, 12, "interval", None, seasons
            try:
                grid = evaluate("WEATHER_FORECAST", *arguments)
            except skipped:
                continue
        else:
            grid = evaluate("AIRLINE", values[history], 12, 12, None, "interval")
        (point, lower, upper), actual = np.transpose(grid), values[start : start + 12]
        results.append((mape(point, actual), np.mean((lower <= actual) & (actual <= upper))))
    return Accuracy(*np.mean(results, axis=0))


def alerts(values, temperature, threshold=None):
    """The pattern of each alert over the last 15 years, by step."""
    rows = evaluate("OUTLIERS", values[-180:], CHECKED, temperature[-180:], threshold)[1:]
    return {CHECKED.index(row[0]): row[4] for row in rows}


@cache
def untouched_alerts(name, threshold=None):
    return alerts(*us_gas()[name], threshold)


def detection(fault, threshold=None, steps=(24, 177), every=1, rounds=1):
    """Plant one fault at a time, at a random step, in the last 15 years of the US series."""
    (pattern, plant), rng, results = FAULTS[fault], np.random.default_rng(0), []
    for name in list(us_gas())[::every] * rounds:
        (values, temperature), step = us_gas()[name], int(rng.integers(*steps))
        found = alerts(plant(values[-180:], step), temperature, threshold)
        new = dict(found.items() - untouched_alerts(name, threshold).items())
        near = sum(abs(other - step) <= 1 for other in new)
        named = found.get(step) == pattern
        results.append((named or near > 0, named, len(new) - near))
    return Detection(*np.mean(results, axis=0))


def _rows(name):
    with shared(f"data/{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])
