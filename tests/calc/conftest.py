import shutil
import sys
from pathlib import Path

import pytest

from chron_xl.calc import install
from chron_xl.cli import main
from tests.calc.session import Calc, private_profile, require_office
from tests.support import dataset, months


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """Gives a function that installs the extension in a new profile, and returns its variables."""

    def make(prefix=None):
        require_office()
        folder = tmp_path_factory.mktemp("office")
        variables = private_profile(folder) | {"CHRON_XL_OUTPUT": str(folder / "output")}
        variables["BROWSER"] = f"""sh -c 'echo "$0" > "$1"' %s '{folder}/browser.txt'"""
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sys, "prefix", str(prefix or folder))
            for name, value in variables.items():
                patch.setenv(name, value)
            install.install()
        return variables

    return make


@pytest.fixture(scope="session")
def running_calc(installed):
    calc = Calc(installed())
    yield calc
    calc.close()


@pytest.fixture
def calc(running_calc):
    """Calc, showing a new document. Its tests are in the xdist group "calc", to share it."""
    running_calc.start_again()
    running_calc.message()
    yield running_calc
    said = running_calc.message()
    assert "Traceback" not in said, said


@pytest.fixture(scope="session")
def small_plan(tmp_path_factory):
    """A plan of two series, whose names Calc would take for a formula and a number if typed."""
    folder = tmp_path_factory.mktemp("plan")
    sales = dataset("AirPassengers")[1][:48]
    lines = (f"{day},{n},{900 - n}" for day, n in zip(months(48), sales, strict=True))
    (folder / "data.csv").write_text("\n".join(["Month,=Nord é,007", *lines]), encoding="utf-8")
    path = folder / "plan.xlsx"
    main(["plan", str(folder / "data.csv"), "--method", "HOLTWINTERS", "-o", str(path)])
    return path


@pytest.fixture
def plan(calc, small_plan, tmp_path):
    path = Path(shutil.copy(small_plan, tmp_path))
    calc.open(path)
    return path
