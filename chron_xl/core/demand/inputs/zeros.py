"""Zeros: a regular closure, a true lack of demand, or a reading that is missing."""

from dataclasses import dataclass

import numpy as np

from chron_xl.core.arrays import Array, Indices, Mask
from chron_xl.core.demand.inputs.days import DayKinds
from chron_xl.core.demand.inputs.timeline import Rows, Timeline, row_means

_MOST_DOUBTFUL = 0.25
"""With more unexplained zeros than this share, they are the series' own habit."""


@dataclass(frozen=True, eq=False)
class Closures:
    """The times at which demand has always been 0."""

    timeline: Timeline
    country: str | None
    closed: tuple[Indices, ...]
    """For each way of grouping cells, the groups that are closed."""

    def at(self, rows: Rows) -> Mask:
        """Row × slot."""
        found = np.zeros((len(rows), self.timeline.slots), dtype=bool)
        if any(map(len, self.closed)):
            groupings = _groupings(self.timeline, rows, self.country)
            for groups, closed in zip(groupings, self.closed, strict=True):
                found |= np.isin(groups, closed)
        return found


def sort_zeros(
    timeline: Timeline, rows: Rows, observed: Array, temperature: Array, country: str | None
) -> tuple[Closures, Mask]:
    """The closures, and the other zeros (row × slot) that the temperature does not explain."""
    zero, known = observed == 0, ~np.isnan(observed)
    if not zero.any():
        return Closures(timeline, country, ()), zero
    odd = zero & _usually_busy(np.abs(observed), temperature)
    closed = []
    for place, groups in enumerate(_groupings(timeline, rows, country)):
        # The first grouping is the calendar's own cycle, in which any zero counts.
        counted = odd if place else zero
        seen = np.bincount(groups[known], minlength=groups.max() + 1)
        zeros = np.bincount(groups[counted], minlength=len(seen))
        shut = (seen >= 2) & (zeros >= 0.9 * seen)
        shut[0] = False
        closed.append(np.flatnonzero(shut))
        odd, known = odd & ~shut[groups], known & ~shut[groups]
    habit = odd.sum() > _MOST_DOUBTFUL * known.sum()
    return Closures(timeline, country, tuple(closed)), odd & (not habit)


def _groupings(timeline: Timeline, rows: Rows, country: str | None) -> list[Indices]:
    """Each is row × slot, and numbers its groups from 1: 0 is no group."""
    slots = np.arange(timeline.slots)
    if not timeline.daily:
        season = (rows.phase * timeline.per_year).astype(np.intp)
        return [1 + season[:, None]]
    days = DayKinds(rows.start, country)
    whole_days = days.holiday.astype(np.intp), days.date_number
    week = 1 + rows.weekday[:, None] * len(slots) + slots
    return [week, *(groups[:, None] + 0 * slots for groups in whole_days)]


def _usually_busy(sizes: Array, temperature: Array) -> Mask:
    """Whether a cell's slot is well above 0 on most rows of a like temperature."""
    busy = np.zeros(sizes.shape, dtype=bool)
    order = np.argsort(temperature, kind="stable")
    typical = np.nanquantile(row_means(sizes), 0.75)
    for band in np.array_split(order, max(min(len(order) // 6, 16), 1)):
        known = np.maximum(np.count_nonzero(~np.isnan(sizes[band]), axis=0), 1)
        busy[band] = np.count_nonzero(sizes[band] > 0.15 * typical, axis=0) / known > 0.4
    return busy
