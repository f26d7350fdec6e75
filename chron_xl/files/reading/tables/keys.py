"""The key columns of a long table, which tell its series apart."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from chron_xl.cells.values import fold, quote
from chron_xl.core.arrays import Indices
from chron_xl.files.reading.area import Raw, filled, label
from chron_xl.files.reading.notes import Notes
from chron_xl.files.reading.number_cells import is_value
from chron_xl.files.reading.tables.body import Body
from chron_xl.files.reading.tables.columns import Columns
from chron_xl.files.reading.tables.headings import Label
from chron_xl.files.reading.words import names_code, names_flag, names_key, names_plan, names_unit

_SECTIONS = -1
"""Stands for a column that holds the title of each row's section."""
_MOST_KEYS = 30


@dataclass(eq=False)
class _Key:
    column: int
    names: list[str]
    codes: Indices
    """For each row, the index of its name."""
    wanted: bool = False
    """Whether its heading says that it is a key."""
    rank: tuple[bool, ...] = ()
    """Of two keys that say the same, the higher is kept."""


def group_rows(body: Body, columns: Columns, notes: Notes) -> dict[Label, Indices]:
    """The positions among `body.rows` of each series' rows, by key.

    Columns of numbers that turn out to be keys are taken out of `columns.values`.
    """
    count = len(body.rows)
    times = _codes(body.stamps)[1] if body.stamps is not None else None
    given = [_key(body, column) for column in columns.given]
    candidates = []
    if not given:
        usable = [c for c in columns.labels if not names_flag(body.title(c))]
        usable.sort(key=lambda column: not names_key(body.title(column)))
        candidates = [_key(body, column) for column in usable[:_MOST_KEYS]]
        candidates += [_key(body, _SECTIONS)] if len(set(body.sections)) > 1 else []
        candidates = [
            key for key in candidates if len(key.names) <= (0.9 if key.wanted else 0.5) * count
        ]
    keys = given or _needed([key for key in candidates if len(key.names) > 1], times, count)
    if times is not None and not given:
        keys += _numeric_key(body, columns, _combined(keys, times), notes)
    keys = keys or [k for k in candidates if names_key(body.title(k.column)) and k.column >= 0][:1]
    keys.sort(key=lambda key: key.column)
    if times is not None:
        _merge_spellings(keys, times, notes)
    used = {key.column for key in keys}
    for column in columns.labels:
        if column not in used:
            notes.add("Left out, as text or codes that no series needs: {}.", body.describe(column))
    groups = _combined(keys, np.zeros(count, dtype=np.intp))
    for key in candidates:
        if key.column not in used | {_SECTIONS} and _distinct([key], groups) > groups.max() + 1:
            notes.add(
                "Rows that differ in {} are joined in one series. To keep them apart, give --key.",
                body.describe(key.column),
            )
    order = np.argsort(groups, kind="stable")
    members = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
    members.sort(key=lambda rows: rows[0])
    return {_label(keys, int(rows[0])): rows for rows in members}


def _label(keys: Sequence[_Key], row: int) -> Label:
    return tuple(key.names[key.codes[row]] or "(blank)" for key in keys)


def _codes(cells: Iterable[Hashable]) -> tuple[list[Hashable], Indices]:
    index: dict[Hashable, int] = {}
    codes = np.array([index.setdefault(cell, len(index)) for cell in cells], dtype=np.intp)
    return list(index), codes


def _key(body: Body, column: int) -> _Key:
    cells: Sequence[Raw] = body.sections if column == _SECTIONS else body.cells(column)
    title = None if column == _SECTIONS else body.title(column)
    if None in cells and not any(a is not None and a == b for a, b in pairwise(cells)):
        cells = filled(cells)  # written once for the rows that follow, as in a pivot table
    texts = {cell: label(cell) for cell in set(cells)}
    names, codes = _codes(map(texts.__getitem__, cells))
    wanted = not body.area.across and (names_key(title) or names_unit(title))
    wanted |= len(names) <= _MOST_KEYS and any(names_plan(str(name)) for name in names)
    worded = not (names_code(title) or is_value(cells[0]))
    rank = (column != _SECTIONS, not names_unit(title), worded, wanted)
    return _Key(column, list(map(str, names)), codes, wanted, rank)


def _combined(keys: Iterable[_Key], codes: Indices) -> Indices:
    for key in keys:
        codes = np.unique(codes * len(key.names) + key.codes, return_inverse=True)[1]
    return codes


def _distinct(keys: Iterable[_Key], codes: Indices) -> int:
    return int(_combined(keys, codes).max()) + 1


def _needed(keys: list[_Key], times: Indices | None, count: int) -> list[_Key]:
    """The keys without which two rows would share a series and a date, or two names a series."""
    nothing = np.zeros(count, dtype=np.intp)
    if times is None:
        keys = [key for key in keys if key.wanted or len(key.names) <= count / 4]
    target = _distinct(keys, nothing if times is None else times)
    for key in sorted(keys, key=lambda key: (key.rank, -key.column)):
        rest = [other for other in keys if other is not key]
        if key.wanted or times is None:
            spare = _distinct(rest, nothing) == _distinct(keys, nothing)
        else:
            spare = _distinct(rest, times) == target
        keys = rest if spare else keys
    return keys


def _numeric_key(body: Body, columns: Columns, cases: Indices, notes: Notes) -> list[_Key]:
    """The one column of whole numbers that tells apart rows which otherwise repeat."""
    count = len(cases)
    if cases.max() + 1 > 0.7 * count or len(columns.values) < 2:
        return []
    for column in columns.values[:_MOST_KEYS]:
        cells = set(body.cells(column))
        if 3 * len(cells) <= count and all(label(cell).isdigit() for cell in cells):
            key = _key(body, column)
            dense = len(cells) * (cases.max() + 1) <= 2 * count
            if dense and _distinct([key], cases) == count:
                columns.values.remove(column)
                notes.add(f"{body.describe(column)} is read as a key: it tells the series apart.")
                return [key]
    return []


def _merge_spellings(keys: Sequence[_Key], times: Indices, notes: Notes) -> None:
    """Take "Nord" and "NORD" for one name, unless they both have a value for some date."""
    for key in keys:
        first: dict[str, int] = {}
        plain = (fold(name).rstrip(".").replace("-", " ") for name in key.names)
        same = np.array([first.setdefault(name, index) for index, name in enumerate(plain)])
        if len(first) < len(key.names):
            before, codes = _distinct(keys, times), key.codes
            key.codes = same[codes]
            if _distinct(keys, times) < before:
                key.codes = codes
                continue
            for index in np.flatnonzero(same != np.arange(len(same))):
                pair = f"{quote(key.names[index])} as {quote(key.names[same[index]])}"
                notes.add("Names that are spelt almost alike are joined: {}.", pair)
