import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

from factorsim.dgps import filters
from factorsim.dgps.boivin_ng import boivin_ng
from factorsim.dgps.heteroskedastic import e1, e2
from factorsim.dgps.local import local
from factorsim.dgps.spiked import spiked
from factorsim.dgps.structural import structural


def rng(seed=0):
    return np.random.default_rng(seed)


def autocorrelation(x):
    return (x[1:] * x[:-1]).sum(0) / (x * x).sum(0)


@pytest.mark.parametrize("T", [1, 2, 9, 10, 37])
def test_filters_equal_their_definitions(T):
    u, rho = rng().standard_normal((T, 3)), np.array([0.5, -0.9, 0])
    wanted = u.copy()
    for t in range(1, T):
        wanted[t] += rho * wanted[t - 1]
    assert_allclose(filters.autoregress(u.copy(), rho), wanted)
    correlation = toeplitz(0.6 ** np.arange(T))
    assert_allclose(filters.two_sided(u, 0.6), correlation @ u)
    assert_allclose(filters.stationary(u, 0.6), np.linalg.cholesky(correlation) @ u)


def test_spiked_noise_has_its_spikes_on_the_first_fifth():
    draw = spiked(rng(), T=20_000, n=40, serial=False)
    v, covariance = draw.extras["spikes"], np.cov(draw.noise.T)
    covariance /= np.diag(covariance)[8:].mean()
    assert_allclose(np.diag(v.T @ covariance @ v), [21, 18.5, 16, 13.5, 11], rtol=0.05)
    assert not v[8:].any()
    assert draw.extras["group"].sum() == 8


def test_spiked_serial_correlation_and_calibration():
    draw = spiked(rng(), T=20_000, n=40, calibration="ratio")
    assert_allclose(autocorrelation(draw.factors), [0.5, 0.45, 0.4, 0.35, 0.3], atol=0.03)
    assert_allclose(np.abs(autocorrelation(draw.noise)[8:]), 0.2, atol=0.03)
    signal = draw.factors @ draw.loadings.T
    assert np.mean(signal.var(0) / draw.noise.var(0)) == pytest.approx(1)


@pytest.mark.parametrize(("design", "params"), [(e1, {}), (e1, {"rho": 0.6, "beta": 0.1}), (e2, {})])
def test_bai_ng_factors_explain_half_the_variance(design, params):
    draw = design(rng(), T=1000, n=1000, r=3, **params)
    assert np.mean((draw.factors @ draw.loadings.T) ** 2) / np.mean(draw.noise**2) == pytest.approx(1, abs=0.1)


def test_e1_neighbours_and_no_factors():
    draw = e1(rng(), T=20_000, n=30, r=0, beta=0.2)
    correlation = np.corrcoef(draw.noise.T)[0]
    assert draw.count == 0
    assert correlation[1] == pytest.approx((0.4 + 8 * 0.04) / 1.4, abs=0.03)
    assert_allclose(correlation[11:], 0, atol=0.03)


def test_local_group_sizes_and_errors():
    draw = local(rng(), T=500, n=300, errors="entrywise")
    assert list((draw.loadings != 0).sum(0)) == [300, 128, 72, 45, 45, 31, 7, 4, 6]
    assert draw.r == 6
    a, b = toeplitz(0.3 ** (np.arange(500) / 2)), toeplitz(0.1 ** (np.arange(300) / 2))
    assert draw.noise.var() == pytest.approx((a**2).sum(1).mean() * (b**2).sum(1).mean(), rel=0.05)
    recursive = local(rng(), T=500, n=300).noise
    assert autocorrelation(recursive).mean() == pytest.approx(0.3, abs=0.02)
    assert autocorrelation(recursive.T).mean() == pytest.approx(0.1, abs=0.02)


def test_structural_noise_is_white_with_k_large_eigenvalues():
    draw = structural(rng(), T=5000, n=60, r=5, K=3)
    noise = draw.panel - draw.factors @ draw.loadings.T
    values = np.linalg.eigvalsh(np.cov(noise.T))[::-1]
    assert values[2] > 100 * values[3]
    assert np.abs(autocorrelation(noise)).max() < 0.06
    assert autocorrelation(draw.factors).min() > 0.45


def test_boivin_ng_redraws_only_the_errors():
    first, second = (boivin_ng(rng(seed), rng(9), T=20_000, n=15) for seed in (1, 2))
    assert np.array_equal(first.factors, second.factors)
    assert np.array_equal(first.loadings, second.loadings)
    assert not np.array_equal(first.noise, second.noise)
    assert_allclose(np.diag(first.extras["covariance"]), [1] * 5 + [2] * 5 + [1] * 5)
    assert_allclose(np.cov(first.noise.T), first.extras["covariance"], atol=0.06)
