"""Dates that look like numbers: 2024, 202403, 20240315, 03.2024, 2024.25 and Excel's 45366."""

import datetime as dt
import re
from collections.abc import Callable, Collection, Mapping

from chron_xl.cells.dates.serials import from_serial
from chron_xl.cells.dates.stamps import YEARS, Season, Stamp, narrow
from chron_xl.cells.dates.text import Grain

_YEAR = r"(?:1[6-9]|2[0-2])\d\d"
DATE_NUMBER = re.compile(
    rf"{_YEAR}(?:[.,]\d+|\d{{2,3}}|\d{{4}}(?:\d\d){{0,3}})?|\d{{1,3}}[.,]{_YEAR}|"
    rf"[1-7]\d{{4}}(?:[.,]\d+)?|\d{{3,4}}{_YEAR}",
    re.A,
)
_Reading = dict[str, Stamp]


def read_date_numbers(texts: Collection[str], part: str | None, date1904: bool) -> _Reading:
    """The dates of texts that match DATE_NUMBER. `part` is what their heading says they count."""
    stamps: _Reading = {}
    for read in (_serials(date1904), _days, _fractions, _year_and_season(part), _years):
        stamps |= read(texts)
    return stamps


def runs_by_fours(seasons: Collection[tuple[int, int]]) -> bool:
    """Whether these years and numbers go from 1 to 4, and then on to the next year's 1."""
    known = set(seasons)
    return {number for _, number in known} == {1, 2, 3, 4} and any(
        number == 4 and (year + 1, 1) in known for year, number in known
    )


def _year(digits: str) -> Stamp | None:
    return Stamp(dt.datetime(int(digits), 1, 1), Grain.YEAR) if int(digits) in YEARS else None


def _years(texts: Collection[str]) -> _Reading:
    return {text: year for text in texts if len(text) == 4 and (year := _year(text))}


def _serials(date1904: bool) -> Callable[[Collection[str]], _Reading]:
    def read(texts: Collection[str]) -> _Reading:
        numbers = {text: float(text.replace(",", ".")) for text in texts}
        return {
            # Half a second short of the half minute, so that 23:59:59 stays in its day.
            text: Stamp(from_serial(number - 29.5 / 86400, date1904))
            for text, number in numbers.items()
            if 10_000 <= number < 80_000
        }

    return read


def _days(texts: Collection[str]) -> _Reading:
    """20240315 with an optional time, or else 15032024."""
    best: _Reading = {}
    for form in (r"(\d{4})(\d\d)(\d\d)(\d\d)?(\d\d)?(?:\d\d)?", r"(\d\d?)(\d\d)(\d{4})"):
        stamps = {}
        for match in filter(None, map(re.compile(form).fullmatch, texts)):
            parts = [int(digits) for digits in match.groups() if digits]
            year, month, day, hour, minute = (*(parts if parts[0] > 99 else parts[::-1]), 0, 0)[:5]
            try:
                moment = dt.datetime(year, month, day) + dt.timedelta(hours=hour, minutes=minute)
            except ValueError:
                continue
            stamps[match[0]] = Stamp(moment)
        best = max(best, stamps, key=len)
    return best


def _fractions(texts: Collection[str]) -> _Reading:
    """2024.03 as March, 2024.3 as a third quarter, and 2024.25 as R writes April."""
    split = {text: re.split("[.,]", text) for text in texts if re.match(r"\d{4}[.,]", text)}
    if not split:
        return {}
    suffixes = {suffix for _, suffix in split.values()}
    twelfths = [12 * float(f"0.{suffix}") for suffix in suffixes]
    if max(twelfths) > 2 and all(abs(count - round(count)) < 0.07 for count in twelfths):
        split |= {text: [text, "0"] for text in texts if len(text) == 4}
        seasons = {s: Season("month", round(12 * float(f"0.{s}")) + 1) for s in suffixes | {"0"}}
    elif suffixes <= {"1", "2", "3", "4"}:
        seasons = {suffix: Season("quarter", int(suffix)) for suffix in suffixes}
    elif any(len(suffix) > 2 for suffix in suffixes):
        return {}
    else:
        # Stored as a number, 2024.10 loses its zero.
        padded = any(suffix.startswith("0") for suffix in suffixes)
        numbers = {s: int(s.ljust(2, "0") if padded else s) for s in suffixes}
        part = "week" if max(numbers.values()) > 13 else "month"
        seasons = {suffix: Season(part, number) for suffix, number in numbers.items()}
    return _narrowed({text: (year, seasons[suffix]) for text, (year, suffix) in split.items()})


def _year_and_season(named: str | None) -> Callable[[Collection[str]], _Reading]:
    """202403 and SAP's 03.2024, 003.2024 and 2024003: months, unless they run on as weeks do."""

    def read(texts: Collection[str]) -> _Reading:
        found = {}
        fives = [divmod(int(text), 10) for text in texts if len(text) == 5 and text.isdigit()]
        part = "quarter" if runs_by_fours(fives) else named
        for text in texts:
            if match := re.fullmatch(r"(\d{1,3})[.,](\d{4})", text):
                found[text] = match[2], int(match[1])
            elif re.fullmatch(r"\d{4}0?\d\d" if part != "quarter" else r"\d{4}0?[1-4]", text):
                found[text] = text[:4], int(text[4:])
        if runs_by_fours([(int(year), number) for year, number in found.values()]):
            part = named or "quarter"
        late = {number for _, number in found.values() if number > 16}
        kind = part if part in ("week", "quarter") else "week" if len(late) > 1 else "month"
        return _narrowed({text: (year, Season(kind, n)) for text, (year, n) in found.items()})

    return read


def _narrowed(found: Mapping[str, tuple[str, Season]]) -> _Reading:
    stamps = {}
    for text, (digits, season) in found.items():
        year = _year(digits)
        if year and season == ("month", 13):  # the EIA's yearly total
            stamps[text] = year
        elif year and (season.part != "quarter" or season.number < 5):
            try:
                stamp = narrow(year, season)
            except ValueError:
                continue
            if stamp:
                stamps[text] = stamp
    return stamps
