"""names.txt lists each module of commit cd5c72e with its public names. Never shorten it.

In a signature `=` marks an optional argument, and `:` one that is given by keyword only.
"""

import inspect
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from chron_xl.moved import MOVED
from tests.support import ROOT

LINES = Path(__file__).with_name("names.txt").read_text().splitlines()
RELEASED = {module: names for module, *names in map(str.split, LINES)}


def require_same_arguments(function, released):
    """Every call that fitted the released signature binds each argument to the same name."""
    signature = inspect.signature(function)
    plain = [one for one in released if one[0] not in ":*"]
    for wanted in plain, [one for one in plain if not one.endswith("=")]:
        names = [one.rstrip("=") for one in wanted]
        keywords = {one.strip(":=") for one in released if one[0] == ":"}
        if wanted is not plain:
            keywords = {one[1:] for one in released if one[0] == ":" and one[-1] != "="}
        bound = signature.bind(*names, **{name: name for name in keywords}).arguments
        assert all(bound[name] == name for name in names)
    kinds = {parameter.kind for parameter in signature.parameters.values()}
    stars = {one.count("*") for one in released}
    assert 1 not in stars or inspect.Parameter.VAR_POSITIONAL in kinds
    assert 2 not in stars or inspect.Parameter.VAR_KEYWORD in kinds


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_module_has_its_names_and_their_arguments(path):
    module = import_module(path)
    for entry in RELEASED[path]:
        name, called, arguments = entry.rstrip(")").partition("(")
        found = reduce(getattr, name.split("."), module)
        if called:
            try:
                require_same_arguments(found, arguments.split(",") if arguments else [])
            except (TypeError, KeyError, AssertionError) as error:
                pytest.fail(f"{entry} is now {inspect.signature(found)}: {error!r}")


def test_a_changed_signature_is_noticed():
    for changed in (lambda b, a=0: 0), (lambda a, b: 0), (lambda a: 0), (lambda a, b=0, *, c: 0):
        with pytest.raises((TypeError, KeyError, AssertionError)):
            require_same_arguments(changed, ["a", "b="])


def test_the_table_holds_only_released_modules():
    assert {f"chron_xl.{path}" for path in MOVED} <= RELEASED.keys()


def test_each_form_of_import_works_in_a_new_python():
    program = (
        "import chron_xl.core.theta, pickle\n"
        "from chron_xl.core import morlat_annual, weather\n"
        "from chron_xl.functions.weather import weather_forecast\n"
        "from chron_xl.files.reading.tables import *\n"
        "from chron_xl.core.auto import theta\n"
        "assert theta is chron_xl.core.theta and read_tables and weather.fit\n"
        "assert pickle.loads(b'cchron_xl.core.theta\\nfit\\n.') is theta.fit\n"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_an_unknown_name_is_still_an_error():
    with pytest.raises(ImportError):
        from chron_xl.functions.weather import nothing  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import_module("chron_xl.core.nothing")


def test_no_folder_has_more_than_twenty_modules():
    folders = {path.parent for top in ("chron_xl", "tests") for path in (ROOT / top).rglob("*.py")}
    assert [folder for folder in folders if len(list(folder.glob("*.py"))) > 20] == []
