"""The kinds of day: weekends, public holidays, bridges, the year's end and summer time."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from chron_xl.core.arrays import Array, Indices, Mask
from chron_xl.core.drivers.calendar_effects import public_holidays
from chron_xl.core.errors import DataError

_EPOCH = dt.date(1970, 1, 1).toordinal()
_SUMMER_TIMES = (((3, 25), (10, 25)), ((3, 8), (11, 1)), ((4, 1), (10, 1)))
"""Clocks change on the first Sunday from these dates in Europe, North America and Australia."""


@dataclass(frozen=True, eq=False)
class DayKinds:
    """What is special about each of some days, given by their ordinals."""

    days: Indices
    country: str | None

    def moved(self, by: int) -> "DayKinds":
        """The days that many days later."""
        return DayKinds(self.days + by, self.country)

    @cached_property
    def _dates(self) -> tuple[Indices, Indices, Indices]:
        dates = (self.days - _EPOCH).astype("datetime64[D]")
        months = dates.astype("datetime64[M]")
        year, month = np.divmod(months.astype(np.intp), 12)
        return year + 1970, month + 1, (dates - months).astype(np.intp) + 1

    @property
    def date_number(self) -> Indices:
        """1225 for 25 December."""
        return 100 * self._dates[1] + self._dates[2]

    @property
    def weekday(self) -> Indices:
        return (self.days - 1) % 7

    @cached_property
    def _known(self) -> dict[int, str]:
        known: dict[int, str] = {}
        if self.country:
            for year in np.unique(self._dates[0]).tolist():
                known |= _holidays(self.country, year)
        return known

    @property
    def names(self) -> list[str]:
        """Each day's holiday, or ""."""
        return [self._known.get(day, "") for day in self.days.tolist()]

    @cached_property
    def holiday(self) -> Mask:
        return np.isin(self.days, list(self._known))

    @cached_property
    def weekend(self) -> Mask:
        return np.isin(self.weekday, _weekend(self.country) if self.country else (5, 6))

    @property
    def off(self) -> Mask:
        return self.weekend | self.holiday

    @property
    def since_christmas(self) -> Indices:
        """Days from 25 December, in December and January; else a large number."""
        _, month, day = self._dates
        return np.where(month == 12, day - 25, np.where(month == 1, day + 6, 99))

    @property
    def year_end(self) -> Mask:
        """24 December to 2 January."""
        return (self.since_christmas >= -1) & (self.since_christmas <= 8)

    def around_holidays(self) -> Array:
        """Day × kind: bridges, eves, morrows, long weekends and the year's end."""
        before, after, work = self.moved(-1), self.moved(1), ~self.off
        beside = before.holiday | after.holiday
        kinds = (
            work & beside & before.off & after.off,
            work & after.holiday,
            work & before.holiday,
            self.weekend & beside,
            self.holiday & before.weekend,
            self.holiday & after.weekend,
            self.year_end,
            self.year_end & work,
        )
        return np.column_stack(kinds).astype(np.float64)

    def summer_times(self) -> Array:
        """Day × rule: whether the day lies between the two changes of the clock."""
        years, place = np.unique(self._dates[0], return_inverse=True)
        columns = []
        for rule in _SUMMER_TIMES:
            firsts = np.array([[dt.date(y, *day).toordinal() for day in rule] for y in years])
            sundays = (firsts + -firsts % 7)[place]
            columns.append((sundays[:, 0] <= self.days) & (self.days < sundays[:, 1]))
        return np.column_stack(columns).astype(np.float64)


def require_known(country: str, first_day: int, last_day: int) -> None:
    """Refuse a country that is unknown, or whose holidays are unknown over all these days."""
    calendar = public_holidays(country)
    first, last = (dt.date.fromordinal(day).year for day in (first_day, last_day))
    if last < calendar.start_year or first > calendar.end_year:
        raise DataError(
            f"The public holidays of {calendar.country} are known from {calendar.start_year} to "
            f"{calendar.end_year}, and the dates run from {first} to {last}. Leave country out."
        )


@lru_cache(maxsize=64)
def _weekend(country: str) -> tuple[int, ...]:
    return tuple(public_holidays(country).weekend)


@lru_cache(maxsize=1024)
def _holidays(country: str, year: int) -> dict[int, str]:
    """By ordinal. A whole country has those of most of its regions: Easter Monday in Britain."""
    from holidays import country_holidays  # slow to import

    named = public_holidays(country)
    if not named.start_year <= year <= named.end_year:
        return {}
    regions = [named.subdiv] if named.subdiv or not named.subdivisions else [*named.subdivisions]
    calendars = [country_holidays(named.country, region, year) for region in regions]
    votes = Counter(day for calendar in calendars for day in calendar)
    names = {day: name for calendar in calendars[::-1] for day, name in calendar.items()}
    names |= country_holidays(named.country, named.subdiv, year)
    return {
        day.toordinal(): name
        for day, name in names.items()
        if 2 * votes[day] > len(calendars) or day in named
    }
