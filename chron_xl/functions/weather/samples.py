"""Simulated gas and weather for the examples."""

import datetime as dt
from functools import cache
from typing import NamedTuple

import numpy as np

from chron_xl.functions.declaration import Sample

_MONTHS = 96
_SCENARIO = 3


@cache
def _town() -> dict[str, list[float]]:
    """Borgard's model with W = −0.06, −0.05, −0.01 and −0.04 by season, and W' = −0.1."""
    draws = np.random.RandomState(1989).standard_normal((4, _MONTHS + _SCENARIO))  # a fixed stream
    month = np.arange(draws.shape[1]) % 12
    cold = np.cos(2 * np.pi * (month - 0.3) / 12)
    temperature = 11.5 - 7.5 * cold + 1.6 * draws[0]
    temperature[_MONTHS:] = 1.0, 1.5, 5.0
    effect = np.array([-6, -6, -6, -5, -5, -1, -1, -1, -4, -4, -6, -6])[month] / 100
    weather = effect * (temperature - 11.5 + 7.5 * cold) - 0.1 * 0.15 * draws[1]
    gas = 500 * np.exp(0.8 * cold + weather + 0.015 * draws[2] + np.cumsum(0.004 * draws[3]))
    faulty = gas[:_MONTHS].copy()
    faulty[28] *= 10
    faulty[49:51] += 120, -120
    faulty[78:] *= 0.8
    columns = {
        "gas": gas[:_MONTHS],
        "faulty": faulty,
        "temperature": temperature,
        "radiation": (330 - 250 * cold) * np.exp(0.15 * draws[1]),
    }
    return {name: column.round(1).tolist() for name, column in columns.items()}


class HeatedTown(NamedTuple):
    """Days whose heating is switched on and off at known dates."""

    days: list[dt.date]
    gas: list[float]
    temperature: list[float]
    changes: list[dt.date]


@cache
def heated_town() -> HeatedTown:
    """Its last start of heating is only three days old."""
    changes = "2021-10-12 2022-04-25 2022-10-27 2023-05-03 2023-10-18 2024-04-14 2024-10-01"
    switches = np.array(changes.split(), "datetime64[D]")
    days = np.arange(np.datetime64("2021-07-01"), switches[-1] + 3)
    steps = np.arange(len(days))
    draws = np.random.RandomState(1983).standard_normal((2, len(days)))
    spells = np.convolve(1.5 * draws[0], 0.7 ** np.arange(20))[: len(days)]
    temperature = 9.5 + 8 * np.cos(2 * np.pi * (steps - 18) / 365.25) + spells
    heating = np.searchsorted(switches, days, "right") % 2 * 25 * np.maximum(18 - temperature, 0)
    gas = (np.where(np.is_busday(days), 100, 80) + heating) * np.exp(0.04 * draws[1])
    return HeatedTown(
        days.tolist(), gas.round(1).tolist(), temperature.round(1).tolist(), switches.tolist()
    )


def _daily_temperature() -> list[float]:
    draws = np.random.RandomState(1981).standard_normal(75)
    return [round(float(value), 1) for value in np.linspace(3, 9, 75) + 2.5 * draws]


GAS = Sample("gas", "a town's monthly gas use, 2017 to 2024 (simulated)", lambda: _town()["gas"][:])
FAULTY_GAS = Sample(
    "faulty_gas",
    "the same with a slipped decimal, a late meter reading and a lost customer",
    lambda: _town()["faulty"][:],
)
GAS_MONTHS = Sample(
    "gas_months",
    "the first day of each month from January 2017 to March 2025",
    lambda: [dt.date(2017 + i // 12, i % 12 + 1, 1) for i in range(_MONTHS + _SCENARIO)],
)
TEMPERATURE = Sample(
    "temperature",
    "the mean temperature of those months in °C (simulated); the last three are a cold scenario",
    lambda: _town()["temperature"][:],
)
RADIATION = Sample(
    "radiation",
    "the solar radiation of those months in MJ/m² (simulated)",
    lambda: _town()["radiation"][:],
)
WINTER_DAYS = Sample(
    "winter_days",
    "each day from 1 January to 15 March 2024",
    lambda: [dt.date(2024, 1, 1) + dt.timedelta(days=i) for i in range(75)],
)
DAILY_TEMPERATURE = Sample(
    "daily_temperature", "the mean temperature of those days in °C (simulated)", _daily_temperature
)
MONTHLY_SHARES = Sample(
    "monthly_shares",
    "each month's share of a year's gas, from Borgard's section 5.3",
    lambda: [0.16, 0.14, 0.12, 0.08, 0.06, 0.03, 0.02, 0.02, 0.03, 0.07, 0.11, 0.16],
)
