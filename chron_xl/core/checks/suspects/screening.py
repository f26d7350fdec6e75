"""A history without its wrong values and past shocks, and brought to its latest level."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from chron_xl.core.arrays import Array, Mask, count
from chron_xl.core.checks.suspects import lasting
from chron_xl.core.checks.suspects.scales import even_power, runs, stray_zeros
from chron_xl.core.checks.suspects.search import SHORTEST_SHIFT, Event, Found, search
from chron_xl.core.numerics.innovations import usual_errors
from chron_xl.core.numerics.power import restore, transform

THRESHOLD = 4.0
"""The t statistic from which a value is set aside."""
SHIFT_THRESHOLD = 5.0
_MATERIAL = 0.15
"""Nothing is set aside that is nearer than this to what was expected, as a logarithm."""
_GROSS = math.log(2.5)
_UNSEASONED = math.log(3.5)
"""The same, while the seasons are not yet known."""
_TRUST = 0.7
"""The weight of a latest value that is barely material. It falls to 0 for a gross one."""
_WINDOW, _LONGEST_PERIOD = 320, 60
_LONGER_CYCLES = {5: 260, 6: 312, 7: 364, 24: 168, 48: 336}


class Finding(NamedTuple):
    """Steps from `start` up to `stop`, their mean, and the mean that the others imply."""

    kind: Literal["wrong", "latest", "shift"]
    start: int
    stop: int
    observed: float
    expected: float
    weight: float = 0.0
    """The share of the difference that is kept."""


class Screening(NamedTuple):
    cleaned: Array
    findings: list[Finding]

    @property
    def replaced(self) -> Mask:
        """The steps that hold an estimate in place of their value."""
        marked = np.zeros(len(self.cleaned), dtype=np.bool_)
        for finding in self.findings:
            marked[finding.start : finding.stop] |= finding.kind != "shift"
        return marked


def screen(
    values: Array,
    period: int,
    cycles: Sequence[int] | None = None,
    known: Array | None = None,
    threshold: float = THRESHOLD,
    shift_threshold: float = SHIFT_THRESHOLD,
) -> Screening:
    """Set aside what is far out of line, large, and not seen again a cycle before or after.

    `cycles` are those longer than the period, by default the year of days and the week of hours.
    The columns of `known` may have any effect. A threshold of 0 leaves that kind alone.
    """
    if count(values) < 6 or not (threshold or shift_threshold) or not np.nanstd(values):
        return Screening(values, [])
    longer = [_LONGER_CYCLES.get(period, 0)] if cycles is None else [*cycles]
    short = period
    if period > _LONGEST_PERIOD:
        short = 7 if 364 <= period <= 366 else 24 if period == 168 else 1
    if count(values) < max(2 * short, short + 6):
        short = 1
    longer = sorted({cycle for cycle in (period, *longer) if cycle > short})
    work = _Work(values, short, longer, stray_zeros(values, period) & bool(threshold))
    work.least = _UNSEASONED if short < period and count(values) < 2 * period else _MATERIAL
    columns = np.empty((len(values), 0)) if known is None else known
    columns = columns / np.maximum(np.abs(columns).max(axis=0), 1e-300)
    thresholds = threshold or math.inf, shift_threshold or math.inf
    for _ in range(3):
        found = work.scan(columns, thresholds)
        if not threshold or not work.bridge(found):
            break
    else:
        found = work.scan(columns, thresholds)
    return work.result(found, threshold)


class _Work:
    def __init__(self, values: Array, period: int, cycles: list[int], zeros: Mask) -> None:
        self.values, self.period, self.cycles = values, period, cycles
        self.zeros = zeros if count(values[~zeros]) >= 6 else np.zeros_like(zeros)
        usual = np.where(self.zeros, np.nan, values)
        self.power, self.gaps = even_power(usual, period), np.isnan(usual)
        self.signed = bool((usual < 0).any())
        self.even = transform(usual, self.power)
        if self.gaps.any():
            steps = np.arange(len(values))
            self.even = np.interp(steps, steps[~self.gaps], self.even[~self.gaps])
        self.bridged = np.zeros_like(zeros)
        self.least = _MATERIAL

    def scan(self, known: Array, thresholds: tuple[float, float]) -> Found:
        """Search windows that overlap, and keep of each what lies away from its cut edges."""
        length, size = len(self.even), max(_WINDOW, 8 * self.period)
        events, surprises, sigmas = [], np.zeros(length), []
        margin, stop = size // 6, length
        while stop > 0:
            last = min(stop + margin, length)
            first = max(last - size, 0)
            start, inside = first and first + margin, slice(first, last)
            if np.count_nonzero(~self.gaps[inside]) >= self.period + 5:
                gaps = self.gaps[inside]
                found = search(self.even[inside], gaps, known[inside], self.period, thresholds)
                surprises[start:stop] = found.surprises[start - first : stop - first]
                sigmas.append(found.sigma)
                for event in found.events:
                    if start <= first + event.start < stop:
                        end = length if event.shift else first + event.stop
                        events.append(event._replace(start=first + event.start, stop=end))
                        if not event.shift:
                            surprises[stop:end] = found.surprises[stop - first : end - first]
            stop = start
        return Found(sorted(events), surprises, float(np.median(sigmas or [math.inf])))

    def bridge(self, found: Found) -> bool:
        """Put the old course in the place of the first large shift that was later undone."""
        for event in found.events:
            if event.shift and self._size(self._shift(event, found)) > 2 * self.least:
                plain = self._plain(found)
                course = lasting.aftermath(event, plain, self.period, self.cycles)[1]
                if len(course) and not self._recurs(event, found):
                    self.even[event.start : event.start + len(course)] = course
                    self.bridged[event.start : event.start + len(course)] = True
                    return True
        return False

    def result(self, found: Found, threshold: float) -> Screening:
        values, length = self.values, len(self.values)
        if not (found.events or self.zeros.any() or self.bridged.any()):
            return Screening(values, [])
        plain = self._plain(found)
        expected = np.where(np.isnan(values), np.nan, restore(plain, self.power))
        noise = restore(plain + found.sigma, self.power) - expected
        wrong = self.bridged.copy()
        for start, stop in runs(self.zeros):
            event = Event(start, stop, False, -float(expected[start:stop].mean()))
            habit = event.size and lasting.recurs(
                event, np.nan_to_num(values), np.zeros(length), self.period, self.cycles
            )
            gap = (expected - values)[start:stop].sum() / math.sqrt(stop - start)
            wrong[start:stop] = gap > threshold / 2 * noise[start:stop].mean() and not habit
        shifts = []
        for event in found.events:
            if not event.size or self._recurs(event, found):
                continue
            if event.shift:
                shifts.append(event)
                continue
            size = self._size(self._finding(event.start, event.stop, expected))
            sure = event.strength >= threshold
            wrong[event.start : event.stop] |= size > max(self.least, 0 if sure else _GROSS)

        cleaned, findings = np.where(wrong, expected, values), []
        for start, stop in runs(wrong & ~np.isnan(values)):
            finding = self._finding(start, stop, expected)
            if stop == length:
                doubt = (self._size(finding) - _MATERIAL) / (_GROSS - _MATERIAL)
                finding = finding._replace(kind="latest", weight=_TRUST * max(1 - doubt, 0))
                cleaned[start:] += finding.weight * (values - expected)[start:]
            findings.append(finding)
        for event in shifts:
            finding = self._shift(event, found)
            if self._size(finding) < self.least:
                continue
            if length - event.start <= SHORTEST_SHIFT and self._size(finding) > 1.5 * _GROSS:
                cleaned[event.start :] = restore(plain[event.start :] - event.size, self.power)
                findings.append(self._finding(event.start, length, cleaned)._replace(kind="latest"))
            elif lasting.aftermath(event, plain, self.period, self.cycles)[0] > 0.5:
                cleaned = self._lifted(cleaned, finding)
                findings.append(finding)
        cleaned[np.isnan(values)] = np.nan
        return Screening(cleaned, sorted(findings, key=lambda finding: finding.start))

    def _plain(self, found: Found) -> Array:
        """The even values, with estimates at the gaps and at the events other than shifts."""
        marked = self.gaps.copy()
        for event in found.events:
            marked[event.start : event.stop] |= not event.shift
        return self.even - marked * found.surprises

    def _recurs(self, event: Event, found: Found) -> bool:
        even = self.even - self.gaps * found.surprises
        return lasting.recurs(event, even, found.surprises * ~self.gaps, self.period, self.cycles)

    def _finding(self, start: int, stop: int, expected: Array) -> Finding:
        seen = start + np.flatnonzero(~np.isnan(self.values[start:stop]))
        means = (float(each[seen].sum()) / max(len(seen), 1) for each in (self.values, expected))
        return Finding("wrong", start, stop, next(means), next(means))

    def _shift(self, event: Event, found: Found) -> Finding:
        after = self._plain(found)[event.start : event.start + max(self.period, 4)]
        now, before = (float(restore(after - by, self.power).mean()) for by in (0, event.size))
        return Finding("shift", event.start, event.stop, now, before)

    def _size(self, finding: Finding) -> float:
        """|ln(observed / expected)|, with a little of the level about then added to both."""
        reach = max(self.period, 6)
        about = slice(max(finding.start - reach, 0), finding.start + reach)
        level = float(np.median(np.abs(restore(self.even[about], self.power)))) or 1e-300
        low, high = sorted((finding.observed, finding.expected))
        return math.log1p((high - low) / (level if self.signed else max(low, 0) + level / 30))

    def _lifted(self, values: Array, shift: Finding) -> Array:
        """The values before a shift at the new level: in proportion, unless a sum fits better."""
        before = np.arange(len(values)) < shift.start
        added = values + before * (shift.observed - shift.expected)
        if self.signed or min(shift.observed, shift.expected) <= 0:
            return added if self.signed else np.maximum(added, 0)
        scaled = values * np.where(before, shift.observed / shift.expected, 1)
        both = np.column_stack([added, scaled])[: shift.start + self.period]
        misses = (usual_errors(both, self.period)[shift.start - len(both) :] ** 2).sum(axis=0)
        return added if misses[0] < misses[1] / 3 and np.nanmin(added) > 0 else scaled
