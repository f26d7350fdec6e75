"""Points in time as a file writes them, their parts, and how regularly they follow each other."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chron_xl.cells.calendar.steps import minute_of
from chron_xl.cells.date_text import MONTHS, QUARTER_FORMS, WEEK_FORM, Grain
from chron_xl.cells.values import fold
from chron_xl.core.arrays import Indices
from chron_xl.files.reading.area import Raw
from chron_xl.files.reading.notes import Notes

YEARS = range(1600, 2201)
CLOCK = (
    r"(?P<hour>\d\d?)(?::|h|(?= ?[ap]m))(?P<minute>\d\d)?(?::\d\d(?:[.,]\d+)?)? ?(?P<half>[ap]m)?"
)
_CLOCK = re.compile(rf"{CLOCK}(?: ?- ?\d\d?[:h][\d:]*)?", re.A)
_SEASONS = [
    re.compile(form, re.A)
    for form in (
        *QUARTER_FORMS,
        WEEK_FORM,
        r"s ?(?P<week>\d\d?)",
        r"(?:m|mois|month) ?(?P<month>\d\d?)",
        r"(?:\d\d? ?[-._ ] ?)?(?P<name>[a-z]+)\.?",
        r"(?:h|he|hr|hour|heure) ?(?P<hour>\d\d?)",
    )
]
_MOST = {"quarter": 4, "month": 12, "week": 53, "day": 31, "hour": 25}
_TRAILER = re.compile(
    r"(?: ?(?:\*+|\([a-z\d. ]{1,12}\)|\[[a-z\d ]{1,12}\])| [per]|(?<=\d{4})[per])+$"
)
_TYPESET = str.maketrans("–‑‐", "---", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾")
_STEP_DAYS = {1: 1, 3: 1, 7: 7} | {
    days: usual for usual in (30, 91, 182, 365) for days in range(usual - 2, usual + 3)
}


class Stamp(NamedTuple):
    """The start of a period."""

    moment: dt.datetime
    grain: Grain = Grain.DAY
    offset: int | None = None
    """Minutes ahead of UTC, where the file says."""
    days: int = 0
    """The days from first to last, where the file gives both; negative if `moment` is the last."""


class Season(NamedTuple):
    """A place within a year, a month or a day."""

    part: str
    """quarter, month, week, day, hour or minute (from midnight)."""
    number: int


_NAMED = {name: Season("month", month) for name, month in MONTHS.items()} | {
    name: Season("quarter", quarter) for quarter, name in enumerate(("i", "ii", "iii", "iv"), 1)
}


def as_times(stamps: Sequence[Stamp | None]) -> Indices:
    """One row a stamp: its minute from the year 1 (-1 if there is none), its grain and its days."""
    times = {s: (minute_of(s.moment), int(s.grain), s.days) for s in set(stamps) if s}
    return np.array([times[stamp] if stamp else (-1, 0, 0) for stamp in stamps], dtype=np.intp)


def tidy(text: str) -> str:
    """Folded, and without a footnote or a flag such as "(p)"."""
    if len(text) >= 80:
        return ""
    return _TRAILER.sub("", fold(text if text.isascii() else text.translate(_TYPESET))).lstrip("'")


def clock_minutes(match: re.Match[str]) -> int | None:
    """Minutes from midnight, for a match of CLOCK. 24:00 is the end of the day."""
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    return 60 * hour + minute if minute < 60 and 60 * hour + minute <= 1440 else None


@lru_cache(maxsize=4096)
def read_season(cell: Raw, part: str | None = None) -> Season | None:
    """The season that "févr.", "T1", "W05" or "08:00" names; for a bare number, one of `part`."""
    text = tidy(cell) if isinstance(cell, str) else f"{cell:g}" if isinstance(cell, float) else ""
    if part == "hour" and isinstance(cell, float) and 0 < cell < 1:
        return Season("minute", round(1440 * cell))
    if part in _MOST and (bare := re.fullmatch(r"(\d{1,3})(?:[.,]0+)?", text, re.A)):
        return _within(part, int(bare[1]))
    if clock := _CLOCK.fullmatch(text):
        minutes = clock_minutes(clock)
        return None if minutes is None else Season("minute", minutes)
    for form in _SEASONS:
        if match := form.fullmatch(text):
            ((key, value),) = match.groupdict().items()
            return _NAMED.get(value) if key == "name" else _within(key, int(value))
    return None


def from_midnight(seasons: Sequence[Season | None]) -> list[Season | None]:
    """Numbered hours as minutes. Hours 1 to 24 count from the hour that starts at midnight."""
    hours = {season.number for season in seasons if season and season.part == "hour"}
    first = 1 if 24 in hours and 0 not in hours else 0
    return [
        Season("minute", 60 * (min(season.number, 24) - first))
        if season and season.part == "hour"
        else season
        for season in seasons
    ]


def day_opening(minutes: Sequence[int]) -> int:
    """The minute at which a day starts, given its times in order: 360 for a gas day from 06:00."""
    falls = [later for earlier, later in pairwise(minutes) if later < earlier]
    wraps = len(falls) == 1 and len(minutes) > 3 and minutes[-1] < minutes[0]
    return minutes[0] if wraps else 0


def past_midnight(season: Season, opening: int) -> Season:
    """A time of a day that starts at `opening`, counted from the midnight before that."""
    early = season.part == "minute" and season.number < opening
    return Season("minute", season.number + 1440) if early else season


def note_opening(opening: int, notes: Notes) -> None:
    if opening:
        time = f"{opening // 60:02}:{opening % 60:02}"
        notes.add(f"Each day starts at {time}: its earlier hours are dated the next day.")


def narrow(stamp: Stamp, season: Season) -> Stamp | None:
    """That season of a year, a month or a day; None if it has no such season."""
    moment, (part, number) = stamp.moment, season
    try:
        if part == "minute":
            day = dt.datetime(moment.year, moment.month, moment.day)
            return stamp._replace(moment=day + dt.timedelta(minutes=number))
        if part == "day":
            return Stamp(moment.replace(day=number))
        if part == "week":
            return Stamp(dt.datetime.fromisocalendar(moment.year, number, 1), Grain.WEEK)
    except ValueError:
        return None
    if part == "quarter":
        return Stamp(dt.datetime(moment.year, 3 * number - 2, 1), Grain.QUARTER)
    return Stamp(dt.datetime(moment.year, number, 1), Grain.MONTH)


def parts_within(grain: Grain) -> tuple[str, ...]:
    """The kinds of season that divide a period of this grain, finest first."""
    return {
        Grain.YEAR: ("week", "month", "quarter"),
        Grain.QUARTER: ("month",),
        Grain.MONTH: ("day",),
        Grain.DAY: ("minute", "hour"),
    }.get(grain, ())


def smoothness(moments: Iterable[dt.datetime]) -> float:
    """The share of these moments, each taken once, that lie one usual step from the one before."""
    steps: Counter[int] = Counter()
    gaps = Counter(later - earlier for earlier, later in pairwise(dict.fromkeys(moments)))
    for gap, count in gaps.items():
        seconds = gap.total_seconds()
        step = 24 if abs(seconds) <= 3600 else _STEP_DAYS.get(round(abs(seconds) / 86400), 0)
        steps[step if seconds > 0 else -step] += count
    return max((steps[step] for step in steps if step), default=0) / max(steps.total(), 1)


def _within(part: str, number: int) -> Season | None:
    return Season(part, number) if (part != "hour") <= number <= _MOST[part] else None
