import numpy as np
import pytest

from chron_xl import call
from chron_xl.templates.papers import corrected, french_electricity
from tests.support import assert_close, failure, named, numbers

DATES, VALUES = french_electricity()
TABLE_3 = corrected("morlat_table3")
HIS_PARAMS = [[f"m_{j}", m] for j, m in enumerate(TABLE_3.column("m"), 1)]
HIS_PARAMS += [["sigma", 0.012], ["rho", -0.5]]
Z = 1.959963984540054
M, SIGMA, RHO = np.array([[0.1, -0.2, 0.05, 0.08], [0.01, 0.03, 0.02, 0.05], [0.8, -0.6, 0.3, 0.7]])
SEASONAL_PARAMS = [
    [f"{stem}_{j}", value]
    for stem, values in (("m", M), ("sigma", SIGMA), ("rho", RHO))
    for j, value in enumerate(values, 1)
]


def estimated(model, **more):
    """From the increments of 1951 to 1960, as in the paper."""
    return named(call("MORLAT_FORECAST", VALUES[11:], 12, 1, model, "params", DATES[11:], **more))


@pytest.mark.parametrize(
    ("h", "median", "variance"),
    [
        (1, 238.393, 0.75),
        (2, 234.817, 0.9375),
        (3, 229.261, 1.359375),
        (6, 223.233, 2.329834),
        (12, 256.256, 4.333279),
    ],
)
def test_forecast_of_1961_with_his_parameters(h, median, variance):
    grid = call("MORLAT_FORECAST", VALUES, 12, 12, 14, "interval", DATES, HIS_PARAMS)
    point, lower, upper = grid[h - 1]
    assert point == pytest.approx(median, abs=0.0005)
    assert (np.log(upper / point) / Z / 0.012) ** 2 == pytest.approx(variance, abs=5e-7)
    assert lower * upper == pytest.approx(point**2)


def test_estimates_match_table_3():
    found = estimated(36)
    for j, (_, m, sigma, rho, *_) in enumerate(TABLE_3.rows, 1):
        if j not in (8, 9):  # he read those two off a graph
            assert found[f"m_{j}"] == pytest.approx(m, abs=0.0007)
            assert found[f"sigma_{j}"] == pytest.approx(sigma, abs=0.0011)
        if j != 1:  # his January comes from rounded increments
            assert found[f"rho_{j}"] == pytest.approx(rho, abs=0.03)
    assert [len(estimated(model)) for model in (14, 25, 36)] == [14, 25, 36]


@pytest.mark.parametrize(
    ("date", "seasons"), [(1956, "8;9"), ("1956-08", "Août, sept."), (1956, [8, 9])]
)
def test_break_of_1956(date, seasons):
    found = estimated(14, break_date=date, break_seasons=seasons)
    table_2 = np.reshape([corrected("morlat_table2").column(m) for m in ("aug", "sep")], (4, 5))
    assert [found[name] for name in ("m_8_before", "m_8", "m_9_before", "m_9")] == pytest.approx(
        table_2.mean(axis=1), abs=0.0007
    )
    assert found["sigma"] == pytest.approx(0.0187, abs=0.00005)
    assert found["rho"] == pytest.approx(-0.30, abs=0.005)


def test_break_by_position_and_its_params_round_trip():
    def run(dates, when, show, params=None):
        return call("MORLAT_FORECAST", VALUES, 12, 12, 25, show, dates, params, None, when, "8;9")

    by_date = run(DATES, 1956, "interval")
    assert run(None, 73, "interval") == by_date
    assert run(DATES, 1956, "interval", run(DATES, 1956, "params")) == by_date


@pytest.mark.parametrize("gaps", [[], [10], [3, 4, 9, 10]])
@pytest.mark.parametrize("variant", ["logarithms", "cumulated", "autocorrelated"])
def test_36_parameters_equal_exact_gaussian_conditioning(variant, gaps):
    season = np.arange(21) % 4
    correlation = np.array(
        [[RHO[season[min(s, t) + 1 : max(s, t) + 1]].prod() for s in range(21)] for t in range(21)]
    )
    mean, covariance = M[season], correlation * np.outer(SIGMA[season], SIGMA[season])
    seen = [t for t in range(12) if t not in gaps]
    if variant != "autocorrelated":
        summing = np.tril(np.ones((21, 21))) * (np.arange(21) > 0)
        mean, covariance, seen = summing @ mean, summing @ covariance @ summing.T, seen[1:]
    x = mean + 0.02 * np.sin(np.arange(21.0) ** 2)
    gain = np.linalg.solve(covariance[np.ix_(seen, seen)], covariance[seen, 12:]).T
    centre = mean[12:] + gain @ (x - mean)[seen]
    spread = Z * np.sqrt((covariance[12:, 12:] - gain @ covariance[seen, 12:]).diagonal())
    back = np.exp if variant == "logarithms" else np.array
    x[gaps] = np.nan
    arguments = back(x[:12]), 4, 9, None, "interval", None, SEASONAL_PARAMS
    assert_close(
        call("MORLAT_FORECAST", *arguments, form=variant),
        back(np.column_stack([centre, centre - spread, centre + spread])),
    )


def simulate(rng, paths, length):
    w, x = rng.normal(size=paths), np.zeros((length, paths))
    for t in range(1, length):
        w = RHO[t % 4] * w + np.sqrt(1 - RHO[t % 4] ** 2) * rng.normal(size=paths)
        x[t] = x[t - 1] + M[t % 4] + SIGMA[t % 4] * w
    return np.exp(x.T)


def test_intervals_cover_95_percent_at_known_parameters():
    hits = []
    for y in simulate(np.random.default_rng(5), 1500, 18):
        grid = call("MORLAT_FORECAST", y[:10], 4, 8, 36, "interval", None, SEASONAL_PARAMS)
        _, low, high = numbers(grid).T
        hits.append((low < y[10:]) & (y[10:] < high))
    assert np.mean(hits, axis=0) == pytest.approx(0.95, abs=0.02)


def test_estimates_lie_within_their_standard_errors_of_the_truth():
    (y,) = simulate(np.random.default_rng(6), 1, 4000)
    y[::37] = np.nan
    grid = call("MORLAT_FORECAST", y[4:], 4, 1, 36, "params")
    scores = [
        (value - truth) / error
        for (_, value, error), (_, truth) in zip(grid, SEASONAL_PARAMS, strict=True)
    ]
    assert 0.5 < np.sqrt(np.mean(np.square(scores))) < 1.6


def test_independent_variant_forecasts_the_seasonal_means():
    grid = call("MORLAT_FORECAST", np.array(VALUES) - 150, 12, form="indépendant")
    assert_close(grid, np.reshape(VALUES, (11, 12)).mean(axis=0) - 150)


@pytest.mark.parametrize(
    ("more", "error", "words"),
    [
        ({"model": 15}, "#VALUE!", '"14", "25" or "36"'),
        ({"params": "rho=1.5"}, "#NUM!", "from -1 to 1"),
        ({"break_seasons": 8}, "#VALUE!", "without break_date"),
        ({"break_date": 1956}, "#VALUE!", "has no dates"),
        ({"break_date": 1940, "dates": DATES}, "#NUM!", "outside the series"),
        ({"break_date": 1961, "dates": DATES, "break_seasons": 8}, "#NUM!", "estimate m_8"),
        ({"break_date": 73, "break_seasons": 13}, "#NUM!", "from 1 to 12"),
    ],
)
def test_refusals_name_the_cause(more, error, words):
    assert words in failure(call("MORLAT_FORECAST", VALUES, 12, **more), error)
