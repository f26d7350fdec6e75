"""How closely results agree across processors and thread counts."""

from collections import defaultdict

from benchmarks._measure import print_table
from tests.processors import OTHERS, disagreement, figures


def main(quick: bool = False) -> None:
    simulated = 12 if quick else 100
    here = figures({}, simulated)
    worst: dict[tuple[str, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for other, environment in OTHERS.items():
        for (name, part, grid), (*_, twin) in zip(
            here, figures(environment, simulated), strict=True
        ):
            gap = disagreement(grid, twin)
            row = worst[(name, part) if part != "example" or gap > 1e-10 else ("Others", part)]
            row[other] = max(row[other], gap)
    rows = (
        [*key, *(f"{row[other]:.0e}" for other in OTHERS)] for key, row in sorted(worst.items())
    )
    print_table(["Function", "Part", *OTHERS], rows)
