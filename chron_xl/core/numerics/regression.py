"""Ordinary least squares, which names the column at fault when it has no single solution."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from chron_xl.core.arrays import Array
from chron_xl.core.errors import DataError

_COLLINEAR = 1e-9
"""The share of a column's length that the earlier columns must leave unexplained."""


class Solution(NamedTuple):
    """The coefficients, whose covariance is σ² · factor · factorᵀ."""

    coefficients: Array
    factor: Array
    sse: float

    def errors(self, sigma: float) -> Array:
        """The coefficients' standard errors, given that of one observation."""
        errors: Array = sigma * np.linalg.norm(self.factor, axis=1)
        return errors


def triangular_factor(matrix: Array) -> Array:
    """The R of a QR factorisation: its columns have the same cross-products as the matrix's."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def least_squares(design: Array, target: Array, names: Sequence[str]) -> Solution:
    """Minimise |target − design · b|² by QR. `names` are the columns', for the error."""
    rows, width = design.shape
    if rows < width:
        raise DataError(f"{width} parameters cannot be estimated from {rows} values. Give more.")
    lengths = np.linalg.norm(design, axis=0)
    lengths[lengths == 0] = 1
    triangle = triangular_factor(np.column_stack([design / lengths, target]))
    if len(weak := np.flatnonzero(np.abs(triangle.diagonal()[:width]) < _COLLINEAR)):
        raise DataError(
            f'"{names[weak[0]]}" cannot be estimated: over the history it is constant, or repeats '
            "what the model's other terms say. Leave it out, or fix it in params."
        )
    factor = solve_triangular(triangle[:width, :width], np.eye(width)) / lengths[:, None]
    left = triangle[width:, width]
    return Solution(factor @ triangle[:width, width], factor, float(left @ left))
