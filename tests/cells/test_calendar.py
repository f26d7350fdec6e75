"""Every calendar in cells: its period, its future, and what is said of its dates."""

import datetime as dt

import numpy as np
import pytest

from chron_xl import call
from chron_xl.cells.block import read_block
from chron_xl.cells.calendar import Step
from chron_xl.cells.calendar.model import common
from chron_xl.cells.calendar.steps import minutes_of
from chron_xl.cells.dates import to_serial
from chron_xl.cells.series import read_series
from tests.cells.calendars import (
    CALENDARS,
    days,
    iso,
    nrf,
    readings,
    retail,
    times,
    twice_a_month,
    used,
)
from tests.support import failure, months, numbers

every_calendar = pytest.mark.parametrize(("period", "dates"), CALENDARS.values(), ids=CALENDARS)


def series_of(dates, values=None, period=None):
    values = [100.0 + n % 7 for n in range(len(dates))] if values is None else list(values)
    return read_series(
        read_block("values", values), read_block("dates", dates), period, future=True
    )


def said(series, warning=False):
    return " ".join(note.text for note in series.notes if note.warning == warning)


def dates_of(series, count):
    return [series.calendar.date(step) for step in range(count)]


@every_calendar
def test_a_forecast_continues_the_calendar(period, dates):
    series = series_of(dates[:-30])
    assert series.period(None, 1) == period
    assert dates_of(series, len(dates)) == dates == series.calendar.dates(len(dates)).tolist()
    assert not said(series, warning=True) and "moved" not in said(series)


@every_calendar
def test_future_rows_serials_and_any_order_change_nothing(period, dates):
    values = np.arange(1.0, len(dates) - 29).tolist()
    series = series_of(list(map(to_serial, dates)), values)
    assert dates_of(series, len(dates)) == dates and series.values.tolist() == values
    assert [series.calendar.index(date) for date in dates] == list(range(len(dates)))
    assert series_of(dates[-31::-1], values[::-1]).values.tolist() == values


@every_calendar
def test_absent_rows_are_missing_values(period, dates):
    absent = [7, 8, 20]
    series = series_of([date for row, date in enumerate(dates) if row not in absent])
    assert np.flatnonzero(np.isnan(series.values)).tolist() == absent
    assert dates_of(series, len(dates))[9:] == dates[9:]


@every_calendar
def test_steps_never_overlap_and_fill_their_year(period, dates):
    calendar = series_of(dates).calendar
    starts, lengths = calendar.starts(len(dates)), calendar.lengths(len(dates))
    apart = np.diff(starts) / np.timedelta64(1, "D")
    assert (
        np.all(apart > lengths[:-1] - 1e-9)
        if calendar.open_slots
        else np.allclose(apart, lengths[:-1])
    )
    count = round(2 * calendar.per_year)
    two_years = np.ptp(calendar.starts(count + 1)) / np.timedelta64(1, "D")
    assert two_years == pytest.approx(730.5, abs=7)


def test_the_53rd_week_is_foreseen_and_named():
    series = series_of(retail(2015, 6, [4, 5, 4], nrf))
    assert "The next 53rd week is expected before 2024-02-04" in said(series)


@pytest.mark.parametrize("weeks", [[4, 4, 5], [5, 4, 4]])
@pytest.mark.parametrize("by_end", [False, True])
def test_the_values_tell_whether_retail_dates_start_or_end(weeks, by_end):
    lengths = np.resize(weeks, 36)
    bounds = [
        dt.date(2021, 1, 3) + dt.timedelta(weeks=w) for w in np.cumsum([0, *lengths]).tolist()
    ]
    values = lengths * np.random.default_rng(0).normal(100, 3, 36)
    calendar = series_of(bounds[1:] if by_end else bounds[:-1], values).calendar
    assert calendar.lengths(36).tolist() == (7 * lengths).tolist()


def test_first_mondays_are_months_and_their_moves_are_said():
    mondays = [next(d for d in days(7, first) if d.weekday() == 0) for first in months(30)]
    series = series_of(mondays)
    assert series.calendar.step is Step.MONTH and "moved to the usual day" in said(series)


def test_paydays_that_avoid_weekends_are_half_months_with_their_values():
    paid = [day - dt.timedelta(max(day.weekday() - 4, 0)) for day in twice_a_month(1, 16)]
    series = series_of(paid, range(1, 81))
    assert dates_of(series, 80) == twice_a_month(1, 16)
    assert series.values.tolist() == list(range(1, 81)) and "moved" in said(series)


def test_a_period_of_seven_keeps_the_closed_days_with_a_warning():
    series = series_of(CALENDARS["no Sundays"][1], period=7)
    assert np.isnan(series.values[6]) and "on Sundays" in said(series, warning=True)


def test_a_few_open_sundays_get_a_warning():
    dates = [day for day in days(365) if day.weekday() < 6 or day.month == 12]
    assert "seldom or never a row on Sundays" in said(series_of(dates), warning=True)


@pytest.mark.parametrize("seed", range(20))
def test_rows_that_lack_by_chance_close_nothing(seed):
    rng = np.random.default_rng(seed)
    for dates in days(25), times(24 * 22, 60), times(48 * 4, 30):
        kept = [date for date in dates if rng.random() > 0.12]
        assert not series_of(kept).calendar.open_slots


@pytest.mark.parametrize("minutes", [60, 30, 15])
@pytest.mark.parametrize("night", ["2023-10-29 02:00", "2023-11-05 01:00", "2024-04-07 02:00"])
def test_the_repeated_hour_is_given_its_mean(minutes, night):
    night = dt.datetime.fromisoformat(night)
    dates = times(3 * 1440 // minutes, minutes, night - dt.timedelta(1))
    again = times(60 // minutes, minutes, night)
    series = series_of(dates + again, [1.0] * len(dates) + [3.0] * len(again))
    assert np.flatnonzero(series.values == 2).tolist() == list(map(dates.index, again))
    assert f"clocks go back is given its mean: {night:%Y-%m-%d %H:%M}" in said(series)


def test_another_repeated_hour_is_refused():
    dates = [*times(48, 60), dt.datetime(2023, 5, 1, 2)]
    assert "2023-05-01 02:00 twice" in failure(
        call("HOLTWINTERS", [1.0] * 49, dates=dates), "#VALUE!"
    )


def test_the_skipped_hour_is_named():
    dates = [
        time for time in times(72, 60, dt.datetime(2024, 3, 30)) if (time.day, time.hour) != (31, 2)
    ]
    assert "go forward has no value: 2024-03-31 02:00" in said(series_of(dates))


@pytest.mark.parametrize(("day", "slip", "apart"), [(1, 3, 1), (15, 4, 1), (29, 5, 1), (2, 6, 3)])
def test_bills_are_what_they_would_be_if_read_on_the_usual_day(day, slip, apart):
    dates = readings(day, day, slip, apart=apart)
    series = series_of(dates[1:], used(dates))
    usual = [series.calendar.date(step) for step in range(-1, 36)]
    assert series.period(None) == 12 // apart and series.steps.tolist() == list(range(36))
    np.testing.assert_allclose(series.values[1:], used(usual)[1:], rtol=0.04)
    assert "shared out by the day" in said(series) and "moved" in said(series) + said(series, True)


def test_an_absent_bill_is_missing_and_halves_no_other():
    dates = readings(0, 1, 3)
    rows = [row for row in zip(dates[1:], used(dates), strict=True) if row[0] != dates[12]]
    series = series_of(*map(list, zip(*rows, strict=True)))
    assert np.flatnonzero(np.isnan(series.values)).tolist() == [11]
    assert series.values[12] == pytest.approx(used(months(2, 2021))[0], rel=0.1)


def test_prices_at_wandering_dates_stay_as_they_are():
    prices = np.random.default_rng(1).normal(50, 1, 37)
    assert series_of(readings(3, 1, 3), prices).values.tolist() == prices.tolist()


@pytest.mark.parametrize("index", [False, True])
def test_very_uneven_readings_become_months(index):
    gaps = np.random.default_rng(2).integers(12, 70, 30)
    dates = [dt.date(2020, 1, 1) + dt.timedelta(n) for n in np.cumsum([0, *gaps]).tolist()]
    series = (
        series_of(dates, 900 + 5.0 * np.cumsum([0, *gaps]))
        if index
        else series_of(dates[1:], 5.0 * gaps)
    )
    np.testing.assert_allclose(series.values, 5 * series.calendar.lengths(len(series.values)))
    assert series.calendar.step is Step.MONTH and "only part of a month" in said(series)


def test_uneven_dates_that_are_no_bills_are_refused():
    gaps = np.random.default_rng(2).integers(12, 70, 30)
    dates = [dt.date(2020, 1, 1) + dt.timedelta(n) for n in np.cumsum(gaps).tolist()]
    message = failure(call("HOLTWINTERS", [5.0, 6.0] * 15, dates=dates), "#VALUE!")
    assert "uneven" in message and "RESAMPLE" in message


@pytest.mark.parametrize(
    "name", ["Tuesday to Saturday", "1st and 16th", "4-5-4 with 53 weeks", "half-hours"]
)
def test_auto_forecast_follows_the_seasons_of_the_calendar(name):
    period, dates = CALENDARS[name]
    rng = np.random.default_rng(0)
    truth = np.resize(rng.uniform(60, 140, period), len(dates))
    values = (truth * rng.lognormal(0, 0.02, len(dates)))[:-12].tolist()
    table = call("AUTO_FORECAST", values, None, 12, show="table", dates=dates[:-12])[1:]
    assert [row[0] for row in table] == dates[-12:]
    assert np.abs(numbers([[row[1]] for row in table]) / truth[-12:] - 1).mean() < 0.05


@pytest.mark.parametrize(
    ("cells", "first", "step"),
    [
        (["janv.-24", "févr.-24", "mars-24"], "2024-01-01", "month"),
        (["Mois", "Jan-24", "Feb-24", "Mar-24"], "2024-01-01", "month"),
        (["S51 2023", "S52 2023", "S01 2024"], "2023-12-18", "week"),
        ([202351, 202352, 202401], "2023-12-18", "week"),
        ([202311, 202312, 202401], "2023-11-01", "month"),
        ([20240228, 20240229, 20240301], "2024-02-28", "day"),
        ([2023.5, 2023.75, 2024], "2023-07-01", "quarter"),
        (["FY2021", "FY2022", "FY2023"], "2021-01-01", "year"),
        (["1Q24", "2Q24", "3Q24"], "2024-01-01", "quarter"),
        (["lundi 15/01/24", "mardi 16/01/24", "mercredi 17/01/24"], "2024-01-15", "day"),
        (["01/11/2023", "01/12/2023", "01/01/2024"], "2023-11-01", "month"),
        (
            ["1/15/2024 11:00 AM", "1/15/2024 12:00 PM", "1/15/2024 1:00 PM"],
            "2024-01-15 11:00:00",
            "hour",
        ),
        (
            ["2023-10-29T02:00+02:00", "2023-10-29T02:00+01:00", "2023-10-29T03:00+01:00"],
            "2023-10-29 01:00:00",
            "hour",
        ),
    ],
)
def test_cells_take_the_spellings_of_files(cells, first, step):
    beside = read_block("values", list(zip(cells, ["Gaz", 7, 9, 8][-len(cells) :], strict=True)))
    for series in series_of(cells, [7, 9, 8]), read_series(beside):
        assert (str(series.calendar.date(0)), series.calendar.unit) == (first, step)
        assert series.values.tolist() == [7, 9, 8]


@every_calendar
def test_calendar_effects_count_the_days_of_each_step(period, dates):
    lengths = series_of(dates[-40:]).calendar.lengths(40)
    counted = numbers(call("CALENDAR_EFFECTS", dates[-40:], "US", 0, "days")[1:])
    assert counted.tolist() == np.ceil(lengths).tolist()


def test_a_retail_year_that_starts_in_december_has_its_twelve_months():
    dates = retail(2016, 4, [4, 4, 5], iso)
    rows = call("BUYSBALLOT", [1.0] * 48, None, 12, show="yearly", dates=dates)
    assert dates[36] == dt.date(2018, 12, 31) and [row[0] for row in rows[1:]] == [2020]


def test_shops_with_other_closed_days_share_a_calendar():
    open_days = CALENDARS["Tuesday to Saturday"][1], [d for d in days(90)[7:] if d.weekday() < 5]
    joint = common([series_of(dates).calendar for dates in open_days])
    assert joint.dates(30).tolist() == CALENDARS["no Sundays"][1][1:31]
    assert joint.is_open(minutes_of(days(7))).tolist() == [True] * 6 + [False]
    assert common([joint, series_of(days(30)).calendar]).dates(9).tolist() == days(9)
