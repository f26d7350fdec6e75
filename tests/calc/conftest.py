import sys

import pytest

from chron_xl.calc import install
from tests.calc.session import Calc, private_profile, require_office


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """Gives a function that installs the extension in a new profile, and returns its variables."""

    def make(prefix=None):
        require_office()
        folder = tmp_path_factory.mktemp("office")
        variables = private_profile(folder) | {"CHRON_XL_OUTPUT": str(folder / "output")}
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
    running_calc.open()
    running_calc.message()
    yield running_calc
    said = running_calc.message()
    assert "Traceback" not in said, said
