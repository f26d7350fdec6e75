"""WEATHER_RISK against simulated weather whose return levels are known."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from chron_xl import call
from tests.support import failure, numbers
from tests.towns import heating_and_cooling, risk_errors, town

RISK = "WEATHER_RISK"


def test_totals_and_peaks_are_the_true_ones_once_warming_is_allowed_for():
    errors = np.mean([risk_errors(seed, 35, rise=0.05) for seed in range(3)], axis=0)
    assert np.abs(errors[:4]).max() < 0.02
    assert np.abs(errors[4:]).max() < 0.035


def test_without_the_warming_the_years_are_too_cold():
    ignored, given = (risk_errors(0, 35, 0.05, warming=rate)[2] for rate in (0, 0.5))
    assert ignored > 0.04 and abs(given) < 0.02


def test_the_table_runs_from_cold_to_mild_and_says_what_is_beyond_the_record():
    headings, *rows = town("month", 8).call("table", RISK)
    assert headings[:4] == ["weather", "return_period", "total", "peak"]
    cases = [("cold", 50), ("cold", 10), ("median", 2), ("mild", 10), ("mild", 50)]
    assert [tuple(row[:2]) for row in rows] == cases
    assert (np.diff(numbers([row[2:4] for row in rows]), axis=0) < 0).all()
    assert ["record of 8 years" in row[-1] for row in rows] == [True, False, False, False, True]
    kinds = {row[0] for row in town("month", 8).call("notes", RISK, return_periods=[2, 10])}
    assert kinds == {"note"}


@pytest.mark.parametrize(("step", "years"), [("month", 8), ("day", 2), ("hour", 1)])
def test_a_scenario_gives_its_total_in_the_forecast(step, years):
    place = town(step, years)
    headings, *rows = place.call("scenarios", RISK)
    totals = [row[2] for row in place.call("table", RISK)[1:]]
    assert headings[1::3] == ["cold 1 in 50", "mild 1 in 10"]
    for column in 1, 4:
        cold = place.with_temperature(slice(place.known, None), [row[column] for row in rows])
        assert cold.call("total")[0][0] == pytest.approx(totals[column - 1], rel=1e-3)


def test_where_cooling_rules_the_high_years_are_hot():
    place = town("month", 8, 0, heating_and_cooling, mean=25, swing=5)
    assert place.call("table", RISK)[1][0] == "hot"


def test_past_days_serve_months_and_another_station_is_brought_into_line():
    days, whole = town("day", 30, first_year=1987), town("month", 30, first_year=1987)
    recent = replace(
        whole,
        dates=whole.dates[288:],
        temperature=whole.temperature[288:],
        values=whole.values[288:],
        known=72,
    )

    def totals(**more):
        return [row[2] for row in recent.call("table", RISK, **more)[1:]]

    by_month = totals(past_temperature=whole.temperature, past_dates=whole.dates)
    assert by_month != pytest.approx(totals(), rel=1e-3)
    other = {"past_temperature": days.temperature - 3, "past_dates": days.dates}
    assert totals(**other) == pytest.approx(by_month, rel=1e-4)
    assert "moved by +3.0" in recent.call("notes", RISK, **other)[0][1]
    other["past_temperature"] = days.temperature * 1.8 + 32
    assert "one unit" in failure(recent.call("table", RISK, **other), "#NUM!")


def test_past_days_serve_hours_and_past_months_do_not():
    hours, days = town("hour", 1, ahead=1), town("day", 12, first_year=1999, ahead=1)
    own = hours.call("table", RISK)[3]
    longer = hours.call("table", RISK, past_temperature=days.temperature, past_dates=days.dates)[3]
    assert longer[2:4] == pytest.approx(own[2:4], rel=0.12) and longer[4] < own[4] / 2
    months = town("month", 12, first_year=1999)
    refusal = hours.call(
        "table", RISK, past_temperature=months.temperature, past_dates=months.dates
    )
    assert "by month" in failure(refusal, "#NUM!")


def test_a_gas_year():
    place = town("month", 8)
    assert "from 2019-10 to 2020-09" in str(place.call("notes", RISK, first_month=10))
    assert place.call("scenarios", RISK, first_month=1)[-1][0] == dt.date(2019, 12, 1)


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"return_periods": 0.02}, "#NUM!", "50 stands for"),
        ({"warming": 30}, "#NUM!", "a decade"),
        ({"past_temperature": [3, 4, 5]}, "#VALUE!", "past_dates"),
    ],
)
def test_bad_arguments_are_named(change, error, words):
    assert words in failure(call(RISK, *town("month", 8).arguments(), **change), error)
