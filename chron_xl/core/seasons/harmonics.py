"""Fourier series of a seasonal pattern, and trigonometric interpolation (Féron, 1964)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chron_xl.core.arrays import Array, Indices, as_series, count, magnitude, season_means, seasons
from chron_xl.core.errors import DataError, InputError
from chron_xl.core.limits import MAX_PERIOD
from chron_xl.core.numerics.significance import f_test, is_rounding, within_groups


class Harmonics(NamedTuple):
    """One entry for each harmonic k from 0 to T/2. The measures are of harmonics 0 to k."""

    cosine: Array
    sine: Array
    quality: Array
    """Féron's index I_k: their share of the mean square of the pattern, level included."""
    explained: Array
    """Their share of its variance."""
    p_value: Array
    """Of the F test that the harmonics above k are noise."""
    distance: Array
    """From the pattern: the root mean square of the harmonics above k, by Parseval's identity."""
    period: int

    def curve(self, harmonics: int) -> Array:
        """A_0 + Σ A_k cos(2πkj/T) + B_k sin(2πkj/T) at the seasons j = 1 to T."""
        k = np.arange(harmonics + 1)
        angles = 2 * np.pi * np.outer(np.arange(1, self.period + 1), k) / self.period
        curve: Array = np.cos(angles) @ self.cosine[k] + np.sin(angles) @ self.sine[k]
        return curve

    def needed(self, size: float = 0.05) -> int:
        """The fewest harmonics that leave out only noise; all of them if that is not known."""
        enough = np.flatnonzero(self.p_value >= size)
        return int(enough[0]) if len(enough) else self.period // 2


def harmonics(values: ArrayLike, period: int, first_season: int = 0) -> Harmonics:
    """A_k = (2/T) Σ ŷ_j cos(2πkj/T), and B_k with sines, for the season means ŷ_j (Féron, 1964).

    The factor is 1/T for k = 0 and k = T/2, whose mean square is A², not (A² + B²)/2.
    """
    series = as_series(values)
    scale = magnitude(series)
    series /= scale
    season = seasons(len(series), period, first_season)
    means = season_means(series, season, period)
    if len(empty := np.flatnonzero(np.isnan(means))):
        raise DataError(f"Season {empty[0] + 1} has no value. Give at least one for each season.")
    k = np.arange(period // 2 + 1)
    terms = np.where((k == 0) | (2 * k == period), 1, 2)
    coefficients = terms * np.fft.rfft(np.roll(means, 1)) / period
    squares = np.abs(coefficients) ** 2 / terms
    omitted = np.append(np.cumsum(squares[:0:-1])[::-1], 0.0)
    # T times the harmonic mean of the seasons' sizes: the number of values, if they are equal.
    weight = period / np.mean(1 / np.bincount(season, ~np.isnan(series)))
    noise, degrees = _noise(series, season), count(series) - period - 1
    tests = (
        f_test(weight * rest, period - int(used), noise, degrees)
        for rest, used in zip(omitted, np.cumsum(terms), strict=True)
    )
    return Harmonics(
        scale * coefficients.real,
        -scale * coefficients.imag,
        1 - omitted / (squares.sum() or np.nan),
        1 - omitted / (np.nan if is_rounding(omitted[0], 1) else omitted[0]),
        np.array([test.p_value for test in tests]),
        scale * np.sqrt(omitted),
        period,
    )


def _noise(series: Array, season: Indices) -> float:
    """The sum of squares within seasons, about a linear trend, which would else hide the waves."""
    left = np.nan_to_num(within_groups(series, season))
    time = np.nan_to_num(within_groups(np.arange(len(series)) + 0 * series, season))
    left -= time * (time @ left / (time @ time or 1.0))
    return float(left @ left)


def interpolate(new_times: ArrayLike, values: ArrayLike, times: ArrayLike, period: float) -> Array:
    """The sum of n harmonics that passes through 2n + 1 points of one period (Féron, 1964).

    Through 2n points there are many such sums: this is the one whose last harmonic is smallest.
    A point whose value is NaN is left out.
    """
    known, when = as_series(values), np.asarray(times, dtype=np.float64)
    if known.shape != when.shape:
        raise InputError(f"There are {when.size} times for {len(known)} values. Give one each.")
    if len(undated := np.flatnonzero(np.isnan(when) & ~np.isnan(known))):
        raise InputError(f"Value {undated[0] + 1} has no time. Give it one, or empty its cell.")
    if not period > 0:
        raise DataError(f"period is {period:g}: give a number above 0.")
    when, known = when[~np.isnan(known)], known[~np.isnan(known)]
    if len(known) > MAX_PERIOD:
        raise DataError(f"There are {len(known):,} points: the limit is {MAX_PERIOD:,}.")

    def angles(moments: ArrayLike) -> Array:
        return 2 * np.pi * (np.asarray(moments, dtype=np.float64) % period / period)

    shift, points = angles(when).sum() / 2, len(known)

    def basis(at: Array) -> Array:
        turns = np.outer(at, np.arange((points + 1) // 2))
        last = [] if points % 2 else [np.sin(points // 2 * at - shift)]
        return np.column_stack([np.cos(turns), np.sin(turns[:, 1:]), *last])

    weights, _, rank, _ = np.linalg.lstsq(basis(angles(when)), known, rcond=1e-10)
    if rank < points:
        raise DataError(
            "Two times fall at the same place in the period, or the times crowd into a part of "
            "it. Check period, and keep one value for each place."
        )
    wanted = angles(new_times).ravel()
    parts = np.array_split(wanted, 1 + len(wanted) * points // 1_000_000)  # bounds the memory
    return np.concatenate([basis(part) @ weights for part in parts])
