"""The terms of the Buys-Ballot regression: intercept, seasons, trend, harmonics, regressors."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from chron_xl.core.arrays import Array, Indices, season_means
from chron_xl.core.errors import BadValueError, DataError
from chron_xl.core.numerics.regression import triangular_factor
from chron_xl.core.params import numbered


@dataclass(frozen=True, eq=False)
class Terms:
    """The design matrix, whose season columns are never spelt out: a period may be 1,000."""

    period: float
    first_season: float
    harmonics: int
    """Pairs of cosine and sine in place of one coefficient a season; 0 for none."""
    regressors: Mapping[str, Array]

    @property
    def seasons(self) -> int:
        """The number of season coefficients."""
        return 0 if self.harmonics or self.period == 1 else int(self.period)

    @cached_property
    def waves(self) -> list[str]:
        """The harmonic terms. At two steps a cycle the sine is always 0, and is left out."""
        names = [f"{wave}_{k}" for k in range(1, self.harmonics + 1) for wave in ("cos", "sin")]
        return names[:-1] if 2 * self.harmonics == self.period else names

    @cached_property
    def names(self) -> list[str]:
        """The coefficients, in the order of the columns."""
        seasons = numbered("season", self.seasons)
        return ["intercept", *seasons, "slope", *self.waves, *self.regressors]

    def season(self, steps: Indices) -> Indices:
        """The season of each step, from 0."""
        return (steps + int(self.first_season)) % max(self.seasons, 1)

    def variables(self, steps: Indices) -> Array:
        """The columns from `slope` on. Time is 1 at step 0."""
        orders = np.arange(len(self.waves)) // 2 + 1
        angles = np.outer(steps + self.first_season + 1, 2 * np.pi * orders / self.period)
        angles[:, 1::2] -= np.pi / 2
        given = [
            np.where(steps < len(column), column.take(steps, mode="clip"), np.nan)
            for column in self.regressors.values()
        ]
        return np.column_stack([steps + 1.0, np.cos(angles), *given])

    def times(self, steps: Indices, weights: Array) -> Array:
        """The design's rows at `steps`, times a vector or a matrix."""
        product: Array = weights[0] + self.variables(steps) @ weights[1 + self.seasons :]
        return product + weights[1 + self.season(steps)] if self.seasons else product

    def require_regressors(self, steps: Indices) -> None:
        """Refuse a step at which a regressor has no value."""
        columns = self.variables(steps)[:, 1 + len(self.waves) :]
        for name, column in zip(self.regressors, columns.T, strict=True):
            if len(lacking := steps[np.isnan(column)]):
                raise BadValueError(
                    int(lacking[0]),
                    f'cannot be forecast without "{name}". Extend the regressors over the '
                    "horizon, or shorten it.",
                )

    def condensed(self, steps: Indices, target: Array) -> tuple[Array, Array]:
        """A small design and target with the least-squares solution of the full ones.

        One row holds each season's means, and a triangle stands for the departures from them,
        which is how Féron (1964) solves his generalised trend model.
        """
        groups, season = max(self.seasons, 1), self.season(steps)
        table = np.column_stack([self.variables(steps), target])
        means = np.nan_to_num([season_means(column, season, groups) for column in table.T]).T
        between = np.hstack([np.ones((groups, 1)), np.eye(groups, self.seasons), means])
        between *= np.sqrt(np.bincount(season, minlength=groups))[:, None]
        within = triangular_factor(table - means[season])
        rows = np.vstack([between, np.pad(within, ((0, 0), (1 + self.seasons, 0)))])
        return rows[:, :-1], rows[:, -1]

    def free_directions(self, free: NDArray[np.bool_]) -> tuple[Array, list[str]]:
        """The ways in which the `free` coefficients can move while the seasons' sum stays put."""
        directions = np.eye(len(free))
        moving = free.copy()
        if len(seasons := 1 + np.flatnonzero(free[1 : 1 + self.seasons])):
            directions[seasons[-1], seasons] = -1
            moving[seasons[-1]] = False
        return directions[:, moving], [self.names[i] for i in np.flatnonzero(moving)]

    def require_seasons(self, steps: Indices, free: NDArray[np.bool_]) -> None:
        """Refuse a season that is to be estimated and has no value."""
        unseen = np.bincount(self.season(steps), minlength=self.seasons)[: self.seasons] == 0
        if len(empty := np.flatnonzero(unseen & free[1 : 1 + self.seasons])):
            raise DataError(
                f"Season {empty[0] + 1} has no value. Give it one, check the period, "
                "or use harmonics."
            )
