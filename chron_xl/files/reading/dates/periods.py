"""Rows that give both the first and the last day of their period, as bills do."""

from collections.abc import Callable

import numpy as np

from chron_xl.cells.calendar import Calendar
from chron_xl.cells.calendar.finding import Placing, place
from chron_xl.cells.calendar.gathering import Spans
from chron_xl.cells.calendar.readings import usual_step
from chron_xl.cells.calendar.steps import DAY, written
from chron_xl.core.arrays import Array, Indices
from chron_xl.core.errors import ChronError
from chron_xl.files.reading.notes import Notes


def given_spans(minutes: Indices, days: Indices, values: Array) -> Spans:
    """The periods of rows dated by their first day, or by their last if `days` is negative."""
    starts = minutes // DAY * DAY + DAY * np.where(days < 0, days + 1, 0)
    return Spans(starts, starts + DAY * np.abs(days), values)


def are_steps(spans: Spans, minutes: Indices, placing: Placing) -> bool:
    """Whether each period is one whole step of the calendar that its date lies on."""
    calendar, steps, _ = placing
    starts, ends = calendar.spans(steps)
    alike = np.abs((spans.ends - spans.starts) / (ends - starts) - 1) < 0.12
    on_time = calendar.stamps(steps) == minutes // DAY * DAY
    return bool((on_time & (alike | (calendar.weeks is not None))).all())


def without_parts(spans: Spans, where: Callable[[int], str] | None, notes: Notes) -> Spans:
    """Without the periods that lie within another, as a week does that is cut at the new year."""
    rows = np.flatnonzero(~np.isnan(spans.values))
    rows = rows[np.lexsort((-spans.ends[rows], spans.starts[rows]))]
    within = np.r_[False, spans.ends[rows][1:] <= np.maximum.accumulate(spans.ends[rows])[:-1]]
    for row in rows[within].tolist():
        period = f"{written(spans.starts[row])} to {written(spans.ends[row] - DAY)}"
        notes.warn(
            "Left out, as only part of a period that another row covers: {}.",
            f"{where(row)} ({period})" if where else period,
        )
    rows = rows[~within]
    return Spans(spans.starts[rows], spans.ends[rows], spans.values[rows])


def usual_calendar(spans: Spans) -> Calendar:
    """The calendar on which most of the periods start; or else plain weeks, months or quarters."""
    try:
        calendar, steps, _ = place(spans.starts, repeats=True)
        if np.mean(calendar.stamps(steps) == spans.starts) >= 0.7 and calendar.per_week <= 1:
            return calendar
    except ChronError:
        pass
    return Calendar(usual_step(spans), 0)
