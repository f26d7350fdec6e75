"""Working days and movable feasts, counted over spans of days (Féron, 1964)."""

import datetime as dt
from typing import TYPE_CHECKING

import numpy as np

from chron_xl.core.arrays import Array, Indices, require_choice
from chron_xl.core.errors import DataError, InputError

if TYPE_CHECKING:
    from holidays import HolidayBase

EFFECTS = ("working_days", "easter", "pentecost", "holidays", "days")
FEASTS = {"easter": range(-2, 2), "pentecost": range(48, 51)}
"""In days from Easter Sunday: Good Friday to Easter Monday, and Whit Saturday to Whit Monday."""
ORTHODOX = frozenset({"BG", "BY", "CY", "ET", "GE", "GR", "MD", "ME", "MK", "RO", "RS", "RU", "UA"})
"""The countries that date Easter by the Julian calendar."""


def calendar_effects(
    starts: Indices, ends: Indices, country: str, effects: tuple[str, ...]
) -> dict[str, Array]:
    """Each effect over the days from `starts` up to, but without, `ends` (ordinals of dates).

    A feast gives the share of its days that fall in the span, and the others a number of days.
    `holidays` are the public holidays that do not fall on the country's weekend.
    """
    calendar = public_holidays(country)
    first, last = int(starts.min()), int(ends.max()) - 1
    years = range(dt.date.fromordinal(first).year, dt.date.fromordinal(last).year + 1)
    covered = calendar.start_year <= years[0] and years[-1] <= calendar.end_year
    if not covered and {"working_days", "holidays"} & set(effects):
        raise DataError(
            f"The public holidays of {calendar.country} are known from {calendar.start_year} to "
            f"{calendar.end_year}, and the dates run from {years[0]} to {years[-1]}. "
            "Leave out the other years."
        )
    days = [dt.date.fromordinal(day) for day in range(first, last + 1)]
    counted = {}
    for effect in effects:
        require_choice("effect", effect, *EFFECTS)
        running = np.cumsum([0, *_marks(effect, days, years, calendar)])
        share = len(FEASTS[effect]) if effect in FEASTS else 1
        counted[effect] = (running[ends - first] - running[starts - first]) / share
    return counted


def _marks(effect: str, days: list[dt.date], years: range, calendar: "HolidayBase") -> list[bool]:
    if effect == "working_days":
        return [calendar.is_working_day(day) for day in days]
    if effect == "holidays":
        return [day in calendar and not calendar.is_weekend(day) for day in days]
    if effect == "days":
        return [True] * len(days)
    from dateutil.easter import EASTER_ORTHODOX, EASTER_WESTERN, easter

    sundays = (
        easter(year, EASTER_ORTHODOX if calendar.country in ORTHODOX else EASTER_WESTERN)
        for year in years
    )
    feast = {sunday + dt.timedelta(offset) for sunday in sundays for offset in FEASTS[effect]}
    return [day in feast for day in days]


def public_holidays(country: str) -> "HolidayBase":
    """From a code or an English name, with an optional region: FR, FRA, France, FR-57."""
    import holidays  # slow to import
    from holidays.registry import COUNTRIES

    name, _, region = country.upper().replace(" ", "").partition("-")
    codes = [names[1] for names in COUNTRIES.values() if name in map(str.upper, names)]
    if not codes:
        raise InputError(
            f'country is "{country[:40]}", which is not known. Give its two-letter code, such as '
            '"FR", "BE" or "DE", or a region such as "FR-57".'
        )
    national = holidays.country_holidays(codes[0])
    if not region:
        return national
    regions = {known.upper().replace(" ", ""): known for known in national.subdivisions}
    if region not in regions:
        known = f"use {', '.join(national.subdivisions)}" if regions else "it has none"
        raise InputError(f'country names the region "{region[:40]}" of {codes[0]}: {known[:200]}.')
    return holidays.country_holidays(codes[0], subdiv=regions[region])
