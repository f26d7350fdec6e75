"""The look of a plan's tables. Whole columns have it, since a refit writes values only."""

from collections.abc import Sequence
from typing import Any, NamedTuple, cast

from chron_xl.cells.addresses import ROWS
from chron_xl.cells.values import Cell
from chron_xl.files.areas import Area
from chron_xl.files.writing import measure, styles
from chron_xl.files.writing.sheet import Align, Sheet
from chron_xl.files.writing.styles import StyleName, Tone
from chron_xl.planning import layout
from chron_xl.planning.computing.alerts import COMMON_DRIFT, INPUT
from chron_xl.planning.computing.fitting import FAILED
from chron_xl.planning.inputs.members import method_names
from chron_xl.planning.inputs.plan import Plan
from chron_xl.planning.sheets.results import LEFT_OUT
from chron_xl.planning.tables import Table, key_of
from chron_xl.templates.plan import texts

INPUTS = (layout.SETTINGS, layout.DATA, layout.WEATHER, layout.SERIES, layout.POINTS)
_BY_DATE = (layout.DATA, layout.WEATHER, layout.FORECAST, layout.NORMALIZED)
_CHANGE = "+0.0%;-0.0%;0.0%"
_HEADING_HEIGHT = 64
_ALERT_POINTS = 46
"""Three lines."""


class _Column(NamedTuple):
    width: float
    number: str = "General"
    align: Align = "right"
    wrap: bool = False


def _text(width: float, wrap: bool = False) -> _Column:
    return _Column(width, align="left", wrap=wrap)


_FIXED = {
    **dict.fromkeys(("Kind", "Status"), _text(14)),
    **dict.fromkeys(("Station", "Model", "Seasons"), _text(16)),
    **dict.fromkeys(("Interventions", "Fixed parameters", "Comment", "Setting"), _text(30)),
    **dict.fromkeys(("Specification", "Parameters"), _text(44)),
    **dict.fromkeys(("Summary", *layout.DASHBOARD_ALERTS), _text(24)),
    **dict.fromkeys(("Refit", "Rank"), _Column(9, "0", "left")),
    **dict.fromkeys(("Steps known", "Steps forecast", "Forecasts"), _Column(12, "0", "center")),
    **dict.fromkeys(("Year", "Next year", "Chart point"), _Column(11, "0")),
    **dict.fromkeys(("Whole year", "In use", "Best"), _Column(10, align="center")),
    **dict.fromkeys(("Fit error", "MAPE", "Coverage"), _Column(12, styles.PERCENT)),
    **dict.fromkeys(("Weather effect", "Bias"), _Column(11, _CHANGE)),
    **dict.fromkeys(layout.SEASONS, _Column(12, "+0.00%;-0.00%;0.00%", "center")),
    **dict.fromkeys(("Group", "Method"), _text(23)),
    "Value": _text(26),
    "Meaning": _text(88),
    "Reason": _text(34),
    "Message": _text(84, wrap=True),
    "Note": _text(60),
    "Share": _Column(10),
    "Fit date": _Column(13, styles.DAY, "left"),
    "MASE": _Column(10, "0.00"),
    "Deviation": _Column(12, "+0.0;-0.0;0.0", "center"),
}
_DATES = ("Date", "Start", "End", "Fitted up to", "Next date", "Chart date")
_NAMES = ("Series", "Name", "Point")

_TONES: dict[str, list[tuple[str, str, Tone]]] = {
    layout.MODELS: [("Status", FAILED, "bad"), ("Status", LEFT_OUT, "faint")],
    layout.ALERTS: [
        ("Kind", FAILED, "bad"),
        ("Kind", INPUT, "bad"),
        ("Kind", COMMON_DRIFT, "warning"),
    ],
    layout.WEATHER: [("Kind", layout.SCENARIO, "warning"), ("Kind", layout.NORMAL, "good")],
    layout.BACKTEST: [("Best", "yes", "good")],
}
"""A row takes the tone when it has this text under this heading."""


def date_format(plan: Plan) -> str:
    return "0" if plan.calendar.plain_years else styles.date_format(plan.calendar.step)


def shared_format(plan: Plan) -> str:
    """For a column that holds figures of any series: enough digits for all but the smallest."""
    sizes = sorted(
        sum(known) / len(known)
        for member in plan.members
        if (known := [abs(value) for value in member.values.tolist() if value == value])
    )
    return styles.number_format(sizes[len(sizes) // 10 :][:1], 3)


def fill_table(sheet: Sheet, plan: Plan, shared: str) -> None:
    """The sheet's title, its table, and its headings' help. `shared` is the `shared_format`."""
    table, top = plan.tables[sheet.name], plan.tables[sheet.name].heading_row
    headings = [heading for heading in table.headings if heading]
    sheet.block(0, 0, [[None] * len(headings)] * top)
    sheet.title(sheet.name, texts.NOTES[sheet.name])
    for index, heading in enumerate(headings):
        cells = [cast(Cell, table.at(row, index)) for row in table.rows]
        column, style = _column(plan, table, heading, cells, shared), _style(sheet.name, heading)
        look: dict[str, Any] = {"number": column.number, "align": column.align, "wrap": column.wrap}
        sheet.write(top, index, heading, "heading", align=column.align)
        sheet.down(top + 1, index, cells, style, **look)
        sheet.column_style(index, "plain" if sheet.name == layout.SETTINGS else style, **look)
        sheet.width(index, column.width)
        if tip := texts.HELP.get(sheet.name, {}).get(heading):
            sheet.comment(top, index, tip)
    sheet.native(lambda native: _size_rows(native, table))
    _add_controls(sheet, table, sheet.area(top + 1, 0, ROWS - top - 1, len(headings)))
    if sheet.name == layout.HISTORY:
        _fill_drift(sheet, table)
    else:
        sheet.freeze(top + 1, 2 if sheet.name == layout.ALERTS else 1)


def _column(plan: Plan, table: Table, heading: str, cells: Sequence[Cell], shared: str) -> _Column:
    if heading in layout.HEADINGS[table.sheet]:
        if heading in _DATES:
            number = date_format(plan)
            return _Column(
                17 if number == styles.HOUR else 13,
                number,
                "left",
            )
        if heading in _NAMES:
            longest = max(map(len, (*plan.groups, *(member.name for member in plan.members))))
            return _text(min(max(longest + 2, 18), 48))
        if (table.sheet, heading) == (layout.BACKTEST, "Method"):
            return _text(36)
        if heading in _FIXED:
            return _FIXED[heading]
    elif table.sheet not in _BY_DATE:
        return _FIXED["Parameters"]
    number = shared
    if table.sheet in _BY_DATE:
        number = styles.number_format(cells, 3 if table.sheet == layout.WEATHER else 4, exact=True)
    largest = max((abs(cell) for cell in cells if isinstance(cell, float)), default=0.0)
    digits = len(f"{largest:,.0f}") + len(number.partition(".")[2]) + 3
    word = max(map(len, heading.split())) + 2
    return _Column(min(max(14, digits, word, len(heading) / 2.2), 30), number)


def _style(sheet: str, heading: str) -> StyleName:
    if sheet == layout.SETTINGS:
        return "input" if heading == "Value" else "label" if heading == "Setting" else "result"
    if sheet in INPUTS or heading == "Comment":
        return "input"
    if sheet in _BY_DATE and key_of(heading).startswith(key_of(layout.total_name(""))):
        return "key"
    return "label" if heading == layout.HEADINGS[sheet][0] else "result"


def _size_rows(native: Any, table: Table) -> None:
    """Any alert has room, as Calc fits no row on opening; and a new heading looks like one."""
    if table.sheet == layout.ALERTS:
        native.set_default_row(_ALERT_POINTS)
        native.set_row_pixels(1, measure.LINE)
        for row in table.rows:
            native.set_row(row, _ALERT_POINTS)
    if table.sheet in _BY_DATE:
        look = {**styles.STYLES["heading"], "valign": "vcenter", "align": "right"}
        native.set_row_pixels(table.heading_row, _HEADING_HEIGHT, native.workbook_add_format(look))


def _add_controls(sheet: Sheet, table: Table, body: Area) -> None:
    def column(heading: str) -> Area:
        return body.column(table.headings.index(heading))

    for heading, text, tone in _TONES.get(sheet.name, ()):
        sheet.highlight(body, f'=${column(heading).cell().relative}="{text}"', tone)
    if sheet.name == layout.SERIES:
        sheet.choices(column("Method"), [*method_names(), layout.NO_METHOD], strict=False)
    if sheet.name == layout.WEATHER:
        sheet.choices(column("Kind"), [layout.OBSERVED, layout.SCENARIO, layout.NORMAL])
    if sheet.name in (layout.MODELS, layout.HISTORY, layout.YEARLY, layout.BACKTEST):
        sheet.filter(body.row(-1, len(table.rows) + 1))
        # The filter's buttons then sit under the headings, and hide none.
        sheet.native(lambda native: native.set_row_pixels(table.heading_row, _HEADING_HEIGHT))


def _fill_drift(sheet: Sheet, table: Table) -> None:
    top, width = layout.HEADING_ROW, len(layout.DRIFT_HEADINGS)
    sheet.write(top, 0, layout.DRIFT_HEADINGS[0], "heading", align="left")
    sheet.across(top, 1, layout.DRIFT_HEADINGS[1:], "heading", align="center")
    sheet.down(top + 1, 0, layout.SEASONS, "label")
    rows = range(top + 1, top + 1 + len(layout.SEASONS))
    counts = ([cast(Cell, table.at(row, column)) for column in range(1, width)] for row in rows)
    sheet.block(top + 1, 1, counts, "key", "0", "center")
