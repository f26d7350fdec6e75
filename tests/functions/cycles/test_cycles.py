"""Harmonics, interpolation, the periodogram and the search for a period."""

import datetime as dt

import numpy as np
import pytest

from chron_xl import CellError, call, explain
from chron_xl.templates.papers import corrected, printed
from tests.support import assert_close, dataset, failure, months, numbers
from tests.tables import assert_nominal, by_heading, by_test, rejection_rates

RAIL = corrected("feron_rail").body()
MEANS = np.mean(RAIL, axis=1)
AIR = np.array(dataset("AirPassengers")[1])


def test_harmonics_of_the_rail_traffic():
    table = by_heading(call("HARMONICS", RAIL, 12))
    np.testing.assert_allclose(table["index"][:4], [0.922, 0.982, 0.992, 0.999], 0, 5e-4)
    np.testing.assert_allclose(table["explained"][1:4], [0.769, 0.902, 0.987], 0, 5e-4)
    angles = 2 * np.pi * np.outer(np.arange(7), np.arange(1, 13)) / 12
    factors = np.array([1, 2, 2, 2, 2, 2, 1]) / 12
    np.testing.assert_allclose(table["a"], factors * (np.cos(angles) @ MEANS))
    np.testing.assert_allclose(table["b"], factors * (np.sin(angles) @ MEANS), atol=1e-9)
    assert_close(call("HARMONICS", RAIL, 12, 6, "curve"), MEANS)
    curves = [numbers(call("HARMONICS", RAIL, 12, k, "curve")) for k in range(7)]
    distances = np.mean((curves - MEANS) ** 2, axis=1) ** 0.5
    np.testing.assert_allclose(table["distance"], distances, atol=1e-9)


@pytest.mark.parametrize("period", [7, 12])
def test_a_curve_takes_the_harmonics_that_are_there(period):
    angles = 2 * np.pi * np.arange(1, 10 * period + 1) / period
    curve = 50 + 8 * np.cos(angles) - 3 * np.sin(2 * angles)
    values = curve + np.random.default_rng(0).normal(size=len(curve))
    assert call("HARMONICS", values, period, show="curve") == call(
        "HARMONICS", values, period, 2, "curve"
    )
    assert_close(call("HARMONICS", curve, period, show="fitted"), curve)


def test_a_trend_does_not_pass_for_noise():
    curve = numbers(call("HARMONICS", AIR, 12, show="curve"))
    assert np.corrcoef(curve, AIR.reshape(12, 12).mean(axis=0))[0, 1] > 0.97


def test_harmonics_count_the_seasons_from_january():
    values = np.resize(MEANS, 40)
    assert_close(call("HARMONICS", values[4:], None, 6, "curve", months(36, 2020, 5)), MEANS)


def test_size_of_the_test_for_more_harmonics():
    rng, wave = np.random.default_rng(0), 5 * np.cos(np.arange(54) * np.pi / 6)
    p_values = [call("HARMONICS", wave + rng.normal(size=54), 12, 1)[2][6] for _ in range(800)]
    assert_nominal({"more": np.mean(np.array(p_values) < 0.05)}, 800)


def test_interpolation_is_ferons_product_of_sines():
    times, values, wanted = np.array([0.3, 1.1, 2.9, 4.0, 5.7]), [4, -1, 2, 7, 3], [0, 1.1, 3.3, 9]

    def product(at, k):
        return np.prod(np.sin((at - np.delete(times, k)) / 2))

    expected = [
        sum(y * product(t, k) / product(times[k], k) for k, y in enumerate(values)) for t in wanted
    ]
    assert_close(call("TRIG_INTERPOLATE", wanted, values, times, 2 * np.pi), expected)


def test_interpolation_through_an_even_number_of_points():
    table, wanted = by_heading(call("HARMONICS", MEANS, 12)), np.array([0.5, 3, 7.25])
    angles = 2 * np.pi * np.outer(wanted, np.arange(7)) / 12
    expected = np.cos(angles) @ table["a"] + np.sin(angles) @ table["b"]
    assert_close(call("TRIG_INTERPOLATE", wanted, MEANS, range(1, 13), 12), expected)
    dates = [dt.date(2024, month, 9) for month in (1, 3, 8, 10)]
    assert_close(call("TRIG_INTERPOLATE", [dates], [4, 1, 8, 2], dates, 365.25), [4, 1, 8, 2])
    texts = ["Date", *map(str, dates)]
    assert_close(call("TRIG_INTERPOLATE", "9 mars 2024", [4, 1, 8, 2, None], texts, 365.25), [1])


def test_interpolation_refuses_two_values_at_one_place():
    assert "same place" in failure(call("TRIG_INTERPOLATE", 3, [1, 2, 3], [1, 5, 13], 12), "#NUM!")


@pytest.mark.parametrize("n", [143, 144])
def test_the_periodogram_is_ferons_sum(n):
    table, values = by_heading(call("PERIODOGRAM", AIR[:n])), AIR[:n]
    sums = np.exp(-2j * np.pi * np.outer(table["frequency"], np.arange(1, n + 1))) @ values
    np.testing.assert_allclose(table["power"], np.abs(sums) ** 2 / n)
    assert table["share"].sum() == pytest.approx(1)


def test_the_peaks_and_their_test():
    peaks = by_heading(call("PERIODOGRAM", AIR[11:], "peaks", "log increments"))["period"]
    assert sorted(peaks) == pytest.approx([2.4, 3, 4, 6, 12])
    verdict = by_test(call("PERIODOGRAM", dataset("sunspot_year")[1], "test"))["fisher"]["verdict"]
    assert "about 11.12 steps" in verdict
    assert "has a trend" in by_test(call("PERIODOGRAM", AIR, "test"))["fisher"]["verdict"]


@pytest.mark.parametrize(("n", "missing"), [(11, 0), (200, 0), (200, 0.15)])
def test_size_of_fishers_test(n, missing):
    def run(rng):
        values = np.where(rng.random(n) < missing, np.nan, rng.normal(size=n))
        return call("PERIODOGRAM", values, "test")

    assert_nominal(rejection_rates(run, 1000), 1000)


def test_fishers_test_at_its_extremes():
    wave = by_test(call("PERIODOGRAM", np.cos(np.arange(48) * np.pi / 6), "test"))["fisher"]
    spike = by_test(call("PERIODOGRAM", np.eye(900)[3], "test"))["fisher"]
    assert (wave["p_value"], spike["p_value"]) == pytest.approx((0, 1))


def test_the_scan_is_the_pooled_variance_at_each_period():
    values = AIR[:100].copy()
    values[[5, 40]] = np.nan
    table = by_heading(call("PERIOD_SCAN", values, 25))
    pooled = [
        by_heading(call("SEASONAL_STATS", values, period, variance="pooled"))["variance"][0]
        for period in range(2, 26)
    ]
    np.testing.assert_allclose(table["variance"], pooled)
    np.testing.assert_allclose(table["ratio"], pooled / np.nanvar(values, ddof=1))


@pytest.mark.parametrize(
    ("name", "period"),
    [
        *(("AirPassengers", 12), ("UKgas", 4), ("vic_elec_daily_2014", 7), ("sunspot_year", 11)),
        *(("co2", 12), ("nottem", 12), ("USAccDeaths", 12), ("us_gasoline_weekly", 52)),
    ],
)
def test_the_period_of_real_series_in_any_unit_and_with_gaps(name, period):
    values = np.array(dataset(name)[1])
    gappy = np.where(np.random.default_rng(0).random(len(values)) < 0.05, np.nan, values)
    for version in (values, values * 1e-9, values * 1e15, -values, gappy):
        assert call("FIND_PERIOD", version) == [[period]]


@pytest.mark.parametrize(
    "name", ["SEASONAL_COEFS", "DECOMPOSE", "SEASONAL_STATS", "BUYSBALLOT", "EXPSMOOTH"]
)
def test_an_omitted_period_is_the_one_found(name):
    for data, period in (("AirPassengers", 12), ("UKgas", 4), ("vic_elec_daily_2014", 7)):
        values = dataset(data)[1]
        assert call(name, values) == call(name, values, period)
        assert explain(name, values) is None


def test_size_of_the_scan():
    draws = np.random.default_rng(0).normal(size=(800, 40))
    p_values = np.array([by_heading(call("PERIOD_SCAN", x, 12))["p_value"] for x in draws])
    assert_nominal(dict(enumerate((p_values < 0.05).mean(axis=0), 2)), 800, 2, 7, 12)


def test_the_period_of_short_series():
    for values in (AIR[:24], dataset("nottem")[1][:48], np.transpose(RAIL).ravel()):
        assert call("FIND_PERIOD", values) == [[12]]
    assert call("FIND_PERIOD", np.ravel(printed("foucart_table3").body())[:12]) == [[4]]


@pytest.mark.parametrize("period", [2, 3, 5, 6, 13, 24, 52, 168, 365])
def test_two_exact_cycles_on_a_line_are_enough(period):
    pattern = np.random.default_rng(period).normal(size=period)
    assert call("FIND_PERIOD", np.tile(pattern, 2) + np.arange(2 * period) / 10) == [[period]]


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, n: rng.normal(size=n),
        lambda rng, n: 500 + rng.normal(size=n).cumsum(),
        lambda rng, n: rng.normal(size=n) + 0.3 * rng.normal(size=n).cumsum(),
        lambda rng, n: rng.standard_t(2, n),
    ],
    ids=["noise", "walk", "noisy walk", "spikes"],
)
def test_no_period_in_chance(draw):
    rng = np.random.default_rng(0)
    found = [numbers(call("FIND_PERIOD", draw(rng, n))) for n in (30, 120, 500) * 50]
    assert np.isnan(found).mean() >= 0.98


@pytest.mark.parametrize(
    "values", [[5], [1, 2, 1], [0.1] * 50, np.arange(50) / 7, 1.1 ** np.arange(50)]
)
def test_no_period_in_the_short_the_flat_and_the_smooth(values):
    assert call("FIND_PERIOD", values) == [[CellError.NA]]
    assert "Give period" in failure(call("SEASONAL_COEFS", values), "#NUM!")


def test_the_longest_series():
    rng = np.random.default_rng(0)
    values = np.resize(rng.normal(size=168), 200_000) + rng.normal(size=200_000).cumsum()
    assert call("FIND_PERIOD", values) == [[168]]


@pytest.mark.parametrize(("period", "length"), [(12, 72), (7, 70), (4, 40)])
@pytest.mark.parametrize("factor", [10, 100, 0.1, 0])
def test_a_slipped_decimal_does_not_hide_the_period(period, length, factor):
    rng, steps = np.random.default_rng(period), np.arange(length)
    values = (1000 + 150 * np.sin(2 * np.pi * steps / period)) * rng.lognormal(0, 0.03, length)
    values[-5] *= factor
    assert call("FIND_PERIOD", values) == [[period]]
