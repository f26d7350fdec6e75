"""Cutting a function's ranges to the cells in use, where blanks cannot change its result.

formualizer spends time on every column of a range, used or not, so 1:1 would cost 16,384 cells.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from chron_xl.files.areas import Area

_EACH_ALONE = """
    AND AVEDEV AVERAGE AVERAGEA CONCAT COUNT COUNTA DEVSQ GEOMEAN HARMEAN KURT LARGE MATCH MAX MAXA
    MEDIAN MIN MINA MODE MODE.SNGL NPV OR PERCENTILE PERCENTILE.EXC PERCENTILE.INC PERCENTRANK
    PRODUCT QUARTILE QUARTILE.EXC QUARTILE.INC RANK RANK.AVG RANK.EQ SKEW SMALL STDEV STDEV.P
    STDEV.S STDEVP SUBTOTAL SUM SUMSQ TRIMMEAN VAR VAR.P VAR.S VARP
"""
_CELL_BY_CELL = """
    AVERAGEIF AVERAGEIFS CORREL COUNTIFS COVAR COVARIANCE.P COVARIANCE.S FORECAST FORECAST.LINEAR
    INTERCEPT MAXIFS MINIFS PEARSON RSQ SLOPE STEYX SUMIF SUMIFS SUMPRODUCT XLOOKUP
"""
_ALONE, _TOGETHER = frozenset(_EACH_ALONE.split()), frozenset(_CELL_BY_CELL.split())
SMALL = 64
"""A range with no more rows or columns than this is not worth cutting."""


def clipped(
    name: str, areas: Sequence[Area], arrays: bool, size: Callable[[str], tuple[int, int]]
) -> list[Area]:
    """The ranges to give to that function in place of these.

    `arrays` says that it is also given computed arrays, which keep their sizes. A cut range ends
    on a blank, so that a function that looks for one still finds it.
    """

    def cut(alike: Sequence[Area], rows: bool = True, columns: bool = True) -> list[Area]:
        height, width = alike[0].height, alike[0].width
        if rows and height > SMALL:
            height = min(height, max(2, *(size(a.sheet)[0] - a.top + 1 for a in alike)))
        if columns and width > SMALL:
            width = min(width, max(2, *(size(a.sheet)[1] - a.left + 1 for a in alike)))
        return [replace(area, height=height, width=width) for area in alike]

    if name in _ALONE:
        return [cut([area])[0] for area in areas]
    if name in ("VLOOKUP", "HLOOKUP"):
        return [cut([area], name == "VLOOKUP", name == "HLOOKUP")[0] for area in areas]
    if name in _TOGETHER and not arrays and len({(a.height, a.width) for a in areas}) == 1:
        return cut(areas)
    return list(areas)
