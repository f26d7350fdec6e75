"""The buttons that make a new workbook from the selected cells."""

from collections.abc import Sequence
from functools import partial

from chron_xl.actions.asking import read_asking
from chron_xl.actions.contract import Outcome, Request
from chron_xl.actions.output import save_new
from chron_xl.core.errors import InputError
from chron_xl.files.forecasts import Settings, forecast_all
from chron_xl.files.reading import DataSet, read_rows
from chron_xl.planning.batch import Runner, spare_cores
from chron_xl.planning.tables import is_blank
from chron_xl.templates.forecast import build_workbook
from chron_xl.templates.plan import PlanOptions, new_plan_workbook


def runner_for(request: Request) -> Runner:
    """It shows its progress in the host, and takes every core for a long batch."""
    return Runner(request.progress, spare_cores())


def forecast_selection(request: Request) -> Outcome:
    forecasts = forecast_all(_selected_data(request), Settings())
    failures = [f"{name} is not forecast. {reason}" for name, reason in forecasts.failed]
    content = build_workbook(forecasts)
    return _opened("Forecast", content, [*failures[:3], *forecasts.notes])


def new_plan(request: Request) -> Outcome:
    data = _selected_data(request)
    made = new_plan_workbook(data, PlanOptions(guess_weather=True), runner_for(request))
    return _opened("Plan", made.content, [made.message, *made.notes, *data.notes])


def backtest_selection(request: Request) -> Outcome:
    data = _selected_data(request)
    options = PlanOptions(guess_weather=True, backtest=True)
    made = new_plan_workbook(data, options, runner_for(request))
    return _opened("Backtest", made.content, [made.message, *made.notes, *data.notes])


def _selected_data(request: Request) -> DataSet:
    rows = request.selection.values if request.selection else ()
    if sum(not is_blank(cell) for row in rows for cell in row) < 2:
        raise InputError("Select the data first, with their headings and dates.")
    return read_asking(request, partial(read_rows, rows, date1904=request.date1904))


def _opened(stem: str, content: bytes, lines: Sequence[str]) -> Outcome:
    path = save_new(stem, content)
    return Outcome(open=path, message="\n".join([f"Saved as {path}", *lines]) if lines else "")
