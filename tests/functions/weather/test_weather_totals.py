"""TOTAL_ERROR and CUMULATIVE_ERROR against Borgard's sections 5.2 and 5.3."""

import numpy as np
import pytest

from chron_xl import call
from tests.support import ROOT, assert_close, failure, months, numbers

PRINTED = np.loadtxt(
    ROOT / "chron_xl/templates/tables/borgard_errors.csv", delimiter=",", skiprows=1
)
SHARES = PRINTED[:, 1]


def cumulative(*arguments, **more):
    return call("CUMULATIVE_ERROR", *arguments, **more)[1:]


@pytest.mark.parametrize("unit", [1, 2500])
def test_the_table_of_section_5_3(unit):
    table = numbers(cumulative(SHARES * unit, None, 100))
    np.testing.assert_allclose(table[:, :6], PRINTED[:, :6], atol=1e-12)
    # Row 8 is printed to two decimals, and May is exactly 0.775.
    np.testing.assert_allclose(table[:, 6], PRINTED[:, 6], atol=0.005 + 1e-12, rtol=0)
    assert table[:, 6].argmin() + 1 == 10


def test_independent_months_give_a_smaller_error():
    assert cumulative(SHARES, 0.01, 100, 0)[-1][-1] == pytest.approx(0.00312, abs=5e-6)


def test_a_gas_year_takes_its_winter_from_the_dates_in_either_order():
    shares, dates, errors = np.roll(SHARES, 3), months(12, 2023, 10), np.arange(1, 13) / 100
    table = cumulative(shares, errors, 100, dates=dates)
    assert [row[0] for row in table] == dates
    assert [row[2] for row in table] == pytest.approx(errors * np.roll(PRINTED[:, 2], 3))
    assert cumulative(shares[::-1], errors[::-1], 100, dates=dates[::-1]) == table


def test_equal_regions_divide_the_error_by_the_root_of_their_number():
    assert_close(call("TOTAL_ERROR", [7] * 100, 0.01), [700, 0.7, 0.001])
    assert_close(call("TOTAL_ERROR", [7] * 100, 0.01, 1), [700, 7, 0.01])


@pytest.mark.parametrize("correlation", [0, 0.4, 1])
def test_the_error_of_a_total_is_that_of_simulated_totals(correlation):
    amounts, errors = np.array([120, 45, 300, 8.0]), np.array([0.01, 0.05, 0.02, 0.1])
    covariance = correlation + (1 - correlation) * np.eye(4)
    draws = np.random.default_rng(0).multivariate_normal(np.zeros(4), covariance, 100_000)
    spread = (draws @ (amounts * errors)).std()
    assert_close(
        call("TOTAL_ERROR", amounts, errors, correlation), [473, spread, spread / 473], 0.01
    )


@pytest.mark.parametrize(
    ("name", "arguments", "error", "words"),
    [
        ("TOTAL_ERROR", ([1, -2], 0.01), "#NUM!", "holds -2"),
        ("TOTAL_ERROR", ([1, 2], -0.01), "#NUM!", "relative_error holds -0.01"),
        ("TOTAL_ERROR", ([1, 2, 3], [0.1, 0.2]), "#VALUE!", "relative_error"),
        ("TOTAL_ERROR", ([1, 2], 0.1, 1.5), "#NUM!", "from 0 to 1"),
        ("CUMULATIVE_ERROR", ([1, None, 3],), "#NUM!", "Value 2 is missing"),
        ("CUMULATIVE_ERROR", ([0, 0, 0],), "#NUM!", "all 0"),
    ],
)
def test_bad_input_is_explained(name, arguments, error, words):
    assert words in failure(call(name, *arguments), error)
