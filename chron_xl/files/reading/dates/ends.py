"""Tables that say when each period ends: "From" and "To", or "Week ending"."""

import re
from collections.abc import Sequence

from chron_xl.cells.dates.stamps import CLOSING, Stamp
from chron_xl.cells.dates.text import Grain
from chron_xl.files.reading.area import Raw
from chron_xl.files.reading.words import words

_START = re.compile(r"\b(?:start\w*|begin\w*|debut|vanaf)\b|\b(?:from|du|vo[nm]|van)$")
_END = re.compile(
    r"\b(?:end(?:s|ing|ed|e|datum)?|eind(?:e|datum)?|fin|w e)\b|\b(?:to|au|bis|tot|t m|tot en met)$"
)
_MOSTLY = 0.7
Stamps = list[Stamp | None]


def names_start(title: Raw) -> bool:
    return bool(_START.search(words(title)))


def names_end(title: Raw) -> bool:
    return bool(_END.search(words(title)))


def names_bound(title: Raw) -> bool:
    """Whether it could head the first or the last day of periods, and says nothing else."""
    return any(form.fullmatch(words(title)) for form in (_START, _END))


def between(stamps: Stamps, others: Stamps, said: bool) -> Stamps | None:
    """With their `days`, if `others` are their other ends, as the headings may have `said`."""
    pairs = list(zip(stamps, others, strict=True))
    one, other = next(pair for pair in pairs if pair[0])
    if not (one and other and one.grain == other.grain == Grain.DAY) or one.days:
        return None
    if not abs(other.moment - one.moment).days:
        return None
    return _tiled(stamps, [(b.moment - a.moment).days if a and b else 0 for a, b in pairs], said)


def alone(stamps: Stamps, closing: bool) -> Stamps:
    """With the `days` of their own text, or marked if their heading has them `closing`."""
    first = next(filter(None, stamps))
    if first.grain != Grain.DAY:
        return stamps
    if first.days:
        apart = [stamp.days - 1 if stamp else 0 for stamp in stamps]
        return _tiled(stamps, apart, said=True) or _bare(stamps)
    return _bare(stamps, CLOSING) if closing else stamps


def _bare(stamps: Stamps, days: int = 0) -> Stamps:
    return [stamp and stamp._replace(days=days) for stamp in stamps]


def _tiled(stamps: Stamps, apart: Sequence[int], said: bool) -> Stamps | None:
    """The stamps with their days, if most periods start where another ends, or the day after.

    `apart` has the days from each stamp to its other end. Only what is `said` to be periods may
    overlap, as the bills of several sites do.
    """
    bounds = {
        tuple(sorted((stamp.moment.toordinal(), stamp.moment.toordinal() + days)))
        for stamp, days in zip(stamps, apart, strict=True)
        if stamp
    }
    whole = max(end for _, end in bounds) - min(bounds)[0]
    days = sum(end - start for start, end in bounds)
    crowded = days < 2 * len(bounds) if said else days > 1.2 * whole or len(bounds) > whole / 2
    if min(apart) < 0 < max(apart) or len(bounds) < 2 or crowded:
        return None
    starts = {start for start, _ in bounds}
    ends = sorted(end for _, end in bounds)[:-1]
    inclusive, exclusive = (sum(end + gap in starts for end in ends) for gap in (1, 0))
    if inclusive + exclusive < _MOSTLY * len(ends):
        return None
    extra = int(inclusive > exclusive)
    return [
        stamp and stamp._replace(days=(days + extra if days > 0 else min(days - extra, 0)))
        for stamp, days in zip(stamps, apart, strict=True)
    ]
