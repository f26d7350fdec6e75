"""Tables that say when each period ends: "From" and "To", or "Week ending"."""

import re
from collections.abc import Sequence

from chron_xl.cells.dates.stamps import CLOSING, Stamp
from chron_xl.cells.dates.text import Grain
from chron_xl.files.reading.area import Raw
from chron_xl.files.reading.words import words

_END = re.compile(r"\b(?:ends?|ending|ended|ende|fin|w e)\b")
_BOUND = re.compile(r"from|to|du|au|starts?|ends?|debut|fin|von|bis")
_MOSTLY = 0.7
Stamps = list[Stamp | None]


def names_end(title: Raw) -> bool:
    return bool(_END.search(words(title)))


def names_bound(title: Raw) -> bool:
    """Whether it could head the first or the last day of periods, and says nothing else."""
    return bool(_BOUND.fullmatch(words(title)))


def with_lengths(stamps: Stamps, others: Sequence[Stamps], closing: bool) -> Stamps:
    """The stamps with their `days`, from another column of dates or else from their own text.

    `closing` is whether their heading says that they end their period.
    """
    first = next(filter(None, stamps))
    if first.grain != Grain.DAY:
        return stamps
    if first.days:
        return _tiled(stamps, [stamp.days - 1 if stamp else 0 for stamp in stamps]) or _bare(stamps)
    for other in others:
        pairs = list(zip(stamps, other, strict=True))
        start, end = next(pair for pair in pairs if pair[0])
        if start and end and end.grain == Grain.DAY and abs(end.moment - start.moment).days:
            lengths = [(b.moment - a.moment).days if a and b else 0 for a, b in pairs]
            if tiled := _tiled(stamps, lengths):
                return tiled
    return _bare(stamps, CLOSING) if closing else stamps


def _bare(stamps: Stamps, days: int = 0) -> Stamps:
    return [stamp and stamp._replace(days=days) for stamp in stamps]


def _tiled(stamps: Stamps, apart: Sequence[int]) -> Stamps | None:
    """The stamps with their days, if most periods start where another ends, or the day after.

    `apart` has the days from each stamp to its other end.
    """
    bounds = {
        tuple(sorted((stamp.moment.toordinal(), stamp.moment.toordinal() + days)))
        for stamp, days in zip(stamps, apart, strict=True)
        if stamp
    }
    whole = max(end for _, end in bounds) - min(bounds)[0]
    overlapping = sum(end - start for start, end in bounds) > 1.2 * whole
    daily = len(bounds) > whole / 2
    if min(apart) < 0 < max(apart) or len(bounds) < 2 or overlapping or daily:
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
