"""Whether a series is summed or averaged when it is brought to a longer step."""

import re

import numpy as np

from chron_xl.cells.values import fold
from chron_xl.core.arrays import Array
from chron_xl.files.reading.dataset import ReadOptions
from chron_xl.files.reading.tables.pieces import Piece


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{words})(?![a-z])")


_RATIO = _any_of(
    r"\w*price\w*|prix|\w*preis|pu|msrp|unit.?cost|cout unitaire|discount|remise|tarifs?|tariffs?|"
    r"coef\w*|rates?|taux|ratio|%|(?:€|eur|usd|\$|£) ?/ ?\w*"
)
_AMOUNT = _any_of(
    r"[kmgt]?wh|[kmgt]j|n?m3|therms?|degree.days?|degres?.jours?|dju|[hc]dd|sales|ventes?|"
    r"rain(?:fall)?|pluie|precip\w*"
)
_LEVEL = _any_of(
    r"temp|temperatur\w*|t(?:min|max|moy|mean|avg|ext|air|2m|m|n|x)|t ?°|° ?[cf]|deg ?[cf]|celsius|"
    r"fahrenheit|weather|meteo|wind ?speed|wind|vent|humid\w*|pressure|pression|dew ?point|"
    r"radiation|rayonnement|irradiance|clouds?|nebulosite|[kmg]?w|kva|puissance|stocks?|inventory|"
    r"index|indice|mean|average|moyenne?"
)
_METER = _any_of("index|readings?|releves?|zahlerstand|cumul\\w*")


def named(piece: Piece, name: str) -> bool:
    """Whether `name` is "all", or the series' name, its heading or one of its keys."""
    labels = piece.heading, *piece.heading.split(" / "), *piece.keys
    names = " / ".join(piece.keys), " / ".join((*piece.keys, piece.heading))
    return fold(name) in ("all", *map(fold, labels), *map(fold, names))


def averaged(piece: Piece, options: ReadOptions) -> bool:
    """As the options say, or else if its labels name weather, a price, a power or a stock."""
    choices = [(name, False) for name in options.sums] + [(name, True) for name in options.means]
    for name, mean in sorted(choices, key=lambda choice: fold(choice[0]) == "all"):
        if named(piece, name):
            return mean
    for label in map(fold, (piece.heading, *piece.keys)):
        for words, mean in (_RATIO, True), (_AMOUNT, False), (_LEVEL, True):
            if words.search(label):
                return mean
    return options.repeats == "mean"


def is_meter_index(piece: Piece, values: Array, options: ReadOptions) -> bool:
    """Whether `values`, oldest first, never fall under a heading such as "Meter reading"."""
    heading = fold(piece.heading)
    if not _METER.search(heading) or _RATIO.search(heading):
        return False
    rises = np.diff(values[~np.isnan(values)])
    chosen = any(named(piece, name) for name in (*options.sums, *options.means))
    return bool(not chosen and len(rises) > 4 and rises.min() >= 0 and rises.any())
