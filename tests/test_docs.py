import re

import pytest

from chron_xl import ChronWarning
from chron_xl.functions.reference import reference_markdown
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?")


def test_the_reference_is_that_of_the_catalogue():
    """To mend it: python -m chron_xl.functions.reference docs/functions.md"""
    pages = (ROOT / "docs" / "functions.md").read_text("utf-8"), reference_markdown()
    written, fresh = (NUMBER.sub("#", page).split() for page in pages)
    assert written == fresh
    written, fresh = (list(map(float, NUMBER.findall(page))) for page in pages)
    assert written == pytest.approx(fresh, rel=1e-3, abs=1e-6)  # an optimiser's last digits vary


def headings(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in headings(target), anchor


def test_every_page_is_listed():
    """By the README, or by the first of the maintainers' pages."""
    for index in (PAGES[0], ROOT / "docs" / "development" / "architecture.md"):
        folder = ROOT / "docs" if index == PAGES[0] else index.parent
        for page in set(folder.glob("*.md")) - {index}:
            assert f"({page.relative_to(index.parent).as_posix()})" in index.read_text("utf-8")


def test_the_python_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT / "docs" / "samples")
    page, names = (ROOT / "docs" / "python.md").read_text("utf-8"), {"__name__": "__main__"}
    with pytest.warns(ChronWarning, match="2025-08"):
        exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert names["ahead"]["forecast"][0] == pytest.approx(890, rel=0.02)
    assert list(names["winter"]["date"].astype(str)) == ["2024-01", "2024-02", "2024-03"]
    assert [len(row) for row in names["rows"]] == [3, 3]
    assert names["a_degree"] == pytest.approx(-0.08, abs=0.02)
    assert "24 values" in names["reason"]
    assert names["frozen"].params["beta"].value == names["fit"].params["beta"].value
