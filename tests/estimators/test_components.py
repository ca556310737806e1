from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.dgps.boivin_ng import boivin_ng
from factorsim.dgps.spiked import spiked
from factorsim.dgps.structural import structural
from factorsim.estimators.components import constrained
from factorsim.estimators.number.baselines import fixed
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from tests import literal

METHODS = [("pca", {}), ("capped", {}), ("scaled", {"c": 1.1, "power": 2}), ("capped_shrunk", {"c": 0.9})]


def observed(draw):
    return draw.factors @ draw.loadings.T + draw.noise


def grouped(seed, T=60, n=30, **params):
    return observed(boivin_ng(np.random.default_rng(seed), np.random.default_rng(0), T=T, n=n, **params))


@pytest.mark.parametrize(("method", "params"), METHODS)
@pytest.mark.parametrize(("T", "n"), [(81, 30), (40, 70), (300, 260)])
def test_barigozzi_cho_estimators_equal_their_formulas(T, n, method, params):
    x = 3 + observed(spiked(np.random.default_rng(0), T=T, n=n))

    def fit(target, source):
        pairs = literal.eigenpairs(literal.standardize(source))
        projected = literal.projection(literal.standardize(target), *pairs, 7, method, **params)
        return target.mean(0) + target.std(0, ddof=1) * projected

    assert_allclose(factorsim.estimate(x, method, r=7, **params).common, fit(x, x), atol=1e-8)
    split = factorsim.estimate(x, method, r=7, sample="split", **params).common
    assert_allclose(split[::2], fit(x[::2], x[1::2]), atol=1e-8)
    assert_allclose(split[1::2], fit(x[1::2], x[::2]), atol=1e-8)


def test_bai_ng_counts_factors_and_loadings_agree_with_statsmodels():
    module = pytest.importorskip("statsmodels.multivariate.pca")
    x = observed(spiked(np.random.default_rng(1), T=120, n=50))
    theirs = module.PCA(x, ncomp=12, standardize=True)
    for j in range(3):
        assert factorsim.estimate(x, f"ic_p{j + 1}", r_max=12).count == theirs.ic[:, j].argmin()
    ours = factorsim.estimate(x, "pca", r=12)
    assert_allclose(np.abs(ours.factors) / np.sqrt(120), np.abs(theirs.factors), atol=1e-8)
    assert_allclose(np.abs(ours.loadings) / np.linalg.norm(ours.loadings, axis=0), np.abs(theirs.loadings), atol=1e-8)
    assert_allclose(ours.common, theirs.projection, atol=1e-8)


def test_no_factors_leaves_the_mean():
    x = grouped(0)
    for method in ("pca", "capped_shrunk", "scaled", "lagged_pca", "projected_pca", "gls", "covariance_pca"):
        assert_allclose(factorsim.estimate(x, method, r=0).common, np.tile(x.mean(0), (60, 1)), atol=1e-12)


@pytest.mark.parametrize("K", [4, "all"])
def test_projected_pca_equals_the_paper_s_construction(K):
    y = structural(np.random.default_rng(0), T=400, n=20, r=3, K=4).panel
    g, covariance = literal.lagged_eigenvectors(y), np.cov(y.T, ddof=0)
    a, b1 = g[:, :3], g[:, 3:]
    star = np.linalg.eigh(covariance @ b1 @ b1.T @ covariance)[1][:, : 3 if K == "all" else 20 - K]
    b2 = star @ np.linalg.eigh(star.T @ a @ a.T @ star)[1][:, -3:]
    found = factorsim.estimate(y, "projected_pca", preprocess="none", r=3, K=K)
    assert_allclose(found.common, y @ b2 @ np.linalg.inv(b2.T @ a).T @ a.T, atol=1e-4)
    assert_allclose(factorsim.estimate(y, "lagged_pca", preprocess="none", r=3).common, y @ a @ a.T, atol=1e-8)


def test_the_ends_of_remark_5():
    y = structural(np.random.default_rng(0), T=1000, n=50, r=3, K=4).panel
    for word, number in (("lower", 4), ("upper", 7)):
        a, b = (factorsim.estimate(y, "projected_pca", preprocess="none", r=3, K=K).common for K in (word, number))
        assert_allclose(a, b)
    with pytest.raises(factorsim.InputError, match="leaves no room"):
        factorsim.estimate(y, "projected_pca", r=3, K=48)


@pytest.mark.parametrize(("T", "n"), [(60, 30), (20, 30)])
@pytest.mark.parametrize("method", ["gls", "weighted_pca", "penalized"])
def test_weighted_estimators_take_the_leading_eigenvectors_of_xax(method, T, n):
    x = grouped(0, T, n, r=2)
    residuals = x - factorsim.estimate(x, "pca", preprocess="none", r=2).common
    omega = residuals.T @ residuals / T
    weight = {
        "gls": np.linalg.inv((omega + np.diag(np.diag(omega))) / 2),
        "weighted_pca": np.diag(1 / np.abs(omega).mean(1)),
        "penalized": np.eye(n) + 0.03 * (np.sign(omega) - np.eye(n)),
    }[method]
    u = np.linalg.eigh(x @ weight @ x.T)[1][:, -2:]
    params = {"mu": 0.03} if method == "penalized" else {}
    assert_allclose(factorsim.estimate(x, method, preprocess="none", r=2, **params).common, u @ u.T @ x, atol=1e-8)


class TestConstrained:
    x = np.stack([grouped(seed) for seed in range(6)])
    every = np.arange(6)

    def path(self):
        return constrained.Path(Sample(Dense(self.x)), np.ones(6, int))

    def test_m_of_one_is_pca(self):
        bound, plain = factorsim.estimate(self.x[0], "constrained", r=1, m=1), factorsim.estimate(self.x[0], "pca", r=1)
        assert_allclose(bound.common, plain.common, atol=1e-9)

    def test_g_never_rises(self):
        path = self.path()
        g = [path.g(share * path.mu_max, self.every) for share in np.linspace(0, 1, 30)]
        assert (np.diff(g, axis=0) <= 1e-12).all()

    def test_an_interior_solution_meets_the_bound_exactly(self):
        path = self.path()
        for b, x in enumerate(self.x):
            plain, fit = (factorsim.estimate(x, "constrained", preprocess="none", r=1, m=m) for m in (1, 0.9))
            before, after = (np.sum(path.signs[b] * ((x - one.common).T @ (x - one.common))) for one in (plain, fit))
            assert not fit.flags
            assert after == pytest.approx(0.9 * before, rel=1e-4)

    def test_the_held_out_formula_returns_the_in_sample_factors(self):
        data = Sample(Dense(self.x))
        fit = constrained.constrained(data, r=partial(fixed, k=2), m=0.8)
        assert_allclose(
            constrained.held_out_factors(self.x, fit.loadings, fit.extras["weight"]), fit.factors, atol=1e-8
        )

    def test_an_unreachable_bound_is_flagged(self):
        flagged = [factorsim.estimate(x, "constrained", preprocess="none", r=1, m=0).flags for x in self.x]
        assert (constrained.NOT_MET,) in flagged

    def test_cross_validating_the_fit_keeps_pca_when_the_factor_is_strong(self):
        chosen, plain = (
            factorsim.estimate(self.x[0], method, preprocess="none", r=1) for method in ("constrained", "pca")
        )
        assert_allclose(chosen.common, plain.common, atol=1e-9)
