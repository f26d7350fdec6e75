"""Groups of months that share one weather coefficient (Borgard, 1989, section 2.2)."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import chdtrc

from chron_xl.core.arrays import Array, require_choice
from chron_xl.core.drivers.climate import MONTHS
from chron_xl.core.errors import InputError

Grouping = tuple[str, ...]
"""The name of each month's season, from January."""

GROUPINGS: dict[str, Grouping] = {
    "four": (*["winter"] * 3, *["spring"] * 2, *["summer"] * 3, *["autumn"] * 2, *["winter"] * 2),
    "month": MONTHS,
    "year": ("",) * 12,
}
MERGE_RISK = 0.05


def parameter_name(variable: str, season: str) -> str:
    """`temperature_winter`, or `temperature` for the whole year."""
    return f"{variable}_{season}" if season else variable


def choose(seasons: str | Sequence[str] | None, given: Iterable[str]) -> Grouping | None:
    """The grouping asked for; None if it is to be found in the data.

    When `seasons` is None or "auto", the `given` parameter names settle it if they can.
    """
    if seasons is not None and not isinstance(seasons, str):
        if len(seasons) != 12:
            raise InputError(f"seasons has {len(seasons)} names: give 12, from January.")
        spelling = {str(name).casefold(): str(name) for name in reversed(seasons)}
        return tuple(spelling[str(name).casefold()] for name in seasons)
    require_choice("seasons", seasons or "four", *GROUPINGS, "auto")
    if seasons in GROUPINGS:
        return GROUPINGS[seasons]
    return _named_by(given) or (None if seasons else GROUPINGS["four"])


def merge(months: Sequence[int], coefficients: Array, covariance: Array) -> Grouping:
    """Merge neighbouring groups, the closest first, until all differ at the 5% level.

    `coefficients` holds one for each of `months`, variable after variable. A merger is judged by
    Wald's test on all the variables together. December and January are neighbours.
    """
    groups = [[position] for position in range(len(months))]
    variables = len(coefficients) // len(months)
    # The scaling makes the test the same in any units; an exact fit has only rounding errors.
    scale = np.repeat(np.abs(coefficients).reshape(variables, -1).max(axis=1), len(months))
    scale[scale == 0] = 1
    values = coefficients / scale
    spread = covariance / np.outer(scale, scale) + 1e-14 * np.eye(len(values))
    while len(groups) > 1:
        best = None
        for left in range(len(groups)):
            contrast = np.zeros(len(months))
            contrast[[groups[left - 1][0], groups[left][0]]] = 1, -1
            contrasts = np.kron(np.eye(variables), contrast)
            gap, link = contrasts @ values, contrasts @ spread
            precision = np.linalg.inv(link @ contrasts.T)
            chance = float(chdtrc(variables, gap @ precision @ gap))
            if chance > MERGE_RISK and (best is None or chance > best[0]):
                best = chance, left, link.T @ precision, gap, link
        if best is None:
            break
        _, left, gain, gap, link = best
        values, spread = values - gain @ gap, spread - gain @ link
        groups[left - 1] += groups[left]
        del groups[left]
    if len(groups) == 1:
        return GROUPINGS["year"]
    firsts = sorted(months[group[0]] for group in groups)
    return _runs(
        (first, (then - 1) % 12) for first, then in zip(firsts, np.roll(firsts, -1), strict=True)
    )


def _runs(ends: Iterable[tuple[int, int]]) -> Grouping:
    """Seasons named after their first and last months, such as `nov_mar`; "" for no season."""
    names = [""] * 12
    for first, last in ends:
        for month in range(first, first + (last - first) % 12 + 1):
            names[month % 12] = MONTHS[first] + (f"_{MONTHS[last]}" if last != first else "")
    return tuple(names)


def _named_by(params: Iterable[str]) -> Grouping | None:
    parts = [name.casefold().split("_") for name in params]
    suffixes = [part[1:] for part in parts if part[0] == "temperature"]
    if [] in suffixes:
        return GROUPINGS["year"]
    if any(suffix[0] in GROUPINGS["four"] for suffix in suffixes):
        return GROUPINGS["four"]
    runs = [suffix for suffix in suffixes if set(suffix) <= set(MONTHS)]
    grouping = _runs((MONTHS.index(run[0]), MONTHS.index(run[-1])) for run in runs)
    if all(grouping):
        return grouping
    return MONTHS if runs and all(len(run) == 1 for run in runs) else None
