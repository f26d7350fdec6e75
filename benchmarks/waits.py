"""Where a planner waits: the first formula and the slowest fits, beside the first release."""

from statistics import median

from benchmarks._measure import milliseconds, print_table
from benchmarks._release import Trees, both_trees
from tests.support import dataset

_AIR = dataset("AirPassengers")[1]
_FITS = """
import datetime, os, sys, time, numpy as np, chron_xl
if hasattr(os, "sched_setaffinity"):  # the cores of a shared computer differ in speed
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
dates = [datetime.date(2010 + i // 12, i % 12 + 1, 1) for i in range(144)] if {dated} else None
for seed in sys.stdin:
    values = np.array({air}) * np.random.default_rng(int(seed)).lognormal(0, 0.01, 144)
    start = time.process_time()
    assert len(chron_xl.call({name!r}, values.tolist(), 12, 12, dates=dates)) > 2
    print(time.process_time() - start)
"""


def _starts(trees: Trees, rounds: int) -> None:
    """The least time of each, since a shared computer only ever adds to it."""
    programs = {"import numpy": ("-c", "import numpy")}
    for name in "MOVAVG", "HOLTWINTERS", "AUTO_FORECAST":
        formula = f"import chron_xl; assert len(chron_xl.call({name!r}, {_AIR}, 12)) > 2"
        programs[f"First {name}"] = "-c", formula
    programs["chron-xl --help"] = "-m", "chron_xl", "--help"
    times: dict[tuple[str, int], list[float]] = {}
    for _ in range(rounds):
        for name, program in programs.items():
            for side, tree in enumerate(trees):
                times.setdefault((name, side), []).append(trees.run(tree, *program).seconds)
    usual = {key: min(each[1:]) for key, each in times.items()}
    base = usual["import numpy", 1]
    print_table(
        ["A new Python", "Time", "Over importing numpy", "The release's"],
        (
            [name, milliseconds(usual[name, 1]), *(f"{usual[name, i] / base:.2f}" for i in (1, 0))]
            for name in programs
        ),
    )


def _fits(trees: Trees, count: int) -> None:
    """The median over series that the two fit in turn."""
    rows = []
    for name in "AUTO_FORECAST", "BACKTEST":
        for dated in False, True:
            program = _FITS.format(air=_AIR, name=name, dated=dated)
            with (
                trees.serving(trees.release, program) as release,
                trees.serving(trees.today, program) as today,
            ):
                pairs = [(float(release(seed)), float(today(seed))) for seed in range(count)]
            before, now = map(median, zip(*pairs[1:], strict=True))
            rows.append([name + ", with dates" * dated, milliseconds(now), f"{now / before:.2f}"])
    print_table(["144 clean months", "Time", "Over the release"], rows)


def main(quick: bool = False) -> None:
    with both_trees() as trees:
        _starts(trees, 3 if quick else 10)
        _fits(trees, 5 if quick else 60)
