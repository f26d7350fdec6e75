"""BFGS on the unit cube, on Python floats.

With three unknowns and a pass that takes 0.1 ms, scipy's bookkeeping would double the time.
"""

from collections.abc import Callable
from operator import mul, sub
from typing import NamedTuple

Vector = list[float]
Objective = Callable[[Vector], tuple[float, Callable[[], Vector]]]
"""From a point to its value, and to a function that gives the gradient there if it is needed."""

_MAX_ROUNDS = 200
_ENOUGH = 1e-11
"""The search ends when it expects to gain less than this."""


class Descent(NamedTuple):
    """Where a search ended."""

    value: float
    point: Vector
    converged: bool


def descend(objective: Objective, start: Vector, strides: Vector, rival: Descent) -> Descent:
    """A local minimum, or the `rival` one if that is lower or the search comes down to it.

    The first move is about `strides`. An axis with stride 0 stays put.
    """
    point = start
    value, gradient = objective(point)
    slopes, fresh, converged = gradient(), True, True
    hessian = _first_hessian(slopes, strides)
    for _ in range(_MAX_ROUNDS):
        free = [
            axis
            for axis, (x, slope) in enumerate(zip(point, slopes, strict=True))
            if strides[axis] and (x > 0 or slope < 0) and (x < 1 or slope > 0)
        ]
        move = _move(hessian, slopes, point, free)
        if abs(slope := _dot(move, slopes)) < _ENOUGH:
            break
        ways = zip(point, move, rival.point, strides, strict=True)
        if value > rival.value and all(abs(x + m - r) <= s for x, m, r, s in ways):
            break
        if not (found := _line_search(objective, point, value, move, slope)):
            if fresh:
                break
            hessian, fresh = _first_hessian(slopes, strides), True
            continue
        value, there, new_slopes = found
        _update(hessian, list(map(sub, there, point)), list(map(sub, new_slopes, slopes)))
        point, slopes, fresh = there, new_slopes, False
    else:
        converged = False
    return Descent(value, point, converged) if value < rival.value - 10 * _ENOUGH else rival


def _dot(left: Vector, right: Vector) -> float:
    return float(sum(map(mul, left, right)))


def _first_hessian(slopes: Vector, strides: Vector) -> list[Vector]:
    gain = sum(map(abs, map(mul, slopes, strides))) / len(slopes) + 1e-9
    hessian = [[0.0] * len(slopes) for _ in slopes]
    for axis, stride in enumerate(strides):
        hessian[axis][axis] = gain / (stride or 1) ** 2
    return hessian


def _move(hessian: list[Vector], slopes: Vector, point: Vector, free: list[int]) -> Vector:
    """Down the quadratic model along the `free` axes, each of which stops at its bound."""
    move = [0.0] * len(point)
    while free:
        rows = [[*(hessian[i][j] for j in free), -slopes[i] - _dot(hessian[i], move)] for i in free]
        steps = list(zip(free, _solve(rows), strict=True))
        share, blocked = min(
            (((step > 0) - point[i] - move[i]) / step if step else 1.0, i) for i, step in steps
        )
        for i, step in steps:
            move[i] += min(share, 1) * step
        if share >= 1:
            break
        free = [i for i in free if i != blocked]
    return move


def _solve(rows: list[Vector]) -> Vector:
    """Gauss-Jordan elimination of a positive definite system, its right side in the last column."""
    for i in range(len(rows)):
        pivot = rows[i][i] or 1.0
        top = [entry / pivot for entry in rows[i]]
        rows = [
            top if j == i else [a - row[i] * b for a, b in zip(row, top, strict=True)]
            for j, row in enumerate(rows)
        ]
    return [row[-1] for row in rows]


def _line_search(
    objective: Objective, point: Vector, value: float, move: Vector, slope: float
) -> tuple[float, Vector, Vector] | None:
    """The value, place and gradient of a point along `move` that is clearly lower, if any."""
    share = 1.0
    while -slope * share > _ENOUGH / 100:
        trial = [x + share * step for x, step in zip(point, move, strict=True)]
        trial = [0.0 if x < 1e-14 else 1.0 if x > 1 - 1e-14 else x for x in trial]
        found, gradient = objective(trial)
        if found < value + 1e-4 * share * slope:
            return found, trial, gradient()
        share *= max(0.1, slope * share / (2 * (slope * share + value - found)))
    return None


def _update(hessian: list[Vector], step: Vector, change: Vector) -> None:
    """BFGS with Powell's (1978) damping, which keeps the matrix positive definite."""
    expected = [_dot(row, step) for row in hessian]
    modelled, curvature = _dot(step, expected), _dot(step, change)
    if not modelled > 0:
        return
    if curvature < 0.2 * modelled:
        kept = 0.8 * modelled / (modelled - curvature)
        change = [kept * c + (1 - kept) * e for c, e in zip(change, expected, strict=True)]
        curvature = 0.2 * modelled
    for row, c, e in zip(hessian, change, expected, strict=True):
        for j in range(len(row)):
            row[j] += c * change[j] / curvature - e * expected[j] / modelled
