"""A piece's values laid on a regular calendar, one a step."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chron_xl.cells.calendar import Calendar, Step, read_calendar
from chron_xl.cells.date_text import Grain
from chron_xl.cells.values import quote
from chron_xl.core.arrays import Array, Indices
from chron_xl.core.errors import ChronError, InputError
from chron_xl.files.reading.notes import Notes
from chron_xl.files.reading.tables.pieces import Piece

IGNORE_DATES = "To take the values in the order of the file, give --date-column none."
_ADJECTIVES = dict(zip(Grain, ("yearly", "quarterly", "monthly", "weekly", "daily"), strict=True))
_ENOUGH = 8
"""With fewer dates than this, a series takes the step of its table."""


@dataclass(frozen=True)
class _Placing:
    """Distinct minutes in order, and the step of each on a calendar."""

    minutes: Indices
    steps: Indices
    calendar: Calendar

    @property
    def fill(self) -> float:
        return len(self.steps) / (int(self.steps[-1]) + 1)


class Timelines:
    """Finds calendars, once for all the series that share their dates."""

    def __init__(self, pieces: Sequence[Piece], repeats: str | None, notes: Notes) -> None:
        self._pieces, self._repeats, self._notes = pieces, repeats, notes
        self._known: dict[tuple[int, bytes], tuple[Calendar, Indices] | str] = {}
        self._tables: dict[int, _Placing | str] = {}

    def lay(self, piece: Piece) -> tuple[Array, Calendar | None]:
        """The values, oldest first, with NaN at absent dates. The piece holds a number."""
        if piece.times is None:
            return piece.values, None
        minutes, values, grain = self._finest(piece.times, piece.values)
        key = grain, minutes.tobytes()
        if key not in self._known:
            self._known[key] = self._steps(minutes, grain)
        if isinstance(known := self._known[key], str):
            raise InputError(known)
        calendar, steps = known
        counts = np.bincount(steps)
        laid = np.full(len(counts), np.nan)
        laid[steps] = values
        if len(steps) > np.count_nonzero(counts):
            laid = self._combine(steps, values, calendar)
        return laid, calendar

    def _finest(self, times: Indices, values: Array) -> tuple[Indices, Array, int]:
        """Without the yearly and quarterly rows that offices list among the monthly ones."""
        minutes, grains = times.T
        if grains.min() == grains.max():
            return minutes, values, int(grains[0])
        valued = np.bincount(grains[~np.isnan(values)], minlength=len(Grain) + 1)
        finest = max(Grain, key=lambda grain: (min(valued[grain], 2), grain))
        kept = grains == finest
        days = np.unique(minutes[grains == Grain.DAY])
        if finest >= Grain.MONTH and valued[Grain.MONTH] and np.all(np.diff(days) >= 27 * 1440):
            kept = (grains == Grain.MONTH) | (grains == Grain.DAY)  # months written in two ways
        for grain in np.unique(grains[~kept & ~np.isnan(values)]):
            self._notes.add(
                f"Left out from among the {_ADJECTIVES[finest]} values: the {{}} ones.",
                _ADJECTIVES[Grain(grain)],
            )
        return minutes[kept], values[kept], finest

    def _steps(self, minutes: Indices, grain: int) -> tuple[Calendar, Indices] | str:
        placing = own = self._place(np.unique(minutes), grain)
        if isinstance(own, str) or len(own.steps) < _ENOUGH or own.fill < 0.9:
            # Rows with nothing to report are often omitted, which must not change the step.
            table = self._table(grain)
            if not isinstance(table, str) and np.isin(minutes, table.minutes).all():
                placing = table
        if isinstance(placing, str):
            return placing
        steps = placing.steps[np.searchsorted(placing.minutes, minutes)]
        first = int(steps.min())
        return placing.calendar.shifted(first), steps - first

    def _table(self, grain: int) -> _Placing | str:
        if grain not in self._tables:
            every = [
                p.times[p.times[:, 1] == grain, 0] for p in self._pieces if p.times is not None
            ]
            self._tables[grain] = self._place(np.unique(np.concatenate(every)), grain)
        return self._tables[grain]

    def _place(self, minutes: Indices, grain: int) -> _Placing | str:
        """The calendar of distinct minutes, or why they have none."""
        gap = int(np.median(np.diff(minutes))) if len(minutes) > 1 else 60
        if gap < 50 and not self._repeats:
            return (
                f"The values are {gap} minutes apart, and the shortest step is an hour. Give "
                "--repeats mean (for a power or a temperature) or --repeats sum (for an energy)."
            )
        if gap < 50:
            self._notes.add(f"Values {gap} minutes apart are combined into hours.")
        unit = 60 if gap < 720 else 1440
        starts, members = np.unique(minutes // unit * unit, return_inverse=True)
        moments = [dt.datetime.min + dt.timedelta(minutes=start) for start in starts.tolist()]
        if self._repeats and gap >= 20 * 1440:
            months = [12 * moment.year + moment.month for moment in moments]
            _, firsts, merged = np.unique(months, return_index=True, return_inverse=True)
            moments, members = [moments[first] for first in firsts], merged[members]
        try:
            calendar, steps = read_calendar(moments, plain_years=grain == Grain.YEAR)
        except ChronError as error:
            return _advised(str(error))
        if calendar.step is Step.WEEK:
            moved = [moment for moment in moments if moment.weekday() != calendar.day]
            if 2 * len(moved) > len(moments) and steps[-1] > 1.2 * len(steps):
                return f"The dates are neither weekly nor monthly. {IGNORE_DATES}"
            if moved:
                sentence = "Dates are moved to the usual day of their week: {}."
                self._notes.add(sentence, *map(quote, moved))
        return _Placing(minutes, np.array(steps)[members], calendar)

    def _combine(self, steps: Indices, values: Array, calendar: Calendar) -> Array:
        """One value a step, where some steps have several rows."""
        size = int(steps.max()) + 1
        present = ~np.isnan(values)
        steps, values = steps[present], values[present]
        counts, sums = np.bincount(steps, minlength=size), np.bincount(steps, values, size)
        last = np.full(size, np.nan)
        last[steps] = values
        if counts.max() == 1:
            return last
        if self._repeats:
            self._notes.add(f"Values that share a date are replaced by their {self._repeats}.")
            usual = np.bincount(counts[counts > 0]).argmax()
            short = np.flatnonzero((counts > 0) & (counts < usual)).tolist()
            if self._repeats == "sum" and short and 5 * len(short) < len(counts):
                sentence = "Sums of fewer values than usual may be too low: {}."
                self._notes.add(sentence, *map(calendar.label, short))
            totals = {"sum": sums, "mean": sums / np.maximum(counts, 1), "last": last}
            return np.where(counts > 0, totals[self._repeats], np.nan)
        clashes = np.unique(steps[values != last[steps]]).tolist()
        for step in clashes:
            if counts[step] != 2 or not _clocks_go_back(calendar.date(step)):
                one, other = np.unique(values[steps == step])[:2].tolist()
                raise InputError(
                    f"The {calendar.step.value} {calendar.label(step)} comes twice, with "
                    f"{quote(one)} and {quote(other)}. Remove one, or give --key with the "
                    "column that tells them apart, or --repeats sum, mean or last."
                )
            sentence = "The hour that repeats when clocks go back is given its mean: {}."
            self._notes.add(sentence, calendar.label(step))
            last[step] = sums[step] / 2
        for step in sorted(set(np.flatnonzero(counts > 1).tolist()) - set(clashes)):
            self._notes.add(
                "Repeated with the same value, and kept once: {}.", calendar.label(step)
            )
        return last


def _advised(reason: str) -> str:
    """Why dates have no calendar, with the option that gets round it."""
    if reason.endswith("each month."):
        return f"{reason} To combine them, give --repeats sum, mean or last."
    return reason.replace(": leave the dates out and give the period.", f". {IGNORE_DATES}")


def _clocks_go_back(when: dt.date) -> bool:
    """Whether it is the small hours of a Sunday on which Europe, America or Australia may."""
    if not isinstance(when, dt.datetime) or when.weekday() != 6 or when.hour > 3:
        return False
    return (when.month in (9, 10) and when.day > 23) or (when.month in (4, 11) and when.day < 8)
