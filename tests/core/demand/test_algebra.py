"""The banded regression against the dense formulas that it stands for."""

import numpy as np
import pytest
from scipy.linalg import toeplitz

from chron_xl.core.demand.learning.noise import continued, is_stable, polynomial_of, responses
from chron_xl.core.demand.learning.regression import Regression
from chron_xl.core.numerics.extremes import return_level

SIZE, AHEAD = 150, 10


@pytest.fixture(params=range(3))
def case(request):
    """A regression with gaps, and the covariance of its rows and of ten more."""
    rng = np.random.default_rng(request.param)
    polynomial = polynomial_of((1, 2, 7), np.array([0.5, -0.1, 0.2]))
    columns, prior = rng.normal(size=(SIZE + AHEAD, 5)), rng.uniform(0.5, 20, 5)
    scale, white = rng.uniform(0.5, 2, SIZE + AHEAD), rng.uniform(0.02, 0.1, SIZE + AHEAD)
    target = rng.normal(size=SIZE)
    target[[*rng.choice(SIZE, 12), SIZE - 2]] = np.nan
    psi = np.tril(toeplitz(responses(polynomial, SIZE + AHEAD)))
    shocks = np.r_[np.sum(responses(polynomial, 200) ** 2), np.ones(SIZE + AHEAD - 1)]
    noise = (psi * shocks @ psi.T + np.diag(white)) * np.outer(scale, scale)
    regression = Regression(columns[:SIZE], target, prior, scale[:SIZE], polynomial, white[:SIZE])
    return regression, columns * prior**2 @ columns.T + noise, columns[SIZE:], scale[SIZE:]


def test_left_out_errors_and_shift_scores_are_those_of_the_dense_inverse(case):
    regression, covariance, _, _ = case
    seen = np.flatnonzero(regression.present)
    inverse, z = np.linalg.inv(covariance[np.ix_(seen, seen)]), regression.target[seen]
    assert regression.sum_of_squares == pytest.approx(z @ inverse @ z, rel=1e-4)
    left_out = (regression.pull / regression.precision * regression.scale)[seen]
    np.testing.assert_allclose(left_out, inverse @ z / inverse.diagonal(), atol=5e-3)
    steps = np.tril(np.ones((len(seen), len(seen))))
    scores = z @ inverse @ steps / np.sqrt(np.diag(steps.T @ inverse @ steps))
    np.testing.assert_allclose(regression.shift_scores()[0, seen], scores, rtol=0.03, atol=1e-3)


@pytest.mark.parametrize("length", [1, 2, 5, 9])
def test_spell_scores_are_those_of_the_dense_inverse(case, length):
    regression, covariance, _, _ = case
    seen = np.flatnonzero(regression.present)
    inverse, z = np.linalg.inv(covariance[np.ix_(seen, seen)]), regression.target[seen]
    firsts = seen[seen < SIZE - length]
    spells = 1.0 * ((seen[:, None] >= firsts) & (seen[:, None] < firsts + length))
    pulls, variances = z @ inverse @ spells, np.diag(spells.T @ inverse @ spells)
    found = regression.spell_scores(9)[:, length - 1, firsts]
    np.testing.assert_allclose(found, [pulls / np.sqrt(variances), pulls / variances], atol=5e-3)


def test_one_step_errors_are_those_of_the_dense_factor(case):
    regression, covariance, _, _ = case
    seen = np.flatnonzero(regression.present)
    root = np.linalg.cholesky(covariance[np.ix_(seen, seen)])
    errors, sizes = regression.one_step()
    np.testing.assert_allclose(sizes[seen], root.diagonal(), rtol=1e-4)
    scores = np.linalg.solve(root, regression.target[seen])
    np.testing.assert_allclose((errors / sizes)[seen], scores, atol=1e-4)


def test_the_forecast_and_its_variance_are_the_conditional_ones(case):
    regression, covariance, columns, scale = case
    seen, polynomial = np.flatnonzero(regression.present), regression.polynomial
    weights = np.linalg.solve(covariance[np.ix_(seen, seen)], covariance[seen, SIZE:]).T
    state, loadings = regression.state()
    point = columns @ regression.coefficients + scale * continued(polynomial, state, AHEAD)
    np.testing.assert_allclose(point, weights @ regression.target[seen], atol=1e-4)
    learnt = columns @ regression.root - scale[:, None] * continued(polynomial, loadings, AHEAD)
    last = continued(polynomial, regression.noise.state_root(), AHEAD)
    own = np.sum(last**2, axis=1) + np.cumsum(responses(polynomial, AHEAD) ** 2)
    expected = np.diag(covariance[SIZE:, SIZE:] - weights @ covariance[seen, SIZE:])
    white = (expected - np.sum(learnt**2, axis=1)) / scale**2 - own
    assert ((white > 0.019) & (white < 0.101)).all()


def test_stability_is_that_of_the_roots():
    for phi in np.random.default_rng(0).uniform(-0.8, 0.8, (200, 3)):
        polynomial = polynomial_of((1, 2, 7), phi)
        assert is_stable(polynomial) == (np.abs(np.roots(polynomial)).max() < 1)


@pytest.mark.parametrize("period", [2, 10, 50])
@pytest.mark.parametrize("high", [True, False])
def test_return_levels_are_the_quantiles_of_a_long_skewed_record(period, high):
    sample = np.random.default_rng(0).gamma(12, size=200_000)
    expected = np.quantile(sample, 1 - 1 / period if high else 1 / period)
    assert return_level(sample, period, high=high).value == pytest.approx(expected, rel=0.01)
