"""The questions that buttons ask, and the copies that they keep."""

import os
from pathlib import Path

import pytest

from chron_xl.actions.contract import Request, Selection
from chron_xl.actions.output import KEPT_COPIES, next_copy
from chron_xl.actions.registry import ACTIONS
from chron_xl.core.errors import InputError
from chron_xl.files.xlsx.workbook import Workbook


@pytest.fixture(autouse=True)
def output(tmp_path, monkeypatch):
    monkeypatch.setenv("CHRON_XL_OUTPUT", str(tmp_path))


def press(action, *replies, **request):
    """The questions asked, and the outcome once these replies are given in turn."""
    asked, answers = [], {}
    for reply in replies:
        asked.append(ACTIONS[action].run(Request(answers=answers, **request)).question)
        answers[asked[-1].text] = reply
    return asked, ACTIONS[action].run(Request(answers=answers, **request))


def test_order_lines_are_summed_by_the_key_and_step_that_the_user_chooses():
    lines = [
        [f"F{1000 + 3 * week + n}", 44928.0 + 7 * week + day, family, 10.0 + n]
        for week in range(30)
        for n, (day, family) in enumerate([(0, "Pipes"), (0, "Pipes"), (week % 4 + 1, "Valves")])
    ]
    selection = Selection("S", 0, 0, [["Invoice", "Date", "Family", "Quantity"], *lines])
    (question,), outcome = press("new_plan", "By Family and week", selection=selection)
    assert question.kind == "choose" and 1 < len(question.options) <= 12
    data = Workbook.open(outcome.open).values("Data")
    assert data[2][1:] == ["Pipes", "Valves"] and data[10][1:] == [21, 12]


def test_only_the_latest_copies_of_each_workbook_are_kept(tmp_path):
    other = next_copy(r"D:\Old\Plan é.xlsx").path
    other.write_bytes(b"other")
    for number in range(KEPT_COPIES + 2):
        copy = next_copy(r"C:\Users\Zoé\Plan é.xlsx")
        copy.path.write_text(str(number))
        os.utime(copy.path, (number, number))
        copy.path.with_name("mine.xlsx").write_text("mine")
    assert str(copy.path) in copy.note and copy.path.name.startswith("Plan é 2")
    kept = {path.read_text() for path in copy.path.parent.iterdir()}
    assert kept == {"mine", *map(str, range(2, KEPT_COPIES + 2))} and other.exists()


@pytest.mark.parametrize("book", ["Book1", "https://example.org/a/My%20plan.xlsm", "../..", ""])
def test_any_name_gives_a_copy_in_our_folder(book, tmp_path):
    path = next_copy(book).path
    assert path.parent.parent == tmp_path / "Copies" and path.suffix in (".xlsx", ".xlsm")


def test_no_room_for_a_copy_is_said(tmp_path):
    Path(tmp_path, "Copies").touch()
    with pytest.raises(InputError, match=r"Cannot keep a copy.*Nothing was written"):
        next_copy("Plan.xlsx")
