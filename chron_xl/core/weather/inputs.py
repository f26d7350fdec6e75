"""The weather that a user gives, checked and put on the model's scale."""

import numpy as np
from numpy.typing import ArrayLike

from chron_xl.core.airline import padded
from chron_xl.core.arrays import Array, Indices, Mask
from chron_xl.core.errors import BadValueError, DataError, InputError
from chron_xl.core.indexes import require_in_order
from chron_xl.core.weather.design import VARIABLES

_MISSING_CODES = (-9999, -999.9, -999, -99.99, -99.9, 999.9, 9999, 9999.9)
"""What weather services write for a reading that they lack."""
_LEAST_MARGIN = 20.0


def weather_table(series: Array, temperature: ArrayLike, radiation: ArrayLike | None) -> Array:
    """Step × (temperature, ln radiation), over the history and any scenario."""
    require_in_order(temperature, "temperature")
    require_in_order(radiation, "radiation")
    columns = [np.asarray(temperature, dtype=np.float64)]
    if len(coded := np.flatnonzero(np.equal.outer(columns[0], _MISSING_CODES).any(axis=1))):
        raise BadValueError(
            int(coded[0]),
            f"has a temperature of {columns[0][coded[0]]:g}, the usual code for a missing "
            "reading. Empty that cell.",
        )
    if radiation is not None:
        columns.append(_log(np.asarray(radiation, dtype=np.float64)))
    length = max(len(series), *map(len, columns))
    table = np.column_stack([padded(column, length) for column in columns])
    observed = np.flatnonzero(~np.isnan(series))
    for name, column in zip(VARIABLES, table.T, strict=False):
        _require_cover(name, ~np.isnan(column), observed)
    history, scenario = table[: len(series), 0], table[len(series) :, 0]
    if far := _far(scenario, history):
        raise BadValueError(len(series) + far[0], f"has a temperature of {far[1]}")
    return table


def references(
    history: Array, temperature: ArrayLike | None, radiation: ArrayLike | None
) -> dict[int, Array]:
    """The reference climate that is given, by column of the `history` and on its scale."""
    given = {}
    if temperature is not None:
        given[0] = np.asarray(temperature, dtype=np.float64)
        if far := _far(given[0], history[:, 0]):
            raise DataError(f"normal_temperature holds {far[1]}")
    if radiation is not None:
        if history.shape[1] == 1:
            raise InputError("normal_radiation is given without radiation. Give both.")
        column = np.asarray(radiation, dtype=np.float64)
        if (column <= 0).any():
            raise DataError(f"normal_radiation holds {np.nanmin(column):g}: give numbers above 0.")
        given[1] = np.log(column)
    return given


def _require_cover(name: str, known: Mask, observed: Indices) -> None:
    """Gaps are allowed, but weather that stops early, or is mostly absent, is a wrong range."""
    lacking = observed[~known[observed]]
    if 2 * len(lacking) > len(observed):
        raise BadValueError(
            int(lacking[0]),
            f"has no {name}, like most of the values. Select the same rows for both.",
        )
    if not known[observed[-1] :].any():
        raise BadValueError(
            int(lacking[lacking > np.flatnonzero(known)[-1]][0]),
            f"has no {name}, and none follows. Select the same rows for both, or give an estimate "
            f"until the {name} is known.",
        )


def _far(temperature: Array, history: Array) -> tuple[int, str] | None:
    """The first temperature that is outside the history's range by more than its width."""
    if not temperature.size:
        return None
    low, high = np.nanmin(history), np.nanmax(history)
    margin = max(high - low, _LEAST_MARGIN)
    if not len(far := np.flatnonzero((temperature < low - margin) | (temperature > high + margin))):
        return None
    return int(far[0]), (
        f"{temperature[far[0]]:g}, and the history runs from {low:.1f} to {high:.1f}. "
        "Check it and its unit (°C, °F)."
    )


def _log(radiation: Array) -> Array:
    if len(bad := np.flatnonzero(radiation <= 0)):
        raise BadValueError(
            int(bad[0]),
            f"has a radiation of {radiation[bad[0]]:g}: the model takes its logarithm. "
            "Give a number above 0, or leave radiation out.",
        )
    return np.log(radiation)
