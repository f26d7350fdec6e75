"""What each column of a table is: values, a key that names the series, or neither."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from chron_xl.cells.values import quote
from chron_xl.core.errors import InputError
from chron_xl.files.reading.area import Raw, label
from chron_xl.files.reading.dates.stamps import Stamp, read_season
from chron_xl.files.reading.dates.time_axis import find_column
from chron_xl.files.reading.notes import Notes
from chron_xl.files.reading.number_cells import holds_numbers, is_mark, is_value
from chron_xl.files.reading.tables.body import Body
from chron_xl.files.reading.words import (
    names_code,
    names_counter,
    names_flag,
    names_key,
    names_place,
    names_time,
    time_part,
    words,
)

_WHOLE = re.compile(r"\d+(?:\.0)?|\d[AB]")


@dataclass
class Columns:
    """Indices of the columns of each kind."""

    values: list[int] = field(default_factory=list)
    labels: list[int] = field(default_factory=list)
    """Text and codes, which may be keys."""
    given: list[int] = field(default_factory=list)
    """The keys that the user named."""
    empty: list[int] = field(default_factory=list)


def sort_columns(
    body: Body, keys: Sequence[str], other_dates: Collection[int], notes: Notes
) -> Columns:
    """Sort the columns that do not date the rows. `other_dates` are known not to be values."""
    area = body.area
    found = Columns()
    for name in keys:
        column = find_column(area, name, body.rows[0])
        if column is None:
            raise InputError(f"No column is headed {quote(name)}. Check --key.")
        found.given.append(column)
    for column in range(area.width):
        if column in body.time_columns or column in found.given:
            continue
        cells, title = body.cells(column), body.title(column)
        if _is_key(cells, title, area.across):
            found.labels.append(column)
        elif all(cell is None or is_mark(cell) for cell in cells):
            letters = len(set(cells)) > 1 and all(label(cell).isalpha() for cell in set(cells))
            (found.labels if letters else found.empty).append(column)  # sizes S and M are keys
        elif names_time(title) and _repeats_date(cells, title, body.stamps):
            notes.add("Left out, as part of the date: {}.", body.describe(column))
        elif _holds_codes(body, column, cells):
            notes.add("Left out, as codes or remarks: {}.", body.describe(column))
        elif names_place(title) and 2 * len(set(cells)) <= len(cells):
            notes.add("Left out, as coordinates: {}.", body.describe(column))
        elif column in other_dates or not holds_numbers(cells):
            found.labels.append(column)
        else:
            found.values.append(column)
    first = found.values[0] if len(found.values) > 1 and not area.across else None
    if first is not None and _is_counter(body.cells(first), body.title(first)):
        notes.add("Left out, as it only counts the rows: {}.", body.describe(found.values.pop(0)))
    return found


def _holds_codes(body: Body, column: int, cells: Sequence[Raw]) -> bool:
    """Whether it holds a few whole numbers under "Quality", or under "QTX" right after "TX"."""
    title = body.title(column)
    qualifies = column > 0 and label(title).upper() == f"Q{label(body.title(column - 1)).upper()}"
    return (qualifies or names_flag(title)) and len(set(cells)) <= 12 and _are_whole(cells)


def _are_whole(cells: Sequence[Raw]) -> bool:
    return all(cell is None or _WHOLE.fullmatch(label(cell)) for cell in set(cells))


def _is_key(cells: Sequence[Raw], title: Raw, across: bool) -> bool:
    """Whether a column names series although it may look like numbers or missing values."""
    if across or cells[0] is None:
        return False
    padded = isinstance(cells[0], str) and re.fullmatch(r"0\d+", cells[0])
    if not (padded or names_key(title) or names_code(title)) or names_time(title):
        return False
    if 2 * len(set(cells)) > len(cells):
        return names_code(title) and _are_whole(cells) and words(title).split()[-1] != "order"
    texts = {cell for cell in set(cells) if cell and not is_value(cell) and not is_mark(cell)}
    named = sum(cell in texts for cell in cells) > 2
    return named or words(title) == "series" or not holds_numbers(cells) or _are_whole(cells)


def _repeats_date(cells: Sequence[Raw], title: Raw, stamps: Sequence[Stamp] | None) -> bool:
    """Whether a column headed "Year", "Month" or the like only holds such numbers or names."""
    part = time_part(title)
    present = {cell for cell in cells if cell is not None}
    if stamps is None:
        return _are_whole(cells) and all(len(label(cell)) <= 3 for cell in present)
    if part == "year":
        pairs = zip(map(label, cells), stamps, strict=True)
        return all(text == str(stamp.moment.year) for text, stamp in pairs if text)
    return part is not None and all(
        read_season(cell, part) or label(cell) == "0" for cell in present
    )


def _is_counter(cells: Sequence[Raw], title: Raw) -> bool:
    if not names_counter(title):
        return False
    texts = list(map(label, cells))
    start = int(texts[0]) if texts[0] in ("0", "1") else -1
    return start >= 0 and texts == [str(start + row) for row in range(len(texts))]
