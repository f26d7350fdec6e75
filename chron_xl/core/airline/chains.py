"""The airline likelihood at a cost that does not grow with the period.

The band of `airline_noise` costs n s² a step of the search, which is slow for a year of days.
Undoing 1 − θB, up to an unknown start, leaves a moving average of order 1 along each season: s
short chains, each with a tridiagonal covariance. The start and each missing value are then
regressors whose coefficients are integrated out (Gómez, Maravall and Peña, 1999).
"""

from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import toeplitz
from scipy.linalg.lapack import dgttrs, dpttrf, dpttrs

from chron_xl.core.airline.noise import Differences
from chron_xl.core.arrays import Array, Indices, Mask

_FLOOR = 1e-60
"""Keeps decaying numbers from becoming subnormal, which processors handle slowly."""
_MOST_MISSING = 3_000
"""Bounds the memory of the missing values' cross-products."""


def suit(differences: Differences) -> bool:
    """Whether chains can be used, which takes a value in every season, and beat the band."""
    length, period = len(differences.present), differences.period
    if differences.regular:
        return len(differences) > 1
    missing = length - int(differences.present.sum())
    if len(differences) != length - missing - period - 1 or missing > _MOST_MISSING:
        return False
    # Nanoseconds a step of the search, as measured. Only their ratio matters.
    cubes = missing**3 / 100 + (length / period) ** 3 / 6 + period**3 / 20
    band = length * differences.width * (20 + differences.width / 50)
    return 300_000 + 100 * length + 25 * missing**2 + cubes < band


class Chains:
    """The cross-products of some columns, weighted by the inverse covariance of the noise."""

    def __init__(self, differences: Differences, levels: Array, mixing: Array) -> None:
        """The columns are the differences of `levels`, times `mixing`."""
        self._mixing = mixing
        present, self._period = differences.present, differences.period
        self._missing = np.flatnonzero(~present)
        self.nuisances = len(self._missing) + 1
        """The number of leading columns that are integrated out."""
        seasons = np.arange(len(present) - self._period) % self._period
        self._order = np.argsort(seasons, kind="stable")
        self._factor = lru_cache(3)(partial(_factor, np.diff(self._order) == self._period))
        if differences.regular:
            self._hold(levels)
            return
        # Any filling gives the same likelihood, but only a plausible one keeps its digits.
        filled = np.where(present[:, None], levels - levels[present].mean(axis=0), 0)
        self._hold(filled)
        rows = self.products(0.5, 0.5)[1][: self.nuisances]
        excess = np.linalg.solve(rows[:, : self.nuisances], rows[:, self.nuisances :])
        filled[self._missing] -= np.linalg.solve(mixing.T, excess[:-1].T).T
        self._hold(filled)

    def _hold(self, levels: Array) -> None:
        table = np.full((len(self._order), 1 + levels.shape[1]), _FLOOR, order="F")
        table[0, 0] = 1
        seasonal = levels[self._period :] - levels[: -self._period]
        table[1:, 1:] += (seasonal[1:] - seasonal[:-1]) @ self._mixing
        # The search moves one theta at a time, so what depends on the other is kept.
        self._chained = lru_cache(3)(partial(_chained, table, self._order))

    def products(self, theta: float, seasonal_theta: float) -> tuple[float, Array]:
        """The logarithm of the chains' determinant, and the cross-products."""
        chained = self._chained(theta)
        pivots, links, log_determinant = self._factor(seasonal_theta)
        weighted, _ = dpttrs(pivots, links, chained.T)
        products = chained @ weighted
        if not len(self._missing):
            return log_determinant, products
        mixed = self._at_missing(weighted, theta)
        length = len(self._order) + self._period
        own = _spike_products(self._missing, length, self._period, theta, seasonal_theta)
        return log_determinant, np.block([[own, mixed], [mixed.T, products]])

    def _at_missing(self, weighted: Array, theta: float) -> Array:
        """The products of a spike at each missing step with the weighted columns."""
        period = self._period
        seasonal = np.zeros((len(weighted) + period, weighted.shape[1]))
        seasonal[self._order + period] = weighted
        seasonal[self._order] -= weighted
        backwards = np.diff(seasonal[::-1], axis=0, prepend=0)
        return _undone(backwards + _FLOOR, theta)[::-1][self._missing]


def _undone(table: Array, theta: float) -> Array:
    """Each column divided by 1 − θB."""
    ones, zeros, unmoved = _identity(len(table))
    undone, _ = dgttrs(zeros - theta, ones, zeros, zeros[1:], unmoved, table)
    return np.asarray(undone)


@lru_cache(maxsize=2)
def _identity(length: int) -> tuple[Array, Array, NDArray[np.int32]]:
    """Its diagonal, what lies beside it, and its pivots."""
    return np.ones(length), np.zeros(length - 1), np.arange(1, length + 1, dtype=np.int32)


def _chained(table: Array, order: Indices, theta: float) -> Array:
    return _undone(table, theta).T.take(order, axis=1)


def _factor(linked: Mask, seasonal_theta: float) -> tuple[Array, Array, float]:
    diagonal = np.full(len(linked) + 1, 1 + seasonal_theta**2)
    pivots, links, _ = dpttrf(diagonal, -seasonal_theta * linked)
    return pivots, links, float(np.log(pivots).sum())


def _spike_products(
    steps: Indices, length: int, period: int, theta: float, seasonal_theta: float
) -> Array:
    """A'PA at these steps, at a cost that does not grow with the length for each entry.

    A = (1 − B)/(1 − θB) is I ⊗ W + C ⊗ uv' on years × seasons: what stays within a year, and what
    is carried to later ones. P is a chain's precision, in each season. The seasons that the last
    year reaches have a longer chain than the others, so there are two such terms.
    """
    years, reached = divmod(length - 1, period)
    years, (year, season) = years + 1, np.divmod(steps, period)
    decay = _powers(theta, period)
    onward, outgoing = (theta - 1) * decay, decay[::-1][season]
    within = np.tril(toeplitz(np.r_[1, onward[:-1]]))
    carried = np.tril(toeplitz(np.r_[0, _powers(theta**period, years - 1)]))
    products, crossing = np.full((len(steps), len(steps)), _FLOOR), np.zeros((len(steps), years))
    for seasons, chain in ((slice(reached + 1), years), (slice(reached + 1, period), years - 1)):
        part, u = within[seasons], onward[seasons]
        if not len(u) or chain < 2:
            continue
        precision = _precision(chain, years, seasonal_theta)
        products += _pick(precision, year) * _pick(part.T @ part, season)
        once = precision @ carried
        crossing += once[year] * (u @ part)[season, None]
        crossing += (carried.T @ once)[year] * (u @ u / 2 * outgoing)[:, None]
    half = crossing.take(year, axis=1) * outgoing
    products += half
    products += half.T
    return products


def _precision(chain: int, size: int, seasonal_theta: float) -> Array:
    """∇'T⁻¹∇ for one season's values, padded with zeros to `size`."""
    changes = (np.eye(size, k=1) - np.eye(size)) * (np.arange(size) < chain - 1)[:, None]
    pivots, links, _ = _factor(np.arange(size - 1) < chain - 2, seasonal_theta)
    weighted, _ = dpttrs(pivots, links, changes + _FLOOR)
    return np.asarray(-np.diff(weighted, axis=0, prepend=0))


def _powers(base: float, count: int) -> Array:
    powers = base ** np.arange(count, dtype=np.float64)
    return np.asarray(powers * (np.abs(powers) > _FLOOR**0.5))


def _pick(matrix: Array, places: Indices) -> Array:
    return matrix.take(places, axis=1).take(places, axis=0)
