"""Excel as a button sees it. Each method is one or a few of the orders in ChronButtons.bas."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from chron_xl.actions.contract import Rows
from chron_xl.cells.edits import Edit
from chron_xl.cells.values import Cell
from chron_xl.core.errors import InputError
from chron_xl.excel.buttons.conversation import Conversation
from chron_xl.excel.values import to_excel
from chron_xl.files.areas import Area

_OBSTACLES = (
    "The sheet {sheet} is protected: unprotect it",
    "{area} of the sheet {sheet} holds merged cells: unmerge them",
    "{area} of the sheet {sheet} holds an array formula: move it",
)


class About(NamedTuple):
    """The running Excel and add-in."""

    version: str
    build: float
    system: str
    addin_path: str
    addin_version: str


class OpenBook(NamedTuple):
    """The workbook that a button works on: the active one, then any that it opens."""

    name: str
    date1904: bool
    file_format: float


class Excel:
    """Rows and columns count from 0, as in an `Edit`."""

    def __init__(self, talk: Conversation) -> None:
        self._talk = talk
        self.progress = talk.progress

    def about(self) -> About:
        return About(*self._line("excel"))

    def book(self) -> OpenBook:
        facts = self._line("book")
        if facts == [None]:
            raise InputError("Open a workbook first. In Protected View, press Enable Editing.")
        return OpenBook(*facts)

    def sheet_names(self) -> list[str]:
        return [name for name in self._line("sheets") if name]

    def selection(self) -> Area:
        return _area(self._line("selection"))

    def active_cell(self) -> Area:
        return _area(self._line("active cell"))

    def region(self, cell: Area) -> Area:
        """The block of filled cells around a cell."""
        return _area(self._line("region", *_place(cell)))

    def hides_rows(self, area: Area) -> bool:
        return bool(self._line("hides rows", *_place(area))[0])

    def read(self, area: Area) -> Rows:
        """The values; whole rows and columns end at their last one."""
        return self._talk.ask("read", *_place(area))

    def read_sheet(self, name: str) -> Rows:
        return self._talk.ask("read sheet", name)

    def write(self, edits: Iterable[Edit]) -> list[str]:
        """Apply the edits, or none if one is bound to fail. Gives the sheets it had to unfilter."""
        date1904 = self.book().date1904
        blocks = [_block(edit, date1904) for edit in edits if any(map(len, edit.rows))]
        names = {name.casefold() for name in self.sheet_names()}
        for area, _ in blocks:
            if area.sheet.casefold() not in names:
                raise InputError(f"The sheet {area.sheet} is missing. Nothing was written.")
            found = self._line("obstacles", *_place(area))
            for present, obstacle in zip(found, _OBSTACLES, strict=True):
                if present:
                    cause = obstacle.format(sheet=area.sheet, area=area.relative)
                    raise InputError(f"{cause}, then try again. Nothing was written.")
        sheets = dict.fromkeys(area.sheet for area, _ in blocks)
        unfiltered = [sheet for sheet in sheets if self._line("unfilter", sheet)[0]]
        for area, self._talk.cells in blocks:
            self._talk.ask("write", *_place(area))
        self._talk.ask("written")  # a workbook saved before this would keep manual calculation
        return unfiltered

    def enter(self, area: Area, formula: str, *, as_array: bool) -> bool:
        """Type a formula, and say whether Excel took it."""
        return bool(self._line("enter", *_place(area), formula, as_array)[0])

    def calculate(self, cell: Area) -> str:
        """Compute again the formula that fills a cell, and give its text."""
        return str(self._line("calculate", *_place(cell))[0] or "")

    def repair(self) -> list[int]:
        """The number of links mended, of formulas entered again, and of changes refused."""
        return list(map(int, self._line("repair")))

    def open(self, path: Path) -> None:
        self._talk.ask("open", str(path))

    def show(self, path: Path) -> None:
        """Open a file in its own application."""
        self._talk.ask("show", str(path))

    def save(self) -> None:
        self._talk.ask("save")

    def save_copy(self, path: Path) -> None:
        self._talk.ask("save copy", str(path))

    def _line(self, *order: str | int | bool) -> list[Any]:
        return self._talk.ask(*order)[0]


def _place(area: Area) -> tuple[str, int, int, int, int]:
    return area.sheet, area.top + 1, area.left + 1, area.height, area.width


def _area(place: Sequence[Any]) -> Area:
    if place[0] is None:
        raise InputError("Select cells first: a chart or a shape is selected.")
    row, column, height, width, parts = map(int, place[1:])
    if parts > 1:
        raise InputError("The selection is in several parts. Select one block of cells.")
    return Area(place[0], row - 1, column - 1, height, width)


def _block(edit: Edit, date1904: bool) -> tuple[Area, list[list[object]]]:
    rows = [[_typed(cell, date1904) for cell in row] for row in edit.rows]
    return Area(edit.sheet, edit.row, edit.column, len(rows), len(rows[0])), rows


def _typed(cell: Cell, date1904: bool) -> object:
    """Excel reads what VBA writes as if it were typed: "" empties a cell, and ' keeps text."""
    if cell is None or cell == "":
        return ""
    return f"'{cell}" if isinstance(cell, str) else to_excel(cell, date1904)
