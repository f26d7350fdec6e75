"""AIRLINE against R's arima, against dense algebra, and on series drawn from the model."""

import json

import numpy as np
import pytest

from chron_xl import call
from chron_xl.core import airline
from chron_xl.core.airline import chains as airline_chains
from tests.airline import Textbook, noise
from tests.support import (
    assert_close,
    dataset,
    failure,
    months,
    named,
    numbers,
    reference,
    shared,
)

AIR = dataset("AirPassengers")[1]
GAS_CASES = ["nl_gas_weather", "illinois_gas_temp"]
Z95 = 1.959963984540054


def table(**columns):
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


@pytest.fixture(params=[*reference("arima"), *GAS_CASES])
def case(request):
    """R's results, with `show` to get ours."""
    if request.param in GAS_CASES:
        case = json.loads(shared("reference/arima.json").read_text())[request.param]
    else:
        case = reference("arima")[request.param]
    logs = np.array(case["input"]["values"], dtype=float)
    columns = {name: past + case["newxreg"][name] for name, past in case.get("xreg", {}).items()}
    # A range ends at its last number, so a missing last value is the first step forecast.
    skipped = int(np.isnan(logs[-1]))

    def show(part, params=None):
        values = [None if np.isnan(value) else value for value in np.exp(logs).tolist()]
        arguments = case["input"]["frequency"], 24 + skipped, None, part, None, params
        return call("AIRLINE", values, *arguments, regressors=table(**columns) if columns else None)

    return case | {"show": show, "skipped": skipped, "logs": logs}


def ours(coefficients):
    names = {"ma1": "theta", "sma1": "seasonal_theta"}
    return {names.get(k, k): -v if k in names else v for k, v in coefficients.items()}


def test_the_likelihood_at_rs_parameters(case):
    # Without `differenced`, R starts from a large variance and its figure is approximate.
    exact = case.get("differenced", case)
    stats = named(case["show"]("stats", list(map(list, ours(exact["coef"]).items()))))
    tolerance = 1e-7 if "differenced" in case else 5e-3
    assert stats["loglik"] == pytest.approx(exact["loglik"], abs=tolerance)
    assert stats["n"] == case["nobs"]


def test_estimates_match_r(case):
    exact, found = case.get("differenced", case), named(case["show"]("params"))
    assert found.pop("sigma") ** 2 == pytest.approx(exact["sigma2"], rel=1e-4)
    assert found == pytest.approx(ours(exact["coef"]), abs=5e-5)
    stats = named(case["show"]("stats"))
    assert stats["loglik"] == pytest.approx(
        exact["loglik"], abs=1e-5 if exact is not case else 5e-3
    )
    assert stats["aic"] == pytest.approx(case["aic"], abs=1e-2)


def curvature_errors(case, centre, moves, narrowing=1.0):
    """Standard errors from central differences of the likelihood, as R's optim takes them."""

    def loglik(point):
        point[:2] = np.minimum(point[:2], 1 / point[:2])  # θ and 1/θ are one model
        params = dict(zip(centre, point, strict=True))
        period = case["input"]["frequency"]
        return airline.fit(case["logs"], period, "additive", params, case.get("xreg")).loglik

    at = np.array([*centre.values()])
    inner = (moves.T * narrowing).T
    hessian = [
        [sum(i * j * loglik(at + i * a + j * b) for i in (1, -1) for j in (1, -1)) for a in inner]
        for b in moves
    ] / np.asarray(narrowing)
    hessian = (hessian + hessian.T) / 2
    return np.sqrt(-4 * (moves.T @ np.linalg.inv(hessian) @ moves).diagonal())


def test_standard_errors_are_rs_without_the_error_of_its_steps(case):
    # R steps by 0.001 in any unit. That is 13 standard errors of the Dutch radiation's
    # coefficient, whose error it overstates by a third; in GJ/m², R gives our figure.
    exact = case.get("differenced", case)
    centre, errors = ours(exact["coef"]), named(case["show"]("params"), 2)
    axes = np.eye(len(centre))
    if "xreg" in case:  # R turns the regressors to their principal axes
        columns = np.transpose([*case["xreg"].values()])
        axes[2:, 2:] = np.linalg.svd(np.diff(columns[12:] - columns[:-12], axis=0)).Vh
    coarse = curvature_errors(case, centre, axes / 1000, [1, 1, 0.01, 0.001][: len(axes)])
    np.testing.assert_allclose(coarse, [*exact["se"].values()], rtol=2e-3)
    fine = curvature_errors(case, centre, np.diag(coarse) / 1000)
    np.testing.assert_allclose([errors[name] for name in centre], fine, rtol=3e-3)


def test_forecasts_and_intervals_match_r(case):
    point, lower, upper = np.log(numbers(case["show"]("interval")))[case["skipped"] :].T
    np.testing.assert_allclose(point, case["forecast"], atol=2e-5, rtol=0)
    np.testing.assert_allclose((upper - lower) / 2 / Z95, case["forecast_se"], rtol=2e-4)


def test_innovations_match_rs_residuals(case):
    period = case["input"]["frequency"]
    fit = airline.fit(case["logs"], period, "additive", ours(case["coef"]), case.get("xreg"))
    known = ~np.isnan(fit.innovations)
    assert known.sum() == case["nobs"]
    expected = np.array(case["residuals"], dtype=float)[known]
    np.testing.assert_allclose(fit.innovations[known][1:], expected[1:], atol=1e-4, rtol=0)
    # R's first keeps a trace of the level, as its start has a variance of 1e6, not an infinite
    # one. The exact one is the first double difference of the noise, over its standard deviation.
    effects = (case["coef"][name] * np.array(x) for name, x in case.get("xreg", {}).items())
    errors = case["logs"] - sum(effects)
    difference = errors[period + 1] - errors[period] - errors[1] + errors[0]
    scale = np.hypot(1, case["coef"]["ma1"]) * np.hypot(1, case["coef"]["sma1"])
    assert fit.innovations[known][0] == pytest.approx(difference / scale, abs=1e-10)


def test_the_exact_likelihood_of_the_airline_passengers():
    assert round(named(call("AIRLINE", AIR, 12, show="stats"))["loglik"], 4) == 244.6965


def gappy(seed, length, period, share):
    """A series with scattered gaps and an outage, in which every season keeps a value."""
    rng = np.random.default_rng(seed)
    values = noise(rng, length, period) + 30 * np.resize(rng.normal(size=period), length)
    lost = rng.random(length) < share
    lost[length // 2 : length // 2 + round(length * share)] = True
    lost[period + 2 : 2 * period + 3] = False
    return np.where(lost, np.nan, values)


@pytest.mark.parametrize("period", [1, 2, 3, 7, 12, 24])
@pytest.mark.parametrize("share", [0, 0.15])
def test_likelihood_and_forecasts_equal_the_dense_algebra(period, share):
    values, gaps = gappy(period, 4 * period + 21, period, share), []
    for thetas in [(0.4, 0.6), (-0.7, 0.2), (0.9, -0.5), (1, 1), (0, 0), (-1, 1)]:
        params = dict(zip(airline.NOISE_PARAMS, (*thetas, 1), strict=True))
        fit = airline.fit(values, period, "additive", params)
        textbook = Textbook(values, period, *thetas, horizon=2 * period + 3)
        mean, covariance = textbook.forecast()
        point, lower, _ = fit.forecast(len(mean))
        np.testing.assert_allclose(point, mean, atol=1e-5)
        np.testing.assert_allclose(((point - lower) / Z95) ** 2, covariance.diagonal(), rtol=1e-6)
        np.testing.assert_allclose(fit.noise_covariance(len(mean)), covariance, atol=1e-4)
        gaps.append(fit.loglik - textbook.loglik())
    assert np.ptp(gaps) < 1e-5


def test_a_fitted_value_is_the_forecast_from_the_values_before_it():
    values = gappy(1, 70, 7, 0.1)
    fit = airline.fit(values, 7, "additive")
    for step in np.flatnonzero(~np.isnan(values))[-30:]:
        before = airline.fit(values[:step], 7, "additive", fit.params)
        assert fit.fitted[step] == pytest.approx(before.forecast(1).point[0], abs=1e-8)


@pytest.mark.parametrize(
    ("length", "period", "share"),
    [(96, 12, 0), (60, 1, 0), (50, 2, 0.1), (205, 24, 0.1), (360, 52, 0.05), (400, 100, 0.02)],
)
def test_both_ways_to_compute_the_likelihood_find_one_fit(monkeypatch, length, period, share):
    values = gappy(length, length, period, share)
    regressors = {"x": np.random.default_rng(0).normal(size=length)}
    fits = []
    for chains in (True, False):
        monkeypatch.setattr(airline_chains, "suit", lambda *_, chains=chains: chains)
        fits.append(
            np.array([*airline.fit(values, period, "additive", None, regressors).params.values()])
        )
    np.testing.assert_allclose(fits[0][:, 0], fits[1][:, 0], atol=1e-5)
    np.testing.assert_allclose(fits[0][:, 1], fits[1][:, 1], rtol=5e-3)


def test_no_point_of_a_grid_beats_the_search():
    rng, grid = np.random.default_rng(5), [-1, -0.6, -0.2, 0.2, 0.5, 0.8, 0.9, 1]
    for _ in range(20):
        period = int(rng.choice([4, 12]))
        values = noise(rng, int(rng.integers(40, 110)), period, *rng.uniform(-0.3, 1, 2))
        best = max(
            airline.fit(values, period, "additive", {"theta": a, "seasonal_theta": b}).loglik
            for a in grid
            for b in grid
        )
        assert airline.fit(values, period, "additive").loglik >= best - 1e-6


def test_errors_and_intervals_have_their_stated_size():
    rng, scores, inside = np.random.default_rng(7), [], []
    truth = {"theta": 0.4, "seasonal_theta": 0.6, "sigma": 1, "price": -2}
    for _ in range(200):
        price = rng.normal(size=252).cumsum()
        values = noise(rng, 252, 12) - 2 * price
        fit = airline.fit(values[:240], 12, "additive", None, {"price": price})
        scores.append([(value - truth[k]) / error for k, (value, error) in fit.params.items()])
        _, lower, upper = fit.forecast(12)
        inside.append((lower < values[240:]) & (values[240:] < upper))
    assert np.std(scores, axis=0) == pytest.approx(1, abs=0.15)
    assert np.mean(scores, axis=0) == pytest.approx(0, abs=0.35)
    assert np.mean(inside) == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize(
    ("length", "period", "share"),
    [(3650, 7, 0.02), (3650, 365, 0.02), (8760, 168, 0), (4000, 24, 0.02)],
)
def test_long_series_give_back_their_parameters(length, period, share):
    fit = airline.fit(gappy(3, length, period, share), period, "additive")
    assert fit.converged
    for (value, error), truth in zip(fit.params.values(), (0.4, 0.6, 1), strict=True):
        assert abs(value - truth) < 3.5 * error < 0.08


def test_a_theta_on_the_boundary_is_a_valid_fit():
    rng = np.random.default_rng(2)
    values = np.resize(rng.normal(size=12) * 10, 120) + np.arange(120) + rng.normal(size=120)
    found = named(call("AIRLINE", values, 12, None, "additive", "params"))
    assert (found["theta"], found["seasonal_theta"]) == (1, 1)


def test_a_regressor_may_have_any_unit_and_a_given_coefficient():
    strike = np.r_[np.arange(144) == 70, 0, 1.0]
    values = np.array(AIR) * np.exp(-0.3 * strike[:144])
    plain = numbers(call("AIRLINE", AIR, 12, 2))
    given = call("AIRLINE", values, 12, 2, params="strike=-0.3", regressors=table(strike=strike))
    assert_close(given, plain * [1, np.exp(-0.3)], 1e-7)
    expected = numbers(call("AIRLINE", values, 12, 2, regressors=strike))
    for unit in (1e-9, 1e12):
        assert_close(call("AIRLINE", values, 12, 2, regressors=strike * unit), expected, 1e-7)


PRICE = np.random.default_rng(0).normal(size=156)
STEPS = np.arange(156.0)


@pytest.mark.parametrize(
    ("column", "words"),
    [
        (np.ones(156), '"odd" is constant'),
        (0.1 * STEPS + 3, '"odd" is constant, a straight line'),
        (np.cos(STEPS * np.pi / 6), "the same in every period"),
        (1.0 * (STEPS >= 150), '"odd" is constant'),
        (PRICE, '"odd" repeats what "price"'),
        (3 * PRICE + STEPS, '"odd" repeats what "price"'),
        ([*STEPS[:150] ** 2, *[None] * 6], '"odd" has no value for step 7'),
        ([*STEPS[:100] ** 2, *[None] * 56], 'Value 144 (1960-12) has no "odd"'),
    ],
)
def test_a_useless_regressor_is_named(column, words):
    regressors = table(price=PRICE, odd=column)
    grid = call("AIRLINE", AIR, dates=months(144, 1949), regressors=regressors)
    assert words in failure(grid, "#NUM!")


@pytest.mark.parametrize(
    ("values", "more", "words"),
    [
        (AIR[:14], {}, "at least 17 values"),
        ([*AIR[:20], 0, *AIR[21:]], {}, "Value 21 is 0"),
        (AIR, {"params": "theta=1.2"}, "theta = 1.2"),
        (AIR, {"params": "sigma=-1"}, "sigma = -1"),
        ([None if i % 12 == 4 else v for i, v in enumerate(AIR)], {}, "every value of its season"),
    ],
)
def test_bad_data_are_explained(values, more, words):
    assert words in failure(call("AIRLINE", values, 12, **more), "#NUM!")
