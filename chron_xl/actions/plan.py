"""The buttons that work on the open plan."""

from chron_xl.actions.contract import Outcome, Request
from chron_xl.actions.selection import backtest_selection, runner_for
from chron_xl.planning.inputs.choice import selected_series
from chron_xl.planning.inputs.plan import Plan, is_plan, read_plan
from chron_xl.planning.refit import Changes, check, refit
from chron_xl.planning.sheets.backtest import backtest as backtest_plan


def refit_all(request: Request) -> Outcome:
    return _outcome(refit(_plan(request), None, runner_for(request)))


def refit_selected(request: Request) -> Outcome:
    plan, cells = _plan(request), request.selection
    place = (cells.sheet, cells.row, cells.column, cells.values) if cells else ("", 0, 0, ())
    return _outcome(refit(plan, selected_series(plan, *place), runner_for(request)))


def update(request: Request) -> Outcome:
    return _outcome(refit(_plan(request), (), runner_for(request)))


def check_data(request: Request) -> Outcome:
    return _outcome(check(_plan(request), runner_for(request)))


def backtest(request: Request) -> Outcome:
    if not is_plan(request.sheets):
        return backtest_selection(request)
    return _outcome(backtest_plan(_plan(request), runner_for(request)))


def _plan(request: Request) -> Plan:
    return read_plan(request.sheets, request.date1904)


def _outcome(changes: Changes) -> Outcome:
    return Outcome(changes.edits, message=changes.message)
