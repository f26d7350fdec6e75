"""The installed add-in over the real DLL, COM and server, so that only Excel is simulated."""

import faulthandler
import subprocess
import sys
import time
from contextlib import suppress

import pytest
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import _values as vba

from chron_xl import call
from chron_xl.excel.setup.install import installed_path
from tests.excel.harness import Excel, grid, stored

# The tests that do not reach into the server's process, run again.
from tests.excel.test_exchange_buttons import (  # noqa: F401
    opened,
    test_a_file_is_previewed_imported_and_its_forecasts_exported,
)
from tests.excel.test_formulas import (  # noqa: F401
    test_a_macro_can_call_a_function_with_integers,
    test_a_range_in_several_parts_is_refused,
    test_a_whole_row_ends_at_its_last_value,
    test_an_error_cell_is_named_and_never_read_as_a_number,
    test_dates_go_in_and_out_in_the_workbooks_own_system,
    test_every_example_gives_the_cells_of_call,
    test_forms_of_argument,
)
from tests.excel.test_plan_buttons import (  # noqa: F401
    data,
    plan,
    test_a_button_makes_a_workbook_of_the_block_around_a_cell,
    test_a_button_migrates_a_plan_of_the_release_as_the_command_does,
    test_the_buttons_do_to_a_plan_what_their_actions_do_to_its_file,
)
from tests.excel.test_support_buttons import (  # noqa: F401
    test_explain_error,
    test_help_opens_the_manual_at_the_ribbons_buttons,
    test_the_self_test_passes_and_saves_its_report,
)
from tests.excel.wine.real_com import Dll, Server
from tests.support import dataset, failure, months


@pytest.fixture
def excel(tmp_path):
    dll = Dll()
    excel = Excel(installed_path(), dll, Server(dll))
    excel.app.interpreter.run("ChronServer", [])
    output = str(tmp_path / "output")
    excel.server.invoke("Exec", f"import os; os.environ['CHRON_XL_OUTPUT'] = {output!r}")
    return excel


def test_python_starts_again_after_it_dies_and_loads_the_rest_while_idle(excel):
    faulthandler.disable()  # it would print a stack for each error that COM handles
    loaded = "'chron_xl.excel.buttons.registry' in sys.modules"
    with pytest.raises(Exception, match="Automation error"):
        excel.server.invoke("Exec", "import os; os._exit(1)")
    assert excel.formula("=MOVAVG(7,1)") == [[7.0]]
    excel.server.invoke("Exec", f"import sys; assert not {loaded}")
    deadline = time.monotonic() + 300
    while time.monotonic() < deadline:
        with suppress(VBARuntimeError):
            excel.server.invoke("Exec", f"import sys; assert {loaded}")
            return
        time.sleep(0.2)
    pytest.fail("The buttons were never loaded.")


def test_the_watch_sees_xlwings_own_exit_hook_which_our_modules_remove(process_hunts):
    subprocess.run([sys.executable, "-c", "import xlwings"], check=True)
    assert "tasklist" in process_hunts.read_text()
    process_hunts.unlink()
    subprocess.run([sys.executable, "-c", "import chron_xl.excel.udfs"], check=True)


def test_a_macro_can_pass_currency(excel):
    source = "Function Tried()\nTried = MOVAVG(Array(CCur(1.5), CCur(2.5)), 1)\nEnd Function"
    excel.load("Macro", source)
    assert grid(excel.app.interpreter.run("Tried", [])) == [[1.5, 2.5]]


def test_a_macro_can_pass_dates(excel):
    values, dates = dataset("AirPassengers")[1][:48], months(48)
    columns = (list(map(float, values)), list(map(vba.VBADate.from_datetime, dates)))
    series, days = (vba.VBAArray([(1, 48), (1, 1)], items=items) for items in columns)
    arguments = [series, vba.MISSING, 2.0, "SEASONAL_NAIVE", "forecasts", days]
    expected = call("BACKTEST", values, None, 2, "SEASONAL_NAIVE", "forecasts", dates)
    assert grid(excel.app.interpreter.run("BACKTEST", arguments)) == stored(expected)


def test_any_text_crosses_unchanged(excel):
    assert "Łódź ≤ 東京" in failure(excel.formula('=MOVAVG({1;2;3},2,"Łódź ≤ 東京")'), "#VALUE!")
