"""Keeping each array the size of its result, as Excel does with a spill, or saying that it is cut.

An array grows when its result changes size and overflows it, as soon as there is room. It shrinks
only if it fitted before: a template, or a user who selects a range, may want spare cells.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from . import Uno, binding, calls, placing, values, window
from .calls import ONE_CELL, Call, Size
from .formulas import Binder
from .placing import Formula

_PASSES = 20
"""A result that feeds another takes one pass more. One of random size would take them for ever."""
_NAMED = 3


class _Known(NamedTuple):
    formula: Formula
    """Its cells follow it when rows are inserted above."""
    size: Size
    """Of its last result that was no failure."""
    obstacle: str = ""
    narrowed: bool = False
    """Its author left out the last columns of a table, whose headings show as much."""

    @property
    def is_cut(self) -> bool:
        span = placing.size_of(self.formula.cells)
        return self.size.height > span.height if self.narrowed else self.size.exceeds(span)


class Follower:
    """Follows the results of one document."""

    def __init__(self, binder: Binder, document: Uno) -> None:
        self._binder, self._document, self._uid = binder, document, document.RuntimeUID
        self._known: list[_Known] = []
        self._cut: list[_Known] = []
        self._said = ""
        self._used = True
        """False once a look has found none of our formulas."""

    def look(self, same_formulas: bool = False) -> None:
        """To call on opening, and after each change: of values only, with `same_formulas`."""
        self._known = [known for known in self._known if _exists(known.formula.cells)]
        for known in self._known:  # Calc calculates a cell only when something asks for it
            placing.first_cell(known.formula.cells).getValue()
        made = calls.take(self._uid)
        if not (made or self._cut or (self._used and not same_formulas)):
            return
        for _ in range(_PASSES):
            if not self._pass(made):
                break
            made = set()
        self._used = bool(self._known)
        self._cut = [known for known in self._known if known.is_cut]
        message = self.message()
        # The user may close the bar, but sees it again with each new figure that is cut.
        if message != self._said or any(_among(made, known.formula) for known in self._cut):
            window.warn(self._document, message)
        self._said = message

    def cut(self) -> list[Formula]:
        return [known.formula for known in self._cut]

    def message(self) -> str:
        """What is cut, and what to do about it; "" if nothing is."""
        if not self._cut:
            return ""
        lines = [placing.cut_message(k.formula.cells, k.size, k.obstacle) for k in self._cut]
        if len(lines) > _NAMED:
            lines[_NAMED:] = [f"{len(lines) - _NAMED} more are cut."]
        if all(known.obstacle for known in self._cut):
            return f"{' '.join(lines)} Totals are short until you make room."
        return f"{' '.join(lines)} Totals are short until you choose chron_xl > Resize results."

    def close(self) -> None:
        calls.take(self._uid)

    def _pass(self, made: set[Call]) -> bool:
        """Learn the size of each result, and say whether an array was resized."""
        formulas = [
            formula
            for sheet in self._document.getSheets()
            for formula in placing.find_formulas(self._binder, sheet)
            if formula.is_array or self._binder.is_one_call(formula.text)
        ]
        firsts = [values.read(placing.first_cell(formula.cells))[0][0] for formula in formulas]
        made |= calls.take(self._uid)
        earlier = {known.formula.cells.AbsoluteName: known for known in self._known}
        self._known, resized = [], False
        for formula, first in zip(formulas, firsts):  # noqa: B905 (Python 3.8)
            span, before = placing.size_of(formula.cells), earlier.get(formula.cells.AbsoluteName)
            last = before.size if before else span
            size = self._new_size(formula, first, _among(made, formula), last) or last
            narrowed = before.narrowed if before else _is_narrowed(formula, size)
            known = _Known(formula, size, "", narrowed)
            if known.is_cut:
                known = known._replace(obstacle=placing.obstacle(formula.cells, size))
                due = before and (size != last or before.obstacle) and not known.obstacle
            else:
                due = before and last == span != size
            if due:
                known = self._resized(known)
                resized = resized or not known.obstacle
            self._known.append(known)
        return resized

    def _new_size(
        self, formula: Formula, first: object, made: Collection[Call], last: Size
    ) -> Size | None:
        """None if the formula was not calculated again, or fails: it then keeps its cells."""
        if self._binder.is_one_call(formula.text):
            sizes = {call.size for call in made if call.first == first and not call.failed}
            if sizes <= {last}:
                return None
        elif made:
            sizes = set()
        else:
            return None
        rehearsal = placing.rehearse(self._document, formula)
        if rehearsal is None:  # another formula may start with the same figure, so assume the worst
            return max(sizes, default=None)
        size, own = rehearsal
        if any(call.failed for call in own):
            return None
        # One value in place of a result, as IF(ready;call;"") gives, is meant to fill the array.
        return None if size == ONE_CELL and all(call.size != size for call in own) else size

    def _resized(self, known: _Known) -> _Known:
        formula = known.formula
        if self._document.isReadonly():
            return known._replace(obstacle="the document is read-only")
        sheet = formula.cells.getSpreadsheet()
        with window.undo_step(self._document, None), window.unprotected(sheet) as free:
            if not free:
                return known._replace(obstacle="the sheet is protected")
            binding.fit(self._binder, self._document, formula)
        cells = placing.spanning(formula.cells, known.size)
        return _Known(formula._replace(cells=cells), known.size)


def _exists(cells: Uno) -> bool:
    try:
        return bool(cells.AbsoluteName)
    except Exception:  # UNO's, once their rows or columns are deleted
        return False


def _is_narrowed(formula: Formula, size: Size) -> bool:
    span = placing.size_of(formula.cells)
    if not 1 < span.width < size.width or placing.obstacle(formula.cells, size):
        return False
    (headings,) = placing.spanning(formula.cells, Size(1, span.width)).getDataArray()
    return all(isinstance(heading, str) for heading in headings)


def _among(made: Collection[Call], formula: Formula) -> list[Call]:
    """The calls that may be this formula's."""
    text = formula.text.upper()
    return [call for call in made if f"{call.name}(" in text]
