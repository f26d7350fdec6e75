"""Where Borgard's model does not suit the data, it says so and names DEMAND_FORECAST."""

import numpy as np
import pytest

from chron_xl import call
from tests.support import assert_close, dataset, failure, months

RNG = np.random.default_rng(0)
COLD = 11 - 8 * np.cos(np.arange(120) * np.pi / 6) + RNG.normal(0, 1.5, 120)
GAS = 900 * np.exp(-0.05 * COLD + RNG.normal(0, 0.02, 120))


def test_an_absurd_forecast_is_refused_and_a_long_daily_one_is_a_warning():
    days, load = dataset("england_wales_elec_daily")
    history = load[731:1826], days[731:], dataset("england_wales_elec_daily", 2)[1][731:]
    assert len(call("WEATHER_FORECAST", *history, 14)) == 14
    far = call("WEATHER_FORECAST", *history, 365)
    assert "use DEMAND_FORECAST" in failure(far, "#NUM!")
    (days, load), (_, cold) = dataset("vic_elec_daily"), dataset("vic_elec_daily", 2)
    kind, text = call("WEATHER_FORECAST", load, days, cold, 60, "notes")[0]
    assert kind == "warning" and "DEMAND_FORECAST" in text


def test_a_zero_is_refused_with_the_function_that_takes_it():
    zero = call("WEATHER_FORECAST", [*GAS[:6], 0, *GAS[7:]], months(120), COLD)
    assert "use DEMAND_FORECAST" in failure(zero, "#NUM!")


def test_total_still_means_yearly_and_sum_is_the_horizons():
    yearly = call("WEATHER_FORECAST", GAS, months(120), COLD, 12, "yearly")
    assert call("WEATHER_FORECAST", GAS, months(120), COLD, 12, "total") == yearly
    assert_close(call("WEATHER_FORECAST", GAS, months(120), COLD, 12, "sum"), yearly[1][3:6])


def test_a_cold_month_is_no_fault_but_a_slipped_decimal_is():
    def warnings(gas, cold):
        notes = call("WEATHER_FORECAST", gas, months(120), cold, show="notes")
        return [text for kind, text in notes if kind == "warning"]

    last = np.arange(120) == 119
    assert warnings(GAS * np.exp(0.6 * last), COLD - 12 * last) == []
    assert "2019-12" in warnings(GAS * (1 + 9 * last), COLD)[0]


@pytest.mark.parametrize("gaps", [[96, 97], list(range(96, 108))])
def test_a_years_observed_total_keeps_the_months_without_weather(gaps):
    cold = np.where(np.isin(np.arange(120), gaps), np.nan, COLD)
    _, observed, normal, effect, _, complete = call(
        "WEATHER_NORMALIZE", GAS, months(120), cold, show="yearly"
    )[9]
    assert observed == pytest.approx(GAS[96:108].sum()) and complete is False
    assert len(gaps) == 12 or normal + effect == pytest.approx(observed)


def test_backtest_compares_the_weather_functions_with_the_weather_that_came():
    methods = "DEMAND; WEATHER_FORECAST; AIRLINE"
    rows = call("BACKTEST", GAS, None, 6, methods, "forecasts", months(120), 1, None, COLD)
    for name in "DEMAND_FORECAST", "WEATHER_FORECAST":
        expected = call(name, GAS[:114], months(120), COLD, 6, "interval")
        assert_close(expected, [row[4:] for row in rows if row[0] == name])
    without = call("BACKTEST", GAS, 12, 6, "DEMAND", origins=1)
    assert "needs the dates and the temperature" in without[1][without[0].index("note")]
