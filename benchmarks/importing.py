"""Importing a month into a plan of 96 gas series with their weather, for 24 months running."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks._measure import print_table
from tests.gas import us_gas
from tests.support import months

_FIRST, _START = 168, 348
"""January 2003 and January 2018, counted from 1989."""


def main(quick=False):
    count = 2 if quick else 24
    with tempfile.TemporaryDirectory() as folder:
        plan, file = Path(folder, "plan.xlsx"), Path(folder, "gas.csv")
        _write(file, _FIRST, _START)
        _command("plan", file, "--temperature", "temp_c", "-o", plan)
        rows = []
        for month in range(count):
            _write(file, _START + month, _START + month + 1)
            if month in (0, count - 1):
                out = plan.with_stem("trial")
                runs = [_command("import", plan, file, "-o", out) for _ in range(1 if quick else 3)]
                rows.append([month + 1, *np.median(runs, axis=0), out.stat().st_size / 1e6])
            _command("import", plan, file)
    print_table(
        ["Month", "Whole command", "Processor time", "File"],
        (
            [month, f"{wall:.1f} s", f"{cpu:.1f} s", f"{size:.1f} MB"]
            for month, wall, cpu, size in rows
        ),
    )
    wall, cpu = np.divide(rows[1][1:3], rows[0][1:3])
    print(f"Last over first: {wall:.2f} by the clock, {cpu:.2f} in processor time.")


def _write(path, first, last):
    """A long table, as the source gives it."""
    gas, dates = us_gas(), months(last, 1989)
    states = dict.fromkeys(name.rpartition(" ")[0] for name in gas)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["state", "month", "residential", "commercial", "temp_c"])
        for state in states:
            homes, temperature = gas[f"{state} residential"]
            columns = homes, gas[f"{state} commercial"][0], temperature
            for step in range(first, last):
                cells = ("" if np.isnan(each[step]) else each[step] for each in columns)
                writer.writerow([state, f"{dates[step]:%Y-%m}", *cells])


def _command(*arguments):
    """Its seconds by the clock, and of all processors."""
    start = np.array([time.perf_counter(), sum(os.times()[:4])])
    subprocess.run([sys.executable, "-m", "chron_xl", *arguments], check=True, capture_output=True)
    return np.array([time.perf_counter(), sum(os.times()[:4])]) - start
