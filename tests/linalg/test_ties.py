"""Repeated and nearly repeated eigenvalues, which one Krylov sequence sees only once."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from factorsim.dgps.spiked import spiked
from factorsim.dgps.structural import structural
from factorsim.estimators.number.penalties import ic_p2
from factorsim.estimators.number.ratios import er, gr
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense, Eigen, LaggedSpectrum, Spectrum, eigen


def assert_leading_pairs(found, matrix, k):
    """With ties the vectors are not unique, so they are held to their defining equations."""
    wanted, vectors = np.linalg.eigvalsh(matrix)[::-1][:k], found.vectors(k)[0]
    assert_allclose(found.values(k)[0], wanted, rtol=1e-7, atol=1e-12 * wanted[0])
    assert_allclose(matrix @ vectors, vectors * wanted, atol=1e-10 * wanted[0])
    assert_allclose(vectors.T @ vectors, np.eye(k), atol=1e-9)


def copies(seed, count=4, T=75, n=64):
    rng = np.random.default_rng(seed)
    return block_diag(*[rng.normal(size=(T, 3)) @ rng.normal(size=(3, n)) + rng.normal(size=(T, n))] * count)


@pytest.mark.parametrize("size", [100, 260])
@pytest.mark.parametrize("gap", [0, 1e-13, 1e-9, 1e-6, 1e-4])
@pytest.mark.parametrize(("first", "count"), [(0, 2), (1, 5), (3, 2), (7, 3), (0, 40)])
def test_ties_among_the_factors_and_in_the_bulk(first, count, gap, size):
    rng = np.random.default_rng(first)
    values = np.concatenate([[90, 60, 40], np.linspace(2, 0.1, size - 3) ** 2])
    values[first : first + count] = values[first] * (1 - gap * np.arange(count))
    basis = np.linalg.qr(rng.normal(size=(size, size)))[0]
    matrix = basis * values @ basis.T
    found = Eigen(matrix[None])
    for k in (first + 1, first + 2, 12):
        assert_leading_pairs(found, matrix, k)
        assert found.lower_bound(16)[0] <= values[15] * (1 + 1e-12)


@pytest.mark.parametrize("rule", [er, gr, ic_p2])
@pytest.mark.parametrize(("T", "n"), [(75, 64), (64, 75)])
def test_rules_that_stop_early_count_every_copy_of_a_block(rule, T, n):
    x = np.stack([copies(seed, T=T, n=n) for seed in range(6)])
    for panel in x[:, None]:
        found, wanted = (rule(Sample(Dense(panel), direct=direct), r_max=15) for direct in (False, True))
        assert found.count == wanted.count
        assert_allclose(found.criterion(), wanted.criterion(), rtol=1e-7)


@pytest.mark.parametrize("k", [2, 4, 9])
def test_the_lagged_spectrum_counts_every_copy_of_a_block(k):
    block = structural(np.random.default_rng(0), T=80, n=65).panel
    y = block_diag(*[np.pad(block - block.mean(0), ((2, 2), (0, 0)))] * 4)
    covariances = [y[lag:].T @ y[:-lag] / len(y) for lag in (1, 2)]
    assert_leading_pairs(LaggedSpectrum(y[None], 2), sum(s @ s.T for s in covariances), k)


def test_the_proof_lets_distinct_eigenvalues_through(monkeypatch):
    x = copies(0, count=1, T=300, n=260)
    monkeypatch.setattr(eigen, "Householder", None)
    for k in (3, 12):
        assert_leading_pairs(Eigen((x.T @ x)[None]), x.T @ x, k)


@pytest.mark.parametrize("level", [0, 1e-24, 1e-12])
@pytest.mark.parametrize("r", [2, 25])
def test_a_simple_design_stays_right_as_its_noise_vanishes(r, level):
    """Its only repeated eigenvalue is then zero."""
    draw = spiked(np.random.default_rng(0), T=300, n=260, r=r, serial=False)
    x = Dense((draw.factors @ draw.loadings.T + level**0.5 * draw.noise)[None])
    found, wanted = Spectrum(x, simple=True).values(12), Spectrum(x, direct=True).values(12)
    assert_allclose(found, wanted, rtol=1e-7, atol=1e-14 * wanted[0, 0])
