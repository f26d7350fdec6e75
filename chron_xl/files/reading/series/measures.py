"""Whether a series is summed or averaged when it is brought to a longer step."""

import re

import numpy as np

from chron_xl.cells.values import fold
from chron_xl.core.arrays import Array
from chron_xl.files.reading.dataset import ReadOptions
from chron_xl.files.reading.tables.pieces import Piece

_WARMEST = 400
"""In tenths of a degree, as some offices write it."""


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{words})(?![a-z])")


_RATIO = _any_of(
    r"\w*price\w*|prix|\w*preis|\w*prij(?:s|zen)|precio|prezzo|pu|msrp|rrp|rabatt|korting|brennwert|"
    r"unit.?cost|cout unitaire|discount|remise|tarifs?|tariffs?|"
    r"coef\w*|rates?|taux|ratio|%|(?:€|eur|usd|\$|£) ?/ ?\w*"
)
_AMOUNT = _any_of(
    r"[kmgt]?wh|[kmgt]j|n?m3|therms?|degree.days?|degres?.jours?|dju|[hc]dd|sales|ventes?|"
    r"rain(?:fall)?|pluie|precip\w*"
)
_LEVEL = _any_of(
    r"temp|\w*temperatu\w*|t(?:min|max|moy|mean|avg|ext|air|2m)|t ?°|° ?[cf]|deg ?[cf]|celsius|"
    r"fahrenheit|weather|meteo|wind(?:speed|geschw\w*|snelheid|(?![ _](?:gen|prod|on|off)))|vent|"
    r"humid\w*|pressure|pression|dew ?point|"
    r"radiation|rayonnement|irradiance|clouds?|nebulosite|[kmg]?w|kva|puissance|stocks?|inventory|"
    r"index|indice|mean|avg|average|moyenne?|(?:wirk)?leistung|\w*bestand|vermogen|voorraad"
)
_INITIALS = _any_of("t[mnx]k?|tg")
"""Temperatures at a weather office, and else Texas or Togo."""
_METER = _any_of("index|readings?|releves?|zahlerstand|meterstand|cumul\\w*")


def named(piece: Piece, name: str) -> bool:
    """Whether `name` is "all", or the series' name, its heading or one of its keys."""
    labels = piece.heading, *piece.heading.split(" / "), *piece.keys
    names = " / ".join(piece.keys), " / ".join((*piece.keys, piece.heading))
    return fold(name) in ("all", *map(fold, labels), *map(fold, names))


def chosen(piece: Piece, options: ReadOptions) -> bool:
    """Whether the options say what to do with it."""
    return any(named(piece, name) for name in (*options.sums, *options.means))


def averaged(piece: Piece, options: ReadOptions) -> bool:
    """As the options say, or else if its labels name weather, a price, a power or a stock."""
    choices = [(name, False) for name in options.sums] + [(name, True) for name in options.means]
    for name, mean in sorted(choices, key=lambda choice: fold(choice[0]) == "all"):
        if named(piece, name):
            return mean
    for text in (piece.heading, *piece.keys, piece.unit):
        label = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
        for words, mean in (_RATIO, True), (_AMOUNT, False), (_LEVEL, True):
            if words.search(label):
                return mean
        if _INITIALS.search(label) and not (np.abs(piece.values) > _WARMEST).any():
            return True
    return options.repeats == "mean"


def suspicion(values: Array) -> str | None:
    """Why these values, oldest first, look like no quantity to sum, though no heading says so."""
    values = values[~np.isnan(values)]
    rises = np.diff(values)
    if np.count_nonzero(rises) >= 20 and rises.min() >= 0 and len(np.unique(rises.round(6))) > 3:
        return 'Summed, though never falling: {}. If it is a meter\'s index, head it "Index".'
    if -40 < values.min() < 0 and 10 < values.max() < 40 and np.abs(rises).mean() < values.std():
        return "Summed, though much like a temperature: {}. If so, give --mean with the name."
    return None


def is_meter_index(piece: Piece, values: Array, options: ReadOptions) -> bool:
    """Whether `values`, oldest first, never fall under a heading such as "Meter reading"."""
    heading = fold(piece.heading)
    if not _METER.search(heading) or _RATIO.search(heading):
        return False
    rises = np.diff(values[~np.isnan(values)])
    return bool(not chosen(piece, options) and len(rises) > 4 and rises.min() >= 0 and rises.any())
