"""What a cell holds."""

import datetime as dt
import unicodedata
from enum import Enum
from functools import lru_cache


class CellError(Enum):
    """A spreadsheet error value. `CellError("#N/A")` and `str` convert from and to its text."""

    NA = "#N/A"
    VALUE = "#VALUE!"
    NUM = "#NUM!"

    def __str__(self) -> str:
        return self.value

    __repr__ = __str__


Value = float | str | bool | dt.date | CellError
Cell = Value | None
"""None is a blank cell."""
Grid = list[list[Value]]

OTHER_ERRORS = frozenset(
    {"#DIV/0!", "#REF!", "#NAME?", "#NULL!", "#SPILL!", "#CALC!", "#GETTING_DATA", "#FIELD!"}
    | {"#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!"}
)
"""Errors that hosts pass in as text. A result carries them on as #VALUE!, naming the original."""


@lru_cache(maxsize=1024)
def fold(text: str) -> str:
    """The text in lower case, without accents or spare spaces, for comparing keywords."""
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return " ".join(text.casefold().split())


def quote(cell: object) -> str:
    """A cell as an error message shows it."""
    if isinstance(cell, str):
        return f'"{cell}"' if len(cell) <= 40 else f'"{cell[:37]}..."'
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.10g}"
    if isinstance(cell, dt.datetime):
        return cell.isoformat(" ", "minutes").removesuffix(" 00:00")
    return "blank" if cell is None else str(cell)
