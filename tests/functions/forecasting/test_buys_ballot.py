import datetime as dt

import numpy as np
import pytest

from chron_xl import call
from chron_xl.templates.papers import printed
from tests.support import assert_close, case_dates, dataset, failure, named, numbers, reference

CASES = reference("lm")
SERIES_1 = printed("foucart_table3").body()
AIR = dataset("AirPassengers")[1]


def dense_fit(values, period, extra=()):
    """Coefficients and standard errors from the full design matrix."""
    y, t = np.array(values, dtype=float), np.arange(len(values))
    seasons = np.eye(period)[t % period]
    design = np.column_stack([t * 0 + 1, t + 1, *extra, seasons[:, :-1] - seasons[:, -1:]])
    design, y = design[~np.isnan(y)], y[~np.isnan(y)]
    coefficients, (sse,), *_ = np.linalg.lstsq(design, y)
    covariance = np.linalg.inv(design.T @ design) * sse / (len(y) - design.shape[1])
    return coefficients, np.sqrt(covariance.diagonal())


def test_foucart_table_9_and_his_forecasts():
    found = named(call("BUYSBALLOT", SERIES_1, 4))
    seasons = [f"season_{j}" for j in (1, 2, 3, 4)]
    assert list(found) == ["intercept", "slope", *seasons, "r", "residual_variance"]
    table = dict(printed("foucart_table9").rows)
    assert [found[name] for name in ["intercept", *seasons]] == pytest.approx(
        [table[name] for name in ("a", "s1", "s2", "s3", "s4")], abs=0.0003
    )
    assert [found["slope"], found["r"], found["residual_variance"]] == pytest.approx(
        [table["b"], table["r"], table["residual_variance"]], abs=0.00002
    )
    forecasts = printed("foucart_forecasts_year7").column("forecast")
    assert_close(call("BUYSBALLOT", SERIES_1, 4, 4), forecasts, 0, 0.0004)


@pytest.mark.parametrize(("years", "slope"), [(5, 1.0259875), (4, 1.0416438)])
def test_slope_is_right_where_the_printed_formula_is_not(years, slope):
    assert named(call("BUYSBALLOT", SERIES_1[:years], 4))["slope"] == pytest.approx(slope, abs=1e-7)


@pytest.mark.parametrize(
    ("name", "model"),
    [(name, "additive") for name in CASES]
    + [(name, "multiplicative") for name in CASES if name.startswith("log")],
)
def test_equals_r(name, model):
    case = CASES[name]
    back = np.exp if model == "multiplicative" else np.array
    values, horizon = back(case["input"]["values"]), len(case["forecast"])

    def show(what, **more):
        return call("BUYSBALLOT", values, None, horizon, model, what, case_dates(case), **more)

    params = [row[1:] for row in show("params")[:-2]]
    assert_close(
        params,
        np.column_stack(
            [case["coef"][:2] + case["seasonal"], case["se"] + [case["last_season_se"]]]
        ),
    )
    assert_close(show("fitted"), back(case["fitted"]))
    for interval, key in (("value", "pred"), ("mean", "conf")):
        ends = case["forecast"], case[f"{key}_lower95"], case[f"{key}_upper95"]
        assert_close(show("interval", interval=interval), back(np.column_stack(ends)))
    stats = named(show("stats"))
    assert [stats["sigma"], stats["df"], stats["r_squared"]] == pytest.approx(
        [case["sigma"], case["df"], case["r2"]]
    )


def test_transport_demand_gives_elasticities_with_strikes_left_out():
    rng = np.random.default_rng(1)
    fare, wage = np.exp(0.03 * rng.normal(size=(2, 132)).cumsum(axis=1))
    logs = 5 + 0.1 * np.sin(np.arange(132) * np.pi / 6) - 0.4 * np.log(fare) + 0.7 * np.log(wage)
    traffic = np.exp(logs + 0.01 * rng.normal(size=132))[:120]
    traffic[[17, 18, 70]] = np.nan
    regressors = [["fare", "wage"], *zip(fare, wage, strict=True)]

    def show(what):
        return call(
            "BUYSBALLOT", traffic, 12, 12, "mult", what, regressors=regressors, log_regressors=True
        )

    coefficients, errors = dense_fit(np.log(traffic), 12, np.log([fare[:120], wage[:120]]))
    for column, expected in ((1, coefficients), (2, errors)):
        found = named(show("params"), column)
        names = ["intercept", "slope", "fare", "wage", "season_1"]
        assert [found[name] for name in names] == pytest.approx(expected[:5])
    assert coefficients[2:4] == pytest.approx([-0.4, 0.7], abs=3 * errors[2:4].max())
    assert_close(show("forecast"), np.exp(logs[120:]), 0.02)


def test_fixed_coefficients_are_kept_and_the_seasons_still_sum_to_zero():
    found = named(call("BUYSBALLOT", AIR, 12, params="slope=0; season_12=-20; season_3=1"))
    assert (found["slope"], found["season_12"], found["season_3"]) == (0, -20, 1)
    assert sum(found[f"season_{j}"] for j in range(1, 13)) == pytest.approx(0, abs=1e-9)
    means = np.reshape(AIR, (12, 12)).mean(axis=0)
    assert found["season_7"] - found["season_1"] == pytest.approx(means[6] - means[0])


@pytest.mark.parametrize("known", [False, True])
def test_intervals_cover_95_percent(known):
    rng = np.random.default_rng(2)
    truth = 100 + np.arange(1, 25) + np.resize([-10, -5, 5, 10], 24)
    params = "intercept=100;slope=1;season_1=-10;season_2=-5;season_3=5;season_4=10"
    params = f"{params};residual_variance=4" if known else None
    hits = []
    for _ in range(1000):
        y = truth + 2 * rng.normal(size=24)
        _, low, high = numbers(call("BUYSBALLOT", y[:16], 4, 8, None, "interval", None, params)).T
        hits.append((low < y[16:]) & (y[16:] < high))
    assert np.mean(hits, axis=0) == pytest.approx(0.95, abs=0.025)
    assert np.mean(hits) == pytest.approx(0.95, abs=0.012)


def test_all_the_harmonics_equal_one_coefficient_a_season():
    assert_close(
        call("BUYSBALLOT", AIR, 12, 15, None, "interval", harmonics=6),
        numbers(call("BUYSBALLOT", AIR, 12, 15, None, "interval")),
    )


def test_harmonics_follow_a_year_that_is_not_a_whole_number_of_weeks():
    angle = 2 * np.pi * np.arange(1100) / (365.25 / 7)
    truth = 100 + 10 * np.cos(angle) + 5 * np.sin(3 * angle)
    values = truth[:1048] + np.random.default_rng(0).normal(size=1048) / 10
    weeks = [dt.date(2001, 3, 5) + dt.timedelta(weeks=i) for i in range(1048)]
    assert_close(
        call("BUYSBALLOT", values, dates=weeks, horizon=52, harmonics=3), truth[1048:], 1e-3
    )
    assert_close(call("BUYSBALLOT", values, 52.1786, 52), truth[1048:], 1e-3)
    assert np.abs(numbers(call("BUYSBALLOT", values, 52, 52)) - truth[1048:]).max() > 2
    params = call("BUYSBALLOT", values, 52.18)
    assert_close(
        call("BUYSBALLOT", values, 52.18, 52, None, "interval", None, params),
        numbers(call("BUYSBALLOT", values, 52.18, 52, None, "interval")),
    )


@pytest.mark.parametrize(
    ("more", "error", "words"),
    [
        ({"regressors": ["trend", *range(156)]}, "#NUM!", '"trend" cannot be estimated'),
        ({"regressors": ["one", *[7] * 156]}, "#NUM!", '"one" cannot be estimated'),
        ({"regressors": ["march", *1.0 * (np.arange(156) % 12 == 2)]}, "#NUM!", '"march" cannot'),
        ({"regressors": ["x", *np.sqrt(range(150))]}, "#NUM!", "Value 151 cannot be forecast"),
        ({"regressors": ["Slope", *np.sqrt(range(156))]}, "#VALUE!", "Rename it"),
        ({"harmonics": 7}, "#NUM!", "allows 6 at most"),
        ({"params": "residual_variance=-1"}, "#NUM!", "0 or more"),
    ],
)
def test_refusals_name_the_cause(more, error, words):
    assert words in failure(call("BUYSBALLOT", AIR, 12, 12, **more), error)


def test_short_series_and_empty_seasons_are_refused():
    assert "at least 14 values" in failure(call("BUYSBALLOT", AIR[:13], 12), "#NUM!")
    no_march = [None if i % 12 == 2 else value for i, value in enumerate(AIR)]
    assert "Season 3 has no value" in failure(call("BUYSBALLOT", no_march, 12), "#NUM!")
