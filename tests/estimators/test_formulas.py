"""Estimators against their formulas, written here by another route than the source takes."""

from functools import partial
from itertools import product

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose

import factorsim
from factorsim.dgps.boivin_ng import boivin_ng
from factorsim.dgps.draw import Truth
from factorsim.dgps.heteroskedastic import e1
from factorsim.estimators.components.constrained import constrained_tuned
from factorsim.estimators.components.weighted import gls_true
from factorsim.estimators.number import white_noise
from factorsim.estimators.number.baselines import fixed
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense, Noise
from tests import literal


def grouped(preprocess, **params):
    draws = [
        boivin_ng(np.random.default_rng(seed), np.random.default_rng(0), T=50, n=24, **params) for seed in range(4)
    ]
    truth = Truth(draws)
    return Sample(truth.stack(None), preprocess, truth=truth), truth


def correlated(seed, T, n):
    draw = e1(np.random.default_rng(seed), T=T, n=n, r=3, rho=0.3)
    return draw.factors @ draw.loadings.T + draw.noise


def projector(columns):
    return columns @ np.linalg.pinv(columns)


def leading(z, k):
    return np.linalg.svd(z, full_matrices=False)[0][:, :k]


def test_standardising_divides_by_t_minus_one():
    x = np.array([[[1.0, 0], [2, 0], [3, 6]]])
    for stack in (Dense(x), Noise(x, np.zeros((1, 3, 1))).stack(np.zeros((1, 2, 1)), 1)):
        data = Sample(stack, "standardize")
        assert_allclose(data.scale, [[1, np.sqrt(12)]])
        assert_allclose(data.z[0, :, 0], [-1, 0, 1], atol=1e-12)


@pytest.mark.parametrize("preprocess", ["none", "standardize"])
def test_gls_true_is_pca_of_the_panel_with_whitened_errors(preprocess):
    data, truth = grouped(preprocess, r=2)
    found = gls_true(data, truth, r=partial(fixed, k=2)).factors
    for factors, x, draw in zip(found, data.raw.dense(), truth.draws):
        centred = x if preprocess == "none" else x - x.mean(0)  # whitening undoes any scaling
        white = np.linalg.solve(np.linalg.cholesky(draw.extras["covariance"]), centred.T).T
        assert_allclose(projector(factors), projector(leading(white, 2)), atol=1e-9)


def test_constrained_tuned_takes_the_multiplier_that_best_spans_the_true_factors():
    data, truth = grouped("none", design="masked")
    found = constrained_tuned(data, truth, r=partial(fixed, k=1))
    for b, x in enumerate(data.z):
        residuals = x - projector(leading(x, 1)) @ x
        signs = np.sign(residuals.T @ residuals) - np.eye(24)
        multipliers = np.linspace(0, -1 / np.linalg.eigvalsh(signs)[0], 11)
        spaces = [projector(np.linalg.eigh(x @ (np.eye(24) + mu * signs) @ x.T)[1][:, -1:]) for mu in multipliers]
        best = np.argmax([np.sum((space @ truth.factors[b]) ** 2) for space in spaces])
        assert found.extras["mu"][b] == pytest.approx(multipliers[best])
        assert_allclose(projector(found.factors[b]), spaces[best], atol=1e-8)


@pytest.mark.parametrize("log", [True, False])
@pytest.mark.parametrize("seed", range(2))
def test_hallin_liska_equals_its_criterion_in_the_second_stable_interval(seed, log):
    x, k = correlated(seed, T=90, n=60), np.arange(7)
    fits, penalties = [], []
    for T, n in [(60, 30), (70, 40), (80, 50), (90, 60)]:
        M = int(0.75 * np.sqrt(T))
        values = literal.dynamic_eigenvalues(literal.standardize(x[:T, :n]), M)
        fit = np.array([values[j:].sum() / n for j in k])
        fits.append(np.log(fit) if log else fit)
        penalties.append((M**-2 + M**0.5 * T**-0.5 + 1 / n) * np.log(min(n, M**2, M**-0.5 * T**0.5)))
    step = 0.01 if log else 0.001
    curves = ([fit + c * k * penalty for fit, penalty in zip(fits, penalties)] for c in step * np.arange(1, 301))
    wanted = next(one[-1] for one in curves if len(counts := set(np.argmin(one, 1))) == 1 and counts != {6})

    found = factorsim.estimate(x, "hallin_liska", r_max=6, log=log, step=step)
    assert found.count == wanted.argmin()
    assert_allclose(found.criterion, wanted, atol=1e-5)


@pytest.mark.parametrize("alpha", [0.25, 0.4])
@pytest.mark.parametrize(
    ("solver", "gradient", "T", "n"),
    [("local", "printed", 60, 40), ("local", None, 60, 40), ("local", None, 40, 60), ("global", "printed", 60, 40)],
)
def test_the_bridge_s_closed_forms_minimise_the_penalised_fit(solver, gradient, T, n, alpha):
    """A column of root mean square a shrinks to a minimum of (s - a)^2 + kappa s^(2 alpha), found here on a grid."""
    z = literal.standardize(correlated(0, T, n))
    sizes = np.sqrt(literal.eigenpairs(z)[0][:6] / n)

    def shrunken(a, kappa):
        s = np.linspace(a, 0, 20_001)
        loss = (s - a) ** 2 + kappa * s ** (2 * alpha)
        downhill = np.append(np.diff(loss) < 0, False)
        return s[loss.argmin() if solver == "global" else downhill.argmin()]

    def score(s):
        penalty = (n + T) / (n * T) * np.log(n * T / (n + T)) * np.log(np.log(n))
        return np.log(np.mean(z**2) - np.sum(sizes**2 - (sizes - s) ** 2)) + np.count_nonzero(s) * penalty

    kappas = (
        np.arange(1.5, 8.1, 0.25) * min(n, T) ** 0.45 / (T if (solver, gradient) == ("local", "printed") else min(n, T))
    )
    wanted = min((np.array([shrunken(a, kappa) for a in sizes]) for kappa in kappas), key=score)

    found = factorsim.estimate(z, "bridge", r_max=6, solver=solver, gradient=gradient, alpha=alpha)
    assert found.count == np.count_nonzero(wanted)
    assert_allclose(np.sqrt(np.mean(found.loadings**2, 0)), wanted[wanted > 0], atol=1e-4)
    assert np.nanmin(found.criterion) == pytest.approx(score(wanted), abs=1e-4)


def test_the_bootstrap_draws_its_multipliers_with_andrews_bandwidth(monkeypatch):
    T, d, lags = 120, 3, 2
    w = scipy.signal.lfilter([1], [1, -0.6], np.random.default_rng(0).normal(size=(T, d)), axis=0)
    z, top, bottom = (w - w.mean(0)) / w.std(0), 0, 0
    for lag, i, j in product(range(1, lags + 1), range(d), range(d)):
        f = np.array([z[t + lag, i] * z[t, j] for t in range(T - lags)])
        f -= f.mean()
        (rho,), (squares,) = np.linalg.lstsq(f[:-1, None], f[1:])[:2]
        variance = squares / (len(f) - 1)
        top += 4 * rho**2 * variance**2 / (1 - rho) ** 8
        bottom += variance**2 / (1 - rho) ** 4

    used, draw = [], white_noise.multipliers
    monkeypatch.setattr(white_noise, "multipliers", lambda *args: used.append(args[-1]) or draw(*args))
    white_noise.bootstrap_pvalue(w, lags, 20, np.random.default_rng(0))
    assert used == [pytest.approx(1.3221 * (top / bottom * T) ** (1 / 5))]
