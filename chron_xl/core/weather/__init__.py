"""Borgard's weather model: `fit`, its groups of months, and the errors of its totals."""

from chron_xl.core.weather.model import Normalized, WeatherFit, fit
from chron_xl.core.weather.seasons import GROUPINGS, Grouping
from chron_xl.core.weather.totals import (
    cumulative_errors,
    forecast_total,
    regional_errors,
    running_error,
)

__all__ = [
    "GROUPINGS",
    "Grouping",
    "Normalized",
    "WeatherFit",
    "cumulative_errors",
    "fit",
    "forecast_total",
    "regional_errors",
    "running_error",
]
