"""Seasons that change slowly, shrunk towards 0 as far as noise could explain them."""

from typing import NamedTuple

import numpy as np

from chron_xl.core.arrays import Array, count, require_length
from chron_xl.core.numerics.innovations import fading_sum
from chron_xl.core.seasons.decomposition import fill_gaps
from chron_xl.core.seasons.moving_average import moving_average

ROUGHNESS = 1.5
"""The k-th harmonic of a seasonal pattern is expected to have a variance in k^−ROUGHNESS."""
USUAL_MEMORY = 0.7
_MEMORIES = (0.5, 0.65, 0.8, 0.9, 0.95, 0.98)
_CYCLES_TO_CHOOSE = 30
_DOUBT = 6
"""Half of a swell is believed when the seasons' variance is this many times the noise's."""
_SIGNAL_RATIOS = np.exp(np.linspace(-4, 12, 33))


class Profile(NamedTuple):
    """An additive seasonal component."""

    history: Array
    """Aligned with the series."""
    future: Array
    """One period, starting with the step after the series."""
    memory: float
    leverage: float
    """The mean weight of a value in its own seasonal effect."""
    swell: float = 0.0
    """By what share the coming swings are expected to exceed those of `future`."""

    def at(self, steps: Array) -> Array:
        """The seasonal effect at steps of the series or after it."""
        index, length = steps.astype(int), len(self.history)
        ahead = self.future[(index - length) % len(self.future)]
        past = self.history[np.minimum(index, length - 1)]
        return np.asarray(np.where(index < length, past, ahead))


def seasonal_profile(values: Array, period: int, memory: float | None = None) -> Profile:
    """Each season's mean departure from the centred moving average, in each cycle.

    A cycle k periods away has the weight memory^k. Harmonics are then shrunk by their
    signal-to-noise ratio, in the spirit of Miller and Williams (2003).
    """
    if period == 1:
        return Profile(np.zeros(len(values)), np.zeros(1), 1.0, 0.0)
    require_length(values, 2 * period, f"Finding {period} seasonal effects")
    departures = values - _trend(fill_gaps(values, period), period)
    table = np.concatenate([np.full(-len(values) % period, np.nan), departures])
    table = table.reshape(-1, period)
    present, table = 1.0 * ~np.isnan(table), np.nan_to_num(table)
    if memory is None:
        memory = _best_memory(table, present)
    weight = _nearby_sum(present, memory) + 1e-300
    means = _nearby_sum(table, memory) / weight
    leverage = float(np.mean(1 / weight[present > 0]))
    noise = ((table - means) * present).ravel()
    own = _nearby_sum(present, memory**2) / np.maximum(weight, 1e-100) ** 2
    share = float(np.mean(own[present > 0]))
    variance = float(noise @ noise) / count(values) / max(1 - 2 * leverage + share, 0.1)

    spectrum = np.fft.rfft(means)
    spectrum[:, 0] = 0
    gains = np.ones(period // 2)
    if variance > 1e-24 * np.mean(table**2):
        rho = float(np.clip(noise[1:] @ noise[:-1] / (noise @ noise), 0, 0.8))
        power = np.mean(np.abs(spectrum[:, 1:]) ** 2, axis=0) / period
        gains = _gains(power / (variance * share), rho, period)
    spectrum[:, 1:] *= gains
    effects = np.fft.irfft(spectrum, period)
    history, swell = effects.ravel()[-len(values) :], _swell(table, present, effects)
    return Profile(history, effects[-1], memory, leverage * gains.mean(), swell)


def _swell(table: Array, present: Array, effects: Array) -> float:
    """The last cycle's excess swing, shrunk for noise and kept as far as past swings lasted.

    A growing resort keeps its larger summer, but a cold winter says nothing of the next.
    """
    misses, last = (table - effects) * present, effects[-1]
    noise = _DOUBT * len(last) * np.sum(misses**2) / present.sum()
    swings = (misses + effects) @ effects.mean(axis=0)
    swings -= swings.mean()
    if not (swings.any() and (size := last**2 @ present[-1] + noise)):
        return 0.0
    swings /= np.abs(swings).max()
    lasting = np.clip(1.5 * (swings[1:] @ swings[:-1]) / (swings @ swings), 0, 1)
    return float(lasting * (misses[-1] @ last) / size)


def _trend(values: Array, period: int) -> Array:
    """The centred moving average, carried to both ends at its mean slope."""
    trend = moving_average(values, period)
    first, last = period // 2, len(values) - 1 - period // 2
    slope = (trend[last] - trend[first]) / (last - first)
    steps = np.arange(len(values))
    inside = np.clip(steps, first, last)
    extended: Array = trend[inside] + slope * (steps - inside)
    return extended


def _nearby_sum(table: Array, memory: float) -> Array:
    """For each row i, Σ_j memory^|i − j| · row j."""
    return fading_sum(table, memory) + fading_sum(table[::-1], memory)[::-1] - table


def _best_memory(table: Array, present: Array) -> float:
    """With many cycles, the memory with which the others best predict each value."""
    if len(table) < _CYCLES_TO_CHOOSE:
        return USUAL_MEMORY

    def error(memory: float) -> float:
        others = np.maximum(_nearby_sum(present, memory) - present, 1e-9)
        misses = np.abs(table - (_nearby_sum(table, memory) - table) / others)
        return round(float(np.sum(misses * present) / (np.abs(table).sum() or 1)), 9)

    return min(_MEMORIES, key=error)


def _gains(power: Array, rho: float, period: int) -> Array:
    """signal / (signal + noise) for each harmonic, averaged over how strong the seasons may be.

    `power` is in units of its error under white noise; the noise is AR(1) with `rho`.
    """
    orders = np.arange(1.0, len(power) + 1)
    noise = (1 - rho**2) / (1 + rho**2 - 2 * rho * np.cos(2 * np.pi * orders / period))
    signal = _SIGNAL_RATIOS[:, None] * orders**-ROUGHNESS
    loglik = -(np.log(signal + noise) + power / (signal + noise)).sum(axis=1)
    odds = np.exp(loglik - loglik.max())
    pooled = odds @ (signal / (signal + noise)) / odds.sum()
    # A harmonic far above the noise is kept whatever the others are.
    gains: Array = np.maximum(pooled, 1 - 6 * noise / np.maximum(power, 1e-9))
    return gains
