"""Random series, saved with random habits, come back exactly and are never refused."""

import datetime as dt
import io
import random
from calendar import monthrange

import pytest
import xlsxwriter

from tests.files.reading.support import (
    ENGLISH,
    ENGLISH_SHORT,
    FRENCH,
    FRENCH_SHORT,
    as_text,
    assert_series,
)
from tests.support import months, transposed

NAMES = ["Nord", "Île-de-France", "Gaz, été", "Sales (GWh)", "Côte d'Or", "Site 12", "A; B", "=x"]
MONTH_FORMS = [
    *("{d:%Y-%m}", "{d:%Y/%m}", "{d:%m/%Y}", "{d.month}/{d.year}", "{d:%Y%m}", "{d:%YM%m}"),
    *("{name} {d.year}", "{d.year} {name}", "{name}-{d:%y}", "{name}-{d.year}", "{d:%m.%Y}"),
]
DAY_FORMS = [
    *("{d}", "{d} 00:00:00", "{d:%d/%m/%Y}", "{d.month}/{d.day}/{d.year}", "{d:%d.%m.%Y}"),
    *("{d:%d/%m/%y}", "{d.day} {name} {d.year}", "{name} {d.day}, {d.year}", "{d:%Y%m%d}"),
]
NUMBER_FORMS = [(".", ""), (",", ""), (".", ","), (",", " "), (",", "\xa0"), (",", "."), (".", "'")]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]


class Saver:
    """One person's data and habits."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        pick = self.random.choice
        self.layout = pick([self.wide, self.long, self.across, self.parts, self.grid])
        self.workbook = self.random.random() < 0.15
        self.case = pick([str, str, str.upper, str.lower])
        self.month_names = pick([ENGLISH, ENGLISH_SHORT, FRENCH, FRENCH_SHORT])
        self.decimal, self.grouping = pick(NUMBER_FORMS)
        self.mark = pick(["", ":", "-", "n/a", "nd", ".."])
        self.flag = pick(["", "", " p", "*", " (e)"])
        self.order = pick([1, 1, -1])
        self.dates, self.date_form = self._calendar()
        names = self.random.sample(NAMES, self.random.randint(1, 4))
        self.series = {self.case(name): self._values() for name in names}

    def _calendar(self):
        pick, count = self.random.choice, self.random.randint(26, 60)
        dates = months(count, self.random.randint(1975, 2019), self.random.randint(1, 12))
        kind = pick(["month", "month", "first", "end", 1, 7])
        if kind == "month" or self.layout in (self.parts, self.grid):
            return dates, pick(MONTH_FORMS)
        if kind == "end":
            dates = [date.replace(day=monthrange(date.year, date.month)[1]) for date in dates]
        elif kind != "first":
            dates = [dates[0] + dt.timedelta(days=kind * step + 9) for step in range(count)]
        return dates, pick(DAY_FORMS)

    def _values(self):
        level = self.random.choice([3, 40, 900, 2000, 45_000, 200_000, 3e6])
        low, digits = self.random.choice([-0.3, 0.6, 0.98]), self.random.choice([1, 2])
        values = [round(level * self.random.uniform(low, 1.02), digits) for _ in self.dates]
        values[self.random.randrange(1, len(values) - 1)] = None
        return values

    def number(self, value):
        if value is None or self.workbook:
            return self.case(self.mark) if value is None else value
        text = f"{value:_}".replace(".", self.decimal).replace("_", self.grouping)
        return text + self.case(self.flag) * (self.random.random() < 0.1)

    def month(self, number):
        return self.case(self.month_names[number - 1])

    def date(self, date):
        if self.workbook:
            return date
        return self.case(self.date_form.format(d=date, name=self.month(date.month)))

    def headings(self, *choices):
        return [self.case(self.random.choice(names.split("|"))) for names in choices]

    def lines(self):
        cells = ([self.number(value) for value in values] for values in self.series.values())
        return list(zip(self.dates, *cells, strict=True))[:: self.order]

    def wide(self):
        rows = ([self.date(date), *cells] for date, *cells in self.lines())
        return [[*self.headings("Date|Période|Period|"), *self.series], *rows]

    def across(self):
        return transposed(self.wide())

    def long(self):
        rows = [
            [name, self.date(date), cell]
            for date, *cells in self.lines()
            for name, cell in zip(self.series, cells, strict=True)
        ]
        return [self.headings("Région|Series|Produit", "Date|Période", "Valeur|Sales"), *rows]

    def parts(self):
        month = self.random.choice([self.month, int, "{:02}".format])
        rows = ([date.year, month(date.month), *cells] for date, *cells in self.lines())
        return [[*self.headings("Year|Année", "Month|Mois"), *self.series], *rows]

    def grid(self):
        self.series = {"value": next(iter(self.series.values()))}
        cells, every = dict(self.lines()), range(1, 13)
        rows = [[*self.headings("Year|Année|"), *map(self.month, every)]]
        for year in dict.fromkeys(date.year for date in cells):
            rows.append([year, *(cells.get(dt.date(year, month, 1), "") for month in every)])
        return self.random.choice([rows, transposed(rows)])

    def save(self):
        pick = self.random.choice
        above = pick([[], [], [["Ventes de gaz"], []], [["Report"], ["Updated", "15/03/2024"], []]])
        below = pick([[], [], [[], ["Source : relevés, 2024"]], [["(p) provisional"]]])
        rows = [*above, *self.layout(), *below]
        if self.random.random() < 0.5:  # as a spreadsheet pads them
            rows = [[*row, *[""] * (max(map(len, rows)) - len(row))] for row in rows]
        if not self.workbook:
            text = as_text(
                rows, pick(",;\t"), quoting=pick([0, 0, 1]), lineterminator=pick(["\n", "\r\n"])
            )
            return text.encode(pick(ENCODINGS))
        content = io.BytesIO()
        options = {"default_date_format": "dd/mm/yyyy", "strings_to_formulas": False}
        with xlsxwriter.Workbook(content, options | {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number + 2, 1, row)
        return content.getvalue()


@pytest.mark.parametrize("seed", range(300))
def test_resaved(read, seed):
    saver = Saver(seed)
    data = read(saver.save())
    assert_series(data, saver.series, saver.dates)
