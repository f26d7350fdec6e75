import numpy as np
import pytest

from chron_xl.core.auto import damped_smoothing
from chron_xl.core.numerics.innovations import most_probable
from tests.support import dataset

AIR = np.log(dataset("AirPassengers")[1])


def regression(period, gaps=()):
    values = AIR[:60] - AIR[0]
    values[list(gaps)] = np.nan
    return damped_smoothing._Regression(
        values, damped_smoothing._starting_seasons(values, period)[1]
    )


@pytest.mark.parametrize("period", [1, 2, 12])
@pytest.mark.parametrize("gaps", [[], [5, 17, 40, 41, 59]])
def test_the_gradient_is_that_of_plain_differences(period, gaps):
    search = regression(period, gaps)
    point = {name: prior.value(0.3) for name, prior in damped_smoothing.PRIORS.items()}
    search.deviance(point)
    for name, slope in search.gradient().items():
        up, down = (search.deviance(point | {name: point[name] + h}) for h in (1e-6, -1e-6))
        assert slope == pytest.approx((up - down) / 2e-6, rel=1e-5, abs=1e-5)


def test_the_tuned_search_ends_where_the_plain_one_does():
    plain = most_probable(regression(12).deviance, damped_smoothing.PRIORS, {})
    tuned = damped_smoothing.fit(AIR[:60], 12).params
    assert {name: tuned[name].value for name in plain} == pytest.approx(plain, rel=0.03)
