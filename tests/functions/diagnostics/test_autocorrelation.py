"""AUTOCORRELATION and RESIDUAL_CHECKS, against R and in simulation."""

import numpy as np
import pytest

from chron_xl import call
from tests.support import failure, months, reference
from tests.tables import assert_nominal, by_heading, by_test, rejection_rates

R = reference("tests")
RESIDUALS = np.array(R["shapiro"]["x"])


@pytest.mark.parametrize(
    ("case", "test", "lags", "estimated"),
    [
        ("ljung_box_24", "ljung_box", 24, 2),
        ("ljung_box_12", "ljung_box", 12, 0),
        ("box_pierce_24", "box_pierce", 24, 2),
        ("shapiro", "normality", None, None),
        ("shapiro_small", "normality", None, None),
        ("shapiro_skewed", "normality", None, None),
    ],
)
@pytest.mark.parametrize("unit", [1e-9, 1, 1e15])
def test_r(case, test, lags, estimated, unit):
    case = R[case]
    row = by_test(call("RESIDUAL_CHECKS", np.array(case["x"]) * unit, lags, estimated))[test]
    assert row["statistic"] == pytest.approx(case["statistic"], rel=1e-8)
    assert row["p_value"] == pytest.approx(case["p_value"], rel=1e-6, abs=0)
    assert row["df_1"] == (case["df"] or "")


def test_the_correlogram_is_the_textbook_one():
    table = by_heading(call("AUTOCORRELATION", RESIDUALS, None, months(131)))
    x = RESIDUALS - RESIDUALS.mean()
    np.testing.assert_allclose(
        table["autocorrelation"], [x[k:] @ x[:-k] / (x @ x) for k in range(1, 25)]
    )
    case = R["ljung_box_12"]
    found = [table["ljung_box"][11], table["ljung_box_p"][11]]
    assert found == pytest.approx([case["statistic"], case["p_value"]])
    outside = np.abs(table["autocorrelation"]) > table["limit"]
    assert outside.any()
    assert outside.tolist() == [verdict != "Could be chance." for verdict in table["verdict"]]


def test_durbin_watson_statistic():
    found = by_test(call("RESIDUAL_CHECKS", RESIDUALS))["durbin_watson"]["statistic"]
    assert found == pytest.approx((np.diff(RESIDUALS) ** 2).sum() / (RESIDUALS @ RESIDUALS))


@pytest.mark.parametrize(("n", "missing"), [(24, 0), (120, 0.2)])
def test_size_on_independent_errors(n, missing):
    def run(rng):
        errors = np.where(rng.random(n) < missing, np.nan, rng.normal(size=n))
        return call("RESIDUAL_CHECKS", errors)

    rates = rejection_rates(run, 800)
    assert_nominal(rates, 800, "durbin_watson", "ljung_box", "normality", "bias")
    assert rates["box_pierce"] < 0.05  # known to be too lenient, hence Ljung and Box


def test_size_on_the_residuals_of_a_short_regression_with_gaps():
    steps = np.delete(np.arange(20), [3, 11])
    design = np.column_stack([np.eye(6)[steps % 6], steps])
    projection = np.eye(18) - design @ np.linalg.pinv(design)

    def checks(period):
        def run(rng):
            residuals = np.full(20, np.nan)
            residuals[steps] = projection @ rng.normal(size=18)
            return call("RESIDUAL_CHECKS", residuals, 6, buysballot_period=period)

        return rejection_rates(run, 400)

    assert_nominal(checks(6), 400, "durbin_watson", "ljung_box", "box_pierce")
    assert checks(None)["ljung_box"] > 0.15


def test_simulated_p_values_are_the_usual_ones_when_little_was_fitted():
    errors = np.random.default_rng(3).normal(size=600)
    residuals = call("BUYSBALLOT", errors, 1, show="residuals")
    usual, found = (call("RESIDUAL_CHECKS", residuals, buysballot_period=p) for p in (None, 1))
    assert [row[2] for row in found[1:]] == pytest.approx([row[2] for row in usual[1:]], abs=0.06)


def test_size_of_the_test_of_each_lag():
    draws = np.random.default_rng(0).normal(size=(800, 48))
    p_values = np.array([by_heading(call("AUTOCORRELATION", x, 12))["p_value"] for x in draws])
    assert_nominal(dict(enumerate((p_values < 0.05).mean(axis=0), 1)), 800, 1, 6, 12)


@pytest.mark.parametrize(
    ("spoil", "test", "words"),
    [
        (lambda e: e[1:] + 0.6 * e[:-1], "durbin_watson", "keep their sign"),
        (lambda e: e[1:] - 0.6 * e[:-1], "durbin_watson", "alternate"),
        (lambda e: e[7:] + e[:-7], "ljung_box", "A pattern is left"),
        (lambda e: e**3, "normality", "not normal"),
        (lambda e: np.resize(e**3, 6000), "normality", "not normal"),
        (lambda e: e + 0.5, "bias", "too low"),
        (lambda e: e, "normality", "look normal"),
    ],
)
def test_verdicts(spoil, test, words):
    errors = spoil(np.random.default_rng(1).normal(size=200))
    assert words in by_test(call("RESIDUAL_CHECKS", errors))[test]["verdict"]


def test_what_cannot_be_tested():
    assert "all equal" in failure(call("RESIDUAL_CHECKS", [0.1] * 30), "#NUM!")
    assert "at least 4" in failure(call("AUTOCORRELATION", [1, 2, 4]), "#NUM!")
    assert "from 1 to 4" in failure(call("AUTOCORRELATION", [1, 2, 4, 3, 7], 5), "#NUM!")
    alternate = by_test(call("RESIDUAL_CHECKS", [1, None, -2, None, 4, None, -3, None, 1]))
    assert "Not tested" in alternate["durbin_watson"]["verdict"]
