"""A stored `params` table gives its figures for ever. Never rebuild stored_tables.json.

Each table was made on all but the last 20 values of its history.
"""

import datetime as dt
import json
from pathlib import Path

import numpy as np
import pytest

from chron_xl import call
from tests.support import assert_close, months

STORED = Path(__file__).with_name("stored_tables.json")


def town(step):
    """Values, dates and temperatures, with 6 steps of known weather ahead."""
    count, per_year = {"month": (126, 12), "day": (806, 365.25), "hour": (9006, 8766)}[step]
    steps, hours = np.arange(count), 24 if step == "day" else 1
    draws = np.random.RandomState(1).standard_normal((2, count))  # a stream that never changes
    temperature = 12 - 9 * np.cos(2 * np.pi * steps / per_year) + 2 * draws[0]
    values = 500 + 40 * (15 - temperature).clip(0) + 30 * (temperature - 20).clip(0)
    values *= np.exp(0.02 * draws[1] + 0.1 * np.sin(steps * np.pi / 12) * (step == "hour"))
    values[-12] *= 10
    dates = [dt.datetime(2021, 1, 1) + dt.timedelta(hours=hours * i) for i in range(count)]
    return values[:-6], months(count) if step == "month" else dates, temperature


@pytest.mark.parametrize("step", ["month", "day", "hour"])
def test_a_stored_table_keeps_its_figures_on_a_longer_history(step):
    stored = json.loads(STORED.read_text())[step]
    found = call("DEMAND_FORECAST", *town(step), 12, "interval", "FR", stored["params"])
    assert_close(found, stored["interval"], 1e-6)
