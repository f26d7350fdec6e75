"""Arguments that come from pandas, whose index may say that their rows are not in time order."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from chron_xl.core.errors import InputError
from chron_xl.core.indexes import in_order, index_dates, require_in_order

_SERIES = ("values", "consumption", "residuals")
_BESIDE = ("temperature", "radiation", "regressors", "driver", "production")


def with_index_dates(
    given: Mapping[str, Any], names: Sequence[str], needs_dates: bool
) -> Mapping[str, object]:
    """The arguments, with the series' index as its dates wherever the order of the rows misleads.

    An index that is in order and has no gap is passed only to a function that `needs_dates`.
    """
    first = names[0]
    if first not in _SERIES:
        return given
    series, undated = given.get(first), given.get("dates") is None
    dates = index_dates(series)
    for name in _BESIDE:
        if (own := index_dates(given.get(name))) is None:
            continue
        if dates is None and undated:
            require_in_order(given[name], name)
        elif dates is not None and not np.array_equal(own[: len(dates)], dates[: len(own)]):
            raise InputError(
                f"{name} and {first} have different dates in their indexes. Give them the same "
                "ones in the same order, or use chron_xl.forecast, which matches them."
            )
    if dates is None or not undated or (in_order(series) and not needs_dates):
        return given
    if "dates" in names:
        return {**given, "dates": dates}
    if "length" in names:  # a moving average takes its dates beside the values
        return {**given, first: list(zip(dates.tolist(), np.ravel(given[first]), strict=False))}
    return given
