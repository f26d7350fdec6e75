"""A piece's values laid on a calendar, one a step: its own step, or the one that is asked for."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from chron_xl.cells.calendar import Calendar, Step, clocks, readings
from chron_xl.cells.calendar.finding import Placing, UnevenDates, place
from chron_xl.cells.calendar.gathering import Spans, gather, on_calendar, target
from chron_xl.cells.calendar.steps import DAY, written
from chron_xl.cells.date_text import Grain
from chron_xl.cells.dates.stamps import CLOSING
from chron_xl.cells.values import quote
from chron_xl.core.arrays import Array, Indices
from chron_xl.core.errors import ChronError, InputError
from chron_xl.core.remarks import Note
from chron_xl.files.reading.dataset import ReadOptions
from chron_xl.files.reading.dates import periods
from chron_xl.files.reading.dates.measures import averaged, names_meter
from chron_xl.files.reading.dates.repeats import combine
from chron_xl.files.reading.notes import Notes
from chron_xl.files.reading.tables.pieces import Piece

IGNORE_DATES = "To take the values in the order of the file, give --date-column none."
_ADJECTIVES = dict(zip(Grain, ("yearly", "quarterly", "monthly", "weekly", "daily"), strict=True))
_ENOUGH = 8
"""With fewer dates than this, a series takes the step of its table."""
_Laid = tuple[Array, Calendar]


class Timelines:
    """Finds calendars, once for all the series that share their dates."""

    def __init__(
        self,
        pieces: Sequence[Piece],
        repeats: str | None,
        notes: Notes,
        options: ReadOptions | None = None,
    ) -> None:
        self._pieces, self._repeats, self._notes = pieces, repeats, notes
        self._options = options or ReadOptions()
        self._step = Step(self._options.step) if self._options.step else None
        self._known: dict[tuple[int, bytes], Placing | ChronError] = {}
        self._tables: dict[int, tuple[Indices, Placing | ChronError]] = {}

    def lay(self, piece: Piece) -> tuple[Array, Calendar | None]:
        """The values, oldest first, with NaN at absent dates. The piece holds a number."""
        if piece.times is None:
            if self._step:
                raise InputError("It has no dates, which a step needs. Leave the step out.")
            return piece.values, None
        if piece.times.shape[1] == 2:
            piece = replace(piece, times=np.c_[piece.times, 0 * piece.times[:, 0]])
        piece = self._finest(piece)
        assert piece.times is not None
        minutes, grain, closing = piece.times[:, 0], piece.times[0, 1], piece.times[0, -1] < 0
        if (key := (grain, minutes.tobytes())) not in self._known:
            self._known[key] = self._placing(minutes, grain)
        placing = self._known[key]
        if (
            (self._step or self._repeats)
            and self._has_times(minutes)
            and (self._step or np.median(np.diff(np.unique(minutes))) < 50)
        ):
            return self._by_the_clock(piece, minutes, placing, closing)
        if billed := self._bills(piece, piece.times, placing):
            return billed
        if isinstance(placing, ChronError):
            return self._events(piece, minutes, placing)
        calendar, steps, notes = placing
        self._say(notes)
        values = self._combined(steps, minutes, piece.values, calendar)
        if closing and (calendar.weeks or calendar.minutes > DAY or calendar.has_times):
            calendar = replace(calendar, closing=True)
        if calendar.closing and calendar.has_times and calendar.minutes < 60:
            self._notes.add(f"Each {calendar.unit} is dated by its start.")
            calendar = replace(calendar.shifted(-1), closing=False)
        return self._stepped(piece, values, calendar) if self._step else (values, calendar)

    def _say(self, notes: Iterable[Note]) -> None:
        for warning, text in notes:
            sentence, colon, items = text.partition(": ")
            listed = colon and items[0].isdigit()  # so that many series make one line
            said = (f"{sentence}: {{}}.", items[:-1]) if listed else (text,)
            (self._notes.warn if warning else self._notes.add)(*said)

    def _finest(self, piece: Piece) -> Piece:
        """Without the yearly and quarterly rows that offices list among the monthly ones."""
        assert piece.times is not None
        minutes, grains, values = piece.times[:, 0], piece.times[:, 1], piece.values
        if grains.min() == grains.max():
            return piece
        valued = np.bincount(grains[~np.isnan(values)], minlength=len(Grain) + 1)
        finest = max(Grain, key=lambda grain: (min(valued[grain], 2), grain))
        kept = grains == finest
        days = np.unique(minutes[grains == Grain.DAY])
        if finest >= Grain.MONTH and valued[Grain.MONTH] and np.all(np.diff(days) >= 27 * DAY):
            kept = (grains == Grain.MONTH) | (grains == Grain.DAY)  # months written in two ways
        for grain in np.unique(grains[~kept & ~np.isnan(values)]):
            self._notes.add(
                f"Left out from among the {_ADJECTIVES[finest]} values: the {{}} ones.",
                _ADJECTIVES[Grain(grain)],
            )
        times = piece.times[kept]
        times[:, 1] = finest
        return replace(piece, values=values[kept], times=times, where=None)

    @staticmethod
    def _has_times(minutes: Indices) -> bool:
        gaps = np.diff(np.unique(minutes))
        return bool(len(gaps) and np.median(gaps) < 0.75 * DAY)

    def _placing(self, minutes: Indices, grain: int) -> Placing | ChronError:
        own = self._place(minutes, grain)
        if not isinstance(own, ChronError):
            count = len(np.unique(own.steps))
            plain = own.calendar.step in (Step.WEEK, Step.MONTH, Step.QUARTER, Step.YEAR)
            full = count >= _ENOUGH and count >= 0.9 * (own.steps.max() + 1)
            if full and (plain or own.calendar.per_week > 1):
                return own
        # Rows with nothing to report are often omitted, which must not change the step.
        if grain not in self._tables:
            times = (piece.times for piece in self._pieces if piece.times is not None)
            every = np.unique(np.concatenate([t[t[:, 1] == grain, 0] for t in times]))
            self._tables[grain] = every, self._place(every, grain)
        every, table = self._tables[grain]
        if isinstance(table, ChronError) or not np.isin(minutes, every).all():
            return own
        steps = table.steps[np.searchsorted(every, minutes)]
        first = int(steps.min())
        return Placing(table.calendar.shifted(first), steps - first, table.notes)

    def _place(self, minutes: Indices, grain: int) -> Placing | ChronError:
        expected = self._options.expected_step or self._step
        try:
            return place(minutes, plain_years=grain == Grain.YEAR, repeats=True, expected=expected)
        except ChronError as error:
            return error

    def _combined(self, steps: Indices, minutes: Indices, values: Array, on: Calendar) -> Array:
        laid = np.full(steps.max() + 1, np.nan)
        laid[steps] = values
        if np.bincount(steps).max() == 1:
            return laid
        twice = clocks.repeated_by_clocks(minutes) & on.has_times
        return combine(steps, values, twice, self._repeats, on.unit, on.label, self._notes)

    def _by_the_clock(
        self, piece: Piece, minutes: Indices, placing: Placing | ChronError, closing: bool
    ) -> _Laid:
        """Values within the day, brought to the step asked for, or else to hours."""
        distinct, members = np.unique(minutes, return_inverse=True)
        size = clocks.clock_size(distinct)
        lengths = clocks.sizes(distinct, size)
        starts = distinct
        if closing or clocks.ends_intervals(distinct):
            starts = distinct - np.r_[lengths[0], lengths[:-1]]
            lengths = distinct - starts
            first = f"{written(distinct[0])} is dated {written(starts[0])}"
            self._notes.add(f"The stamps end their interval, which is dated by its start: {first}.")
        twice = clocks.repeated_by_clocks(minutes)
        if not self._step:
            self._notes.add(f"Values {size} minutes apart are combined into hours.")
            if isinstance(hourly := self._place(starts // 60 * 60, Grain.DAY), ChronError):
                raise _advised(hourly)
            calendar, steps, notes = hourly
            self._say(notes if not calendar.closing else ())
            how = self._repeats, calendar.unit, calendar.label, self._notes
            return combine(steps[members], piece.values, twice, *how), replace(
                calendar, closing=False
            )
        if isinstance(placing, UnevenDates):
            calendar = clocks.clock_calendar(int(lengths.max()))
        elif isinstance(placing, ChronError):
            return self._events(piece, minutes, placing)
        elif len(np.unique(placing.steps)) < len(distinct) and not clocks.change_of_size(
            distinct, size
        ):
            return self._events(piece, minutes, UnevenDates())
        else:
            calendar = replace(placing.calendar, closing=False)
            self._say(note for note in placing.notes if "end their" not in note.text)
        told = self._notes if self._step is Step.HOUR or not twice.any() else Notes()
        values = combine(
            members,
            piece.values,
            twice,
            self._repeats,
            "time",
            lambda n: written(distinct[n]),
            told,
        )
        rows = np.r_[np.arange(len(distinct)), np.unique(members[twice])]
        starts = starts // lengths * lengths
        return self._gathered(
            piece, Spans(starts[rows], (starts + lengths)[rows], values[rows], calendar)
        )

    def _bills(self, piece: Piece, times: Indices, placing: Placing | ChronError) -> _Laid | None:
        """The values shared out by the day, if they are for periods that are not steps."""
        minutes, days = times[:, 0], times[:, -1]
        known = None if isinstance(placing, ChronError) else placing
        if days.all() and days[0] != CLOSING:
            spans = periods.given_spans(minutes, days, piece.values)
            if (
                known
                and periods.are_steps(spans, minutes, known)
                and (not self._step or known.calendar.weeks or known.calendar.minutes)
            ):
                return None
            spans = periods.without_parts(self._distinct(spans), piece.where, self._notes)
            calendar, said = periods.usual_calendar(spans), readings.sharing(spans)
        elif known or isinstance(placing, UnevenDates):
            bills = readings.find_bills(minutes, piece.values, known.calendar if known else None)
            if not bills:
                return None
            spans, said = bills.spans, bills.sharing
            calendar = Calendar(readings.usual_step(spans), 0)
        else:
            return None
        calendar = Calendar(self._step, 0) if self._step else calendar
        longest = (spans.ends - spans.starts).max() / DAY * calendar.per_week / 7
        if longest > 2:
            self._notes.warn(f"{said} The longer ones hide how their {calendar.unit}s differ.")
        else:
            self._notes.add(said)
        return self._gathered(piece, spans, calendar)

    def _distinct(self, spans: Spans) -> Spans:
        """With one value for each period, on the last of its rows."""
        bounds = np.c_[spans.starts, spans.ends]
        distinct, members = np.unique(bounds, axis=0, return_inverse=True)
        members, never = members.ravel(), np.zeros(len(bounds), dtype=np.bool_)
        how = self._repeats, "period from", lambda n: written(distinct[n, 0]), self._notes
        rows = np.zeros(len(distinct), dtype=np.intp)
        rows[members] = np.arange(len(members))
        values = np.full(len(members), np.nan)
        values[rows] = combine(members, spans.values, never, *how)
        return replace(spans, values=values)

    def _events(self, piece: Piece, minutes: Indices, error: ChronError) -> _Laid:
        """Values at dates that lie on no calendar, each counted in the step that holds it."""
        monthly = self._repeats and np.median(np.diff(np.unique(minutes))) >= 20 * DAY
        if not (isinstance(error, UnevenDates) and (self._step or monthly)):
            if self._step and "not a known step" in str(error):
                return self._events(piece, minutes, UnevenDates())
            raise _advised(error, self._has_times(minutes))
        calendar = Calendar(self._step or Step.MONTH, 0)
        self._notes.warn(
            f"The dates are uneven. Each value counts wholly for the {calendar.unit} of its date, "
            f"and a {calendar.unit} without one has a sum of 0."
        )
        size = 1 if calendar.has_times else DAY
        starts = minutes // size * size
        return self._gathered(
            piece, Spans(starts, starts + size, piece.values, events=True), calendar
        )

    def _stepped(self, piece: Piece, values: Array, calendar: Calendar) -> _Laid:
        """A regular series at the step that is asked for."""
        steps, present = np.arange(len(values)), values[~np.isnan(values)]
        rising = len(present) > 5 and np.diff(present).min() >= 0 and present[-1] > present[0]
        if rising and names_meter(piece) and not self._options.sums and not self._options.means:
            bills = readings.from_index(calendar.stamps(steps), values)
            self._notes.warn(
                f"{bills.meaning} If they are not, give --sum or --mean with their name."
            )
            return self._gathered(piece, bills.spans)
        if calendar.step is self._step or (calendar.minutes == DAY and self._step is Step.DAY):
            return values, calendar
        if calendar.weeks or calendar.minutes > DAY or calendar.step is Step.HALF_MONTH:
            self._notes.add(
                f"Each {calendar.unit} is taken to {'end' if calendar.closing else 'start'} on its "
                "date, and is shared out by the day where it straddles two steps."
            )
        return self._gathered(piece, on_calendar(calendar, steps, values))

    def _gathered(self, piece: Piece, spans: Spans, calendar: Calendar | None = None) -> _Laid:
        if calendar is None:
            assert self._step
            calendar = target(self._step, spans)
        mean = averaged(piece, self._options)
        values, calendar, notes = gather(spans, calendar).whole("mean" if mean else "sum")
        done, other = ("Averaged", "sum") if mean else ("Summed", "mean")
        self._notes.add(
            f"{done} by {calendar.unit}: {{}}. For the {other}, give --{other} with the name.",
            quote(piece.heading or " / ".join(piece.keys)),
        )
        self._say(notes)
        return values, calendar


def _advised(error: ChronError, timed: bool = True) -> InputError:
    """Why dates have no calendar, with the option that gets round it."""
    reason = str(error).replace(": leave the dates out and give the period.", f". {IGNORE_DATES}")
    if isinstance(error, UnevenDates) and timed:
        reason += " Give --step hour."
    elif isinstance(error, UnevenDates):
        reason += (
            " The values do not follow those lengths, as bills would. To count each for the month "
            "of its date, give --step month."
        )
    return InputError(reason)
