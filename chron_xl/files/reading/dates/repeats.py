"""One value a step, where some steps have several rows."""

from collections.abc import Callable

import numpy as np

from chron_xl.cells.calendar.finding import REPEATED_HOUR
from chron_xl.cells.values import quote
from chron_xl.core.arrays import Array, Indices, Mask
from chron_xl.core.errors import InputError
from chron_xl.files.reading.notes import Notes


def combine(
    steps: Indices,
    values: Array,
    twice: Mask,
    repeats: str | None,
    unit: str,
    label: Callable[[int], str],
    notes: Notes,
) -> Array:
    """The value of each step from 0. `twice` marks the rows of an hour that clocks repeat."""
    size = int(steps.max()) + 1
    present = ~np.isnan(values)
    steps, values, twice = steps[present], values[present], twice[present]
    counts = np.bincount(steps, minlength=size)
    last = np.full(size, np.nan)
    last[steps] = values
    if counts.max() == 1:
        return last
    twice &= counts[steps] > 1
    mean = np.bincount(steps, values, size) / np.where(counts, counts, np.nan)
    if repeats != "last" and twice.any():
        notes.add(REPEATED_HOUR, *map(label, np.unique(steps[twice]).tolist()))
    if repeats:
        notes.add(f"Values that share a date are replaced by their {repeats}.")
        if repeats != "sum":
            return mean if repeats == "mean" else last
        usual = np.bincount(counts[counts > 0]).argmax()
        short = np.flatnonzero((counts > 0) & (counts < usual)).tolist()
        if short and 5 * len(short) < len(counts):
            notes.warn("Sums of fewer values than usual may be too low: {}.", *map(label, short))
        return np.where(counts, np.bincount(steps, values / (1 + twice), size), np.nan)
    if len(clashes := steps[(values != last[steps]) & ~twice]):
        one, other = np.unique(values[steps == clashes.min()])[:2].tolist()
        raise InputError(
            f"The {unit} {label(int(clashes.min()))} comes twice, with {quote(one)} and "
            f"{quote(other)}. Remove one, or give --key with the column that tells them apart, "
            "or --repeats sum, mean or last."
        )
    if len(same := np.unique(steps[(counts[steps] > 1) & ~twice])):
        notes.add("Repeated with the same value, and kept once: {}.", *map(label, same.tolist()))
    last[steps[twice]] = mean[steps[twice]]
    return last
