"""The regular calendar that a column of dates lies on."""

import datetime as dt
import math
from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import pairwise
from statistics import median_low, mode

from chron_xl.core.errors import DataError, InputError
from chron_xl.core.limits import MAX_LENGTH


class Step(Enum):
    """The time from one value to the next."""

    HOUR = "hour"
    DAY = "day"
    WEEKDAY = "weekday"
    """Monday to Friday."""
    WEEK = "week"
    MONTH = "month"
    QUARTER = "quarter"
    YEAR = "year"


_PERIODS = {
    Step.HOUR: 24,
    Step.DAY: 7,
    Step.WEEKDAY: 5,
    Step.WEEK: 52,
    Step.MONTH: 12,
    Step.QUARTER: 4,
    Step.YEAR: 1,
}
_MONTHS = {Step.MONTH: 1, Step.QUARTER: 3, Step.YEAR: 12}
_MONTH_END = 31


@dataclass(frozen=True)
class Calendar:
    """Maps the steps of a series, counted from 0, to dates and back."""

    step: Step
    start: int
    """The number of step 0, counted from the year 1 (a Monday, for days and hours)."""
    month: int = 0
    """The month within a quarter or year in which the user's dates fall, from 0."""
    day: int = 1
    """Their day of the month (31 for month ends), or their weekday (from 0) for weeks."""
    plain_years: bool = False

    @property
    def period(self) -> int:
        """The usual number of seasons at this step."""
        return _PERIODS[self.step]

    def shifted(self, steps: int) -> "Calendar":
        """The same calendar with step 0 that many steps later."""
        return replace(self, start=self.start + steps)

    def index(self, date: dt.date) -> int:
        """The step that holds `date`."""
        return _ordinal(self.step, date, self.day) - self.start

    def date(self, index: int) -> dt.date:
        """The date of a step, in the habit of the user's dates. Hours give a datetime."""
        number = self.start + int(index)
        try:
            if self.step in _MONTHS:
                year, month = divmod(number * _MONTHS[self.step] + self.month, 12)
                return dt.date(year, month + 1, min(self.day, monthrange(year, month + 1)[1]))
            if self.step is Step.HOUR:
                return dt.datetime.min + dt.timedelta(hours=number)
            if self.step is Step.WEEK:
                number = 7 * number + self.day
            elif self.step is Step.WEEKDAY:
                number = number // 5 * 7 + number % 5
            return dt.date.fromordinal(number + 1)
        except (ValueError, OverflowError):
            raise DataError("The dates run past the year 9999. Shorten the horizon.") from None

    def cell(self, index: int) -> dt.date | float:
        """A step's date as a result shows it: plain years stay plain years."""
        date = self.date(index)
        return float(date.year) if self.plain_years else date

    def label(self, index: int) -> str:
        """A step as a message names it: 2021, 2021-Q2, 2021-05, 2021-05-17."""
        date = self.date(index)
        if self.step is Step.QUARTER:
            return f"{date.year}-Q{(date.month + 2) // 3}"
        return str(date)[: {Step.YEAR: 4, Step.MONTH: 7}.get(self.step, 16)]

    def first_season(self, period: int) -> int:
        """The season of step 0, from 0 for January, the first quarter, Monday or midnight."""
        if self.step is Step.WEEK and period in (52, 53):
            return min(self.date(0).isocalendar().week, period) - 1
        if self.step is Step.DAY and period in (365, 366):
            return min(self.date(0).timetuple().tm_yday, period) - 1
        in_step = self.period > 1 and (self.period % period == 0 or period % self.period == 0)
        return self.start % period if in_step and self.step is not Step.WEEK else 0


def read_calendar(
    moments: Sequence[dt.datetime], *, plain_years: bool = False, skip_weekends: bool = True
) -> tuple[Calendar, list[int]]:
    """The calendar that starts at the earliest of these dates, and the step of each on it.

    With `skip_weekends`, three weeks or more of daily dates without a weekend are weekdays.
    """
    ordered = sorted(set(moments))
    if len(ordered) < 2:
        raise InputError("The dates do not show a step: give at least two different dates.")
    step = Step.YEAR if plain_years else _step(ordered, skip_weekends)
    month, day = 0, 1
    if step in _MONTHS:
        month = mode((moment.month - 1) % _MONTHS[step] for moment in reversed(ordered))
        day = _day_of_month(ordered)
    elif step is Step.WEEK:
        day = mode(moment.weekday() for moment in reversed(ordered))
    numbers = [_ordinal(step, moment, day) for moment in moments]
    calendar = Calendar(step, min(numbers), month, day, plain_years)
    indices = [number - calendar.start for number in numbers]
    _require_regular(calendar, sorted(indices))
    return calendar, indices


def _ordinal(step: Step, date: dt.date, weekday: int) -> int:
    if step in _MONTHS:
        return (12 * date.year + date.month - 1) // _MONTHS[step]
    days = date.toordinal() - 1
    if step is Step.HOUR:
        return 24 * days + (date.hour if isinstance(date, dt.datetime) else 0)
    if step is Step.WEEK:
        return (days - weekday + 3) // 7  # the nearest usual weekday
    if step is Step.WEEKDAY:
        return days // 7 * 5 + min(days % 7, 4)
    return days


def _step(ordered: Sequence[dt.datetime], skip_weekends: bool) -> Step:
    gaps = sorted((later - earlier) / dt.timedelta(days=1) for earlier, later in pairwise(ordered))
    usual = median_low(gaps)
    if usual < 0.75:
        return Step.HOUR
    if usual < 5:
        weekdays = len(ordered) >= 15 and all(moment.weekday() < 5 for moment in ordered)
        return Step.WEEKDAY if weekdays and skip_weekends else Step.DAY
    if usual < 20:
        return Step.WEEK
    # The lower quartile, so that many absent months do not pass for quarters.
    short = gaps[len(gaps) // 4]
    return Step.MONTH if short < 70 else Step.QUARTER if short < 300 else Step.YEAR


def _day_of_month(ordered: Sequence[dt.datetime]) -> int:
    recent = ordered[:-13:-1]
    if all(moment.day == monthrange(moment.year, moment.month)[1] for moment in recent):
        return _MONTH_END
    return mode(moment.day for moment in recent)


def _require_regular(calendar: Calendar, indices: Sequence[int]) -> None:
    gaps = [later - earlier for earlier, later in pairwise(indices)]
    unit = calendar.step.value
    if 0 in gaps:
        raise InputError(
            f"The dates hold the {unit} {calendar.label(indices[gaps.index(0)])} twice. "
            f"Keep one value for each {unit}."
        )
    if (every := math.gcd(*gaps)) > 1 and len(gaps) > 2:
        raise InputError(
            f"The dates are {every} {unit}s apart. Steps are hourly, daily, weekly, monthly, "
            "quarterly or yearly: leave the dates out and give the period."
        )
    widest = max(gaps)
    if indices[-1] >= MAX_LENGTH and widest <= len(indices):
        raise DataError(f"The dates span {indices[-1] + 1:,} steps: the limit is {MAX_LENGTH:,}.")
    if widest > max(3 * len(indices), 2 * calendar.period):
        before = indices[gaps.index(widest)]
        raise InputError(
            f"The dates jump from {calendar.label(before)} to {calendar.label(before + widest)}. "
            "Check those two dates."
        )
