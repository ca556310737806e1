"""Each shortcut for large simulated panels, against the plain route."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import rankdata

from factorsim.dgps.draw import Truth
from factorsim.dgps.spiked import spiked
from factorsim.dgps.structural import structural
from factorsim.estimators.components.pca import capped, capped_shrunk, pca, scaled
from factorsim.estimators.number import serial, white_noise
from factorsim.estimators.number.penalties import ic_p2
from factorsim.estimators.sample import Sample
from factorsim.linalg import Deflated, Dense, Eigen, LaggedSpectrum, SignalPlusNoise, eigen
from factorsim.metrics.common import series_loss
from tests import literal


def fast_and_plain(T, n, preprocess, level=0.5):
    truth = Truth([spiked(np.random.default_rng(seed), T=T, n=n, r=3) for seed in range(2)])
    stack = truth.stack(level)
    return Sample(stack, preprocess, truth=truth, simple=True), Sample(
        Dense(stack.dense()), preprocess, truth=truth, direct=True
    )


@pytest.mark.parametrize("preprocess", ["none", "standardize"])
@pytest.mark.parametrize(("T", "n"), [(60, 40), (300, 230), (230, 300), (50, 230)])
def test_losses_from_moments_equal_those_of_the_whole_fit(T, n, preprocess):
    fast, plain = fast_and_plain(T, n, preprocess)
    assert isinstance(fast.stack, SignalPlusNoise)
    for method in (pca, capped, scaled, capped_shrunk):
        for sample in ("full", "split"):
            found, wanted = (method(data, r=ic_p2, sample=sample) for data in (fast, plain))
            errors = wanted.common.dense() - plain.truth.common.dense()
            assert_allclose(series_loss(found, fast.truth), (errors**2).sum(1), rtol=1e-8)
            assert_allclose(found.common.dense(), wanted.common.dense(), atol=1e-8)
            if sample == "full":
                assert_allclose(found.factors, wanted.factors, atol=1e-8)


def test_a_loss_needs_neither_the_panel_nor_its_gram_matrix(monkeypatch):
    fast, _ = fast_and_plain(300, 230, "standardize")
    for name in ("dense", "gram", "times"):
        monkeypatch.setattr(SignalPlusNoise, name, None)
    for method in (pca, capped):
        assert (series_loss(method(fast, r=ic_p2), fast.truth) > 0).all()


def test_a_noiseless_panel_is_fitted_to_rounding_error():
    fast, _ = fast_and_plain(300, 230, "standardize", level=0)
    assert series_loss(pca(fast, r=ic_p2), fast.truth).max() < 1e-12 * fast.truth.common.sums_of_squares().max()


@pytest.mark.parametrize("level", [0.1, 1, 10])
def test_upper_bounds_hold_and_improve_on_the_last_value_seen(level):
    fast, plain = fast_and_plain(400, 300, "standardize", level)
    wanted = plain.spectrum.values(17)
    bounds = [fast.spectrum.upper_bounds(seen, 17) for seen in range(1, 10)]
    assert all((bound >= wanted * (1 - 1e-10)).all() for bound in bounds)
    assert any((bound[:, -1] < 0.9 * wanted[:, j]).all() for j, bound in enumerate(bounds))


def test_no_bound_is_guessed_where_eigenvalues_may_repeat():
    assert Eigen(np.diag(np.repeat([9.0, 1.0], [3, 297]))[None]).upper_bound(2) >= 9


def test_lagged_vectors_from_products_alone():
    y = structural(np.random.default_rng(0), T=400, n=260, r=3, K=2).panel
    wanted = eigen.fix_signs(literal.lagged_eigenvectors(y)[:, :3])
    assert_allclose(LaggedSpectrum(y[None], 2, simple=True).vectors(3)[0], wanted, atol=1e-8)


@pytest.mark.parametrize(("strength", "least"), [(1e4, 3), (30, 0), (1, 0)])
def test_a_shared_basis_gives_only_true_eigenpairs(strength, least):
    rng = np.random.default_rng(0)
    y = rng.normal(size=(200, 100)) * np.repeat([strength**0.5, 1], [8, 92])
    matrix, a = y.T @ y, np.linalg.qr(y.T @ rng.normal(size=(200, 5)))[0]
    deflated = Deflated(matrix, a)
    for i in range(6):
        projector = np.eye(100) - a[:, :i] @ a[:, :i].T
        values, coordinates = deflated.pairs(i, 12)
        vectors = deflated.basis @ coordinates
        assert len(values) >= least
        assert_allclose(projector @ matrix @ projector @ vectors / values, vectors, atol=1e-7)


@pytest.mark.parametrize(("T", "n"), [(400, 60), (300, 230), (200, 230)])
@pytest.mark.parametrize("noise", [0, 1])
def test_the_rank_test_counts_as_without_its_shared_basis(T, n, noise):
    rng = np.random.default_rng(0)
    y = np.stack([structural(rng, T=T, n=n, r=7, K=3, delta1=delta).panel for delta in (0, 0.5)])
    y += noise * rng.normal(size=y.shape)
    found, wanted = (serial.rank_test(Sample(Dense(y), direct=direct, simple=True)) for direct in (False, True))
    assert list(found.count) == list(wanted.count)
    assert_allclose(*(one.criterion()[[0, 1], one.count] for one in (found, wanted)), rtol=1e-3)


@pytest.mark.parametrize("scale", [0, 1e-200, 1, 1e200])
def test_ties_are_ranked_in_their_order_in_time(scale):
    x = scale * np.random.default_rng(0).integers(-3, 4, (20, 256))
    assert (white_noise.centred_ranks(x) == rankdata(x, "ordinal", axis=1) - 128.5).all()
