import numpy as np
import pytest
from numpy.testing import assert_allclose

from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense, Eigen, LowRank, Noise, Spectrum, eigen
from tests import literal

# Stacked LAPACK, the tridiagonal route and Lanczos, each with n below and above T.
SHAPES = [(30, 10), (12, 40), (120, 60), (60, 120), (400, 260), (260, 400)]


def panels(T, n, seed=0, stack=2, r=3):
    rng = np.random.default_rng(seed)
    return rng.standard_normal((stack, T, r)) @ rng.standard_normal((stack, r, n)) + rng.standard_normal((stack, T, n))


@pytest.mark.parametrize("k", [1, 3, 9])
@pytest.mark.parametrize(("T", "n"), SHAPES)
def test_every_route_agrees_with_a_full_decomposition(T, n, k):
    x = panels(T, n)
    spectrum = Spectrum(Dense(x))
    for b in range(len(x)):
        values, vectors = literal.eigenpairs(x[b])
        assert_allclose(spectrum.values(k)[b], values[:k], rtol=1e-10)
        assert_allclose(spectrum.vectors(k)[b], eigen.fix_signs(vectors[:, :k]), atol=1e-8)
        assert_allclose(spectrum.tails(spectrum.values(k))[b, -1], values[k:].sum(), rtol=1e-9)


def test_large_matrices_take_the_iterative_route(monkeypatch):
    monkeypatch.setattr(eigen, "Householder", None)
    assert Spectrum(Dense(panels(400, 260))).vectors(3).shape == (2, 260, 3)


@pytest.mark.parametrize(("T", "n"), SHAPES)
def test_an_answer_does_not_depend_on_earlier_requests(T, n):
    fresh, used = Spectrum(Dense(panels(T, n))), Spectrum(Dense(panels(T, n)))
    used.values(9), used.vectors(2), used.vectors(8)
    assert np.array_equal(fresh.vectors(3), used.vectors(3))
    assert np.array_equal(fresh.values(4), used.values(4))


@pytest.mark.parametrize("size", [10, 60, 260])
@pytest.mark.parametrize("diagonal", [[0], [1], [5, 5, 5, 0], [3, 2, 1, 0]])
def test_repeated_and_zero_eigenvalues(size, diagonal):
    wanted = np.array(diagonal + diagonal[-1:] * (size - len(diagonal)), float)
    basis = np.linalg.qr(np.random.default_rng(1).standard_normal((size, size)))[0]
    matrix = basis * wanted @ basis.T
    found = Eigen(matrix[None])
    vectors = found.vectors(3)[0]
    assert_allclose(found.values(3)[0], wanted[:3], atol=1e-10)
    assert_allclose(matrix @ vectors, vectors * wanted[:3], atol=1e-9)
    assert_allclose(vectors.T @ vectors, np.eye(3), atol=1e-9)


@pytest.mark.parametrize("preprocess", ["none", "demean", "standardize"])
@pytest.mark.parametrize("seed", range(4))
def test_shared_moments_equal_those_of_the_panel_itself(seed, preprocess):
    rng = np.random.default_rng(seed)
    T, n, level = rng.integers(10, 150), rng.integers(5, 100), rng.uniform(0.1, 3)
    f, loadings, e = 1 + rng.normal(size=(2, T, 3)), rng.normal(size=(2, n, 3)), rng.normal(size=(2, T, n))
    fast = Sample(Noise(e, f).stack(loadings, level), preprocess)
    slow = Sample(Dense(f @ loadings.mT + np.sqrt(level) * e), preprocess)
    weights = rng.normal(size=(2, n, 4))
    for a, b in [(fast, slow), *zip(fast.halves, slow.halves)]:
        assert_allclose(a.z, b.z, atol=1e-10)
        assert_allclose(a.stack.gram(), b.z.mT @ b.z, atol=1e-9)
        assert_allclose(a.stack.times(weights), b.z @ weights, atol=1e-9)


def test_low_rank_moments():
    rng = np.random.default_rng(2)
    a, b = (LowRank(rng.normal(size=(2, 20, k)), rng.normal(size=(2, 7, k))) for k in (2, 3))
    assert_allclose((a - b).sums_of_squares(), ((a.dense() - b.dense()) ** 2).sum(1))
    assert_allclose(a.variances(), a.dense().var(1, ddof=1))
