"""The weather model on real gas series: 96 American ones and a Dutch one."""

import numpy as np
import pytest

from chron_xl import call
from tests import gas
from tests.support import months, named, numbers


def test_every_us_series_fits_across_its_gaps():
    series, dates = gas.us_gas(), months(372, 1989)
    assert len(series) == 96
    assert sum(np.isnan(values).any() for values, _ in series.values()) == 4
    for name, (values, temperature) in series.items():
        found = named(call("WEATHER_FORECAST", values, dates, temperature, show="params"))
        assert -0.12 < found["temperature_winter"] < 0, name
        point, lower, upper = numbers(
            call("WEATHER_FORECAST", values, dates, temperature, show="interval")
        ).T
        assert ((lower < point) & (point < upper)).all(), name
        assert point.sum() == pytest.approx(values[-12:].sum(), rel=0.25), name
        normal = numbers(call("WEATHER_NORMALIZE", values, dates, temperature))
        assert (np.isnan(normal) == np.isnan(values)).all(), name


def test_the_dutch_series_fits_with_radiation():
    values, temperature, radiation = gas.dutch_gas()
    arguments = values[:228], months(240, 2000), temperature[:240]
    grid = call("WEATHER_FORECAST", *arguments, show="params", radiation=radiation[:240])
    found, errors = named(grid), named(grid, 2)
    assert len(found) == 11 and all(error > 0 for error in errors.values())
    assert found["temperature_winter"] < -10 * errors["temperature_winter"]
    point = numbers(call("WEATHER_FORECAST", *arguments, radiation=radiation[:240]))
    assert gas.mape(point, values[228:240]) < 0.05


def test_normalizing_steadies_the_yearly_totals():
    steadier = 0
    for values, temperature in gas.us_gas().values():
        table = call(
            "WEATHER_NORMALIZE", values[-144:], months(144, 2008), temperature[-144:], show="yearly"
        )
        observed, normalized = np.diff(np.log([row[1:3] for row in table[1:]]), axis=0).std(axis=0)
        steadier += normalized < observed
    assert steadier >= 90


def test_2019_is_forecast_within_8_85_percent_and_intervals_cover_unknown_weather():
    assert gas.holdout(2019).mape <= 0.0885
    assert 0.90 <= gas.holdout(2019, weather_known=False).coverage <= 0.98


@pytest.mark.parametrize(
    ("fault", "least"),
    [("Decimal slipped, ×10", 1), ("Meter read 15 days late", 0.85), ("50% of demand lost", 0.85)],
)
def test_planted_faults_are_found_and_named(fault, least):
    rates = gas.detection(fault, every=3)
    assert rates.named >= least and rates.others < 0.2
