"""IMPULSE_RESPONSE on known transfer functions, and DIFFERENCES."""

import numpy as np
import pytest
from scipy.signal import lfilter

from chron_xl import call
from tests.support import assert_close, dataset, failure, numbers, transposed

WEIGHTS = [-2, -1, 0, 0.5, 0, 0]


def system(rng, length, weights=WEIGHTS):
    """A seasonal, persistent driver, and its response on top of other seasons and a trend."""
    angle = np.arange(length) * np.pi / 6
    driver = 10 - 8 * np.cos(angle) + lfilter([1], [1, -0.6], rng.normal(size=length))
    own = 100 + angle / 5 + 5 * np.sin(angle) + rng.normal(size=length) / 2
    return (own + lfilter(weights, [1], driver))[12:], driver[12:]


def response(*arguments, **more):
    grid = call("IMPULSE_RESPONSE", *arguments, **more)
    return {heading: np.array(cells) for heading, *cells in transposed(grid)}


def test_prewhitening_finds_the_weights_that_plain_regression_mixes():
    found = response(*system(np.random.default_rng(0), 3000), 12, 5)
    np.testing.assert_allclose(found["weight"], WEIGHTS, atol=0.12)
    assert found["significant"][[0, 1, 3]].all()
    assert np.abs(found["plain_slope"] - WEIGHTS).max() > 1


def test_a_weight_is_the_cross_correlation_times_the_ratio_of_spreads():
    values, driver = system(np.random.default_rng(1), 200)
    whitened = numbers(call("IMPULSE_RESPONSE", values, driver, 12, show="whitened"))
    z, a = (each - each.mean() for each in whitened[~np.isnan(whitened[:, 0])].T)
    products = np.correlate(z, a, "full")[len(a) - 1 :][:4]
    found = response(values, driver, 12, 3, level=0.99)
    np.testing.assert_allclose(found["weight"], products / (a @ a))
    np.testing.assert_allclose(found["correlation"], found["weight"] * a.std() / z.std())
    np.testing.assert_allclose(found["correlation_band"], 2.5758293 / len(a) ** 0.5)
    assert abs(np.corrcoef(a[1:], a[:-1])[0, 1]) < 0.1


def test_an_unrelated_driver_is_significant_one_time_in_twenty():
    rng = np.random.default_rng(2)
    found = [response(*system(rng, 192, [0]), 12, 8)["significant"] for _ in range(100)]
    assert np.mean(found) == pytest.approx(0.05, abs=0.02)


def test_logarithms_units_and_gaps():
    values, driver = system(np.random.default_rng(3), 400)
    expected = response(values, driver, 12, 5)["weight"]
    logged = response(np.exp(values / 100), driver * 1e6, 12, 5, "multiplicative")["weight"]
    np.testing.assert_allclose(logged * 1e8, expected, atol=1e-5)
    values[[50, 51]], driver[200] = np.nan, np.nan
    assert_close(call("IMPULSE_RESPONSE", values, driver, 12, 5, None, "poids"), expected, atol=0.1)


VALUES, DRIVER = system(np.random.default_rng(4), 84)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((VALUES[:20], DRIVER, 12), "at least 25 values"),
        ((VALUES, np.resize(DRIVER[:12], 72), 12), "Nothing is left of driver"),
        ((VALUES, DRIVER, 12, 50), "lags is 50"),
        ((VALUES - 200, DRIVER, 12, 3, "multiplicative"), "above 0"),
    ],
)
def test_bad_input_is_explained(arguments, words):
    assert words in failure(call("IMPULSE_RESPONSE", *arguments), "#NUM!")


def test_differences():
    air = np.array(dataset("AirPassengers")[1])
    air[40] = np.nan
    assert_close(call("DIFFERENCES", air, kind="ordinary"), [None, *np.diff(air)])
    yearly = np.log(air[12:] / air[:-12])
    for kind, expected in {"seasonal": yearly, None: np.diff(yearly)}.items():
        padded = [None] * (144 - len(expected)) + expected.tolist()
        assert_close(call("DIFFERENCES", air, 12, "multiplicative", kind), padded, atol=1e-14)
    assert "at least 14" in failure(call("DIFFERENCES", air[:13], 12), "#NUM!")
