import numpy as np
import pytest
from numpy.random import default_rng
from numpy.testing import assert_allclose

from factorsim.dgps.shocks import few_shocks
from factorsim.errors import DesignError

FIVE = [0.2, 0.375, 0.55, 0.725, 0.9]


@pytest.mark.parametrize("orthonormal", [True, False])
@pytest.mark.parametrize("design, ar, q", [(1, FIVE, 3), (1, FIVE, 1), (2, [0.5] * 3, 3)])
def test_q_shocks_drive_the_autoregressive_designs(design, ar, q, orthonormal):
    draw, rng = few_shocks(default_rng(0), T=30, n=9, design=design, q=q, orthonormal=orthonormal), default_rng(0)
    u, innovations = rng.standard_normal((130, q))[-29:], draw.factors[1:] - ar * draw.factors[:-1]
    g = np.linalg.lstsq(u, innovations)[0].T
    assert (draw.count, draw.counts) == (len(ar), {"shocks": q})
    assert_allclose(u @ g.T, innovations, atol=1e-10)
    assert_allclose(np.diag(g.T @ g), 1)
    assert np.allclose(g.T @ g, np.eye(q)) == (orthonormal or q == 1)


@pytest.mark.parametrize("design, equal_roots, r", [(3, False, 4), (3, True, 4), (4, False, 6)])
def test_the_other_designs_stack_two_factors_with_their_lags(design, equal_roots, r):
    draw = few_shocks(default_rng(0), T=30, n=9, design=design, equal_roots=equal_roots)
    u, f, d = default_rng(0).standard_normal((130, 2)), np.zeros((130, 2)), 0.5 if equal_roots else np.array([0.2, 0.9])
    for t in range(1, 130):
        f[t] = u[t] + d * (f[t - 1] if design == 3 else u[t - 1])
    assert (draw.count, draw.counts) == (r, {"shocks": 2})
    assert_allclose(draw.factors, [np.ravel(f[t : t - r // 2 : -1]) for t in range(100, 130)], atol=1e-4)


def test_the_noise_is_toeplitz_across_series_and_white_over_time():
    e, i = few_shocks(default_rng(0), T=20_000, n=7, rho=0.5).noise, np.arange(7)
    assert_allclose(np.cov(e.T), 0.5 ** abs(i - i[:, None]), atol=0.04)
    assert_allclose(e[1:].T @ e[:-1] / len(e), 0, atol=0.04)


@pytest.mark.parametrize(
    "bad, message", [({"q": 6}, "lower q"), ({"design": 3, "q": 1}, "remove q"), ({"design": 4, "n": 6}, "r = 6")]
)
def test_impossible_designs_are_refused(bad, message):
    with pytest.raises(DesignError, match=message):
        few_shocks(default_rng(0), **{"T": 20, "n": 10} | bad)
