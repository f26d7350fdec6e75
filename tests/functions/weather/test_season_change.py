"""SEASON_CHANGE on simulated changes of known date, and on British gas."""

import datetime as dt

import numpy as np
import pytest

from chron_xl import CellError, call
from tests.support import dataset, failure, months, numbers

FIRST = dt.date(2019, 7, 1)


def town(seed, *, south=False, base=100, cooling=0, inertia=0.0, years=3):
    """Demand, dates, temperature, and the days of each change."""
    rng, days = np.random.default_rng(seed), np.arange(365 * years)
    spells = np.convolve(rng.normal(0, 1.5, len(days)), 0.7 ** np.arange(20))[: len(days)]
    temperature = 10 + 8 * np.cos(2 * np.pi * (days - 20) / 365.25) + spells
    changes = np.add.outer(365 * np.arange(years), [108, 295]).ravel()
    changes += rng.integers(-12, 13, len(changes))
    heated = np.searchsorted(changes, days, "right") % 2
    weights = (1 - inertia) * inertia ** np.arange(20)
    felt = np.convolve(np.r_[[temperature[0]] * 19, temperature], weights, "valid")
    demand = base * np.resize([1, 1, 1, 1, 1, 0.8, 0.7], len(days)) + cooling * (felt - 19).clip(0)
    demand += heated * 25 * (18 - felt).clip(0) * 0.93 ** (days / 365)
    dates = [FIRST + dt.timedelta(day + 184 * south) for day in days.tolist()]
    return demand * rng.lognormal(0, 0.04, len(days)), dates, temperature, changes


def changes(*arguments, **named):
    headings, *rows = call("SEASON_CHANGE", *arguments, **named)
    assert not isinstance(headings[0], CellError), rows
    return [dict(zip(headings, row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    "kind", [{}, {"south": True}, {"base": 0}, {"cooling": 30}, {"inertia": 0.6}], ids=str
)
def test_known_dates_are_found(kind):
    errors = []
    for seed in range(10):
        demand, dates, temperature, truth = town(seed, **kind)
        found = changes(demand, dates, temperature)
        assert [row["change"] for row in found] == ["start", "end"] * 3
        errors += [(row["date"] - dates[day]).days for row, day in zip(found, truth, strict=True)]
    assert np.mean(np.abs(errors) <= 1) >= 0.9 and np.abs(errors).max() <= 7


def test_a_change_is_confirmed_on_its_fifth_day():
    demand, dates, temperature, truth = town(1)
    for day in truth[-2:]:
        before = changes(demand[:day], dates[:day], temperature[:day])
        assert before[-1]["date"] < dates[day - 60]
        for seen, status in (2, "provisional"), (4, "provisional"), (5, "confirmed"):
            last = changes(demand[: day + seen], dates, temperature)[-1]
            assert (last["date"], last["status"]) == (dates[day], status)
        assert last["confirmed_on"] == dates[day + 4]


def test_a_short_spell_and_wrong_readings_are_no_change():
    demand, dates, temperature, truth = town(1)
    expected, day = changes(demand, dates, temperature), truth[-2]
    demand[day - 12 : day - 9] += 200
    demand[[day + 30, day - 40]] *= 0, 10
    assert changes(demand, dates, temperature) == expected
    assert len(changes(demand[: day - 7], dates, temperature)) == 4


def test_early_and_late_are_from_the_median_or_the_usual_date():
    demand, dates, temperature, truth = town(1)
    starts = [dates[day].replace(year=2001).toordinal() for day in truth[::2]]
    found = changes(demand, dates, temperature)[::2]
    assert [row["days_late"] for row in found] == list(starts - np.median(starts))
    found = changes(demand, dates, temperature, usual_start="1990-10-01")[::2]
    assert [row["days_late"] for row in found] == [
        s - dt.date(2001, 10, 1).toordinal() for s in starts
    ]
    assert found[0]["explanation"] == f"Heating started {found[0]['days_late']:g} days late."
    assert changes(demand[:365], dates, temperature)[0]["days_late"] is CellError.NA


def test_heating_beside_the_values_and_a_gap_before_a_change():
    demand, dates, temperature, truth = town(1)
    heated = numbers(call("SEASON_CHANGE", demand, dates, temperature, "heating"))
    assert np.mean(heated == np.searchsorted(truth, np.arange(len(dates)), "right") % 2) > 0.995
    assert [row[0] for row in call("SEASON_CHANGE", demand, dates, temperature, "notes")] == [
        "note"
    ]
    demand[truth[2] - 4 : truth[2] + 4] = np.nan
    kind, text = call("SEASON_CHANGE", demand, dates, temperature, "notes")[0]
    assert kind == "warning" and f"8 days before the start of {dates[truth[2] + 4]}" in text


def test_british_heating_starts_in_autumn_and_ends_in_spring():
    (days, demand), (_, temperature) = dataset("gb_gas_daily"), dataset("gb_gas_daily", 2)
    found = changes(demand, days, temperature)
    assert [row["change"] for row in found] == ["end", "start"] * 6
    assert {row["date"].month for row in found[::2]} <= {4, 5, 6}
    assert {row["date"].month for row in found[1::2]} <= {9, 10}


def test_bad_input_is_named():
    demand, dates, temperature, _ = town(1)
    flat = np.random.default_rng(0).normal(100, 5, len(dates))
    for arguments, words in [
        ((demand[:100], dates, temperature), "Half a year"),
        ((flat, dates, temperature), "no heating season"),
        ((demand[:60], months(60), temperature[:60]), "Give daily values"),
    ]:
        assert words in failure(call("SEASON_CHANGE", *arguments), "#NUM!")
