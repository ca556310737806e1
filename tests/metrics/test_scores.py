from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.dgps.boivin_ng import boivin_ng
from factorsim.dgps.draw import Draw, Truth
from factorsim.errors import EstimationError
from factorsim.estimators.components.pca import pca
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.baselines import fixed
from factorsim.estimators.sample import Sample
from factorsim.metrics import common, counts, covariances, factors, forecasts


def fitted(level=1.0, preprocess="standardize", k=2):
    truth = Truth([boivin_ng(np.random.default_rng(1), np.random.default_rng(2), T=50, n=21, r=2)])
    data = Sample(truth.stack(level), preprocess, truth=truth)
    return pca(data, r=partial(fixed, k=k)), truth, data


def test_losses_from_moments_equal_those_from_the_reconstruction():
    estimate, truth, data = fitted()
    chi = truth.common.dense()[0]
    errors = (estimate.single(0).common - chi) ** 2
    loss = errors.sum(0) / chi.var(0, ddof=1)
    wanted = {
        common.err_avg: loss.mean(),
        common.err_max: loss.max(),
        common.err_avg_s: loss[14:].mean(),
        common.err_avg_rest: loss[:14].mean(),
    }
    for metric, value in wanted.items():
        assert_allclose(metric(estimate, truth, normalize=True), value)
    assert_allclose(common.rmse(estimate, truth, data), np.sqrt(errors.mean()))
    assert_allclose(common.rmse(estimate, truth, data, per="period"), np.sqrt(errors.sum(1).mean()))


def test_a_perfect_estimate_gets_perfect_scores():
    estimate, truth, data = fitted(level=0, preprocess="none")
    assert_allclose(factors.trace_r2(estimate, truth), 1)
    assert_allclose(factors.loading_distance(estimate, truth, data), 0, atol=1e-6)
    assert_allclose(factors.factor_error(estimate, truth, data, t="mid"), 0, atol=1e-9)
    assert_allclose(forecasts.forecast_gap(estimate, truth), 0, atol=1e-12)
    assert_allclose(covariances.tau_star(estimate, data), 0, atol=1e-12)
    assert_allclose(common.r2_on_pca(estimate, data, r2=2), 1)


def test_subspace_scores_by_hand():
    axes = np.eye(4)[None]
    truth = Truth([Draw(panel=axes[0], factors=2 * axes[0, :, :2], loadings=axes[0, :, :2])])
    half_right = Estimates(np.array([2]), -2 * axes[..., [0, 2]], axes[..., [0, 2]])
    assert_allclose(factors.trace_r2(half_right, truth), 0.5)
    assert_allclose(factors.factor_mse(half_right, truth), 1)
    assert_allclose(factors.loading_distance(half_right, truth, Sample(truth.stack(None))), np.sqrt(0.5))
    with pytest.raises(EstimationError, match="nearly singular"):
        factors.factor_error(half_right, truth, Sample(truth.stack(None)))


def test_factor_scores_ignore_how_an_estimator_scales_its_factors():
    estimate, truth, data = fitted()
    scales = np.array([3.0, 0.2])
    rescaled = Estimates(estimate.count, estimate.factors * scales, estimate.loadings / scales)
    assert_allclose(factors.factor_mse(rescaled, truth), factors.factor_mse(estimate, truth))
    assert_allclose(factors.factor_error(rescaled, truth, data), factors.factor_error(estimate, truth, data))


def test_count_scores():
    estimate, truth = Estimates(np.array([1, 2, 3])), Truth([Draw(r=2)] * 3)
    scores = [list(metric(estimate, truth)) for metric in (counts.pct_under, counts.p_correct, counts.pct_over)]
    assert scores == [[100, 0, 0], [0, 1, 0], [0, 0, 100]]


def test_the_mean_eigenvalue_is_that_of_the_covariance_matrix():
    metric = {"name": "mean_eigenvalue", "top": 3}
    study = {"dgp": {"name": "structural", "T": 40, "n": 12}, "estimators": ["er"], "metrics": [metric]}
    wanted = np.linalg.eigvalsh(np.cov(factorsim.draw(study).panel.T, ddof=0))[-3:].mean()
    assert factorsim.run(study, reps=1, jobs=1).summary["value"][0] == pytest.approx(wanted)
