"""released_tables.json was written by commit cd5c72e. Never write it again.

Each table was estimated without the last six values, then run with and without them.
"""

import datetime as dt
import json
from pathlib import Path

import pytest

from chron_xl import call
from tests.support import assert_close, months, named

STORED = json.loads(Path(__file__).with_name("released_tables.json").read_text())


def dates(step, count):
    if step in ("month", "quarter"):
        return months(count, 2014, 1, 3 if step == "quarter" else 1)
    days = {"week": 7, "day": 1}.get(step)
    return days and [dt.date(2014, 1, 6) + dt.timedelta(days * i) for i in range(count)]


@pytest.mark.parametrize("name", STORED)
def test_a_released_table_gives_the_released_figures_as_the_history_grows(name):
    case = STORED[name]
    table = [list(row) for row in case["params"].items()]
    for length, expected in case["intervals"].items():
        values, when = case["values"][: int(length)], dates(case["step"], int(length))
        start = "AUTO_FORECAST", values, case["period"], 5, case["model"]
        assert_close(call(*start, "interval", when, table), expected, 1e-8, 1e-8)
        assert named(call(*start, "params", when, table)) == case["params"]
