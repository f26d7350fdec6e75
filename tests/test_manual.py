"""The manual that Help writes, which must need no network."""

import re
from urllib.parse import unquote

import pytest

from chron_xl import function_names, manual


@pytest.fixture(autouse=True)
def output(tmp_path, monkeypatch):
    monkeypatch.setenv("CHRON_XL_OUTPUT", str(tmp_path / "output"))


def test_every_link_and_picture_of_the_real_manual_is_on_the_computer():
    folder = manual.write_help({}).parent
    pages = {page: page.read_text("utf-8") for page in folder.rglob("*.html")}
    for page, text in pages.items():
        assert 'src="http' not in text
        for path, anchor in re.findall(r'(?:href|src)="(?!https?:)([^"#]*)#?([^"]*)"', text):
            target = (page.parent / unquote(path)).resolve() if path else page
            assert target.is_file(), (page.name, path)
            assert not anchor or f'id="{unquote(anchor)}"' in pages[target], (page.name, anchor)
    assert f'id="{function_names()[0].lower()}"' in pages[folder / "functions.html"]


def test_the_guides_come_first_with_their_pictures_and_samples(tmp_path, monkeypatch):
    docs = tmp_path / "docs"
    files = {
        "calc.md": "# Calc",
        "first-forecast.md": "# First\n![](images/a.png) [gas](samples/gas.csv) [x](../README.md)",
        "monthly-routine.md": "# Each month",
        "images/a.png": "old",
        "samples/gas.csv": "1",
    }
    for name, text in files.items():
        (docs / name).parent.mkdir(parents=True, exist_ok=True)
        (docs / name).write_text(text)
    monkeypatch.setattr(manual, "DOCS", docs)
    start = manual.write_help({"Update": "Renews <all>."}, "calc")
    page = start.read_text("utf-8")
    assert re.findall(r'href="(.*?)"', page)[:2] == ["first-forecast.html", "monthly-routine.html"]
    assert "B145;12;24" in page and "Renews &lt;all&gt;." in page
    guide = start.with_name("first-forecast.html").read_text("utf-8")
    assert 'href="samples/gas.csv"' in guide and "README" not in guide

    (start.parent / "samples/gas.csv").write_text("the user's work")
    (docs / "images/a.png").write_text("new")
    manual.write_help({})
    assert (start.parent / "samples/gas.csv").read_text() == "the user's work"
    assert (start.parent / "images/a.png").read_text() == "new"
