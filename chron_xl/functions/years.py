"""The steps of a series, gathered by calendar year."""

from collections.abc import Iterator

import numpy as np

from chron_xl.cells.series import Series
from chron_xl.core.arrays import Array, Indices
from chron_xl.core.errors import InputError


def years(series: Series, start: int, stop: int) -> Iterator[tuple[int, Indices]]:
    """Each year that meets these steps, with all of its own steps.

    The years of an undated years × seasons table are numbered from 1.
    """
    calendar, width = series.calendar, series.layout.table_period

    def year_of(step: int) -> int:
        if calendar:
            return calendar.counted(step).year
        if not width:
            raise InputError('Totals by year need dates. Give them, or show "total".')
        return (step - int(series.steps[0])) // width + 1

    step = start
    while year_of(step - 1) == year_of(start):
        step -= 1
    while step < stop:
        first, year = step, year_of(step)
        while year_of(step) == year:
            step += 1
        yield year, np.arange(first, step)


def known(values: Array, steps: Indices) -> Indices:
    """Those of the steps that have a value."""
    inside = steps[(steps >= 0) & (steps < len(values))]
    return inside[~np.isnan(values[inside])]
