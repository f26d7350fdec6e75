"""Dates written as text, in ISO spelling or with the names of their months."""

import datetime as dt
import re
from collections.abc import Iterable
from enum import IntEnum

from chron_xl.cells.values import fold, quote
from chron_xl.core.errors import InputError

_MONTH_NAMES = (
    "january janvier jan janv januari januar janner enero gennaio",
    "february fevrier feb fev fevr februari februar febrero febbraio",
    "march mars mar maart mrt marz mrz marzo",
    "april avril apr avr abril aprile",
    "may mai mei mayo maggio",
    "june juin jun juni junio giugno",
    "july juillet jul juil juill juli julio luglio",
    "august aout aug aou augustus agosto",
    "september septembre sep sept septiembre settembre",
    "october octobre oct oktober okt octubre ottobre",
    "november novembre nov noviembre",
    "december decembre dec dezember dez diciembre dicembre",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
"""Each folded month name and abbreviation, with its number."""


class Grain(IntEnum):
    """How finely a date is written: 2024-03 names a month, and 2024-03-01 a day."""

    YEAR = 1
    QUARTER = 2
    MONTH = 3
    WEEK = 4
    DAY = 5


_QUARTER_WORD = r"(?:q|t|kw|qtr|quarter|trim|trimestre|quartal|kwartaal)\.?"
QUARTER_FORMS = (
    rf"{_QUARTER_WORD} ?0?(?P<quarter>[1-4])",
    rf"(?P<quarter>[1-4])(?:er|e|eme|st|nd|rd|th|\.)? ?{_QUARTER_WORD}",
)
WEEK_FORM = r"(?:w|wk|week|sem|semaine|woche)\.? ?(?P<week>\d\d?)"

_Y, _SEP = r"(?P<year>\d{4})", r"[-/._ ]"
_GAP = r"(?:[-/._ :]|, | - )?"
_NAME = r"(?P<name>[a-z]+)\.?"
_DAY = r"(?P<day>\d\d?)(?:er|st|nd|rd|th)?"
_TIME = r"(?:[ t](?P<hour>\d\d?)[:h](?P<minute>\d\d)?(?::\d\d(?:\.\d+)?)?z?)?"
_FORMS = [
    re.compile(form, re.A)
    for form in (
        rf"{_Y}{_SEP}(?P<month>\d\d?){_SEP}(?P<day>\d\d?){_TIME}",
        rf"{_Y}(?:{_SEP}| - |:|{_SEP}?mm?)(?P<month>\d\d?)",
        rf"m?(?P<month>\d\d?)(?:{_SEP}| - ){_Y}",
        *(rf"{_Y}{_GAP}{form}" for form in (*QUARTER_FORMS, WEEK_FORM, _NAME)),
        *(rf"{form}{_GAP}{_Y}" for form in (*QUARTER_FORMS, _NAME)),
        rf"{WEEK_FORM}{_SEP}{_Y}",
        rf"{_DAY}(?:{_SEP}|\. )?{_NAME}{_GAP}{_Y}{_TIME}",
        rf"{_NAME}{_SEP}{_DAY}(?:{_SEP}|, ?){_Y}{_TIME}",
        rf"{_Y}{_SEP}{_NAME}{_SEP}{_DAY}{_TIME}",
        _Y,
    )
]
_EITHER_ORDER = re.compile(rf"(?P<one>\d\d?)[-/.](?P<two>\d\d?)[-/.]{_Y}{_TIME}", re.A)
_GRAINS = {
    "day": Grain.DAY,
    "week": Grain.WEEK,
    "month": Grain.MONTH,
    "name": Grain.MONTH,
    "quarter": Grain.QUARTER,
    "year": Grain.YEAR,
}


def parse_date(text: str, day_first: bool) -> dt.datetime | None:
    """The start of the day, week, month, quarter or year that `text` names, or None."""
    period = parse_period(text, day_first)
    return period[0] if period else None


def parse_period(text: str, day_first: bool) -> tuple[dt.datetime, Grain] | None:
    """The start of the period that `text` names and its kind, or None."""
    folded = fold(text)
    if match := _EITHER_ORDER.fullmatch(folded):
        day, month = ("one", "two") if day_first else ("two", "one")
        parts = match.groupdict() | {"day": match[day], "month": match[month]}
    elif match := next(filter(None, (form.fullmatch(folded) for form in _FORMS)), None):
        parts = match.groupdict()
    else:
        return None
    moment = _moment(parts)
    return (moment, next(_GRAINS[key] for key in _GRAINS if key in parts)) if moment else None


def is_date(text: str) -> bool:
    """Whether `text` is a date in either order of day and month."""
    return parse_date(text, True) is not None or parse_date(text, False) is not None


def day_comes_first(texts: Iterable[str]) -> bool:
    """Whether a column writes 01/02/2024 for 1 February. The whole column settles it."""
    matches = [match for text in texts if (match := _EITHER_ORDER.fullmatch(fold(text)))]
    day_first = next((match[0] for match in matches if int(match["one"]) > 12), None)
    month_first = next((match[0] for match in matches if int(match["two"]) > 12), None)
    if day_first and month_first:
        raise InputError(
            f"{quote(day_first)} has the day first and {quote(month_first)} the month first. "
            "Write all the dates the same way."
        )
    if day_first or month_first:
        return bool(day_first)
    doubtful = next((match[0] for match in matches if int(match["one"]) != int(match["two"])), None)
    if doubtful is None:
        return True
    # Over several years, the part that never changes is the day: nobody keeps only early January.
    ones, twos, years = ({int(match[part]) for match in matches} for part in ("one", "two", "year"))
    if len(years) > 1 and (len(ones) == 1) != (len(twos) == 1):
        return len(ones) == 1
    raise InputError(
        f"{quote(doubtful)} could have the day or the month first. "
        "Convert the text to dates, or write the year first."
    )


def _moment(parts: dict[str, str | None]) -> dt.datetime | None:
    number = {key: int(part) for key, part in parts.items() if part and key != "name"}
    if name := parts.get("name"):
        number["month"] = MONTHS.get(name, 0)
    try:
        if "week" in number:
            return dt.datetime.fromisocalendar(number["year"], number["week"], 1)
        month = number.get("month", 3 * number.get("quarter", 1) - 2)
        return dt.datetime(
            number["year"],
            month,
            number.get("day", 1),
            number.get("hour", 0),
            number.get("minute", 0),
        )
    except ValueError:
        return None
