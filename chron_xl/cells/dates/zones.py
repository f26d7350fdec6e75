"""Times that come with an offset from UTC, as times on one clock."""

import datetime as dt
from collections.abc import Sequence

from chron_xl.cells.dates.stamps import Said, Stamp


def on_one_clock(stamps: Sequence[Stamp], notes: Said) -> Sequence[Stamp]:
    """Hours on winter time all year, so that none repeats or lacks; days as they are written."""
    distinct = set(stamps)
    offsets = {stamp.offset for stamp in distinct if stamp.offset is not None}
    if not offsets:
        return stamps
    if len(distinct) > 1.5 * len({stamp.moment.date() for stamp in distinct}):
        winter = min(offsets)
        if len(offsets) == 1:
            return stamps
        hours, minutes = divmod(abs(winter), 60)
        zone = f"UTC{'-' if winter < 0 else '+'}{hours:02}:{minutes:02}"
        notes.add(f"The clocks change: all hours are given in winter time, {zone}.")
        shifts = {None: 0} | {offset: winter - offset for offset in offsets}
        return [
            Stamp(s.moment + dt.timedelta(minutes=shifts[s.offset]), days=s.days) for s in stamps
        ]
    if offsets == {0} and {stamp.moment.time() for stamp in distinct} <= _EUROPEAN_MIDNIGHTS:
        if any(stamp.moment.hour for stamp in distinct):
            notes.add(
                "22:00 and 23:00 UTC are read as the local midnight that starts the next day."
            )
        return [
            Stamp(stamp.moment + dt.timedelta(hours=-stamp.moment.hour % 24)) for stamp in stamps
        ]
    return stamps


_EUROPEAN_MIDNIGHTS = {dt.time(22), dt.time(23), dt.time(0)}
