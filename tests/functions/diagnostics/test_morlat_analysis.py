"""Morlat's tables, and his checks and simulation of the model."""

import numpy as np
import pytest
from scipy import stats

from chron_xl import CellError, call
from chron_xl.templates.papers import corrected, french_electricity, printed
from tests.support import assert_close, failure, named, numbers, transposed
from tests.tables import assert_nominal, by_heading, by_test, rejection_rates

# From December 1950, which is where tables 2 to 4 start.
DATES, VALUES = (column[11:] for column in french_electricity())
TABLE_3 = corrected("morlat_table3")
MEANS = np.array(TABLE_3.column("m"))
STEADY = [0, 1, 2, 3, 4, 5, 6, 9, 10, 11]  # he read August and September off a graph
RETAINED = [*([f"m_{j}", m] for j, m in enumerate(MEANS, 1)), ["sigma", 0.012], ["rho", -0.5]]


def morlat_series(rng, years, rho=-0.5):
    w = rng.normal(size=12 * years)
    for t in range(1, len(w)):
        w[t] = rho * w[t - 1] + (1 - rho**2) ** 0.5 * w[t]
    return 100 * np.exp(np.cumsum(np.tile(MEANS, years) + 0.012 * w))


def test_table_2():
    grid = call("BUYSBALLOT_TABLE", VALUES, None, "log increments", DATES)
    assert_close([row[:13] for row in grid[1:11]], corrected("morlat_table2").rows, 0, 0.0016)
    foot = np.array(corrected("morlat_table2_means").column("m"))
    found = np.array(grid[12][1:14])
    np.testing.assert_allclose(found[STEADY], foot[STEADY], 0, 0.0007)
    assert_close([grid[13][1:13]], found[:12] - found[12] / 12)  # his coefficients m_j − m


def test_correlations_of_the_printed_increments():
    found = by_heading(call("SEASONAL_STATS", corrected("morlat_table2").body(), 12))
    np.testing.assert_allclose(found["correlation"], TABLE_3.column("rho"), 0, 0.013)


def test_table_3():
    found = by_heading(call("SEASONAL_STATS", VALUES, None, "log increments", DATES))
    np.testing.assert_allclose(found["mean"][STEADY], MEANS[STEADY], 0, 0.0007)
    sigmas = np.array(TABLE_3.column("sigma"), float)
    np.testing.assert_allclose((found["variance"][STEADY] * 0.9) ** 0.5, sigmas[STEADY], 0, 0.0011)
    np.testing.assert_allclose(found["correlation"], TABLE_3.column("rho"), 0, 0.03)


def test_table_4():
    params = [*RETAINED, ["m_8_before", -0.1], ["m_9_before", 0.15]]
    arguments = VALUES, 12, 14, DATES, params, 1956, "8;9"
    found = call("MORLAT_DESEASONALIZE", *arguments, 0.0061, 100)
    assert_close(found, [100, *np.ravel(corrected("morlat_table4").body())], 0, 0.45)
    by_definition = call("MORLAT_DESEASONALIZE", *arguments, base_date="décembre 1950")
    assert by_definition[-1] == [pytest.approx(213.16, abs=0.005)]


@pytest.mark.parametrize("model", [14, 25])
def test_the_adjusted_series_has_no_seasons_and_keeps_the_level(model):
    adjusted = numbers(call("MORLAT_DESEASONALIZE", VALUES, 12, model))
    growth = np.diff(np.log(adjusted)).reshape(10, 12)
    np.testing.assert_allclose(growth.mean(axis=0), np.log(VALUES[-1] / VALUES[0]) / 120)
    assert np.log(adjusted / VALUES)[1:].mean() == pytest.approx(0, abs=1e-12)
    assert (np.ptp(growth.std(axis=0)) < 1e-12) == (model == 25)
    for unit in (1e-9, 1e15):
        assert_close(
            call("MORLAT_DESEASONALIZE", np.array(VALUES) * unit, 12, model), adjusted * unit
        )


@pytest.mark.parametrize("model", [14, 25])
def test_adjusting_exact_and_constant_series_with_gaps(model):
    values = 100 * np.exp(np.cumsum(np.tile(MEANS, 5)))
    values[[7, 30, 31]] = np.nan
    expected = 50 * np.exp(MEANS.mean() * (np.arange(60) - 2)) + 0 * values
    assert_close(
        call("MORLAT_DESEASONALIZE", values, 12, model, base_value=50, base_date=3), expected
    )
    assert_close(call("MORLAT_DESEASONALIZE", [7.7] * 48, 12, model), [7.7] * 48)
    gap = call("MORLAT_DESEASONALIZE", values, 12, base_date=8)
    assert "Value 8 is missing" in failure(gap, "#NUM!")


def test_a_gap_moves_no_other_adjusted_value():
    gappy = np.where(np.arange(121) % 17 == 5, np.nan, VALUES)
    more = {"dates": DATES, "params": RETAINED, "base_value": 100}
    whole = numbers(call("MORLAT_DESEASONALIZE", VALUES, **more))
    assert_close(call("MORLAT_DESEASONALIZE", gappy, **more), whole + 0 * gappy)


def test_phi():
    polynomial = np.polynomial.Polynomial(printed("morlat_phi_coefficients").column("coefficient"))
    for rho, phi, root in corrected("morlat_phi").rows:
        ((found,),) = call("MORLAT_PHI", rho)
        assert (found, found**0.5) == pytest.approx((phi, root), abs=0.005)
        assert found == pytest.approx(polynomial(rho))
    assert call("MORLAT_PHI", 0.5, 2) == [[1 + 4 + 2 * 2 * 0.5]]
    assert call("MORLAT_PHI", 1.5) == [[CellError.NUM]]


def test_annual_check_values():
    found = named(call("MORLAT_ANNUAL", VALUES, None, DATES, RETAINED))
    dispersions = [found[f"{kind}_dispersion"] for kind in ("observed", "implied", "morlat")]
    assert dispersions == pytest.approx([0.0276, 0.0197, 0.0159], abs=5e-5)
    assert [found["reconciling_rho"], found["morlat_rho"]] == pytest.approx(
        [-0.21, 0.09], abs=0.005
    )
    assert (found["years"], found["implied_growth"]) == pytest.approx((9, 0.076))
    found = named(call("MORLAT_ANNUAL", VALUES, None, DATES, "sigma=0.012; rho=0"))
    dispersions = [found["implied_dispersion"], found["morlat_dispersion"]]
    assert dispersions == pytest.approx([0.0340, 0.0255], abs=5e-5)


def test_variance_where_the_printed_formula_is_negative():
    more = {"params": "sigma=1; rho=0.8", "form": "cumulated"}
    point, _, upper = call("MORLAT_FORECAST", VALUES, 12, 2, 14, "interval", **more)[1]
    assert ((upper - point) / stats.norm.ppf(0.975)) ** 2 == pytest.approx(1.5264)


def test_his_mean_his_product_of_correlations_and_the_mark_of_noise():
    found = named(call("MORLAT_FORECAST", VALUES, None, None, 14, "stats", DATES, RETAINED))
    assert [found["m"], found["rho_product"]] == pytest.approx([0.076 / 12, 0.5**12])
    walk, noise = np.random.default_rng(0).normal(size=(2, 6000)) / 100
    for logs, share in ((walk.cumsum(), 0), (walk.cumsum() + noise, 2 / 3), (noise, 1)):
        found = named(call("MORLAT_FORECAST", np.exp(logs), 12, show="stats"))
        assert found["noise_share"] == pytest.approx(share, abs=0.05)


def test_on_a_series_that_follows_the_model_only_our_relation_gives_rho_back():
    found = named(call("MORLAT_ANNUAL", morlat_series(np.random.default_rng(0), 2000), 12))
    assert found["reconciling_rho"] == pytest.approx(-0.5, abs=0.04)
    assert found["morlat_rho"] > -0.35
    assert found["observed_growth"] == pytest.approx(found["implied_growth"], abs=1e-3)


def test_the_longer_holidays_of_1956():
    rows = by_test(call("MORLAT_BREAK_TEST", VALUES, 1956, None, DATES, "août, septembre"))
    assert list(rows) == ["means", "variances", "m_8", "m_9"]
    assert rows["means"]["p_value"] < 0.001
    means = named(call("MORLAT_FORECAST", VALUES, 12, 1, 14, "params", DATES, None, None, 1956))
    assert [means[name] for name in ("m_8_before", "m_9_before", "m_8", "m_9")] == pytest.approx(
        [-0.111, 0.153, -0.147, 0.201], abs=0.0007
    )
    august = np.diff(np.log(VALUES))[7::12]
    student = stats.ttest_ind(august[5:], august[:5])
    found = [rows["m_8"]["statistic"], rows["m_8"]["p_value"]]
    assert found == pytest.approx([student.statistic, student.pvalue])


@pytest.mark.parametrize(("rho", "seasons"), [(-0.5, None), (0.5, "8;9")])
def test_size_of_the_break_tests_although_increments_are_correlated(rho, seasons):
    def run(rng):
        return call("MORLAT_BREAK_TEST", morlat_series(rng, 10, rho), 61, 12, None, seasons)

    assert_nominal(rejection_rates(run, 700), 700, "means", "variances", "m_8")


def test_a_change_of_variance_is_found():
    rng = np.random.default_rng(0)
    values = np.exp(np.cumsum(rng.normal(size=240) * np.repeat([0.01, 0.03], 120)))
    row = by_test(call("MORLAT_BREAK_TEST", values, 121, 12))["variances"]
    assert row["statistic"] == pytest.approx(9, rel=0.4)
    assert row["verdict"].startswith("sigma went from 0.0")
    assert "both sides" in failure(call("MORLAT_BREAK_TEST", VALUES, 1970, 12, DATES), "#NUM!")


@pytest.mark.parametrize("model", [14, 36])
@pytest.mark.parametrize("gap", [[], [-2]])
def test_paths_follow_the_exact_law_of_the_forecast(model, gap):
    values = np.array(VALUES)
    values[gap] = np.nan
    paths = numbers(call("MORLAT_SIMULATE", values, 12, 14, model, "paths", paths=10_000))
    exact = numbers(call("MORLAT_FORECAST", values, 12, 14, model, "interval"))
    errors = np.log(np.quantile(paths, [0.5, 0.025, 0.975], axis=1).T / exact)
    assert (np.abs(errors) < 0.1 * np.log(paths).std(axis=1)[:, None]).all()


def test_totals_are_sums_of_the_paths_and_of_what_is_known():
    arguments = VALUES[:-5], 12, 17, 14
    more = {"dates": DATES[:-5], "paths": 500, "seed": 7, "quantiles": "5%; 0,5"}
    paths = numbers(call("MORLAT_SIMULATE", *arguments, "paths", **more))

    def row(label, total):
        return [label, total.mean(), *np.quantile(total, [0.05, 0.5])]

    total = call("MORLAT_SIMULATE", *arguments, **more)
    assert total[0] == ["steps", "mean", "P5", "P50"]
    assert_close(total[1:], row(17, paths.sum(axis=0)))
    years = [
        row(1960, sum(VALUES[-12:-5]) + paths[:5].sum(axis=0)),
        row(1961, paths[5:].sum(axis=0)),
    ]
    assert_close(call("MORLAT_SIMULATE", VALUES[:-5], show="years", **more)[1:], years)


def test_seeds_layouts_and_limits():
    paths = call("MORLAT_SIMULATE", VALUES, 12, show="paths")
    assert np.shape(paths) == (12, 10)
    assert call("MORLAT_SIMULATE", [VALUES], 12, show="paths", seed=1) == transposed(paths)
    assert call("MORLAT_SIMULATE", VALUES, 12, show="paths", seed=2) != paths
    assert_close(call("MORLAT_SIMULATE", [5] * 24, 12)[1:], [12, *[60] * 6])
    assert "empty its cell" in failure(call("MORLAT_SIMULATE", [0, *VALUES], 12), "#NUM!")
    assert "fewer paths" in failure(call("MORLAT_SIMULATE", VALUES, 12, 9000), "#NUM!")
    assert "it takes 11" in failure(call("MORLAT_SIMULATE", VALUES, 12, 3, 14, "years"), "#NUM!")
