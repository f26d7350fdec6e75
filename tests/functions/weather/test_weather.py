"""WEATHER_FORECAST and WEATHER_NORMALIZE on towns drawn from Borgard's model."""

import datetime as dt

import numpy as np
import pytest

from chron_xl import CellError, call
from chron_xl.core import weather
from chron_xl.core.weather.totals import forecast_total
from tests.airline import SEASON_OF_MONTH, SEASONS, TRUE_EFFECTS, TRUE_RADIATION, town
from tests.support import assert_close, dataset, failure, months, named, numbers, transposed

FULL, TEMPERATURE, RADIATION = town(np.random.default_rng(0), 132, sunny=True)
GAS, DATES, SEASON = FULL[:120], months(132), SEASON_OF_MONTH[np.arange(132) % 12]
NORMALS = TEMPERATURE[:120].reshape(-1, 12).mean(axis=0)


def forecast(values=GAS, dates=DATES, temperature=TEMPERATURE, **more):
    return call("WEATHER_FORECAST", values, dates, temperature, **more)


def normalize(values=GAS, dates=DATES, temperature=TEMPERATURE, **more):
    return call("WEATHER_NORMALIZE", values, dates, temperature, **more)


def effects(variable="temperature", column=1, **more):
    """The coefficient of each month of DATES."""
    found = named(forecast(show="params", **more), column)
    return np.array([found[f"{variable}_{season}"] for season in SEASONS])[SEASON]


def changed(values, step, value):
    return [*values[:step], value, *values[step + 1 :]]


def test_it_is_the_airline_model_on_the_weather_of_each_season():
    # The logarithm is taken first, and then the other seasons are set to 0.
    inside = np.eye(4)[SEASON]
    columns = np.c_[inside * TEMPERATURE[:, None], inside * np.log(RADIATION)[:, None]]
    for show in ("interval", "fitted"):
        expected = numbers(call("AIRLINE", GAS, 12, 12, None, show, regressors=columns))
        assert_close(forecast(radiation=RADIATION, show=show), expected, 1e-7)


@pytest.mark.parametrize("start", [1, 4, 10])
def test_the_seasons_follow_the_dates_whatever_the_first_month(start):
    found = effects(values=GAS[start:], dates=DATES[start:], temperature=TEMPERATURE[start:])
    np.testing.assert_allclose(found, TRUE_EFFECTS[SEASON], atol=0.012)


def test_a_colder_scenario_raises_each_month_by_its_coefficient():
    colder = TEMPERATURE - 3 * (np.arange(132) >= 120)
    assert_close(forecast(temperature=colder), numbers(forecast()) * np.exp(-3 * effects()[:12]))


def test_the_horizon_is_the_scenario_or_else_a_year():
    assert len(forecast(dates=DATES[:125], temperature=TEMPERATURE[:125])) == 5
    assert len(forecast(dates=DATES[:120], temperature=TEMPERATURE[:123])) == 3
    assert len(forecast(dates=DATES[:120], temperature=TEMPERATURE[:120])) == 12
    assert len(forecast(horizon=30)) == 30


def test_unknown_weather_is_the_normal_with_a_wider_interval():
    known = np.log(numbers(forecast(temperature=[*TEMPERATURE[:120], *NORMALS], show="interval")))
    partly = [*TEMPERATURE[:120], *NORMALS[:2], None, NORMALS[3]]
    unknown = np.log(numbers(forecast(temperature=partly, show="interval")))
    np.testing.assert_allclose(unknown[:, 0], known[:, 0])
    added = (np.diff(unknown[:, 1:]) ** 2 - np.diff(known[:, 1:]) ** 2).ravel() / 3.919928**2
    spread = TEMPERATURE[:120].reshape(-1, 12).var(axis=0, ddof=1) * (1 + 1 / 10)
    expected = effects()[:12] ** 2 * spread * ~np.isin(range(12), (0, 1, 3))
    np.testing.assert_allclose(added, expected, rtol=1e-6, atol=1e-12)


def test_given_normals_fill_the_future():
    expected = numbers(forecast(temperature=[*TEMPERATURE[:120], *NORMALS + 1]))
    assert_close(forecast(temperature=TEMPERATURE[:120], normal_temperature=NORMALS + 1), expected)


def test_units_and_temperature_scales_do_not_matter():
    history, sun = TEMPERATURE[:126], RADIATION[:126]
    expected = numbers(forecast(temperature=history, radiation=sun, show="interval"))
    other = {"values": GAS * 1e9, "temperature": history * 1.8 + 32, "radiation": sun / 3.6}
    assert_close(forecast(**other, show="interval"), expected * 1e9, 1e-6)
    assert_close(normalize(**other), numbers(normalize(radiation=RADIATION)) * 1e9, 1e-6)


def test_rows_and_newest_first_give_the_same_cells():
    expected = forecast(show="table")
    assert forecast([GAS.tolist()], [DATES], [TEMPERATURE.tolist()], show="table") == transposed(
        expected
    )
    backwards = [*GAS, *[None] * 12][::-1], DATES[::-1], TEMPERATURE[::-1]
    assert forecast(*backwards, show="table") == expected
    assert normalize(*backwards)[::-1][:120] == normalize()


@pytest.mark.parametrize(
    ("seasons", "names"),
    [
        ("année", ["temperature"]),
        ("month", [f"temperature_{date:%b}".lower() for date in DATES[:12]]),
        (["Cold"] * 4 + ["warm"] * 6 + ["cold"] * 2, ["temperature_Cold", "temperature_warm"]),
        ("1,1,1,2,2,2,2,2,2,2,1,1", ["temperature_1", "temperature_2"]),
    ],
)
def test_groupings_name_their_coefficients(seasons, names):
    assert list(named(forecast(show="params", seasons=seasons)))[3:] == names


def test_merging_finds_borgards_seasons_and_invents_few():
    rng, four, one = np.random.default_rng(1), [], []
    for _ in range(20):
        gas, temperature, _ = town(rng, 240, sigma=0.01)
        four.append(weather.fit(gas, 1, temperature, seasons="auto").grouping)
        gas, temperature, _ = town(rng, 240, effects=[-0.04] * 4)
        one.append(len(set(weather.fit(gas, 1, temperature, seasons="auto").grouping)))
    assert all(found[last] != found[last + 1] for found in four for last in (2, 4, 7, 9))
    usual = max(four, key=four.count)
    assert set(usual) == {"nov_mar", "apr_may", "jun_aug", "sep_oct"}
    assert np.median(one) <= 2


@pytest.mark.parametrize("seasons", [None, "year", "month", "auto"])
def test_stored_params_repeat_every_figure_without_naming_the_seasons(seasons):
    history = {"temperature": TEMPERATURE[:124], "radiation": RADIATION[:120]}
    table = forecast(**history, seasons=seasons, show="params")
    for function, show in [(forecast, "interval"), (normalize, "interval"), (normalize, "cumul")]:
        expected = numbers(function(**history, seasons=seasons, show=show))
        assert_close(function(**history, params=table, show=show), expected)
    assert forecast(FULL, radiation=RADIATION, params=table, show="params") == table


def test_a_level_shift_and_an_event_enter_as_regressors():
    shift, strike = 1.0 * (np.arange(132) >= 70), 1.0 * (np.arange(132) == 40)
    regressors = [["shift", "strike"], *np.c_[shift, strike].tolist()]
    faulty = GAS * np.exp(-0.2 * shift - 0.5 * strike)[:120]
    found = named(forecast(faulty, regressors=regressors, show="params"))
    assert [found["shift"], found["strike"]] == pytest.approx([-0.2, -0.5], abs=0.05)
    expected = numbers(forecast(regressors=regressors)) * np.exp(-0.2)
    assert_close(forecast(faulty, regressors=regressors), expected, 1e-7)


def test_a_month_without_its_temperature_is_a_gap():
    without = changed(TEMPERATURE, 50, None)
    assert_close(forecast(temperature=without), numbers(forecast(changed(GAS, 50, None))))
    assert normalize(temperature=without)[50] == [CellError.NA]


@pytest.mark.parametrize("reference", [None, NORMALS + 1, TEMPERATURE[:120] - 2])
def test_normalizing_follows_section_5_1(reference):
    sun = RADIATION[:120].reshape(-1, 12).mean(axis=0)
    gap = np.resize(NORMALS if reference is None else reference, 120) - TEMPERATURE[:120]
    ratio = np.resize(sun, 120) / RADIATION[:120]
    w, w_sun = (effects(each, radiation=RADIATION)[:120] for each in ("temperature", "radiation"))
    expected = GAS * np.exp(w * gap) * ratio**w_sun
    given = {"radiation": RADIATION, "normal_temperature": reference}
    assert_close(normalize(**given), expected)
    assert_close(normalize(**given, show="effect"), GAS - expected, atol=1e-9)


def test_the_observed_weather_as_reference_changes_nothing():
    given = {"normal_temperature": TEMPERATURE, "normal_radiation": RADIATION}
    assert_close(normalize(**given, radiation=RADIATION, show="interval"), np.c_[GAS, GAS, GAS])


def test_the_error_is_the_gap_times_that_of_the_coefficient():
    relative = np.abs(np.resize(NORMALS, 120) - TEMPERATURE[:120]) * effects(column=2)[:120]
    assert_close(normalize(show="relative_error"), relative)
    assert_close(normalize(show="error"), relative * numbers(normalize()))


def test_a_years_error_allows_for_the_coefficients_that_its_months_share():
    normal, errors = numbers(normalize())[:12], named(forecast(show="params"), 2)
    correlations = numbers([row[1:] for row in forecast(show="correlations")[1:]])
    pulls = np.bincount(SEASON[:12], normal * (NORMALS - TEMPERATURE[:12]))
    pulls *= [errors[f"temperature_{season}"] for season in SEASONS]
    total, error = normal.sum(), np.sqrt(pulls @ correlations @ pulls)
    expected = [2010, GAS[:12].sum(), total, GAS[:12].sum() - total, error, True]
    assert normalize(show="yearly")[1] == pytest.approx(expected)
    assert normalize(show="cumulative")[11] == pytest.approx([total, error])
    assert normalize(changed(GAS, 5, None), show="yearly")[1][-1] is False


def test_yearly_forecasts_add_what_is_already_observed():
    arguments = {"values": GAS[:115], "temperature": TEMPERATURE[:115], "horizon": 18}
    point, lower, upper = numbers(forecast(**arguments, show="interval")).T
    _, current, whole, last = forecast(**arguments, show="yearly")
    observed, ahead = GAS[108:115].sum(), point[:5].sum()
    assert current[:4] == pytest.approx([2019, observed, ahead, observed + ahead])
    assert lower[5:17].sum() < whole[4] < whole[3] < whole[5] < upper[5:17].sum()
    assert last == pytest.approx([2021, 0, point[17], point[17], lower[17], upper[17], False])


def test_errors_and_intervals_have_their_stated_size():
    rng, scores, inside = np.random.default_rng(3), [], []
    truth = np.r_[TRUE_EFFECTS, [TRUE_RADIATION] * 4]
    for _ in range(250):
        gas, temperature, sun = town(rng, 252, sunny=True)
        known = weather.fit(gas[:240], 1, temperature, sun)
        unknown = weather.fit(gas[:240], 1, temperature[:240], sun[:240], params=known.params)
        covariance = unknown.noise_covariance(12) + unknown.weather_covariance(12)
        _, low, high = forecast_total(unknown.forecast(12).point, covariance)
        covered = [low < gas[240:].sum() < high]
        for _, lower, upper in (known.forecast(12), unknown.forecast(12)):
            covered.append(np.mean((lower < gas[240:]) & (gas[240:] < upper)))
        inside.append(covered)
        normal = known.normalize(temperature - 1, sun * 1.1)
        true = gas[:12] * np.exp(-TRUE_EFFECTS[SEASON[:12]]) * 1.1**TRUE_RADIATION
        values, errors = np.array([*known.params.values()])[3:].T
        month, year = normal.values[0] - true[0], normal.values[:12].sum() - true.sum()
        normalized = month / normal.error[0], year / normal.total_error(slice(12))
        scores.append([*(values - truth) / errors, *normalized])
    assert np.std(scores, axis=0) == pytest.approx(1, abs=0.15)
    assert np.mean(scores, axis=0) == pytest.approx(0, abs=0.2)
    assert np.mean(inside, axis=0) == pytest.approx(0.945, abs=0.03)


def test_quarterly_data_take_the_season_of_their_middle_month():
    gas, temperature = GAS.reshape(-1, 3).sum(axis=1), TEMPERATURE.reshape(-1, 3).mean(axis=1)
    found = named(forecast(gas, DATES[::3], temperature, show="params"))
    assert list(found)[3:] == [f"temperature_{season}" for season in SEASONS[:3]]
    assert found["temperature_winter"] == pytest.approx(TRUE_EFFECTS[0], abs=0.01)
    assert len(normalize(gas, DATES[::3], temperature, normal_temperature=[4, 15, 18, 7])) == 40


def test_daily_demand_rises_with_both_heat_and_cold_on_any_scale():
    days, demand = dataset("vic_elec_daily_2014")
    heat = np.array(dataset("vic_elec_daily_2014", 3)[1])
    found = named(forecast(demand[:358], days, heat, show="params"))
    assert found["temperature_winter"] > 0 > found["temperature_summer"]  # Australia's reverse
    table = forecast(demand[:358], days, heat, show="table")
    assert [row[0] for row in table[1:]] == [dt.date(2014, 12, day) for day in range(25, 32)]
    assert_close(forecast(demand[:358], days, heat + 273.15), [row[1] for row in table[1:]], 1e-6)


def test_a_constant_forecasts_its_constant():
    assert_close(forecast([5.0] * 120, show="interval"), np.full((12, 3), 5))


SHIFT_AMONG_BLANKS = ["shift", *[None] * 60, *[1] * 72]


@pytest.mark.parametrize(
    ("more", "error", "words"),
    [
        ({"values": changed(GAS, 5, 0)}, "#NUM!", "Value 6 (2010-06) is 0"),
        ({"values": GAS[:24]}, "#NUM!", "at least 27 values with their weather here, and has 24"),
        ({"temperature": TEMPERATURE[:119]}, "#NUM!", "(2019-12) has no temperature, and none"),
        ({"temperature": TEMPERATURE[:90]}, "#NUM!", "Value 91 (2017-07) has no temperature"),
        ({"temperature": TEMPERATURE[:30]}, "#NUM!", "like most of the values"),
        ({"temperature": np.resize(NORMALS, 132)}, "#NUM!", "not its normals"),
        ({"temperature": changed(TEMPERATURE, 7, -999)}, "#NUM!", "(2010-08) has a temperature"),
        ({"temperature": changed(TEMPERATURE, 126, 66)}, "#NUM!", "(2020-07) has a temperature"),
        ({"temperature": changed(TEMPERATURE, 7, "warm")}, "#VALUE!", '"warm"'),
        ({"radiation": changed(RADIATION, 2, 0)}, "#NUM!", "(2010-03) has a radiation of 0"),
        ({"radiation": RADIATION[:100]}, "#NUM!", "(2018-05) has no radiation"),
        ({"normal_temperature": NORMALS * 1.8 + 32}, "#NUM!", "its unit (°C, °F)"),
        ({"normal_temperature": NORMALS[:11]}, "#VALUE!", "has 11 values"),
        ({"normal_radiation": RADIATION[:12]}, "#VALUE!", "without radiation"),
        ({"seasons": ["a", "b"] * 5}, "#VALUE!", "a season for each month"),
        ({"seasons": "five"}, "#VALUE!", '"auto"'),
        ({"params": "radiation_winter=0"}, "#VALUE!", '"radiation_winter"'),
        ({"regressors": ["flat", *[2] * 132]}, "#NUM!", '"flat" is constant'),
        ({"regressors": ["copy", *TEMPERATURE]}, "#NUM!", '"copy" repeats'),
        ({"regressors": SHIFT_AMONG_BLANKS}, "#NUM!", "Write 0 where nothing happens"),
        ({"dates": None}, "#VALUE!", "dates is empty"),
    ],
)
@pytest.mark.parametrize("function", [forecast, normalize])
def test_bad_input_is_explained(function, more, error, words):
    assert words in failure(function(**more), error)


@pytest.mark.parametrize(
    ("least", "more"), [(21, {"seasons": "year"}), (27, {}), (35, {"radiation": RADIATION})]
)
def test_the_shortest_histories_of_the_weather_page(least, more):
    assert (numbers(forecast(GAS[:least], horizon=12, **more)) > 0).all()
    assert f"at least {least}" in failure(forecast(GAS[: least - 1], **more), "#NUM!")
