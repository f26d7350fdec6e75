"""`gathering` in numpy's dates, for Python programs."""

from typing import NamedTuple

import numpy as np

from chron_xl.cells.calendar.clocks import clock_calendar
from chron_xl.cells.calendar.gathering import gather, on_calendar, target
from chron_xl.cells.calendar.model import Calendar
from chron_xl.cells.calendar.steps import DAY, Moments, Step, as_minutes
from chron_xl.core.arrays import Array


class Resampled(NamedTuple):
    """One entry a period, from the first with a reading to the last."""

    start: Moments
    total: Array
    """NaN for a period with no reading."""
    readings: Array
    expected: Array


def resample(moments: Moments, values: Array, spacing: str | int, step: str) -> Resampled:
    """Sum readings by `step`. They are `spacing` apart: minutes, "weekday" or a step."""
    minutes = as_minutes(moments)
    if isinstance(spacing, int):
        calendar = clock_calendar(spacing)
    else:
        calendar = Calendar(
            Step(spacing), 0, day=int(np.min(minutes)) // DAY % 7 if spacing == "week" else 1
        )
    spans = on_calendar(calendar, calendar.indices(minutes), values)
    found = gather(spans, target(Step(step), spans))
    return Resampled(
        found.calendar.dates(len(found.total)), found.total, found.readings, found.expected
    )
