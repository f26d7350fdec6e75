"""Borgard's model base: what the Models sheet keeps of each series between two refits."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from itertools import count, takewhile

from chron_xl.planning.tables import Table, key_of

_LONGEST_TEXT = 8000
"""A cell holds more, but older versions of Excel refuse a longer text in an array."""


@dataclass(frozen=True)
class Specification:
    """The choices under which parameters were estimated. Under other choices they mean nothing."""

    method: str
    period: str = ""
    model: str = ""
    station: str = ""
    seasons: str = ""
    shifts: str = ""
    start: str = ""
    fixed: str = ""

    def __str__(self) -> str:
        """All but the method, which has a column of its own."""
        return " | ".join(f"{name}={value}" for name in _NAMES if (value := getattr(self, name)))


_NAMES = [field.name for field in fields(Specification)][1:]
_ITEM = re.compile(rf"(?:^| \| )({'|'.join(_NAMES)})=")


@dataclass(frozen=True)
class StoredModel:
    """The parameters of a series' last successful estimation."""

    specification: Specification
    params: str
    """As `params_text` writes them, with every digit."""


def _specification(table: Table, row: int) -> Specification:
    items = _ITEM.split(table.text(row, "Specification"))[1:]
    return Specification(
        table.text(row, "Method"), **dict(zip(items[::2], items[1::2], strict=True))
    )


def read_models(table: Table) -> dict[str, StoredModel]:
    """The stored model of each series that has one, under the key of its name."""
    models: dict[str, StoredModel] = {}
    headings = params_headings(table)
    for row, name in table.named_rows("Series"):
        if params := "; ".join(filter(None, (table.text(row, heading) for heading in headings))):
            models.setdefault(key_of(name), StoredModel(_specification(table, row), params))
    return models


def params_headings(table: Table) -> list[str]:
    """The columns of the sheet that hold parameters: a long text takes several."""
    headings = map(_params_heading, count(1))
    return list(takewhile(lambda heading: table.position(heading) is not None, headings))


def params_cells(params: str) -> Mapping[str, str]:
    """The text under its headings, cut between two parameters where it is too long for a cell."""
    parts = []
    while len(params) > _LONGEST_TEXT:
        cut = params.rindex("; ", 0, _LONGEST_TEXT)
        parts.append(params[:cut])
        params = params[cut + 2 :]
    return {_params_heading(number): part for number, part in enumerate([*parts, params], 1)}


def _params_heading(number: int) -> str:
    return "Parameters" if number == 1 else f"Parameters {number}"
