"""Dourille's models of long-term demand: technical coefficients, and fleets of equipment."""

from chron_xl.core.ceren.fleet import Fleet, run_fleet
from chron_xl.core.ceren.model import (
    MAX_GROWTH,
    MAX_RATE,
    MAX_YEARS,
    Coefficients,
    Past,
    UnitConsumptions,
    ageing,
    alpha_beta,
    consumption_growth,
    lifetimes,
    model_a,
    model_b,
    progress,
    unit_consumptions,
)

__all__ = [
    "MAX_GROWTH",
    "MAX_RATE",
    "MAX_YEARS",
    "Coefficients",
    "Fleet",
    "Past",
    "UnitConsumptions",
    "ageing",
    "alpha_beta",
    "consumption_growth",
    "lifetimes",
    "model_a",
    "model_b",
    "progress",
    "run_fleet",
    "unit_consumptions",
]
