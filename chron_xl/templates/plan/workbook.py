"""A plan's values, fitted and written as a new workbook."""

from collections.abc import Sequence
from typing import NamedTuple, cast

from chron_xl.cells.values import Cell
from chron_xl.files.reading import DataSet
from chron_xl.files.writing import styles
from chron_xl.files.writing.book import Book
from chron_xl.files.writing.sheet import Sheet
from chron_xl.planning import layout
from chron_xl.planning.batch import Runner
from chron_xl.planning.inputs.plan import Plan, read_plan
from chron_xl.planning.refit import Changes, refit
from chron_xl.planning.sheets.backtest import backtest
from chron_xl.planning.sheets.merge import edited
from chron_xl.planning.tables import labelled_value
from chron_xl.templates.plan import texts
from chron_xl.templates.plan.dashboard import fill_dashboard
from chron_xl.templates.plan.inputs import PlanOptions, Values, plan_inputs
from chron_xl.templates.plan.tables import INPUTS, fill_table, shared_format


class NewPlan(NamedTuple):
    """The file, how its series fared, and what was assumed of the data."""

    content: bytes
    message: str
    notes: Sequence[str]


def new_plan_workbook(
    data: DataSet, options: PlanOptions | None = None, runner: Runner | None = None
) -> NewPlan:
    """A plan of these series, with every one fitted."""
    options = options or PlanOptions()
    sheets, notes = plan_inputs(data, options)
    plan = read_plan(sheets)
    steps = [refit(plan, None, runner), *([backtest(plan, runner)] if options.backtest else [])]
    for changes in steps:
        sheets = changed(sheets, changes)
    content = plan_workbook(sheets, [*data.notes, *notes])
    return NewPlan(content, "\n".join(changes.message for changes in steps), notes)


def changed(sheets: Values, changes: Changes) -> Values:
    """The sheets' values once the changes are written."""
    return {
        name: edited(cells, (edit for edit in changes.edits if edit.sheet == name))
        for name, cells in sheets.items()
    }


def plan_workbook(sheets: Values, notes: Sequence[str] = (), warning: str = "") -> bytes:
    """The file that shows these values. A `warning` heads About and the Dashboard."""
    plan = read_plan(sheets)
    book, number = Book("Plan"), shared_format(plan)
    about, dashboard = book.sheet(layout.ABOUT), book.sheet(layout.DASHBOARD, tab=styles.NAVY)
    for name in layout.HEADINGS:
        tab = styles.ORANGE if name in INPUTS else None if name == layout.WORKINGS else styles.NAVY
        fill_table(book.sheet(name, tab=tab), plan, number)
    _fill_about(about, plan, notes, warning)
    fill_dashboard(book, dashboard, book.sheets[-1], plan, number, warning)
    return book.finish()


def _fill_about(sheet: Sheet, plan: Plan, notes: Sequence[str], warning: str) -> None:
    row = sheet.title("Plan", warning or "Forecasts, totals and checks for many series.")
    sheet.width(0, 24)
    sheet.width(1, 110)
    for label in texts.FACTS:
        value = cast(Cell, labelled_value(plan.sheets[layout.ABOUT], label))
        dated = label in (layout.LAST_REFIT, layout.LAST_UPDATE)
        sheet.write(row, 0, label, "label")
        sheet.write(
            row, 1, value, "result", align="left", number=styles.DAY if dated else "General"
        )
        row += 1
    sheet.write(row + 1, 0, "How to use it", "section")
    row += 2
    for topic, text in (*texts.GUIDE, *(("Reading the data", note) for note in notes)):
        sheet.write(row, 0, topic, "label")
        sheet.paragraph(row, 1, text, "result")
        row += 1
    sheet.write(row + 1, 0, "Sheets", "section")
    contents = {layout.DASHBOARD: texts.DASHBOARD_NOTE, **texts.NOTES}
    for place, (name, note) in enumerate(contents.items(), row + 2):
        sheet.link(place, 0, name, name)
        sheet.paragraph(place, 1, note, "result")
