import numpy as np
import pytest
from numpy.testing import assert_allclose

from factorsim.dgps.structural import structural
from factorsim.linalg import LaggedSpectrum, dynamic_eigenvalues, eigen, largest_cross_product
from tests import literal


@pytest.mark.parametrize(("T", "n"), [(200, 10), (200, 60), (300, 260), (150, 260)])
def test_lagged_eigenvectors(T, n):
    y = structural(np.random.default_rng(0), T=T, n=n, r=3, K=2).panel
    wanted = eigen.fix_signs(literal.lagged_eigenvectors(y)[:, :3])
    assert_allclose(LaggedSpectrum(y[None], 2).vectors(3)[0], wanted, atol=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_single_precision_cross_products_are_good_to_five_digits(seed):
    rng = np.random.default_rng(seed)
    d, T, lags = rng.integers(40, 200), rng.integers(30, 700), int(rng.integers(1, 14))
    x = rng.standard_normal((d, T))
    x[-1, lags:] += seed % 2 * x[0, :-lags]  # so that the largest is sometimes at the last lag
    wanted = max(np.abs(x[:, lag:] @ x[:, :-lag].T).max() for lag in range(1, lags + 1))
    assert largest_cross_product(x, lags) == pytest.approx(wanted, rel=1e-5)


@pytest.mark.parametrize(("T", "n"), [(80, 30), (40, 70), (120, 120)])
def test_single_precision_dynamic_eigenvalues_are_good_to_a_millionth_of_the_trace(T, n):
    x = structural(np.random.default_rng(1), T=T, n=n).panel
    x -= x.mean(0)
    values, trace = dynamic_eigenvalues(x, 6, 10)
    wanted = literal.dynamic_eigenvalues(x, 6)
    assert trace == pytest.approx(wanted.sum())
    assert_allclose(values, wanted[:10], atol=1e-6 * trace)
