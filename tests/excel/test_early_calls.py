"""Calls that Excel throws away: from the function wizard, and before a precedent is calculated."""

from dataclasses import replace

import pytest
from pyopenvba.apps.excel import Range
from pyopenvba.interpreter import _values as vba

from chron_xl import CellError, call
from chron_xl.excel.values import from_excel
from tests.support import failure

WIZARD = {"boxes": 5, "scroll_bars": 1}


@pytest.fixture
def waiting(monkeypatch):
    """The rows and columns, from 1, of cells that VBA reads as Empty, as if not yet calculated."""
    cells, real = set(), Range._vba_members["value2"]

    def read(area):
        found, first = real.getter(area), area.first
        if not isinstance(found, vba.VBAArray):
            return vba.EMPTY if (first.top, first.left) in cells else found
        for row, column in cells:
            if first.top <= row <= first.bottom and first.left <= column <= first.right:
                found.items[(column - first.left) * first.rows + row - first.top] = vba.EMPTY
        return found

    monkeypatch.setitem(Range._vba_members, "value2", replace(real, getter=read))
    return cells


@pytest.fixture
def inputs(excel):
    """Column A mixes values, a gap and formulas. B1 is a formula, and D1 spills."""
    excel.put("A1", [1, None, 6])
    for cell, formula in {"A4": "=Z9", "A5": "=5", "B1": "=3", "D1": "={1;2;6}"}.items():
        excel.range(cell).vba_set("Formula2", formula)


@pytest.mark.parametrize(
    ("formula", "cell"),
    [
        ("=MOVAVG(A1:A9,3)", (4, 1)),
        ("=MOVAVG(A:A,3)", (5, 1)),  # its last cell, which would pass for the end of the data
        ("=MOVAVG(A1:A5,B1)", (1, 2)),
        ("=MOVAVG(D2:D3,1)", (3, 4)),
        ("=MOVAVG(MOVAVG(A1:A5,3),1)", (5, 1)),
    ],
)
def test_an_uncalculated_precedent_costs_no_fit(excel, inputs, waiting, formula, cell):
    expected = excel.formula(formula)
    assert any(isinstance(row[0], float) for row in expected)
    excel.server.calls.clear()
    waiting.add(cell)
    assert excel.formula(formula)[0] == [CellError.VALUE]
    assert all("#VALUE!" in str(from_excel(given[0])) for _, given in excel.server.calls)
    waiting.clear()
    assert excel.formula(formula) == expected


def test_a_cell_that_stays_uncalculated_is_explained(excel, inputs, waiting):
    waiting.add((5, 1))
    assert "Press F9" in failure(excel.formula("=MOVAVG(A1:A5,3)"), "#VALUE!")


def test_blanks_among_formulas_are_not_taken_for_uncalculated(excel, inputs):
    expected = call("MOVAVG", [1, None, 6, 0, 5, None, None], 1)
    assert excel.formula("=MOVAVG(A1:A7,1,Z1)") == expected


def test_the_wizard_starts_no_python_and_ok_gives_the_result(excel):
    excel.desktop.open_dialog(boxes=2, scroll_bars=0)
    excel.desktop.open_dialog(**WIZARD)
    assert "Press OK" in failure(excel.formula("=MOVAVG(7,1)"), "#N/A")
    assert not excel.dll.commands
    excel.desktop.windows.clear()
    assert excel.formula("=MOVAVG(7,1)") == [[7.0]]
    excel.server.calls.clear()
    excel.app.run("running_AfterCalculate")
    assert excel.get("BA1") == [[7.0]] and not excel.server.calls


def test_a_preview_that_excel_kept_is_replaced(excel):
    excel.desktop.open_dialog(**WIZARD)
    excel.formula("=MOVAVG(7,1)")
    excel.app.run("running_AfterCalculate")
    excel.desktop.windows.clear()
    assert excel.get("BA1") == [[CellError.NA]]
    excel.app.run("running_AfterCalculate")
    assert excel.get("BA1") == [[7.0]]


@pytest.mark.parametrize(
    "dialog",
    [{"boxes": 3, "scroll_bars": 0}, WIZARD | {"visible": False}, WIZARD | {"thread": 2}],
    ids=["Goal Seek", "a wizard that has closed", "another Excel's wizard"],
)
def test_other_dialogs_get_true_results(excel, dialog):
    excel.desktop.open_dialog(**dialog)
    assert excel.formula("=MOVAVG(7,1)") == [[7.0]]
