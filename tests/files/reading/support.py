"""The two series that every sample holds, and ways to write and check them."""

import csv
import io
from pathlib import Path

import numpy as np
import xlsxwriter

from tests.support import months

SAMPLES = Path(__file__).parent / "samples"
MONTHS = months(24, 2022)
# fmt: off
NORTH = [1520.5, 1431.2, 1287.9, 1044.6, 871.3, 702.8, 655.1, 618.4, 790.7, 1012.2, 1298.5, 1476.9,
         1563.4, 1402.7, 1310.1, 1078.8, 850.6, 731.9, 640.2, 633.5, 768.3, 1055.4, 1271.6, 1509.8]
SOUTH = [1104, 1032, 948, 811, 690, 577, 541, 529, 618, 772, 951, 1067,
         1131, 1018, 962, 834, 675, 590, 536, 547, 603, 795, 938, 1092]
FRENCH = ["janvier", "février", "mars", "avril", "mai", "juin", "juillet", "août", "septembre",
          "octobre", "novembre", "décembre"]
FRENCH_SHORT = ["janv.", "févr.", "mars", "avr.", "mai", "juin", "juil.", "août", "sept.", "oct.",
                "nov.", "déc."]
ENGLISH = ["January", "February", "March", "April", "May", "June", "July", "August", "September",
           "October", "November", "December"]
# fmt: on
ENGLISH_SHORT = [name[:3] for name in ENGLISH]


def table(dates=None, north=NORTH, south=SOUTH):
    """A clean table with its headings, or one with other cells in a column."""
    dates = dates or [f"{month:%Y-%m}" for month in MONTHS]
    return [["Date", "North", "South"], *map(list, zip(dates, north, south, strict=False))]


def as_text(rows, separator=",", **format):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **format).writerows(rows)
    return text.getvalue()


def assert_series(data, expected, dates=MONTHS):
    """The data set holds these series and no other, in this order, at these dates."""
    assert [one.name for one in data.series] == list(expected)
    for one, values in zip(data.series, expected.values(), strict=True):
        np.testing.assert_allclose(one.trimmed().values, np.array(values, float), rtol=1e-14)
        assert one.trimmed().dates == dates


def assert_clean(data, dates=MONTHS):
    assert_series(data, {"North": NORTH, "South": SOUTH}, dates)


def said(data):
    return "\n".join(data.notes)


def by_date(data):
    """Each series' numbers by their date as a message writes it, or else by their rank from 1."""
    return {
        one.name: {
            one.calendar.label(index) if one.calendar else index + 1: value
            for index, value in enumerate(one.values.tolist())
            if value == value
        }
        for one in data.series
    }


def workbook(sheets):
    """The bytes of an xlsx file, from the rows of each sheet by its name."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()
