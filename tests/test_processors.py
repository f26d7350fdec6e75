"""What docs/ranges.md promises of one workbook on two computers."""

from functools import cache

import pytest

from tests.processors import OTHERS, disagreement, figures

pytestmark = pytest.mark.xdist_group("processors")
RESULTS, PARAMETERS = 1e-6, 1e-4
here = cache(lambda: figures({}, 3))


@pytest.mark.parametrize("other", [name for name in OTHERS if name != "Four threads"])
def test_results_agree_on_another_processor(other):
    pairs = zip(here(), figures(OTHERS[other], 3), strict=True)
    apart = [
        (name, part, gap)
        for (name, part, grid), (*_, twin) in pairs
        if (gap := disagreement(grid, twin)) > (PARAMETERS if part == "params" else RESULTS)
    ]
    assert apart == []


def test_a_disagreement_is_measured_against_its_column():
    assert disagreement([["a", 200.0], ["b", 1.0]], [["a", 200.0], ["b", 3.0]]) == 0.01
    assert disagreement([["a", 1.0]], [["b", 1.0]]) > 1 < disagreement([[1.0]], [[1.0], [1.0]])
