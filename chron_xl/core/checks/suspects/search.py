"""The stretches of a window that an airline model finds out of line (after Chen and Liu, 1993).

With P the precision matrix of the values z, a stretch x has the effect x'Pz / x'Px, and takes
(x'Pz)² / x'Px off the sum of squares. Running sums of P give that for every stretch at once. One
that reaches the end of the window is a shift, unless it is very short.
"""

import math
from typing import NamedTuple

import numpy as np

from chron_xl.core.airline import Differences, whiten
from chron_xl.core.arrays import Array, Mask

SHORTEST_SHIFT = 3
_THETAS, _SEASONAL_THETAS = (-0.3, 0.1, 0.45, 0.7, 0.9), (0.4, 0.9)
_LONGER = 1.15
"""There are many more stretches than single values, so their threshold is this much higher."""
LATEST = 0.7
"""The latest value is often incomplete, so its threshold is lower. So is a shock's neighbour's."""
_NOTHING = 1e-7
_LEAST_DEGREES = 4


class Event(NamedTuple):
    """The steps from `start` up to, but without, `stop`."""

    start: int
    stop: int
    shift: bool
    size: float = 0.0
    strength: float = 0.0
    """On the scale of a t statistic."""


class Found(NamedTuple):
    events: list[Event]
    surprises: Array
    """Each value less what the others imply, once the events are left out."""
    sigma: float


def noise_factor(differences: Differences, values: Array) -> Array:
    """The airline covariance, from a few, under which the errors are least in absolute size."""
    changes = differences.of(values)
    fits = {}

    def loss(thetas: tuple[float, float]) -> float:
        if thetas not in fits:
            factor = differences.factor(*thetas)
            size = float(np.abs(whiten(factor, changes)).mean()) + 1e-12
            fits[thetas] = round(math.log(size) + float(np.log(factor[0]).mean()), 9), factor
        return fits[thetas][0]

    usual, *others = (0.7, *_SEASONAL_THETAS) if differences.period > 1 else (1.0, 0.9)
    theta = min(_THETAS, key=lambda each: loss((each, usual)))
    return fits[min(((theta, each) for each in (usual, *others)), key=loss)][1]


def search(
    values: Array, gaps: Mask, known: Array, period: int, thresholds: tuple[float, float]
) -> Found:
    """The events, given `known` regressors and the thresholds for a value and for a shift.

    The values at the gaps may be any. The noise is chosen again once the events are out.
    """
    differences = Differences(np.ones(len(values), dtype=np.bool_), period)
    identity = np.eye(len(values))
    changes, free = differences.of(identity), np.hstack([identity[:, gaps], known])
    plain = values
    for again in range(2):
        white = whiten(noise_factor(differences, plain), changes)
        window = _Window(values, white.T @ white, len(differences), period, thresholds)
        effect = window.allow_for(free)
        events, removed, surprises, sigma = window.confirmed(window.candidates())
        if again or not (events or free.size):
            break
        plain = values - removed - free @ (effect @ (values - removed))
    surprises[gaps] = (effect @ (values - removed))[: gaps.sum()]
    return Found(events, surprises, sigma)


class _Window:
    def __init__(
        self,
        values: Array,
        precision: Array,
        degrees: int,
        period: int,
        thresholds: tuple[float, float],
    ) -> None:
        self.values, self.precision = values - values.mean(), precision
        self.degrees, self.period = degrees, period
        self.threshold, self.shift_threshold = thresholds
        self.rounding = (1e-6 * np.abs(self.values).max()) ** 2 + 1e-200

    def allow_for(self, columns: Array) -> Array:
        """Let these columns have any effect. Returns the matrix that estimates it."""
        self.precision, effect, rank = _swept(self.precision, columns)
        self.degrees -= rank
        return effect

    def candidates(self) -> list[Event]:
        """The strongest stretch, again and again, judged against a spread that ignores faults."""
        values, precision, degrees = self.values, self.precision, self.degrees
        length = len(values)
        starts = np.arange(length)[:, None]
        stops = np.minimum(starts + np.arange(1, max(3 * self.period // 2, 12) + 2), length)
        stops[:, -1] = length
        bars = np.where(stops - starts > 1, _LONGER, 1.0) * self.threshold
        bars[(stops == length) & (stops - starts >= SHORTEST_SHIFT)] = self.shift_threshold
        bars[(stops < length) & (stops - starts > length // 3)] = math.inf
        bars[:SHORTEST_SHIFT, -1], bars[-1] = math.inf, LATEST * self.threshold
        odds = self._oddness(starts, stops) if length < 4 * self.period else 1.0
        sums, events = np.zeros((length + 1, length + 1)), list[Event]()
        while degrees > max(_LEAST_DEGREES, self.degrees // 2) and len(events) < 12:
            pulls = precision @ values
            sums[1:, 1:] = precision.cumsum(axis=0).cumsum(axis=1)
            own, running = sums.diagonal(), np.append(0, pulls.cumsum())
            weights = own[starts] + own[stops] - 2 * sums[starts, stops]
            gains = (running[stops] - running[starts]) ** 2 / np.maximum(weights, _NOTHING)
            gains *= weights > _NOTHING
            best = np.unravel_index(
                (odds * gains / bars**2).astype(np.float32).argmax(), bars.shape
            )
            singles = np.sort(gains[weights[:, 0] > _NOTHING, 0])
            variance = (values @ pulls - gains[best]) / (degrees - 1)
            if len(singles):
                variance = min(variance, singles[len(singles) // 2] / 0.455)
            if not gains[best] > bars[best] ** 2 * max(variance, self.rounding):
                break
            start, stop = int(best[0]), int(stops[best])
            events.append(Event(start, stop, stop == length >= start + SHORTEST_SHIFT))
            precision, _, rank = _swept(precision, self._columns(events[-1]))
            degrees -= max(rank, 1)
            if not events[-1].shift and stop - start > 1:
                beside = [step for step in (start - 1, stop) if 0 <= step < length]
                bars[beside, 0] = LATEST * self.threshold
        return events

    def confirmed(self, events: list[Event]) -> tuple[list[Event], Array, Array, float]:
        """The events that hold when all are fitted together, their effect, the surprises and σ."""
        values, events = self.values, _merged(events)
        while True:
            parts = [self._columns(event) for event in events]
            columns = np.hstack([np.empty((len(values), 0)), *parts])
            left, effect, rank = _swept(self.precision, columns)
            sizes, pulls = effect @ values, left @ values
            degrees = max(self.degrees - rank, 1)
            variance = max(float(values @ pulls) / degrees, self.rounding)
            surprises = pulls / np.maximum(left.diagonal(), 1e-3)
            if not events:
                return [], np.zeros(len(values)), surprises, math.sqrt(variance)
            covariance = np.linalg.pinv(columns.T @ self.precision @ columns, 1e-9, True)
            squares = pulls * surprises / variance
            seen = self.precision.diagonal() > _NOTHING
            for event in events:
                if not event.shift:
                    squares[event.start : event.stop] = self.threshold**2 / 2
            ends, margins = np.cumsum([0, *(part.shape[1] for part in parts)]), []
            for place, event in enumerate(events):
                own = slice(ends[place], ends[place + 1])
                gain = sizes[own] @ np.linalg.pinv(covariance[own, own], 1e-9, True) @ sizes[own]
                gain = max(gain / variance / self._unrest(event, squares, seen), 0)
                evidence = degrees * math.log1p(gain / degrees) - len(sizes[own]) + 1
                strength = math.sqrt(max(evidence, 0))
                events[place] = event._replace(size=float(sizes[own].mean()), strength=strength)
                margins.append(strength / self._bar(event))
            if min(margins) >= 1:
                single = np.repeat([not event.shift for event in events], np.diff(ends))
                surprises += columns[:, single] @ sizes[single]
                return events, columns @ sizes, surprises, math.sqrt(variance)
            del events[int(np.argmin(margins))]

    def _bar(self, event: Event) -> float:
        if event.shift:
            return self.shift_threshold
        if event.stop - event.start > 1:
            return _LONGER * self.threshold
        return self.threshold * (LATEST if event.stop == len(self.values) else 1)

    def _unrest(self, event: Event, squares: Array, seen: Mask) -> float:
        """How much more the values vary in that season, or about that time, than on the whole."""
        steps = np.arange(len(squares))
        last = event.start if event.shift else event.stop - 1
        others = seen & ((steps < event.start) | (steps > last))
        season = squares[others & ((steps - event.start) % self.period <= last - event.start)]
        near = squares[others & (steps >= event.start - 10) & (steps <= last + 10)]
        return float(
            max(1, (season.sum() + 3) / (len(season) + 3), (near.sum() + 6) / (len(near) + 6))
        )

    def _oddness(self, starts: np.ndarray, stops: np.ndarray) -> Array:
        """With few periods, a high value and a low one a period away explain the same things.

        The stretch that is farther from the median is then preferred.
        """
        away = np.abs(self.values - np.median(self.values))
        running = np.append(0, np.cumsum(away / (away.max() or 1)))
        return np.asarray(1 + 0.2 * (running[stops] - running[starts]) / (stops - starts))

    def _columns(self, event: Event) -> Array:
        steps = np.arange(len(self.values))[:, None]
        return 1.0 * (steps >= event.start if event.shift else steps == np.arange(*event[:2]))


def _merged(events: list[Event]) -> list[Event]:
    """Stretches that touch are one."""
    merged: list[Event] = []
    for event in sorted(event for event in events if not event.shift):
        if merged and event.start <= merged[-1].stop:
            merged[-1] = merged[-1]._replace(stop=max(event.stop, merged[-1].stop))
        else:
            merged.append(event)
    return merged + [event for event in events if event.shift]


def _swept(precision: Array, columns: Array) -> tuple[Array, Array, int]:
    """P − PX(X'PX)⁻¹X'P, then (X'PX)⁻¹X'P, and the rank of X'PX."""
    if not columns.size:
        return precision, columns.T, 0
    pulled = precision @ columns
    roots, axes = np.linalg.eigh(columns.T @ pulled)
    kept = roots > _NOTHING
    effect = (axes[:, kept] / roots[kept]) @ (pulled @ axes[:, kept]).T
    return precision - pulled @ effect, effect, int(kept.sum())
