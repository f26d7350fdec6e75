"""Féron's table, statistics and tests, against his figures, R and simulation."""

import numpy as np
import pytest
from scipy import stats

from chron_xl import CellError, call
from chron_xl.templates.papers import corrected
from tests.support import (
    assert_close,
    case_dates,
    dataset,
    failure,
    months,
    named,
    numbers,
    reference,
    transposed,
)
from tests.tables import assert_nominal, by_heading, by_test, rejection_rates

RAIL = corrected("feron_rail").body()
AIR = np.array(dataset("AirPassengers")[1])
PATTERN = np.array([9, 4, -3, -8, -12, -5, 2, -20, 6, 3, 11, 13.0])


def test_feron_household_table():
    paper = corrected("feron_household").body()
    grid = call("BUYSBALLOT_TABLE", [row[:4] for row in paper[:12]], 12)
    found = transposed([row[1:15] for row in grid[1:]])
    assert_close(found[:12], paper[:12], 0, 0.5)
    assert_close([row[:6] for row in found[12:]], [row[:6] for row in paper[12:]], 0, 0.5)
    assert [row[-1] for row in grid[1:5]] == pytest.approx([-258.7, 68.8, 311.5, -121.7], abs=0.05)


def test_a_table_with_incomplete_years():
    grid = call("BUYSBALLOT_TABLE", [3, 4, 5, 6, 7, 8, 9], dates=months(7, 2020, 7, 3))
    missing = CellError.NA
    assert grid == [
        ["year", 1, 2, 3, 4, "total", "mean", "deviation"],
        [2020, missing, missing, 3, 4, missing, missing, missing],
        [2021, 5, 6, 7, 8, 26, 6.5, 0.5],
        [2022, 9, missing, missing, missing, missing, missing, missing],
        ["total", 14, 6, 10, 12, 42, 10.5, ""],
        ["mean", 7, 6, 5, 6, 24, 6, ""],
        ["deviation", 1, 0, -1, 0, "", "", ""],
    ]


def test_feron_rail_means_and_variances():
    paper, found = corrected("feron_rail_stats"), by_heading(call("SEASONAL_STATS", RAIL, 12))
    assert found["mean"].tolist() == paper.column("mean")
    np.testing.assert_allclose(found["variance"], paper.column("variance"), 0, 1)
    intervals = [stats.ttest_1samp(month, 0).confidence_interval() for month in RAIL]
    np.testing.assert_allclose(np.transpose([found["lower"], found["upper"]]), intervals)


def test_feron_standard_errors_of_five_years_of_weeks():
    """His a_j is the mean of week j at time 0: a forecast with a regressor for time set to 0."""
    values, paper = np.random.default_rng(0).normal(size=260), dict(corrected("feron_figures").rows)
    sigma = named(call("BUYSBALLOT", values, 52, show="stats"))["sigma"]
    slope_error = named(call("BUYSBALLOT", values, 52), 2)["slope"]
    assert slope_error / sigma == pytest.approx(paper["sd_b_over_sigma"], abs=5e-8)
    more = {"params": "slope=0", "regressors": [*range(1, 261), *[0] * 52], "interval": "mean"}
    mean, _, upper = numbers(call("BUYSBALLOT", values, 52, 52, None, "interval", **more)).T
    errors = (upper - mean) / stats.t.ppf(0.975, 260 - 53) / sigma
    expected = [paper["sd_a1_over_sigma"], paper["sd_a52_over_sigma"]]
    assert errors[[0, -1]] == pytest.approx(expected, abs=5e-5)


def test_feron_elasticity_from_two_periods_of_constant_price():
    traffic, fare = np.transpose(RAIL), ["fare", *np.repeat([10, 12], 24)]
    more = {"params": "slope=0", "regressors": fare, "log_regressors": True}
    found = named(call("BUYSBALLOT", traffic, 12, None, "multiplicative", **more))
    shift = np.log(traffic[2:]).mean() - np.log(traffic[:2]).mean()
    assert found["fare"] == pytest.approx(shift / np.log(1.2))


def test_the_fitted_value_of_a_strike_is_the_missing_plot_estimate():
    values = AIR[:48].copy()
    values[17] = np.nan
    values[17] = numbers(call("BUYSBALLOT", values, 12, show="fitted"))[17]
    assert call("BUYSBALLOT", values, 12, show="residuals")[17] == [pytest.approx(0, abs=1e-9)]


def test_type_a_pools_the_variances():
    found = by_heading(call("SEASONAL_STATS", RAIL, 12, level=0.9, variance="type A"))
    pooled = np.var(RAIL, axis=1, ddof=1).mean()
    np.testing.assert_allclose(found["variance"], pooled)
    half_width = stats.t.ppf(0.95, 36) * (pooled / 4) ** 0.5
    np.testing.assert_allclose(found["upper"] - found["mean"], half_width)


def test_feron_rejects_type_a_for_rail_traffic():
    found = by_test(call("SEASONAL_TESTS", RAIL, 12))
    assert found["equal_variances"]["verdict"] == "Some seasons vary more than others."
    assert found["trend"]["verdict"] == "No sign of a trend."


@pytest.mark.parametrize(
    ("case", "transform", "test"),
    [
        ("bartlett_by_month", "log increments", "equal_variances"),
        ("bartlett_by_year", None, "equal_year_variances"),
    ],
)
@pytest.mark.parametrize("unit", [1e-9, 1, 1e15])
def test_r_bartlett(case, transform, test, unit):
    case, row = reference("tests")[case], by_test(call("SEASONAL_TESTS", AIR * unit, 12, transform))
    found = [row[test][heading] for heading in ("statistic", "p_value", "df_1")]
    assert found == pytest.approx([case["statistic"], case["p_value"], case["df"]], 1e-9, 0)


@pytest.mark.parametrize("case", reference("lm").values(), ids=reference("lm"))
def test_r_seasons_and_trend(case):
    rows = by_test(call("SEASONAL_TESTS", case["input"]["values"], dates=case_dates(case)))
    found = [rows[t][h] for t in ("seasonality", "trend") for h in ("statistic", "p_value")]
    expected = [case["season_F"], case["season_p"], case["t"][1] ** 2, case["p"][1]]
    assert found == pytest.approx(expected, rel=1e-6, abs=0)


def test_equal_years_is_the_two_way_analysis_of_variance_even_with_gaps():
    values, steps = AIR[:55].copy(), np.delete(np.arange(55), [3, 20, 21])
    values[[3, 20, 21]] = np.nan
    seasons, years = np.eye(12)[steps % 12], np.eye(5)[steps // 12, 1:]
    narrow, wide = (
        np.linalg.lstsq(design, values[steps])[1][0]
        for design in (seasons, np.hstack([seasons, years]))
    )
    row = by_test(call("SEASONAL_TESTS", values, 12))["equal_years"]
    assert row["statistic"] == pytest.approx((narrow - wide) / 4 / (wide / 36))


def test_size_on_noise():
    rates = rejection_rates(lambda rng: call("SEASONAL_TESTS", rng.normal(size=72), 12), 800)
    assert_nominal(rates, 800)


def test_size_with_a_trend_seasons_and_gaps():
    def run(rng):
        values = 100 + np.arange(90) + np.resize(PATTERN, 90) + rng.normal(size=90)
        return call("SEASONAL_TESTS", np.where(rng.random(90) < 0.1, np.nan, values), 12)

    assert_nominal(rejection_rates(run, 800), 800, "equal_variances", "multiplicative")


@pytest.mark.parametrize("noise", [0, 1])
def test_additive_or_multiplicative(noise):
    def verdict(values):
        values = values + noise * np.random.default_rng(0).normal(size=96)
        return by_test(call("SEASONAL_TESTS", values, 12))["multiplicative"]["verdict"]

    level, pattern = 100 + 2.0 * np.arange(96), np.resize(PATTERN, 96)
    assert "use the additive" in verdict(level + pattern)
    assert "use the multiplicative" in verdict(level * (1 + pattern / 100))
    assert "use the multiplicative" in verdict(level[::-1] * (1 + pattern / 100))
    assert "0 or less" in verdict(level * (1 + pattern / 100) - 150)
    assert ("either" if noise else "Not tested") in verdict(100 + pattern)


def test_exact_and_constant_series():
    exact = by_test(call("SEASONAL_TESTS", np.resize(PATTERN, 48) / 7, 12))
    assert [exact[test]["p_value"] for test in ("seasonality", "trend", "equal_years")] == [0, 1, 1]
    constant = by_test(call("SEASONAL_TESTS", [0.1] * 48, 12))
    assert all(row["verdict"].startswith("No") for row in constant.values())
    assert by_heading(call("SEASONAL_STATS", [0.1] * 48, 12))["variance"].max() < 1e-40


def test_a_logarithm_of_zero_is_named():
    grid = call("SEASONAL_STATS", [1, 2, 0, 3, 4, 5], 2, "log")
    assert "Value 3 is 0" in failure(grid, "#NUM!")
