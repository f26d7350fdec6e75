"""Dourille's models, against a fleet followed machine by machine."""

import numpy as np
import pytest

from chron_xl import CellError, call, explain
from tests.support import assert_close, failure, named, numbers, transposed
from tests.tables import by_heading

EXAMPLE = 10, -0.01, 0.005, 20


def simulated(n, p, w, lifetime, growth):
    """The paper's fleet: ρ0, ρ′, ρ″, ρn and C_n/C_0. A vintage is [size, unit consumption]."""
    fleet = [[1 / lifetime, 1 - age * p + age * w] for age in range(lifetime, 0, -1)]
    start = sum(size * unit for size, unit in fleet)
    for year in range(1, n + 1):
        fleet = [*fleet[1:], [1 / lifetime + growth / n, 1 + year * p]]
        fleet = [[size, unit + w] for size, unit in fleet]
    old, new = (np.mean([unit for _, unit in part]) for part in (fleet[:-n], fleet[-n:]))
    end = sum(size * unit for size, unit in fleet)
    return start, old, new, end / (1 + growth), end / start


def fleets():
    rng = np.random.default_rng(1)
    for _ in range(40):
        lifetime = int(rng.integers(3, 35))
        n = int(rng.integers(1, lifetime))
        yield n, rng.uniform(-0.02, 0.005), rng.uniform(-0.002, 0.01), lifetime, rng.uniform(0, 1)


def test_models_a_to_e_forecast_the_simulated_fleet():
    for n, p, w, lifetime, growth in fleets():
        start, old, new, end, ratio = simulated(n, p, w, lifetime, growth)
        assert_close(call("CEREN_UNIT_MEANS", n, p, w, lifetime), [start, old, new])
        for coefficients in (
            call("CEREN_MODEL_A", n, start, end),
            call("CEREN_MODEL_B", n, start, old, new, n / lifetime),
            call("CEREN_ALPHA_BETA", n, p, w, lifetime),
            call("CEREN_ALPHA_BETA", n, [p] * 3, [[w] * 3], lifetime),
            call("CEREN_ALPHA_BETA", n, [p] * 3, [w] * 3, [lifetime] * 2),
        ):
            assert_close(call("CEREN_FORECAST", 1, growth, n, coefficients), [ratio])
            assert_close(call("CEREN_FORECAST", 7, growth, n, *coefficients[0]), [7 * ratio])


def test_each_parameter_is_recovered_from_the_simulated_fleet():
    for n, p, w, lifetime, growth in fleets():
        change = simulated(n, p, w, lifetime, growth)[-1] - 1
        assert_close(call("CEREN_PROGRESS", n, change, growth, lifetime, w), [p])
        assert_close(call("CEREN_PROGRESS", n, change, growth, lifetime, None, w / p), [p])
        assert_close(call("CEREN_AGEING", n, change, growth, lifetime, p), [w], 1e-7)
        lifetimes = numbers(call("CEREN_LIFETIME", n, change, growth, p, w))
        assert np.isclose(lifetimes, lifetime).any()


def test_every_lifetime_shown_explains_the_period():
    change = simulated(4, -0.01, 0, 15, 0.12)[-1] - 1
    ((longer, shorter),) = call("CEREN_LIFETIME", 4, change, 0.12, -0.01)
    assert longer == pytest.approx(15) and 4 < shorter < 14
    other = call("CEREN_ALPHA_BETA", 4, -0.01, 0, shorter)
    assert_close(call("CEREN_FORECAST", 1, 0.12, 4, other), [1 + change])


@pytest.mark.parametrize(
    ("vintages", "alpha", "beta", "percent"),
    [
        ("paper", 0.840173, 0.907127, 32.937365),
        ("consécutifs", 0.846827, 0.875274, 33.588621),
        ("continu", 0.847826, 0.869565, 33.695652),
    ],
)
def test_the_three_ways_to_count_vintages(vintages, alpha, beta, percent):
    found = call("CEREN_ALPHA_BETA", *EXAMPLE, vintages)
    assert_close(found, [alpha, beta], 0, 5e-7)
    assert_close(call("CEREN_FORECAST", 100, 0.5, 10, found), [100 + percent], 0, 5e-7)
    past = 10, percent / 100, 0.5
    assert_close(call("CEREN_PROGRESS", *past, 20, 0.005, None, vintages), [-0.01], 1e-6)
    assert_close(call("CEREN_AGEING", *past, 20, -0.01, vintages), [0.005], 1e-5)
    assert_close(call("CEREN_LIFETIME", *past, -0.01, 0.005, vintages), [20, None], 1e-6)


def test_check_values():
    assert_close(call("CEREN_UNIT_MEANS", *EXAMPLE), [1.1575, 1.1325, 0.9725])
    model_b = call("CEREN_MODEL_B", 10, 1.1575, 1.1325, 0.9725, 0.5)
    assert_close(model_b, [0.840173, 0.907127], 0, 5e-7)
    assert_close(call("CEREN_MODEL_A", 10, 1.1575, 1.02583333), [0.886249, 1.137509], 1e-6)
    model_e = call("CEREN_ALPHA_BETA", 8, -0.01, 0.005, [20, 16])
    assert_close(call("CEREN_FORECAST", 100, "50%", 8, model_e), [133.585], 0, 5e-4)


def test_each_p_and_w_of_model_e_has_its_place():
    # K = 1 + 10.5 × 0.015, K′ = 1 + 6.5 × 0.024 + 8 × 0.004, K″ = 1 − 4.5 × 0.028, n/D2 = 0.5
    found = call("CEREN_ALPHA_BETA", 8, [-0.01, -0.02, -0.03], [0.005, 0.004, 0.002], [20, 16])
    assert_close(found, [0.874 / 1.1575, 100 * (1.1575 - 0.594 - 0.437) / (8 * 1.1575)])


def test_model_b_with_other_equipment_for_expansion():
    coefficients = call("CEREN_MODEL_B", 5, 400, 390, 340, 0.25, 300)
    end = 75 * 390 + 25 * 340 + 20 * 300
    assert_close(call("CEREN_FORECAST", 100 * 400, 0.2, 5, coefficients), [end])


@pytest.mark.parametrize(
    ("dates", "aged", "percent"),
    [([*range(-20, 0), *range(1, 11)], 0.005, 32.937365), (range(-19, 11), 0, 33.588621)],
)
def test_the_fleet_with_and_without_the_vintage_that_the_paper_skips(dates, aged, percent):
    unit = [1 - 0.01 * date + aged for date in dates]
    production = [None] * 20 + list(range(105, 151, 5))
    consumption = numbers(call("CEREN_FLEET", [5] * 20, unit, 20, 0.005, production))
    assert 100 * (consumption[29] / consumption[19] - 1) == pytest.approx(percent, abs=1e-6)


def test_a_fleet_in_which_everything_varies_over_several_lifetimes():
    rng = np.random.default_rng(2)
    size, unit, wear = rng.uniform(0, 9, 40), rng.uniform(50, 60, 40), rng.uniform(0, 1, 40)
    life = rng.integers(2, 9, 40)
    expected = [
        sum(
            size[v] * (unit[v] + wear[v + 1 : t + 1].sum()) for v in range(t + 1) if t < v + life[v]
        )
        for t in range(40)
    ]
    assert_close(call("CEREN_FLEET", size, unit, life, wear), expected)
    table = by_heading(call("CEREN_FLEET", size, unit, life, wear, None, "table"))
    np.testing.assert_allclose(np.cumsum(size - table["retired"]), table["production"])
    assert_close(call("CEREN_FLEET", size[:3], unit, life, wear, table["production"]), expected)


def test_a_fall_in_production_retires_the_oldest_first():
    grid = call("CEREN_FLEET", [10, 10], [3, 2, 1, 1], 9, None, [None, None, 14, 4], "table")
    table = by_heading(grid)
    assert table["consumption"].tolist() == [30, 50, 4 * 3 + 10 * 2, 4 * 2]
    assert table["retired"].tolist() == [0, 0, 6, 10]


def test_fleet_layouts_and_a_fractional_lifetime():
    assert call("CEREN_FLEET", [[8, 0, 0, 0]], 1, 2.25) == [[8, 8, 2, 0]]
    headed = call("CEREN_FLEET", ["Installed", 8, None], 2, 5, None, [None, None, 9])
    assert headed == [[CellError.NA], [16], [18]]


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (("CEREN_ALPHA_BETA", 25, -0.01, 0, 20), "Use CEREN_FLEET"),
        (("CEREN_ALPHA_BETA", 10, -1, 0.5, 20), "give -0.01 or -1%"),
        (("CEREN_ALPHA_BETA", 10, [-0.01, -0.02], 0, 20), "give 1 or 3"),
        (("CEREN_ALPHA_BETA", 0, -0.01, 0, 20), "years is 0"),
        (("CEREN_MODEL_B", 10, 400, 390, 340, 50), "from 0 to 1"),
        (("CEREN_FORECAST", 100, 0.5, 10, 0.84), "alpha and beta"),
        (("CEREN_PROGRESS", 10, 33, 50, 20), "means 3,300%"),
        (("CEREN_AGEING", 10, 0, 0, 20, -0.01), "No one rate of ageing"),
        (("CEREN_LIFETIME", 10, 0.6, 0.5, -0.01), "No one lifetime"),
        (("CEREN_ALPHA_BETA", 10, -0.01, 0.5, 20), "means 50% a year"),
        (("CEREN_ALPHA_BETA", 20, -0.15, 0, 20), "0 or less"),
        (("CEREN_MODEL_A", 2030, 400, 360), "number of years"),
        (("CEREN_FLEET", [25] * 4, 10, 4, None, [105, 110]), "would be ignored"),
        (("CEREN_FLEET", [5, None, 5], 1, 20), "Year 2 has neither"),
        (("CEREN_FLEET", [5, 5, 5], [1, 1], 20), "2 numbers for 3 years"),
    ],
)
def test_mistakes_are_explained(formula, words):
    assert words in explain(*formula)


def test_a_broken_line_through_the_unit_consumptions():
    years = np.arange(1, 21)
    since = np.maximum(years - 12, 0)
    found = named(call("BUYSBALLOT", 400 - 2 * years - 3 * since, 1, regressors=["since", *since]))
    assert [found[name] for name in ("intercept", "slope", "since")] == pytest.approx([400, -2, -3])


def economy(noise=0.01):
    rng = np.random.default_rng(3)
    production = 100 * np.exp(np.cumsum(rng.normal(0.04, 0.05, 15)))
    return production**0.8 * np.exp(rng.normal(0, noise, 15) - 0.015 * np.arange(15)), production


def test_elasticity_recovers_an_exact_law_in_any_unit():
    consumption, production = economy(noise=0)
    for unit in (1e-9, 1, 1e15):
        found = named(call("ELASTICITY", consumption * unit, production / unit))
        assert [found[name] for name in "arb"] == pytest.approx([0.8, 0.015, np.exp(-0.015)])


@pytest.mark.parametrize("model", ["trend", "constant", "changes"])
def test_elasticity_is_the_textbook_regression(model):
    c, i = economy()
    y, columns = np.log(c), [np.log(i), -np.arange(15), np.ones(15)]
    if model == "constant":
        del columns[1]
    elif model == "changes":
        y, columns = np.diff(c) / c[:-1], [np.diff(i) / i[:-1], -np.ones(14)]
    design = np.column_stack(columns)
    b, (sse,), *_ = np.linalg.lstsq(design, y)
    cov = sse / (len(y) - len(b)) * np.linalg.inv(design.T @ design)
    grid = call("ELASTICITY", c, i, model)
    values, errors = named(grid), named(grid, 2)
    assert [values["a"], errors["a"]] == pytest.approx([b[0], cov[0, 0] ** 0.5])
    assert values["r_squared"] == pytest.approx(1 - sse / len(y) / y.var())
    if model != "constant":
        correlation = cov[0, 1] / (cov[0, 0] * cov[1, 1]) ** 0.5
        found = [values["r"], errors["r"], values["correlation"]]
        assert found == pytest.approx([b[1], cov[1, 1] ** 0.5, correlation])
    assert call("ELASTICITY", [c], [i], model) == transposed(grid)
    assert call("ELASTICITY", c[::-1], i[::-1], model, range(2014, 1999, -1)) == grid


def test_elasticity_refuses_what_it_cannot_measure():
    consumption, production = economy()
    steady = call("ELASTICITY", consumption, 1.03 ** np.arange(15))
    assert 'Use model "constant"' in failure(steady, "#NUM!")
    production[4] = 0
    zero = call("ELASTICITY", consumption, production, None, range(2000, 2015))
    assert "Value 5 (2004) has a production of 0" in failure(zero, "#NUM!")
