"""Dourille's fleet of equipment, followed vintage by vintage."""

from typing import Annotated

import numpy as np

from chron_xl.cells import grids, options
from chron_xl.cells.block import Block, used_length
from chron_xl.cells.numbers import is_heading, read_numbers
from chron_xl.cells.values import Grid
from chron_xl.core.arrays import Array
from chron_xl.core.ceren import Fleet, run_fleet
from chron_xl.core.errors import InputError
from chron_xl.functions.declaration import Arg, Sample, worksheet_function
from chron_xl.functions.long_term.ceren import CATEGORY

INSTALLED = Sample("installed", "the capacity installed in four past years", lambda: [25.0] * 4)
UNIT = Sample(
    "unit",
    "the unit consumption of new equipment in those four years and the next three",
    lambda: [10.3, 10.2, 10.1, 10.0, 9.9, 9.8, 9.7],
)
TARGET = Sample(
    "target",
    "four blank cells, then the production wanted in the next three years",
    lambda: [None, None, None, None, 105.0, 110.0, 115.0],
)


def _yearly(block: Block, headed: bool) -> Array:
    """One number a year. Beside a range with a heading, a blank first cell is a heading too."""
    cells = block.line()
    skipped = len(cells) > 1 and (is_heading(cells[0]) or (headed and cells[0] is None))
    return read_numbers(cells[skipped : used_length(cells)], block.name)


@worksheet_function(CATEGORY, example=(INSTALLED, UNIT, 4, 0.05, TARGET, "table"))
def ceren_fleet(
    installed: Annotated[
        Block,
        Arg(
            "Yearly production of the equipment installed in each year, from the oldest still in "
            "service. Leave blank the years for which production is given."
        ),
    ],
    unit_consumption: Annotated[
        Block,
        Arg("Energy used per unit produced by each year's equipment when new, or one value."),
    ],
    lifetime: Annotated[Block, Arg("Life in years of each year's equipment, or one value.")],
    ageing: Annotated[
        Block | None,
        Arg(
            "What each year adds to the unit consumption of equipment in service, or one value. "
            "An amount, not a percentage: for 0.5% of 400 kWh/t, give 2. 0 if omitted."
        ),
    ] = None,
    production: Annotated[
        Block | None,
        Arg(
            "Total production wanted in each year, on the same rows. Where installed is blank, "
            "the equipment needed to reach it is installed."
        ),
    ] = None,
    show: Annotated[
        str,
        Arg(
            '"consumption" (default), or "table" to add production, installed, retired and the '
            "mean unit consumptions, under headings.",
            options.Keyword({"consumption": "consommation", "table": "tableau"}),
        ),
    ] = "consumption",
) -> Grid:
    """Yearly consumption of a fleet of equipment, followed vintage by vintage over any horizon.

    The ranges have one row a year, oldest first, and start on the same row. If production falls
    faster than equipment wears out, the oldest is retired early. In the table, `unit_old` is for
    the equipment given in `installed`, and `unit_new` for that installed to meet `production`.
    """
    headed = is_heading(installed.line()[0])
    fleet = run_fleet(
        _yearly(installed, headed),
        _yearly(unit_consumption, headed),
        _yearly(lifetime, headed),
        _yearly(ageing, headed) if ageing else 0.0,
        _yearly(production, headed) if production else (),
    )
    if not len(fleet.consumption):
        raise InputError("installed holds no number. Select its cells.")
    across = any(block.across for block in (installed, unit_consumption, production) if block)
    if show == "table":
        return grids.from_rows([Fleet._fields, *zip(*fleet, strict=True)], across)
    return grids.from_columns([*[np.nan] * headed, *fleet.consumption], across=across)
