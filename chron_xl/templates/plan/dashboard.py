"""The Dashboard, and its formulas on Workings. They use built-in functions only.

They look series up by heading and steps by date, over whole sheets, so they follow the series,
rows and columns that are added later.
"""

import math
from typing import cast

from chron_xl.cells.addresses import ROWS, column_name
from chron_xl.cells.calendar import Step
from chron_xl.cells.values import Cell
from chron_xl.files.areas import Area
from chron_xl.files.writing import styles
from chron_xl.files.writing.book import Book
from chron_xl.files.writing.charts import Band, Chart, Plot
from chron_xl.files.writing.sheet import Formula, Sheet
from chron_xl.planning import layout
from chron_xl.planning.inputs.plan import Plan
from chron_xl.planning.sheets.workings import chart_points
from chron_xl.planning.tables import labelled_value
from chron_xl.templates.plan import texts
from chron_xl.templates.plan.tables import date_format

_MOST_NAMES = 6000
"""More than the columns of Forecast have room for."""
_PARTS = (
    *((layout.NORMALIZED, part) for part in layout.NORMALIZED_PARTS[:2]),
    *((layout.FORECAST, part) for part in layout.FORECAST_PARTS),
)
_TOP = layout.HEADING_ROW + 1
_CHOICE_ROW, _CHART_ROW, _TABLE_COLUMN = 3, 6, 3


def fill_dashboard(
    book: Book, sheet: Sheet, workings: Sheet, plan: Plan, number: str, warning: str
) -> None:
    """A list to choose from, the chart, the next figures and the alerts."""
    sheet.title("Dashboard", warning or texts.DASHBOARD_NOTE)
    for column, width in enumerate((9, 46, 62, 16, 14, 14, 14)):
        sheet.width(column, width)
    sheet.write(_CHOICE_ROW, 0, layout.CHOSEN, "label")
    chosen = cast(Cell, labelled_value(plan.sheets[layout.DASHBOARD], layout.CHOSEN))
    choice = sheet.write(_CHOICE_ROW, 1, chosen, "input", align="left")
    sheet.write(_CHOICE_ROW, 2, "  ← choose from the list", "note")
    names = _listed(workings, "Name", _MOST_NAMES)
    filled = f"{names.cell()}:INDEX({names},MAX(1,COUNTA({names})))"
    sheet.choices(choice, f"={book.name('PlanSeries', filled)}")

    lookup = _Lookup(workings, choice)
    sheet.formula(_CHOICE_ROW + 1, 1, lookup.text("Summary"), "note")
    row = sheet.chart(_CHART_ROW, 0, _chart(workings, lookup, plan, number))
    _fill_figures(sheet, workings, lookup, plan, number)
    sheet.write(row, 0, "Alerts", "section")
    for place, heading in enumerate(layout.DASHBOARD_ALERTS, row + 1):
        sheet.formula(place, 0, lookup.text(heading), "text", align="left")
    sheet.native(lambda native: native.activate())
    sheet.native(lambda native: native.set_selection(choice.relative))


class _Lookup:
    """Where the chosen series is on each sheet, worked out once on Workings."""

    def __init__(self, workings: Sheet, choice: Area) -> None:
        self.workings = workings
        left = len(layout.HEADINGS[layout.WORKINGS]) + len(_PARTS) + 3
        labels = ["Name to look for", "Its row here", *(f"Column of {part}" for _, part in _PARTS)]
        workings.headings(_TOP - 1, left, ["Looked up", "Found"])
        workings.down(_TOP, left, labels, "label")
        pattern = str(choice)
        for wildcard in "~*?":
            pattern = f'SUBSTITUTE({pattern},"{wildcard}","~{wildcard}")'
        self.name = workings.formula(_TOP, left + 1, f"={pattern}", align="right")
        names = _listed(workings, "Name", _MOST_NAMES)
        self.row = workings.formula(_TOP + 1, left + 1, f"=MATCH({self.name},{names},0)")
        matches = (
            f'=MATCH({self.name}&"{layout.part_heading("", part)}",{sheet}!${_TOP}:${_TOP},0)'
            for sheet, part in _PARTS
        )
        self.columns = workings.down(_TOP + 2, left + 1, map(Formula, matches), "result")

    def text(self, heading: str) -> str:
        """The formula for the chosen series' text under a heading of Workings."""
        column = _listed(self.workings, heading, _MOST_NAMES)
        return f'=IFERROR(INDEX({column},{self.row})&"","")'

    def figure(self, part: int, row: str, otherwise: str) -> Formula:
        """One of `_PARTS`, on that row of its sheet."""
        cell = f"INDEX({_PARTS[part][0]}!$1:${ROWS},{row},{self.columns.cell(part)})"
        return Formula(f"=IF(ISNUMBER({cell}),{cell},{otherwise})")


def _listed(workings: Sheet, heading: str, height: int) -> Area:
    return workings.area(_TOP, layout.HEADINGS[layout.WORKINGS].index(heading), height)


def _date_row(sheet: str, date: Area) -> str:
    return f"MATCH({date},{sheet}!$A:$A,0)"


def _chart(workings: Sheet, lookup: _Lookup, plan: Plan, number: str) -> Chart:
    points = chart_points(plan)
    dates = _listed(workings, "Chart date", points)
    left, sources = dates.left + 1, (layout.NORMALIZED, layout.FORECAST)
    names = [*(f"Row on {sheet}" for sheet in sources), *(part.title() for _, part in _PARTS)]
    workings.headings(_TOP - 1, left, names)
    found = ([Formula(f"={_date_row(s, dates.cell(n))}") for s in sources] for n in range(points))
    rows = workings.block(_TOP, left, found, "result", "0")
    formulas = (
        [
            lookup.figure(part, rows.cell(point, sources.index(sheet)).relative, "NA()")
            for part, (sheet, _) in enumerate(_PARTS)
        ]
        for point in range(points)
    )
    figures = workings.block(_TOP, left + 2, formulas, "result", number)
    actual, normalized, forecast, lower, upper = map(figures.column, range(len(_PARTS)))
    plots = [Plot("Actual", actual), Plot("Forecast", forecast, colour=styles.ORANGE)]
    if plan.calendar.step is Step.MONTH or any(m.specification.station for m in plan.members):
        plots.insert(1, Plot("Normalised", normalized, "dashed", styles.TEAL))
    monthly = plan.calendar.step in (Step.MONTH, Step.QUARTER)
    months = 12 // plan.calendar.period if monthly else 0
    days = {Step.WEEK: 7, Step.WEEKDAY: 1.4}.get(plan.calendar.step, 1)
    return Chart(
        "History and forecast",  # Calc cannot link a title to a cell
        dates,
        plots,
        Band("Interval", lower, upper, actual),
        x_format=date_format(plan),
        y_format="[>=100]#,##0;General",
        x_every=12 * math.ceil(points * months / 120) if monthly else math.ceil(points * days / 6),
        x_unit="months" if monthly else "years" if plan.calendar.step is Step.YEAR else "days",
        width=815,
        height=400,
    )


def _fill_figures(sheet: Sheet, workings: Sheet, lookup: _Lookup, plan: Plan, number: str) -> None:
    """The next steps, then the years that they fall in."""
    left, top = _TABLE_COLUMN, _CHART_ROW
    sheet.write(top, left, "Date", "heading", align="left")
    sheet.across(top, left + 1, ["Forecast", "Lower", "Upper"], "heading", align="right")
    for step in range(layout.NEXT_DATES):
        date, row = _listed(workings, "Next date", 1).cell(step), top + 1 + step
        sheet.formula(row, left, f'=IF({date}="","",{date})', "label", number=date_format(plan))
        cells = (lookup.figure(part, _date_row(layout.FORECAST, date), '""') for part in (2, 3, 4))
        sheet.across(row, left + 1, cells, "result", number=number)

    top += layout.NEXT_DATES + 2
    sheet.write(top, left, "Year", "heading", align="left")
    sheet.across(top, left + 1, ["Whole year", "Lower", "Upper"], "heading", align="right")
    for step in range(layout.NEXT_YEARS):
        year, row = _listed(workings, "Next year", 1).cell(step), top + 1 + step
        sheet.formula(row, left, f'=IF({year}="","",{year})', "label", number="0")
        which = (
            f'{_yearly("Series")},"="&{lookup.name},{_yearly("Year")},{year},'
            f'{_yearly("Whole year")},"yes"'
        )
        totals = (
            Formula(f'=IF(COUNTIFS({which})=1,SUMIFS({_yearly(heading)},{which}),"")')
            for heading in ("Actual + forecast", "Forecast lower", "Forecast upper")
        )
        sheet.across(row, left + 1, totals, "key", number=number)


def _yearly(heading: str) -> str:
    letter = column_name(layout.HEADINGS[layout.YEARLY].index(heading))
    return f"{layout.YEARLY}!${letter}:${letter}"
