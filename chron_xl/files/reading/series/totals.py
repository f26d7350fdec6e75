"""Series that are only the total, or the mean, of others in their table."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from chron_xl.core.arrays import Array
from chron_xl.files.reading.dataset import DataSeries
from chron_xl.files.reading.words import is_total


def find_totals(series: Sequence[DataSeries]) -> set[DataSeries]:
    """Those labelled as totals that do add up the others.

    A label is not enough: "Total gas" beside a temperature is the very series to forecast.
    """
    labelled = {one for one in series if any(map(is_total, one.labels))}
    if not labelled:
        return set()
    totals: set[DataSeries] = set()
    for family in _families(series):
        parts = [one for one in family if one not in labelled]
        if not parts or len(parts) == len(family):
            continue
        runs: list[list[DataSeries]] = [[]]
        for one in family:
            runs.append([]) if one in labelled else runs[-1].append(one)
        marked = [one for one in family if one in labelled]
        for index, one in enumerate(marked):
            ends = index in (0, len(marked) - 1)
            neighbours = [runs[index][::-1], runs[index + 1], *([parts] if ends else [])]
            if any(_adds_up(one, run, alone=len(parts) == 1) for run in neighbours):
                totals.add(one)
    return totals


def _families(series: Sequence[DataSeries]) -> Iterator[list[DataSeries]]:
    """Series that share their heading, or all their labels but one."""
    families: dict[Hashable, list[DataSeries]] = defaultdict(list)
    for one in series:
        labels = one.labels
        families["heading", one.heading].append(one)
        families["keys", one.keys].append(one)
        for index in range(len(labels)):
            families[index, *labels[:index], *labels[index + 1 :]].append(one)
    return (family for family in families.values() if len(family) > 1)


def _adds_up(total: DataSeries, run: Sequence[DataSeries], alone: bool) -> bool:
    """Whether it is the sum or the mean of the first few of `run`, up to rounding."""
    known = ~np.isnan(total.values)
    wanted = total.values[known]
    running = np.zeros(len(wanted))
    for count, one in enumerate(run, 1):
        running += np.nan_to_num(_aligned(one, total)[known])
        for candidate in (running, running / count) if count > 1 or alone else ():
            if np.mean(np.abs(candidate - wanted) <= 0.005 * np.abs(wanted)) >= 0.8:
                return True
    return False


def _aligned(one: DataSeries, total: DataSeries) -> Array:
    """The values of `one` at the dates of `total`."""
    shift = one.calendar.start - total.calendar.start if one.calendar and total.calendar else 0
    index = np.arange(len(total.values)) - shift
    inside = (index >= 0) & (index < len(one.values))
    return np.where(inside, one.values.take(index, mode="clip"), np.nan)
