"""Dates of every kind of calendar, written out here by their own rules."""

import datetime as dt
from calendar import monthrange
from itertools import pairwise

import numpy as np

from tests.support import months


def days(count, start=dt.date(2023, 1, 2), step=1):
    return [start + dt.timedelta(step * n) for n in range(count)]


def times(count, minutes, start=dt.datetime(2023, 5, 1)):
    return [start + dt.timedelta(minutes=minutes * n) for n in range(count)]


def twice_a_month(*two):
    return [m.replace(day=min(d, monthrange(m.year, m.month)[1])) for m in months(40) for d in two]


def retail(first_year, years, weeks, opening):
    """Each year starts at `opening(year)`, and its last period takes any 53rd week."""
    before = np.cumsum([0, *np.resize(weeks, 52 * len(weeks) // sum(weeks))])[:-1].tolist()
    return [
        opening(y) + dt.timedelta(weeks=w)
        for y in range(first_year, first_year + years)
        for w in before
    ]


def nrf(year):
    """The National Retail Federation's year starts after the Saturday nearest to 31 January."""
    return next(day for day in days(7, dt.date(year, 1, 29)) if day.weekday() == 6)


def iso(year):
    return dt.date.fromisocalendar(year, 1, 1)


def september(year):
    """The day after the last Saturday of September."""
    return next(day for day in days(7, dt.date(year, 9, 25)) if day.weekday() == 6)


def last_days(starts):
    return [start - dt.timedelta(1) for start in starts]


def shop_hours(time):
    return 9 <= time.hour < {5: 13, 6: 0}.get(time.weekday(), 18)


CALENDARS = {
    "half-hours": (48, times(400, 30)),
    "quarter-hours": (96, times(500, 15)),
    "ten minutes": (144, times(600, 10)),
    "three hours": (8, times(80, 180)),
    "half-hours by their end": (48, times(48 * 5 + 30, 30, dt.datetime(2023, 5, 1, 0, 30))),
    "opening hours": (10, [time for time in times(24 * 12, 60) if 8 <= time.hour < 18]),
    "office hours": (9, [t for t in times(24 * 35, 60) if shop_hours(t) and t.weekday() < 5]),
    "Saturday mornings": (49, [time for time in times(24 * 42, 60) if shop_hours(time)]),
    "Tuesday to Saturday": (5, [day for day in days(90) if 1 <= day.weekday() <= 5]),
    "no Sundays": (6, [day for day in days(90) if day.weekday() < 6]),
    "market days": (2, [day for day in days(250) if day.weekday() in (2, 5)]),
    "fortnights": (26, days(70, dt.date(2021, 1, 8), 14)),
    "1st and 16th": (24, twice_a_month(1, 16)),
    "1st and 15th": (24, twice_a_month(1, 15)),
    "15th and last": (24, twice_a_month(15, 31)),
    "10th and 25th": (24, twice_a_month(10, 25)),
    "four weeks": (13, days(70, step=28)),
    "four weeks of ISO years": (13, retail(2013, 10, [4], iso)),
    "4-4-5": (12, retail(2021, 5, [4, 4, 5], iso)),
    "4-5-4 with 53 weeks": (12, retail(2015, 10, [4, 5, 4], nrf)),
    "5-4-4 by their ends": (12, last_days(retail(2015, 10, [5, 4, 4], september))),
    "13-week quarters": (4, retail(2008, 18, [13], nrf)),
    "52-week years": (1, retail(1960, 65, [52], nrf)),
    "two months": (6, months(60, step=2)),
    "half-years": (2, months(60, 1990, step=6)),
}
"""The period and the dates of each. The last 30 dates are for the forecast to find."""


def readings(seed, day, slip, count=37, apart=1):
    """The dates on which a meter is read: about that day of every month, or of every few."""
    slips = np.random.default_rng(seed).integers(-slip, slip + 1, count).tolist()
    firsts = months(count, 2020, step=apart)
    return [first + dt.timedelta(day - 1 + late) for first, late in zip(firsts, slips, strict=True)]


def used(dates):
    """What a heated house uses from each date to the next."""
    spans = [range(a.toordinal(), b.toordinal()) for a, b in pairwise(dates)]
    return [sum(30 + 12 * np.cos(day * 2 * np.pi / 365.25) for day in span) for span in spans]
