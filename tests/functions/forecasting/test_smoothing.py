"""EXPSMOOTH, against Foucart, R and Brown's own equations."""

import numpy as np
import pytest

from chron_xl import call
from chron_xl.core.holt_winters import smooth
from chron_xl.core.smoothing.model import _bases, _problem
from chron_xl.templates.papers import printed
from tests.support import assert_close, dataset, failure, months, named, numbers, reference

ALCATEL = printed("foucart_table1").column("price")
AIR = dataset("AirPassengers")[1]


def brown(values, alpha, ahead):
    """The forecasts made at the second value and at each later one."""
    lag = (1 - alpha) / alpha * (values[1] - values[0])
    once, twice, forecasts = values[1] - lag, values[1] - 2 * lag, []
    for value in [*values[2:], 0]:
        forecasts.append(2 * once - twice + ahead * alpha / (1 - alpha) * (once - twice))
        once = alpha * value + (1 - alpha) * once
        twice = alpha * once + (1 - alpha) * twice
    return np.array(forecasts)


def test_foucart_forecast_of_the_alcatel_price():
    forecast = call("EXPSMOOTH", ALCATEL, None, None, "double", params="alpha=0,65")
    assert_close(forecast, [122.2199], 0, 5e-5)
    fitted = call("EXPSMOOTH", ALCATEL, 1, 1, "Brown", "fitted", None, "alpha=0.65")
    assert_close(fitted, [None, None, *brown(ALCATEL, 0.65, 1)[:-1]])
    state = named(call("EXPSMOOTH", ALCATEL, 1, 1, "double", "stats", None, "alpha=0.65"))
    assert [state["level"], state["trend"]] == pytest.approx([117.3837, 4.8362], abs=5e-5)
    assert_close(call("EXPSMOOTH", ALCATEL, params="alpha=0.65; beta=0.65"), [123.17], 0, 5e-3)
    assert_close(call("EXPSMOOTH", ALCATEL, 1, 1, "double", params="alpha=0.35"), [117.63], 0, 5e-3)
    best = named(call("EXPSMOOTH", ALCATEL, 1, 1, "double", "params"))
    assert best["alpha"] == pytest.approx(0.742, abs=5e-4)


def test_simple_smoothing_weighs_the_past_geometrically():
    weights = [call("EXPSMOOTH", np.eye(9)[-1 - j], 1, params="alpha=0.3")[0] for j in range(8)]
    assert_close(weights, 0.3 * 0.7 ** np.arange(8))


@pytest.mark.parametrize("ahead", [1, 2, 5])
def test_the_constant_is_the_best_at_the_stated_horizon(ahead):
    grid = np.arange(0.01, 1, 0.001)
    costs = [((ALCATEL[1 + ahead :] - brown(ALCATEL, a, ahead)[:-ahead]) ** 2).sum() for a in grid]
    found = named(call("EXPSMOOTH", ALCATEL, 1, 1, "double", "params", fit_horizon=ahead))
    assert found["alpha"] == pytest.approx(grid[np.argmin(costs)], abs=1e-3)


@pytest.mark.parametrize("name", ["ses_fixed", "ses_optimised", "holt_fixed", "holt_optimised"])
def test_r(name):
    case = reference("holtwinters")[name]
    values, model = case["input"]["values"], "holt" if case["beta"] else "simple"
    params = [["alpha", case["alpha"]], ["beta", case["beta"]]]
    expected = np.transpose([case["forecast"], case["lower95"], case["upper95"]])
    assert_close(call("EXPSMOOTH", values, 1, 24, None, "interval", None, params), expected)
    fitted = call("EXPSMOOTH", values, 1, 1, model, "fitted", None, params)
    assert_close(fitted[case["first_fitted_index"] - 1 :], case["fitted"])
    assert named(call("EXPSMOOTH", values, 1, 1, model, "stats"))["sse"] <= case["SSE"] * (1 + 1e-9)


@pytest.mark.parametrize("model", ["double", "holt"])
def test_a_line_with_seasons_and_gaps_is_continued_exactly(model):
    values = 50 + 2.0 * np.arange(40) + np.resize([3, -1, -4, 2], 40)
    history = values[:31].copy()
    history[[1, 12]] = np.nan
    assert_close(call("EXPSMOOTH", history, 4, 9, model), values[31:])


def test_seasons_are_taken_out_and_put_back():
    coefs = numbers(call("SEASONAL_COEFS", AIR, 12, "multiplicative"))
    adjusted = call("DESEASONALIZE", AIR, 12, "multiplicative")
    expected = numbers(call("EXPSMOOTH", adjusted, 1, 12, "holt")) * coefs
    assert_close(
        call("EXPSMOOTH", AIR, 12, 12, "holt", seasonality="multiplicative"), expected, 1e-6
    )


@pytest.mark.parametrize("model", ["simple", "double", "holt"])
@pytest.mark.parametrize("seasonality", ["additive", "multiplicative"])
def test_stored_params_give_the_same_forecast_in_any_unit(model, seasonality):
    table = call("EXPSMOOTH", AIR, 12, 9, model, "params", seasonality=seasonality)
    expected = numbers(call("EXPSMOOTH", AIR, 12, 9, model, "interval", seasonality=seasonality))
    assert_close(call("EXPSMOOTH", AIR, 12, 9, model, "interval", params=table), expected)
    for unit in (1e-9, 1e15):
        scaled = call(
            "EXPSMOOTH", np.array(AIR) * unit, 12, 9, model, "interval", seasonality=seasonality
        )
        assert_close(scaled, expected * unit, 1e-5)


def test_intervals_cover_a_series_that_follows_the_model():
    rng, inside = np.random.default_rng(0), []
    for _ in range(400):
        errors = rng.normal(size=104)
        values = errors + 0.4 * (np.cumsum(errors) - errors)
        grid = call("EXPSMOOTH", values[:100], 1, 4, None, "interval", None, "alpha=0.4")
        _, lower, upper = numbers(grid).T
        inside.append((lower < values[100:]) & (values[100:] < upper))
    assert np.mean(inside, axis=0) == pytest.approx([0.95] * 4, abs=0.033)


def test_short_series():
    assert call("EXPSMOOTH", [4, 8], params="alpha=0.25") == [[5]]
    assert "alpha=0.3" in failure(call("EXPSMOOTH", [4, 8]), "#NUM!")
    assert "Give period 1" in failure(call("EXPSMOOTH", AIR[:15], dates=months(15)), "#NUM!")
    assert "shorter fit_horizon" in failure(call("EXPSMOOTH", ALCATEL, fit_horizon=50), "#NUM!")
    assert named(call("EXPSMOOTH", ALCATEL, show="stats", params="alpha=0.2"))["mean_age"] == 5


@pytest.mark.parametrize("seed", range(5))
def test_the_recursion_without_seasons_is_the_plain_one(seed):
    rng = np.random.default_rng(seed)
    values = np.where(rng.random(60) < 0.1, np.nan, rng.normal(size=60).cumsum())
    problem, gains = _problem(values, "holt"), rng.random(2).tolist()
    plain = smooth(problem, *gains, 0.0)
    assert _bases(problem, *gains) == (plain.bases, plain.level, plain.trend)
