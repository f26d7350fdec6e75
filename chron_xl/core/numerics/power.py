"""The power of a series on which its seasons and errors are even (Box and Cox, 1964)."""

import numpy as np

from chron_xl.core.arrays import Array
from chron_xl.core.numerics.innovations import usual_errors

_POWERS = np.array([1, 0.75, 0.5, 0.25, 0])
_USUAL, _SPREAD = 0.3, 0.3


def transform(values: Array, power: float) -> Array:
    """values^power, or their logarithms for power 0."""
    return values**power if power else np.log(values)


def restore(values: Array, power: float) -> Array:
    """The inverse of `transform`. A root below 0 stands for 0."""
    if power == 1:
        return values
    return np.maximum(values, 0) ** (1 / power) if power else np.exp(values)


def choose_power(values: Array, period: int) -> float:
    """The most probable of 0, ¼, ½, ¾ and 1; always 1 if a value is 0 or less.

    The likelihood is that of an airline model with usual constants, on values divided by their
    geometric mean so that no Jacobian is needed. The prior is normal around 0.3.
    """
    if (values <= 0).any() or np.nanmin(values) == np.nanmax(values):
        return 1.0
    logs = np.log(values)
    ratios = np.exp(logs - np.nanmean(logs))
    table = np.column_stack([transform(ratios, power) / (power or 1) for power in _POWERS])
    errors = usual_errors(table, period)
    if len(errors) < 3:
        return 1.0
    deviances = len(errors) * np.log((errors**2).sum(axis=0) + 1e-20)
    return float(_POWERS[np.argmin(deviances + ((_POWERS - _USUAL) / _SPREAD) ** 2)])
