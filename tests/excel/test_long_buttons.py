"""What a user can do while a button works."""

import sys
import threading

import pytest

from chron_xl.actions.contract import Outcome
from chron_xl.cells.edits import Edit
from chron_xl.excel.buttons import conversation
from tests.excel.harness import NO, YES, grid

RESULT = Outcome([Edit("Out", 0, 0, [[1.0]]), Edit("Out", 1, 0, [[2.0]])], message="Done.")
WRITTEN, UNTOUCHED = [[1.0], [2.0]], [[None], [None]]


@pytest.fixture
def during(excel, press, monkeypatch):
    """Press a button that reads Sheet1 and computes until the user has done something."""
    monkeypatch.setattr(conversation, "POLL_SECONDS", 0.005)
    computing, done = threading.Event(), threading.Event()

    def run(request):
        computing.set()
        assert done.wait(30), "Excel never let the user in"
        return RESULT

    def pressed(act, *answers):
        def once():
            if computing.is_set() and not done.is_set():
                done.set()
                act()

        excel.meanwhile = once
        return press(run, answers=answers, sheets=["Sheet1"])

    return pressed


@pytest.mark.parametrize(
    "edit",
    [
        lambda excel: excel.put("A2", [5], "Sheet1"),
        lambda excel: excel.range("1:1", "Sheet1").vba_get("Insert"),
        lambda excel: excel.range("A1", "Sheet1").sheet.vba_set("Name", "Other"),
    ],
    ids=["a value", "a row", "a sheet's name"],
)
def test_an_edit_meanwhile_stops_the_write(excel, during, edit):
    excel.put("A1", [1, 2], "Sheet1")
    assert "Cells of Sheet1 changed while the button worked" in during(lambda: edit(excel))
    assert excel.get("A1:A2", "Out") == UNTOUCHED


def test_work_in_another_workbook_meanwhile_is_left_alone(excel, during):
    result = excel.range("A1:A2", "Out")

    def elsewhere():
        excel.app.add_workbook().active_sheet.vba_set("Name", "Out")

    assert during(elsewhere).startswith("Done.")
    assert grid(result.vba_get("Value2")) == WRITTEN and excel.get("A1:A2", "Out") == UNTOUCHED


def test_a_workbook_closed_meanwhile(excel, during):
    assert "was closed" in during(lambda: excel.app.workbook.vba_get("Close", [False]))


def test_a_second_press_that_is_taken_back_changes_nothing(excel, during):
    assert during(lambda: excel.click("repair_links"), NO).startswith("Done.")
    assert "still at work" in excel.app.dialogs[0][1] and excel.get("A1:A2", "Out") == WRITTEN


def test_a_second_press_can_stop_the_first(excel, during):
    assert during(lambda: excel.click("repair_links"), YES) == "Nothing needed mending."
    assert excel.get("A1:A2", "Out") == UNTOUCHED
    assert excel.press("repair_links") == "Nothing needed mending."
    assert len(excel.app.dialogs) == 1


@pytest.fixture
def orders(excel, monkeypatch):
    """The verbs given so far. Python is so slow that a report of progress follows each."""
    serve, given = excel.server.python.CallUDF, []

    def slow(module, name, arguments):
        found = serve(module, name, arguments)
        if name in ("press", "reply") and found[0] != "status":
            given.append(found[0])
            sys.modules[module]._current[0]._status_due = 0
        return found

    monkeypatch.setattr(excel.server.python, "CallUDF", slow)
    return given


def test_the_selection_is_that_of_the_press(excel, press, orders):
    excel.put("A1", [1, 2, 3], "Out")
    excel.select("A1:A2", "Out")
    excel.meanwhile = lambda: excel.select("A2:A3", "Out")
    told = press(lambda request: Outcome(message=str(request.selection.values)), "new_plan")
    assert told == "[[1.0], [2.0]]"
    assert excel.application.vba_get("Selection").vba_get("Address") == "$A$2:$A$3"


def test_the_user_is_never_let_in_between_the_checks_and_the_last_write(excel, press, orders):
    seen = []
    excel.meanwhile = lambda: seen.append(len(orders))
    press(lambda request: RESULT, sheets=["Sheet1"])
    held = range(orders.index("hold") + 1, orders.index("written") + 1)
    assert held.start - 1 in seen and not set(seen) & set(held)


def test_the_button_waits_until_a_cell_is_no_longer_being_edited(excel, press, orders):
    given_while_typing = []

    def type_for_a_while():
        if orders[-1] == "read sheet" and len(given_while_typing) < 5:
            given_while_typing.append(len(orders))
            excel.editing = len(given_while_typing) < 5
            if not excel.editing:
                excel.put("A1", [7], "Sheet1")

    excel.meanwhile = type_for_a_while
    assert "Sheet1 changed" in press(lambda request: RESULT, sheets=["Sheet1"])
    assert len(given_while_typing) == 5 and len(set(given_while_typing)) == 1


def test_a_policy_that_disables_file_new_is_not_taken_for_editing(excel, press, orders):
    excel.editing = True
    assert press(lambda request: RESULT).startswith("Done.")
