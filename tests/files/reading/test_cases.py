"""Small files that each show one way to be misread, and real downloads."""

import csv
import datetime as dt
import json
import re
from pathlib import Path

import pytest

from chron_xl.cli import main
from chron_xl.core.errors import InputError
from chron_xl.files.reading import ChoiceError, ReadOptions, read_data, read_rows
from tests.files.reading.support import SOUTH, by_date, said, table, workbook
from tests.support import shared

CASES = Path(__file__).parent / "cases"


def path_of(number):
    (path,) = CASES.glob(f"{number}_*")
    return path


def case(number, **options):
    return read_data(path_of(number), ReadOptions(**options))


def monthly(year, *values):
    return {f"{year}-{month:02}": value for month, value in enumerate(values, 1)}


HOURS = {"2024-01-15 00:00": 100, "2024-01-15 01:00": 200, "2024-01-16 23:00": 2400}
LOAD = {"2024-02-01 00:00": 1000, "2024-02-01 01:00": 1010, "2024-02-02 00:00": 1001}
DAYS_2023 = 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31
LINES = [f"{a} / {b}" for a in ("ACTUAL", "SMOOTHED") for b in ("Bread", "Cakes", "Flour")]
BY_FAMILY = {"keys": ["Family"], "step": "month"}
# The file, its options, all its series, one of them with its length and some values, and a note.
# fmt: off
RESULTS = [
    ("01", {}, "Valve", "Valve", 128, {"2024-01-02": 70, "2024-01-03": 0}, "without a row is 0"),
    ("01", {"step": "month"}, "Valve", "Valve", 6, monthly(2024, 630, 560, 630, 630, 630, 560), ""),
    ("02", BY_FAMILY, "Garden,Kitchen", "Garden", 6,
     monthly(2024, 229, 214, 201, 156, 404, 259), ""),
    ("02", BY_FAMILY, "Garden,Kitchen", "Kitchen", 6,
     monthly(2024, 356, 247, 347, 379, 145, 264), ""),
    ("03", {}, "kWh", "kWh", 12, monthly(2023, *(10 * days for days in DAYS_2023)), "by the day"),
    ("04", {}, "Litres", "Litres", 13,
     {"2023-04": 150, "2023-05": 155, "2023-06": 150, "2023-07": 155}, "29 to 116 days"),
    ("05", {}, "Cases", "Cases", 27,
     {"2023-01-02": 500, "2023-01-30": 501, "2023-02-27": 502}, "four-week"),
    ("06", {}, "Homes,Works", "Homes", 32, {"2024-03-01": 400, "2024-03-21": 474}, '"State"'),
    ("07", {}, ",".join(LINES), "ACTUAL / Flour", 24, {"2022-01": 650, "2023-01": 678}, ""),
    ("08", {"repeats": "sum"}, "MWh", "MWh", 72, {"2024-10-27 02:00": 100}, "clocks go back"),
    ("09", {"repeats": "mean"}, "W", "W", 48, HOURS, "end their interval"),
    ("10a", {}, "XA,XB,XC", "XB", 24, {"2022-01": 39000, "2022-02": 37798}, ""),
    ("10b", {}, ",".join(f"Output ; {kind} ; / Month" for kind in ("Mills", "Mines", "Kilns")),
     "Output ; Mines ; / Month", 24, {"2022-01": 39000.2}, ""),
    ("10c", {}, "XA,HR,XC", "HR", 24, monthly(2022, 0, 1, 2), ""),
    ("11", {"repeats": "mean"}, "Load", "Load", 96, LOAD, ""),
    ("12", {}, "Peat", "Peat", 36, {"2015-Q1": 390}, '"Headline" is an extract of "History"'),
    ("13", {}, "A7,B9,C2", "A7", 12, {1: 52, 2: 54, 11: 66, 12: 74}, '("MIN"), column O ("MAX")'),
    ("14", {}, "2021,2022,2023", "2022", 20, {"2023-01-01": 200.5}, ""),
    ("15", {}, "kWh", "kWh", 10, {"2024-12-30": 704}, "row 7"),
    ("16", {"repeats": "mean"}, "kW", "kW", 72, {"2024-06-01 00:00": 1.05}, ""),
    ("17", {}, "Rain,Sun", "Sun", 14, {"2022-10": 141.5}, 'ignored: "#"'),
    ("18", {}, "Units", "Units", 14, {"2022-01": 130}, ""),
    ("18", {"sheet": "Sales"}, "Units", "Units", 14, {"2022-01": 130}, ""),
    ("19", {}, "value,Temperature", "Temperature", 24, {"2022-01": 2, "2023-01": 3}, ""),
    ("21", {"step": "month"}, "kWh", "kWh", 3, monthly(2023, 310, 280, 310), "month: 2023-04"),
]
# fmt: on


@pytest.mark.parametrize("result", RESULTS, ids=lambda result: result[0])
def test_case(result):
    number, options, names, name, length, values, note = result
    data = case(number, **options)
    found = by_date(data)
    assert sorted(found) == sorted(names.split(",")) and len(found[name]) == length
    assert {date: found[name][date] for date in values} == pytest.approx(values, rel=1e-12)
    assert note in said(data)


def test_idle_days_count_in_a_forecast(tmp_path):
    main(["forecast", str(path_of("01")), "--horizon", "5", "-o", str(out := tmp_path / "out.csv")])
    week = sum(float(line.split(",")[2]) for line in out.read_text().splitlines()[1:])
    assert week == pytest.approx(140, rel=0.1)


def test_order_lines_are_not_read_without_a_key_and_a_step():
    for options in {}, {"step": "month"}, {"repeats": "sum"}:
        with pytest.raises(ChoiceError, match=r"order lines.* --key Family --step month"):
            case("02", **options)


def test_numbered_half_hours_ask_how_to_combine_them():
    with pytest.raises(ChoiceError, match="--repeats mean"):
        case("11")


def test_thirteen_periods_a_year():
    (cases,) = case("20").series
    assert cases.values.tolist() == list(range(101, 140))
    assert cases.calendar.period == case("05").series[0].calendar.period == 13


def test_a_stray_cell_is_named_where_it_stops_a_sheet():
    with pytest.raises(InputError, match="Scratch!XFD1048576"):
        case("18", sheet="Scratch")


def test_a_sheet_that_a_stray_cell_stops_is_not_passed_over_in_silence(read):
    stray = [*table(), *[[]] * 5000, [*[None] * 3000, "x"]]
    data = read(workbook({"New": stray, "Old": table(north=SOUTH)}))
    assert by_date(data)["North"]["2022-01"] == SOUTH[0] and "New!DKK5026" in data.warnings[0]


def test_a_longer_sheet_with_other_numbers_is_pointed_out(read):
    years = table(range(2020, 2025), north=range(5), south=range(5))
    data = read(workbook({"Years": years, "Months": table()}))
    assert len(data.series[0].values) == 5
    assert 'The same series have more dates on the sheet "Months" (24)' in said(data)


DOWNLOADS = 18


@pytest.mark.parametrize("index", range(DOWNLOADS))
def test_a_real_download(index):
    listed = json.loads(shared("cases/downloads/expected.json").read_text("utf-8"))
    assert len(listed) == DOWNLOADS
    entry = listed[index]
    words = entry["options"]
    options = {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
    data = read_data(shared(f"cases/downloads/{entry['file']}"), ReadOptions(**options))
    (series,) = data.matching(entry["series"])
    dates = list(map(str, series.dates))
    for start, value in entry["values"].items():
        place = next(place for place, date in enumerate(dates) if date.startswith(start))
        assert series.values[place] == pytest.approx(value, rel=1e-9), (entry["file"], start)


@pytest.mark.parametrize("number", ["01", "03", "04", "05", "06", "15", "21"])
def test_a_selection_with_serials_reads_as_its_file(number):
    def serial(text):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return float((dt.date.fromisoformat(text) - dt.date(1899, 12, 30)).days)
        return float(text) if text.isdecimal() else text

    rows = [list(map(serial, row)) for row in csv.reader(path_of(number).read_text().splitlines())]
    assert by_date(read_rows(rows)) == by_date(case(number))
