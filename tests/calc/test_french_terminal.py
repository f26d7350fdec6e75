"""A second Calc, started as a French user would from a terminal where a virtual environment is
active. Its short time-out also serves to watch it outlive its worker."""

import os
import signal
import threading
import venv

import pytest

from chron_xl import call
from tests.calc.session import Calc
from tests.support import dataset, failure

pytestmark = pytest.mark.xdist_group("calc, in French")

SALES = dataset("AirPassengers")[1][:36]


@pytest.fixture(scope="module")
def running_calc(installed, tmp_path_factory):
    environment = tmp_path_factory.mktemp("venv")
    venv.create(environment, symlinks=True)
    french = {"LANG": "fr_FR.UTF-8", "LC_ALL": "fr_FR.UTF-8", "CHRON_XL_TIMEOUT": "5"}
    calc = Calc(installed(environment) | french | {"PATH": f"{environment}/bin:/usr/bin:/bin"})
    yield calc
    calc.close()


def test_decimal_commas_and_french_keywords(calc, tmp_path):
    calc.write("A1", [[value] for value in SALES])
    calc.type("C1", '=HOLTWINTERS(A1:A36;12;3;"multiplicatif";"intervalle";;"alpha=0,5";0,8)')
    expected = call("HOLTWINTERS", SALES, 12, 3, "mult", "interval", None, "alpha=0.5", 0.8)
    assert calc.result("C1") == expected
    assert calc.get("C1", "FormulaLocal").endswith('"alpha=0,5";0,8)}')
    calc.save(tmp_path / "book.xlsx")
    calc.open(tmp_path / "book.xlsx")
    assert calc.result("C1") == expected


@pytest.mark.parametrize(
    ("dies", "message"), [(False, "no answer in 5 seconds"), (True, "stopped unexpectedly")]
)
def test_a_worker_that_hangs_or_dies_gives_an_error_and_is_replaced(calc, dies, message):
    calc.write("A1", [[1], [2], [6]])
    calc.type("C1", "=MOVAVG(A1:A3;3)")
    (worker,) = calc.workers()
    os.kill(worker, signal.SIGSTOP)
    if dies:
        threading.Timer(2.5, os.kill, (worker, signal.SIGKILL)).start()
    calc.type("A1", "4")
    assert message in failure(calc.read("C1:C2"), "#VALUE!")
    calc.type("A1", "7")
    assert calc.read("C2") == [[5]]
    assert len(calc.workers()) == 1 and calc.workers() != [worker]
