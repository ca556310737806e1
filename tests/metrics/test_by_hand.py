"""Scores on cases small enough to work out by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from factorsim.dgps.draw import Draw, Truth
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.local import fr
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.metrics import counts, factors, forecasts, statistics


def test_forecast_mse_is_the_mean_squared_residual_of_a_regression_with_a_constant():
    factor, residual = np.array([1.0, 1, -1, -1]), np.array([1.0, -1, 2, -2])
    truth = Truth([Draw(extras={"target": 7 + 3 * factor + residual})])
    assert_allclose(forecasts.forecast_mse(Estimates(factors=factor[None, :, None]), truth), [10 / 4])


def test_spike_alignment_pairs_component_r_plus_one_with_the_largest_spike():
    truth = Truth([Draw(r=1, extras={"spikes": np.eye(4)[:, :2]})])
    loadings = np.array([[1.0, 1, 1, 1], [-3, 4, 0, 0], [0, 0, 1, 0]]).T
    data = Sample(Dense(np.zeros((1, 5, 4))))
    assert_allclose(factors.spike_alignment(Estimates(loadings=loadings[None]), truth, data), [3 / 5])


@pytest.mark.parametrize("u", [1, 2, 3])
def test_concentration_is_s_to_the_power_u(u):
    loadings = np.array([[4.0, 2, 0, 0, 0, 0], [0, 0, 1, 1, 1, 1]])  # orthogonal, so they are PCA's
    x = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1]]) @ loadings
    estimate = fr(Sample(Dense(x[None])), r_max=1, z=2)
    s = np.array([(16 + 4) / 2 / np.sqrt(20 / 6), 1 / np.sqrt(4 / 6)])
    assert_allclose(counts.concentration(estimate, u=u), [s**u])


def test_standard_errors_divide_by_one_less_than_the_replications():
    scores = np.array([1.0, 2, np.nan, 6])  # the squared deviations add up to 14
    assert statistics.summarise(scores).se == pytest.approx(np.sqrt(14 / 2 / 3))
    assert statistics.summarise(scores, "std").value == pytest.approx(np.sqrt(14 / 2))
    assert statistics.relative(scores, np.full(4, 2.0)).se == pytest.approx(np.sqrt(14 / 2 / 3) / 2)
