"""The model behind AUTO_FORECAST, which chooses for the user. `fit` is the way in."""

from chron_xl.core.auto.model import (
    LINE_LEAST,
    LINE_PERIODS,
    MAX_HISTORY,
    MEMBERS,
    PARAMS,
    RECENT_SHARE,
    WIDENING,
    AutoFit,
    Member,
    fit,
)

__all__ = [
    "LINE_LEAST",
    "LINE_PERIODS",
    "MAX_HISTORY",
    "MEMBERS",
    "PARAMS",
    "RECENT_SHARE",
    "WIDENING",
    "AutoFit",
    "Member",
    "fit",
]
