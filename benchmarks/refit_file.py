"""The whole of chron-xl refit on a plan of 96 series that the release made, beside the release.

The commands take turns, and each keeps its best round.
"""

import csv

from benchmarks._measure import print_table
from benchmarks._release import both_trees
from tests.support import shared


def main(quick=False):
    with both_trees() as trees:
        with shared("data/us_gas_by_state_monthly.csv").open(newline="") as file:
            headings, *rows = csv.reader(file)
        with (trees.release / "gas.csv").open("w", newline="") as file:
            csv.writer(file).writerows([headings, *(r for r in rows if "2005" <= r[0] < "2020")])

        def seconds(tree, *arguments):
            return trees.run(tree, "-m", "chron_xl", *arguments).seconds

        old, new, out = (trees.release / f"{stem}.xlsx" for stem in ("old", "new", "out"))
        seconds(trees.release, "plan", "gas.csv", "--temperature", "temp_c", "-o", old)
        runs = {
            "The release": (trees.release, "refit", old, "-o", out),
            "First refit, which migrates": (trees.today, "refit", old, "-o", new),
            "Later refits": (trees.today, "refit", new, "-o", out),
        }
        rounds = [[seconds(*run) for run in runs.values()] for _ in range(2 if quick else 10)]
    times = [min(column) for column in zip(*rounds[1:], strict=True)]
    print_table(
        ["Command", "Processor time", "Over the release"],
        ([name, f"{t:.2f} s", f"{t / times[0]:.2f}"] for name, t in zip(runs, times, strict=True)),
    )
