"""A fleet of equipment followed vintage by vintage (the conclusion of Dourille, 1963)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chron_xl.core.arrays import Array
from chron_xl.core.ceren.model import MAX_YEARS
from chron_xl.core.errors import DataError, InputError


class Fleet(NamedTuple):
    """The state of the fleet in each year."""

    consumption: Array
    production: Array
    installed: Array
    retired: Array
    unit_consumption: Array
    unit_old: Array
    """Mean unit consumption of the vintages whose size was given."""
    unit_new: Array
    """That of the vintages installed to meet a production."""


def run_fleet(
    installed: ArrayLike,
    unit_consumption: ArrayLike,
    lifetime: ArrayLike,
    ageing: ArrayLike = 0.0,
    production: ArrayLike = (),
) -> Fleet:
    """C_t = Σ_v m_v (z_v + w_{v+1} + … + w_t) over the vintages v in service (Dourille, 1963).

    Vintage v produces m_v a year from year v for its own lifetime; a fraction of a year counts
    in proportion. Where `installed` is NaN or has ended, m_v is what brings the fleet to that
    year's `production`, and any excess is retired early, oldest first.
    """
    given, target = (np.asarray(each, dtype=np.float64).ravel() for each in (installed, production))
    years = max(len(given), len(target))
    if years > MAX_YEARS:
        raise DataError(f"The fleet has {years:,} years: the limit is {MAX_YEARS:,}.")
    given, target = _padded(given, years), _padded(target, years)
    if len(unknown := np.flatnonzero(np.isnan(given) & np.isnan(target))):
        raise InputError(
            f"Year {unknown[0] + 1} has neither installed nor production. Give one of them; "
            "installed is 0 in a year with no new equipment."
        )
    if not np.isnan(target).all() and not np.isnan(given).any():
        raise InputError(
            "production would be ignored, since installed is given in all its years. "
            "Start both ranges on the same row, with production on the rows to come."
        )
    when_new = _by_year("unit_consumption", unit_consumption, years)
    life = _by_year("lifetime", lifetime, years)
    wear = np.cumsum(_by_year("ageing", ageing, years))
    _refuse(given < 0, "installed is below 0 in year {}. Shorten the lifetime to retire equipment.")
    _refuse(target < 0, "production is below 0 in year {}. Give its level, not its change.")
    _refuse(life < 1, "lifetime is under 1 in year {}. Give it in years.")

    planned = np.isnan(given)
    size = np.nan_to_num(given)
    running = np.zeros(years)
    rows = []
    for year in range(years):
        before = running.sum()
        in_service = np.clip(life - (year - np.arange(years)), 0, 1)
        running = np.minimum(running, size * in_service)
        if planned[year]:
            shortfall = target[year] - running.sum()
            size[year] = max(shortfall, 0.0)
            running = np.clip(np.cumsum(running) + min(shortfall, 0.0), 0, running)
        retired = before - running.sum()
        running[year] = size[year]
        unit = when_new + wear[year] - wear
        if (unit[running > 0] <= 0).any():
            raise DataError(
                f"A unit consumption is 0 or less in year {year + 1}. "
                "Check unit_consumption and ageing."
            )
        groups = running, running * ~planned, running * planned
        means = (group @ unit / group.sum() if group.any() else np.nan for group in groups)
        rows.append((running @ unit, running.sum(), size[year], retired, *means))
    return Fleet(*np.array(rows).reshape(years, len(Fleet._fields)).T)


def _padded(values: Array, years: int) -> Array:
    return np.concatenate([values, np.full(years - len(values), np.nan)])


def _by_year(name: str, given: ArrayLike, years: int) -> Array:
    values = np.asarray(given, dtype=np.float64).ravel()
    if len(values) != 1 and len(values) < years:
        raise InputError(
            f"{name} has {len(values)} numbers for {years} years. Give one number, or one a year."
        )
    values = np.resize(values, years)
    _refuse(np.isnan(values), name + " is missing in year {}. Give a number there.")
    return values


def _refuse(wrong: ArrayLike, message: str) -> None:
    if len(years := np.flatnonzero(wrong)):
        raise DataError(message.format(years[0] + 1))
