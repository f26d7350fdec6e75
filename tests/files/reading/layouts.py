"""Known series, written out in a random layout, with the clutter that real files have."""

import datetime as dt
import random
from typing import NamedTuple

from tests.files.reading.support import ENGLISH_SHORT
from tests.support import months

# fmt: off
NAMES = ["North", "Gaz", "HR", "MO", "ID", "NO", "LON", "Alt", "Total", "Moyenne", "Notes",
         "Quality", "Status", "Station", "Plant", "Items", "Region", "State", "Day", "Week", "Time",
         "Code", "Ref", "Sales order", "Num orders", "Index", "Units", "Q"]
"""Most look like a part of a date, a key, a flag, a code or a total."""
# fmt: on
SIZES = [(0, 9), (1, 12), (1, 31), (1990, 2030), (20_000, 60_000), (202_001, 202_012), (100, 999)]
"""Most look like seasons, years or serial dates."""
FLAGS = ["*", " p", " (e)", "#", "†", " [r]", " est."]
MARKS = ["", ":", "n/a", "(S)", "..", "k.A."]


class Table(NamedTuple):
    rows: list
    separator: str
    series: dict
    """For each name, its values by date."""


def random_table(seed):
    rng = random.Random(seed)
    layout = rng.choice([_wide, _long, _across, _stacked, _beside, _grids])
    dates, written = _dates(rng, monthly=layout is _grids)
    names = rng.sample(NAMES, rng.randint(2, 4))
    separator = rng.choice(",;\t")
    series, cells = {}, {}
    for name in names:
        low, high = rng.choice(
            SIZES[: -2 if name in ("Total", "Moyenne") else None]
        )  # or it adds up
        scale = rng.choice([1, 1, 10])
        values = [rng.randint(low * scale, high * scale) / scale for _ in dates]
        texts = [f"{v:.10g}".replace(".", "," if separator == ";" else ".") for v in values]
        for index in rng.sample(range(1, len(dates) - 1), rng.choice([0, 0, 2])):
            texts[index] += rng.choice(FLAGS)
        for index in rng.sample(range(1, len(dates) - 1), rng.choice([0, 0, 2])):
            texts[index], values[index] = rng.choice(MARKS), None
        series[name] = {d: v for d, v in zip(dates, values, strict=True) if v is not None}
        cells[name] = texts
    rows = layout(rng, written, cells)
    above = rng.choice(
        [[], [["Deliveries by site"], []], [["Table 4"], ["Updated 15/03/2024"], []]]
    )
    below = rng.choice([[], [[], ["Source: ledger, 2024"]], [["p provisional"]]])
    return Table([*above, *rows, *below], separator, series)


def _dates(rng, monthly):
    count, start = rng.choice([24, 36]), dt.date(2021, 1, 4)
    kind = "month" if monthly else rng.choice(["month", "quarter", "week", "day"])
    if kind in ("week", "day"):
        dates = [
            start + dt.timedelta(index * (7 if kind == "week" else 1)) for index in range(count)
        ]
        form = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%d %b %Y"])
        return dates, [date.strftime(form) for date in dates]
    dates = months(count, 2012, step=1 if kind == "month" else 3)
    if kind == "quarter":
        return dates, [f"{date.year}-Q{date.month // 3 + 1}" for date in dates]
    form = rng.choice(["%Y-%m", "%b %Y", "%YM%m", "%Y-%m-%d"])
    return dates, [date.strftime(form) for date in dates]


def _with_status(rng, rows):
    if rng.random() < 0.6:
        return rows
    heading, half = rng.choice(["Etat", "Type", "Category", "Nature"]), len(rows) // 2
    status = [heading, *("final" if i < half else "revised" for i in range(len(rows) - 1))]
    return [[*row, cell] for row, cell in zip(rows, status, strict=True)]


def _wide(rng, dates, cells):
    body = list(zip(dates, *cells.values(), strict=True))[:: rng.choice([1, -1])]
    rows = _with_status(rng, [[rng.choice(["Date", "Period", "", "Column1"]), *cells], *body])
    return rows + [["Total", *["1234"] * len(cells)]] * rng.randint(0, 1)


def _long(rng, dates, cells):
    body = [[name, date, cells[name][i]] for i, date in enumerate(dates) for name in cells]
    rows = _with_status(rng, [[rng.choice(["Site", "Line", "geo"]), "Date", "Value"], *body])
    return rows[:1] + rng.sample(rows[1:], len(body)) if rng.random() < 0.3 else rows


def _across(rng, dates, cells):
    unit, extra = rng.choice([[], ["M"], ["GWh"]]), rng.choice([[], ["MIN", "MAX"], ["Total"]])
    heading = [*["freq"] * len(unit), "Name", *dates, *extra]
    return [heading, *([*unit, name, *row, *["7"] * len(extra)] for name, row in cells.items())]


def _stacked(rng, dates, cells):
    tables = ([["Date", name], *zip(dates, row, strict=True), []] for name, row in cells.items())
    return [row for table in tables for row in table]


def _beside(rng, dates, cells):
    tables = ([["Date", name], *zip(dates, row, strict=True)] for name, row in cells.items())
    return [[cell for pair in row for cell in (*pair, "")] for row in zip(*tables, strict=True)]


def _grids(rng, dates, cells):
    years = range(len(dates) // 12)
    heading = [[name, 2012 + year] for name in cells for year in years]
    body = [
        [month, *(row[12 * year + index] for row in cells.values() for year in years)]
        for index, month in enumerate(ENGLISH_SHORT)
    ]
    return [["", *(name for name, _ in heading)], ["Month", *(year for _, year in heading)], *body]
