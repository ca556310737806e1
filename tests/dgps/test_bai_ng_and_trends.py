import numpy as np
import pytest
from numpy.random import default_rng
from numpy.testing import assert_allclose

from factorsim.dgps.bai_ng import alessi, bai_ng
from factorsim.dgps.trends import trends
from factorsim.errors import DesignError


def test_bai_ng_noise_follows_its_recursion():
    T, n, J = 12, 9, 2
    draw, rng = bai_ng(default_rng(0), T=T, n=n, theta=3, rho=0.5, beta=0.2, J=J), default_rng(0)
    assert_allclose(draw.factors, rng.standard_normal((T, 3)))
    assert_allclose(draw.loadings, rng.standard_normal((n, 3)))
    v, e = rng.standard_normal((100 + T, n)), np.zeros((101 + T, n))
    for t, i in np.ndindex(v.shape):
        e[t + 1, i] = 0.5 * e[t, i] + v[t, i] + 0.2 * sum(v[t, j] for j in range(n) if 0 < abs(j - i) <= J)
    assert_allclose(draw.noise, np.sqrt(3) * e[-T:])


@pytest.mark.parametrize(
    "options", [{"rho": 0.5, "beta": 0.3, "hetero": 9}, {"alternate": True, "df": 9, "noise_df": 9}]
)
def test_the_stated_covariance_is_that_of_the_noise(options):
    draw = bai_ng(default_rng(1), T=60_000, n=6, theta=2, J=2, covariance=True, **options)
    stated = draw.extras["covariance"]
    assert_allclose(np.cov(draw.noise.T), stated, atol=0.04 * stated.max())


def test_ahn_horenstein_noise_has_variance_theta_away_from_the_ends():
    draw = bai_ng(default_rng(0), T=9, n=30, theta=2, rho=0.5, beta=0.2, normalize=True, covariance=True)
    assert_allclose(np.diag(draw.extras["covariance"])[10:20], 2)


def test_elliptical_periods_share_one_divisor_and_weak_loadings_shrink():
    plain, other = (bai_ng(default_rng(2), T=20, n=16, r=2, **more) for more in ({}, {"df": 2, "strength": (1, 0.5)}))
    size = other.factors[:, :1] / plain.factors[:, :1]
    assert size.std() > 0.3
    assert_allclose(np.hstack([other.factors, other.noise]), size * np.hstack([plain.factors, plain.noise]))
    assert_allclose(other.loadings, plain.loadings * [1, 0.5])


@pytest.mark.parametrize("bad", [{"strength": (1, 1)}, {"strength": 1.2}, {"df": 2, "covariance": True}, {"r": 10}])
def test_impossible_designs_are_refused(bad):
    with pytest.raises(DesignError):
        bai_ng(default_rng(0), T=20, n=10, **bad)


@pytest.mark.parametrize("design, noise", [(1, {}), (2, {"alternate": True}), (3, {"beta": 0.2}), (4, {"rho": 0.5})])
def test_alessis_designs_are_cases_of_bai_ngs(design, noise):
    same = {"T": 20, "n": 30, "r": 2, "theta": 3}
    assert_allclose(alessi(default_rng(0), design=design, **same).noise, bai_ng(default_rng(0), **same, **noise).noise)


def test_trends_are_walks_with_their_lags_under_arma_noise():
    levels, changes = (trends(default_rng(3), T=4000, n=20, p=1, differences=flag) for flag in (False, True))
    assert (levels.count, changes.count) == (2, 4)
    assert_allclose(levels.factors[1:, 2:], levels.factors[:-1, :2])
    assert_allclose(np.diff(levels.factors, axis=0), changes.factors[1:])
    assert_allclose(np.diff(levels.noise, axis=0), changes.noise[1:])
    assert_allclose(np.cov(changes.factors.T), np.eye(4), atol=0.08)
    e = levels.noise
    assert_allclose([(e**2).mean(), (e[1:] * e[:-1]).mean()], [7 / 3, 5 / 3], rtol=0.03)


def test_loadings_take_a_mean_and_factors_a_variance_each():
    options = {"loading_law": "uniform", "loading_mean": 1, "factor_variance": (9, 1)}
    draw = bai_ng(default_rng(0), T=2000, n=500, r=2, covariance=True, **options)
    assert (draw.loadings.min(), draw.loadings.max()) == pytest.approx((0, 2), abs=0.02)
    assert draw.factors.var(0) == pytest.approx([9, 1], rel=0.1)
    assert np.diag(draw.extras["factor_covariance"]) == pytest.approx([9, 1])
