import csv
import datetime as dt
import io

import openpyxl
import pytest

from chron_xl.cli import main
from chron_xl.files.csv_output import csv_text, guard, unguard, write_csv
from tests.files.reading.support import MONTHS, NORTH, SAMPLES, SOUTH, as_text, assert_series, table

FORMULAS = ["=SUM(A1)", "+33 sales", "-5% case", "@home"]


def test_values_go_to_standard_output_and_notes_to_standard_error(capsys):
    main(["read", str(SAMPLES / "offices/insee.csv"), "--series", "gaz - sud"])
    output, errors = capsys.readouterr()
    lines = [f"Gaz - Sud,{month},{value}" for month, value in zip(MONTHS, SOUTH, strict=True)]
    assert output.splitlines() == ["series,date,value", *lines]
    assert 'note: Skipped, as titles or metadata: row 2 ("idBank")' in errors


def test_an_ambiguous_file_is_one_line_and_its_options_settle_it(tmp_path, capsys):
    path = tmp_path / "data.txt"
    path.write_text("Date\tGas\n01/03/2024\t1,250\n02/03/2024\t1,375\n03/03/2024\t1,125\n")
    with pytest.raises(SystemExit, match="1"):
        main(["read", str(path)])
    output, errors = capsys.readouterr()
    assert output == "" and errors.count("\n") == 1 and "--date-order" in errors
    main(["read", str(path), "--date-order", "MDY", "--decimal", "comma"])
    assert capsys.readouterr().out.splitlines()[2] == "Gas,2024-02-03,1.375"


@pytest.mark.parametrize("names", [FORMULAS, ["Gaz, été", 'Le "Nord"'], ["value"]])
def test_the_output_reads_back_as_it_was(tmp_path, capsys, read, names):
    path = tmp_path / "in.csv"
    north = [*NORTH[:5], None, *NORTH[6:]]
    series = {name: [v and v + 900 * index for v in north] for index, name in enumerate(names)}
    rows = zip(MONTHS, *series.values(), strict=True)
    path.write_bytes(as_text([["Date", *names], *rows]).encode())
    main(["read", str(path)])
    output = capsys.readouterr().out
    assert not any(row[0].startswith(tuple("=+-@")) for row in csv.reader(io.StringIO(output)))
    assert_series(read(output), series)


def test_redirected_output_is_utf8_whatever_the_code_page(tmp_path, monkeypatch):
    (path := tmp_path / "in.csv").write_text("Year,Łódź\n2021,1\n2022,2\n2023,3\n", "utf-8")
    monkeypatch.setattr("sys.stdout", output := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    main(["read", str(path)])
    output.flush()
    assert "Łódź,2021-01-01,1" in output.buffer.getvalue().decode()


def test_names_like_formulas_stay_text_in_forecasts(tmp_path):
    path = tmp_path / "in.csv"
    rows = [[date, north, south, north, south] for date, north, south in table()[1:]]
    path.write_bytes(as_text([["Date", *FORMULAS], *rows]).encode())
    for name in "out.csv", "out.xlsx":
        main(["forecast", str(path), "--method", "BUYSBALLOT", "-o", str(tmp_path / name)])
    with (tmp_path / "out.csv").open() as file:
        assert {row[0] for row in list(csv.reader(file))[1:]} == {f"'{name}" for name in FORMULAS}
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value in FORMULAS]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in FORMULAS}


@pytest.mark.parametrize("text", [*FORMULAS, "'=quoted", "\t=tab", "l'été", "'plain", ""])
def test_a_guard_is_undone_exactly(text):
    assert not guard(text).lstrip().startswith(tuple("=+-@"))
    assert unguard(guard(text)) == text


def test_csv_fields(tmp_path):
    row = [-1.5, 2.0, float("nan"), None, dt.date(2024, 3, 1), dt.datetime(2024, 3, 1, 6), "a,b"]
    assert csv_text([row]) == '-1.5,2,,,2024-03-01,2024-03-01 06:00,"a,b"\n'
    write_csv(tmp_path / "accents.csv", [["é"]])
    assert (tmp_path / "accents.csv").read_bytes() == b"\xef\xbb\xbf\xc3\xa9\n"
