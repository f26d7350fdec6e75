"""`chron-xl read`: show a data file as it is understood."""

import io
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from chron_xl.cells.values import Cell
from chron_xl.cli.app import app
from chron_xl.cli.data_options import DataFile, load_data, with_data_options
from chron_xl.files.csv_output import csv_text

if TYPE_CHECKING:
    from chron_xl.files.reading import DataSeries, ReadOptions


@app.command()
@with_data_options
def read(file: DataFile, options: "ReadOptions") -> None:
    """Print series,date,value as understood from a data file."""
    data = load_data(file, options)
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # as in every CSV that we write
    sys.stdout.write("series,date,value\n")
    for series in data.series:
        sys.stdout.write(csv_text(_rows(series.trimmed())))


def _rows(series: "DataSeries") -> Iterator[tuple[Cell, ...]]:
    dates = series.dates
    for index, value in enumerate(series.values.tolist()):
        yield series.name, dates[index] if dates else None, value
