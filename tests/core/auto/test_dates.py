"""Two cycles at once, and what only the dates can tell."""

import datetime as dt

import holidays
import numpy as np
import pytest
from dateutil.easter import easter

from tests.core.auto.histories import (
    HOURS,
    OFFICE,
    SHOP,
    days,
    forecast,
    noisy,
    said,
    wape,
)
from tests.support import months


def by_weekday(dates, week=OFFICE):
    return 500 * week[[day.weekday() for day in dates]]


@pytest.mark.parametrize(
    ("length", "horizon", "week", "period", "dated"),
    [
        (1096, 180, OFFICE, None, True),
        (760, 365, SHOP, 7, False),
        (440, 180, OFFICE, None, True),
        (1096, 365, SHOP, 365, True),
    ],
)
def test_days_follow_their_week_and_their_year(length, horizon, week, period, dated):
    dates = days(length + horizon)
    year = 1 + 0.4 * np.cos((np.arange(len(dates)) - 15) * 2 * np.pi / 365.25)
    truth = year * by_weekday(dates, week)
    more = {"dates": dates[:length]} if dated else {}
    found = forecast(noisy(33, truth)[:length], period, horizon, **more)
    assert wape(found, truth[length:]) < 0.05


def test_a_long_forecast_from_months_of_days_warns_that_the_year_is_unknown():
    dates = days(200)
    values = noisy(34, by_weekday(dates))
    assert "yearly cycle" in said("warning", values, None, 180, dates=dates)
    assert not said("warning", values, None, 28, dates=dates)


@pytest.mark.parametrize(("day", "period", "weeks"), [(24, 24, 4), (24, 168, 13), (48, 48, 3)])
def test_hours_follow_their_day_and_their_week(day, period, weeks):
    truth = np.tile(np.outer(SHOP, np.repeat(HOURS, day // 24)).ravel(), weeks + 1)
    found = forecast(noisy(35, truth)[: -7 * day], period, 7 * day)
    assert wape(found, truth[-7 * day :]) < 0.05


@pytest.mark.parametrize(
    ("length", "is_marked", "factor"),
    [
        (1805, lambda day: (day.month, day.day) == (12, 25), 0),
        (1210, lambda day: (day.month, day.day) == (5, 1), 0.3),
        (1130, lambda day: (day.month, day.day) == (2, 14), 2.5),
        (1300, lambda day: day.month == 8 and day.day < 22, 0.2),
        (1540, lambda day: (day - easter(day.year)).days == 1, 0.4),
        (1410, lambda day: (day.month, day.weekday()) == (11, 4) and day.day > 23, 2),
    ],
)
def test_days_that_stand_out_each_year_do_so_again(length, is_marked, factor):
    dates = days(length + 35)
    marked, usual = np.array([is_marked(day) for day in dates]), by_weekday(dates)
    truth = usual * np.where(marked, factor, 1)
    found = forecast(noisy(35, truth)[:length], None, 35, dates=dates[:length])
    assert marked[length:].any()
    assert (abs(found - truth[length:]) / usual[length:]).max() < 0.3


@pytest.mark.parametrize("factor", [0, 0.5])
def test_with_a_country_a_holiday_that_was_never_seen_is_foreseen(factor):
    dates, french = days(330, dt.date(2023, 1, 2)), holidays.France()
    usual = by_weekday(dates)
    truth = usual * np.where([day in french and day.weekday() < 5 for day in dates], factor, 1)
    truth *= [not (factor == 0 and day in french) for day in dates]
    found = forecast(noisy(36, truth)[:290], None, 40, dates=dates[:290], country="France")
    assert dt.date(2023, 11, 1) in dates[290:]
    assert (abs(found - truth[290:]) / usual[290:]).max() < 0.1


def test_with_a_country_months_follow_their_working_days():
    firsts = np.array(months(73, 2018), dtype="M8[D]")
    off = list(holidays.France(years=range(2018, 2025)))
    truth = 50.0 * np.busday_count(firsts[:-1], firsts[1:], holidays=off)
    values, dates = noisy(37, truth, 0.01)[:60], months(60, 2018)
    errors = [
        wape(forecast(values, 12, 12, dates=dates, country=c), truth[60:]) for c in ("FR", None)
    ]
    assert errors[0] < min(0.01, errors[1] / 2)


@pytest.mark.parametrize(
    ("first_year", "years", "month", "first", "last"),
    [(2015, 8, 12, 11, 24), (2012, 10, 7, 1, 14), (2018, 5, 11, 20, 30)],
)
def test_a_weekly_peak_keeps_its_date_through_53_week_years(first_year, years, month, first, last):
    dates = days(int(52.18 * years) + 52, dt.date.fromisocalendar(first_year, 1, 1), 7)
    busy = [sum(d.month == month and first <= d.day <= last for d in days(7, day)) for day in dates]
    truth = 700 + 250.0 * np.array(busy)
    values = noisy(37, truth, 0.02)
    found = forecast(values[:-52], None, 52, dates=dates[:-52])
    assert abs(found - truth[-52:]).max() < 1.25 * abs(values[-104:-52] - truth[-52:]).max()


@pytest.mark.parametrize(("seed", "step", "years"), [(39, 1, 10), (40, 1, 6), (41, 3, 12)])
def test_a_flat_daily_load_gets_its_leap_day(seed, step, years):
    dates, period = months(12 * years + 13, 2024 - years)[::step], 12 // step
    truth = 100.0 * np.diff([day.toordinal() for day in dates])
    values = noisy(seed, truth[:-period], 0.004 / step)
    found = forecast(values, None, period, dates=dates[: len(values)])
    assert abs(found - truth[-period:])[1 // step] < 50


@pytest.mark.parametrize(
    ("seed", "step", "first_year", "window"),
    [(41, 1, 2013, range(-8, 0)), (42, 3, 2011, range(-8, 0)), (43, 1, 2010, range(-2, 2))],
)
def test_sales_that_follow_easter_peak_in_march_2024(seed, step, first_year, window):
    dates, period = months(12 * (2025 - first_year), first_year)[::step], 12 // step
    truth = np.full(len(dates), 1000.0)
    for year in range(first_year, 2025):
        for day in (easter(year) + dt.timedelta(offset) for offset in window):
            truth[(12 * (year - first_year) + day.month - 1) // step] += 400 / len(window)
    values = noisy(seed, truth, 0.02)[:-period]
    found = forecast(values, None, period, dates=dates[:-period])
    np.testing.assert_allclose(found, truth[-period:], rtol=0.08)
    assert "Easter" in said("note", values, None, dates=dates[:-period])
