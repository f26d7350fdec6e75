"""What each button of the ribbon does. A button gives the message to show, or "" for none."""

import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from chron_xl.actions.contract import Action, Request, Selection
from chron_xl.actions.output import save_new
from chron_xl.actions.registry import ACTIONS
from chron_xl.core.errors import InputError
from chron_xl.excel.buttons.host import Excel
from chron_xl.excel.buttons.self_test import self_test
from chron_xl.excel.formulas import watching
from chron_xl.files.formulas import our_calls
from chron_xl.files.recalc import keep_values_only
from chron_xl.files.xlsx.workbook import Workbook
from chron_xl.manual import write_help
from chron_xl.planning.inputs.plan import is_plan
from chron_xl.templates.library import TEMPLATES

TEMPLATE_PREFIX = "template_"

_SUFFIXES = {51: ".xlsx", 52: ".xlsm"}
"""Of Excel's file formats, those that chron_xl can edit."""


@dataclass(frozen=True)
class Button:
    """One button, or one entry of a menu."""

    label: str
    tip: str
    run: Callable[[Excel], str]


@cache
def buttons() -> Mapping[str, Button]:
    """Every button, by its name in the ribbon."""
    shared = {
        name: Button(action.label, action.tip, partial(_run_action, action))
        for name, action in ACTIONS.items()
    }
    templates = {
        TEMPLATE_PREFIX + name: Button(
            template.title, "Open a new copy of this workbook.", partial(_open_template, name)
        )
        for name, template in TEMPLATES.items()
    }
    own = {
        "export_values": Button(
            "Export values",
            "Make a copy of this workbook for people who do not have chron_xl.",
            _export_values,
        ),
        "repair_links": Button(
            "Repair links",
            "Mend formulas that show #NAME? or a path to someone else's copy of the add-in.",
            _repair_links,
        ),
        "explain_error": Button(
            "Explain error",
            "Say why the formula in the active cell fails, and how to mend it.",
            _explain_error,
        ),
        "self_test": Button(
            "Self-test",
            "Run known answers through real cells, and save a report that you can send.",
            self_test,
        ),
        "help": Button("Help", "Show every button and function, with examples.", _help),
    }
    return shared | templates | own


def _run_action(action: Action, excel: Excel) -> str:
    book = excel.book()
    present = {name.casefold() for name in excel.sheet_names()}
    sheets = {name: excel.read_sheet(name) for name in action.sheets if name.casefold() in present}
    needless = action.name == "backtest" and is_plan(sheets)  # a chart may well be selected
    selection = _selection(action, excel) if action.uses_selection and not needless else None
    outcome = action.run(Request(sheets, selection, book.date1904, excel.progress))
    unfiltered = excel.write(outcome.edits)
    if outcome.open:
        excel.open(outcome.open)
    cleared = f"\nFilters were cleared on {', '.join(unfiltered)}." if unfiltered else ""
    return outcome.message + cleared


def _selection(action: Action, excel: Excel) -> Selection:
    area = excel.selection()
    if area.height == area.width == 1 and not action.picks_series:
        area = excel.region(area)
    values = excel.read(area)
    whole_columns = area.top == 0 and area.height > len(values)
    filled = replace(area, height=len(values))
    if action.picks_series and not whole_columns and excel.hides_rows(filled):
        raise InputError(
            "The selection runs over hidden rows, whose series would be refitted too. "
            "Sort the rows instead of filtering them, or select one at a time."
        )
    return Selection(area.sheet, area.top, area.left, values)


def _open_template(name: str, excel: Excel) -> str:
    excel.open(save_new(name, TEMPLATES[name].build()))
    return ""


def _export_values(excel: Excel) -> str:
    book = excel.book()
    if not (suffix := _SUFFIXES.get(int(book.file_format))):
        raise InputError(f"Save {book.name} as an Excel Workbook (.xlsx) first.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder, f"copy{suffix}")
        excel.save_copy(copy)
        workbook = Workbook(copy.read_bytes(), book.name)
    keep_values_only(workbook)
    path = save_new(f"{Path(book.name).stem} values", workbook.to_bytes(), suffix)
    if suffix == ".xlsx":  # Excel runs the macros of a workbook that VBA opens, without asking
        excel.open(path)
    return f"The copy needs no add-in. It is saved as {path}."


def _repair_links(excel: Excel) -> str:
    excel.book()
    links, formulas, refusals = excel.repair()
    if not (links or formulas or refusals):
        return "Nothing needed mending. Protected sheets are not looked at."
    done = f"Links pointed at your add-in: {links}. Formulas entered again: {formulas}."
    if refusals:
        raise InputError(
            f"{done} Changes that Excel refused: {refusals}. Unprotect the sheets and try again. "
            "Enter again by hand any array formula of more than 255 characters."
        )
    return done


def _explain_error(excel: Excel) -> str:
    excel.book()
    cell = excel.active_cell()
    with watching() as calls:
        formula = excel.calculate(cell)
    if not formula.startswith("=") or not our_calls(formula):
        return "Select a cell whose formula uses a chron_xl function."
    if not calls:
        return (
            "Excel did not call chron_xl for this cell. If it shows #NAME?, press Repair links. "
            "If it shows #VALUE!, check the number of arguments."
        )
    if reasons := [f"{name}: {reason}" for name, reason in calls if reason]:
        return reasons[0]  # the innermost call, whose error the others only pass on
    shown = excel.read(cell)[0][0]
    advice = {
        "#N/A": "#N/A marks a figure that is not defined: at the ends of a moving average, at a "
        "missing value, or in the spare cells of an array formula.",
        "#SPILL!": "The result needs more room. Empty the cells below and to the right, and put "
        "the formula outside any table.",
    }
    return f"{calls[-1][0]} works. {advice.get(str(shown), '')}".strip()


def _help(excel: Excel) -> str:
    shown = (b for name, b in buttons().items() if not name.startswith(TEMPLATE_PREFIX))
    excel.show(write_help({button.label: button.tip for button in shown}))
    return ""
