"""Data and assertions that the tests share."""

import csv
import datetime as dt
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from chron_xl import CellError

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


def unavailable(reason):
    """Skip for want of something outside the project; in CI, which must have it, fail."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared(relative):
    """A file of the folder that holds the data which the project may not distribute."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        unavailable(f"../shared/{relative} is not beside this checkout")
    return path


def reference(name):
    """R's results, by case."""
    return json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text())


def data_file(name):
    """A series of tests/data, or else one that the project may not distribute."""
    path = DATA / f"{name}.csv"
    return path if path.exists() else shared(f"data/{name}.csv")


def dataset(name, column=1):
    """The dates (as text) and the values of a `data_file`."""
    with data_file(name).open() as file:
        rows = list(csv.reader(file))[1:]
    return [row[0] for row in rows], [float(row[column] or "nan") for row in rows]


def months(count, year=2010, month=1, step=1):
    """First days of `count` months, `step` months apart."""
    numbers = (12 * year + month - 1 + step * i for i in range(count))
    return [dt.date(number // 12, number % 12 + 1, 1) for number in numbers]


def case_dates(case):
    """The dates of a monthly or quarterly reference case; None for any other."""
    (year, season), frequency = case["input"]["start"], case["input"]["frequency"]
    if frequency not in (4, 12):
        return None
    step = 12 // frequency
    return months(len(case["input"]["values"]), year, (season - 1) * step + 1, step)


def numbers(grid):
    """A grid of numbers as an array (flat if it is one line), with NaN for #N/A."""
    for row in grid:
        assert all(cell is CellError.NA or type(cell) is float for cell in row), grid[:2]
    array = np.array([[np.nan if cell is CellError.NA else cell for cell in row] for row in grid])
    return array.ravel() if 1 in array.shape else array


def named(grid, column=1):
    """A "params" or "stats" grid as a dictionary."""
    assert not isinstance(grid[0][0], CellError), grid
    return {row[0]: row[column] for row in grid}


def transposed(grid):
    return [list(column) for column in zip(*grid, strict=True)]


def failure(grid, error):
    """The explanation of a call that must have failed with `error`."""
    cells = [cell for row in grid for cell in row]
    assert len(cells) == 2 and str(cells[0]) == error, cells[:4]
    return cells[1]


def assert_close(grid, expected, rtol=1e-9, atol=0.0):
    """The grid's numbers are the expected ones, with #N/A exactly where those have None or NaN."""
    wanted = np.array(expected, dtype=float)
    np.testing.assert_allclose(numbers(grid), wanted, rtol=rtol, atol=atol, strict=True)


def chron_xl_command(*arguments, cwd=None):
    """Run the command line in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "chron_xl", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONUTF8": "1"},
        cwd=cwd,
        check=False,
    )
