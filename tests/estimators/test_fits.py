"""Each fit to a complete panel against a literal version, a library, or a case that can be solved by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.catalogue.builtin import CATALOGUE
from factorsim.errors import DesignError, EstimationError
from factorsim.estimators.components import likelihood, robust, rotations

FAMILIES = {"robust fits", "likelihood", "covariance", "rotations", "gaps", "intervals"}
WITH_R = ["hetero_pca", *(name for name, fit in CATALOGUE["estimator"].items() if fit.declaration.family in FAMILIES)]
WITH_R.remove("sample_covariance")
SHAPES = pytest.mark.parametrize("shape", [(40, 15), (14, 30)])


def panel(T=40, n=15, r=2, seed=0, df=None):
    rng = np.random.default_rng(seed)
    noise = rng.standard_t(df, (T, n)) if df else rng.standard_normal((T, n))
    x = rng.standard_normal((T, r)) @ rng.standard_normal((r, n)) + noise * rng.uniform(0.3, 1, n)
    return x - x.mean(0)


def fit(x, name, **params):
    return factorsim.estimate(x, name, preprocess="none", **params)


def leading(matrix, r):
    return np.linalg.eigh(matrix)[1][:, : -r - 1 : -1]


def pca(x, r):
    factors = np.sqrt(len(x)) * np.linalg.svd(x, full_matrices=False)[0][:, :r]
    return factors, x.T @ factors / len(x)


@SHAPES
def test_kendall_pca_projects_the_panel_as_given(shape):
    x = panel(*shape, df=2) + 3
    differences = [a - b for t, a in enumerate(x) for b in x[:t]]
    w = leading(sum(np.outer(d, d) / (d @ d) for d in differences), 2)
    found = fit(x, "kendall_pca", r=2)
    assert_allclose(found.common, x @ w @ w.T, atol=1e-9)
    assert_allclose(found.loadings.T @ found.loadings, shape[1] * np.eye(2), atol=1e-9)


@pytest.mark.parametrize("shape", [(41, 15), (14, 30)])
def test_huber_pca_is_its_literal_iteration(shape):
    x = panel(*shape, df=2)
    w = leading(x.T @ x, 2)
    while True:
        e = x - x @ w @ w.T
        sizes = np.linalg.norm(e, axis=1)
        tau = sorted(sizes)[len(x) // 2 - 1]
        w = leading(sum(min(1, tau / size) * np.outer(row, row) for size, row in zip(sizes, x)), 2)
        if np.linalg.norm(x - x @ w @ w.T - e) <= 1e-3 * np.linalg.norm(e):
            break
    assert_allclose(fit(x, "huber_pca", r=2).common, x @ w @ w.T, atol=1e-9)


def literal_huber(y, design):
    b = np.linalg.lstsq(design, y)[0]
    for _ in range(100):
        e = np.abs(y - design @ b)
        root = np.sqrt(np.minimum(1, 1.345 * np.median(e) / 0.6745 / e))
        old, b = b, np.linalg.lstsq(design * root[:, None], y * root)[0]
        if np.sum((b - old) ** 2) < 1e-8 * np.sum(old**2):
            break
    return b


def test_huber_cells_is_its_literal_iteration():
    x = panel(20, 15, df=3)
    factors, loadings = pca(x, 2)
    while True:
        previous = factors @ loadings.T
        factors = np.array([literal_huber(row, loadings) for row in x])
        loadings = np.array([literal_huber(column, factors) for column in x.T])
        if np.linalg.norm(factors @ loadings.T - previous) <= 1e-3 * np.linalg.norm(previous):
            break
    assert_allclose(fit(x, "huber_cells", r=2).common, factors @ loadings.T, atol=1e-8)


def test_huber_regressions_agree_with_statsmodels():
    rlm = pytest.importorskip("statsmodels.robust.robust_linear_model")
    x = panel(60, 8, df=2)
    ours, settled = robust._huber_rows(x[:, 2:].T, x[:, :2])
    assert settled
    assert_allclose(ours, [rlm.RLM(y, x[:, :2]).fit().params for y in x[:, 2:].T], atol=1e-3)


@pytest.mark.parametrize("shape", [(40, 15), (30, 40)])
def test_qml_reaches_the_optimum_of_scikit_learn(shape):
    decomposition = pytest.importorskip("sklearn.decomposition")
    x = panel(*shape)
    peer = decomposition.FactorAnalysis(2, tol=1e-10, max_iter=5000, svd_method="lapack").fit(x)
    found = fit(x, "qml", r=2)
    assert_allclose(found.extras["noise_variance"], peer.noise_variance_, rtol=3e-3)
    assert_allclose(np.abs(found.loadings), np.abs(peer.components_.T), atol=2e-3)
    b = peer.components_.T / peer.noise_variance_[:, None]
    assert_allclose(found.common, x @ b @ np.linalg.inv(peer.components_ @ b) @ peer.components_, atol=5e-3)
    assert found.flags == ()


def test_qml_flags_a_duplicate_series_and_names_a_flat_one():
    x = panel()
    assert "a noise variance is at its floor" in fit(np.c_[x, x[:, x.var(0).argmax()]], "qml", r=2).flags
    with pytest.raises(EstimationError, match="series 16 does not vary"):
        fit(np.c_[x, np.zeros(len(x))], "qml", r=2)


@pytest.mark.parametrize("p", [1, 3])
def test_two_step_is_the_smoother_of_statsmodels(p):
    smoothing = pytest.importorskip("statsmodels.tsa.statespace.kalman_smoother")
    var = pytest.importorskip("statsmodels.tsa.vector_ar.var_model")
    x, r = panel(60, 10), 2
    w = leading(x.T @ x, r)
    dynamics = var.VAR(x @ w).fit(p, trend="n")
    model = smoothing.KalmanSmoother(k_endog=10, k_states=r * p, k_posdef=r)
    model.bind(x)
    model["design"], model["obs_cov"] = np.c_[w, np.zeros((10, r * p - r))], np.diag((x - x @ w @ w.T).var(0, ddof=1))
    model["transition"] = np.r_[np.hstack(dynamics.coefs), np.eye(r * p - r, r * p)]
    model["selection"], model["state_cov"] = np.eye(r * p, r), np.cov(dynamics.resid.T)
    model.initialize_stationary()
    assert_allclose(fit(x, "two_step", r=r, p=p).common, model.smooth().smoothed_state[:r].T @ w.T, atol=1e-7)


@pytest.mark.filterwarnings("error")
def test_two_step_takes_a_zero_series_and_factors_of_very_different_sizes():
    x = panel() * np.logspace(0, 14, 15) ** 0.5
    assert_allclose(fit(np.c_[0 * x[:, 0], x], "two_step", r=4).common[:, 1:], fit(x, "two_step", r=4).common, 1e-5)


def test_two_step_refuses_an_unstable_var():
    x = panel() + np.outer(1.2 ** np.arange(40), np.ones(15))
    with pytest.raises(EstimationError, match="VAR is unstable"):
        fit(x, "two_step", r=1)


@pytest.mark.parametrize(("shape", "r"), [((40, 15), 2), ((30, 90), 2), ((30, 90), 4)])
def test_hetero_pca_is_its_literal_iteration(shape, r):
    x = panel(*shape)
    s = x.T @ x / len(x)
    np.fill_diagonal(s, 0)
    for _ in range(20):
        u, d, v = np.linalg.svd(s)
        np.fill_diagonal(s, np.diag(u[:, :r] * d[:r] @ v[:r]))
    w = np.linalg.svd(s)[0][:, :r]
    assert_allclose(fit(x, "hetero_pca", r=r, passes=20).common, x @ w @ w.T, atol=1e-7)


def test_hetero_pca_flags_a_negative_eigenvalue():
    x = np.outer(panel()[:, 0], np.linspace(1, 9, 15)) + 0.1 * panel(seed=1)
    assert "a negative eigenvalue took the place of a factor" in fit(x, "hetero_pca", r=2).flags


@pytest.mark.parametrize("shape", [(12, 12), (24, 12), (12, 24)])
def test_optimal_shrinkage_of_known_singular_values(shape):
    from scipy import integrate, optimize

    b = 12 / max(shape)
    low, high = (1 - b**0.5) ** 2, (1 + b**0.5) ** 2

    def mass(up_to):
        return integrate.quad(lambda v: np.sqrt((high - v) * (v - low)) / (2 * np.pi * b * v), low, up_to)[0]

    median = optimize.brentq(lambda v: mass(v) - 0.5, low + 1e-3, high)
    y = np.array([5, 2.5, 1.7, *[np.sqrt(median)] * 9])  # so the noise unit is 1, and 1.7 is below 1 + sqrt b
    shrunk = np.r_[np.sqrt((y[:2] ** 2 - b - 1) ** 2 - 4 * b) / y[:2], np.zeros(10)]
    u, _, v = np.linalg.svd(panel(*shape) + 1, full_matrices=False)
    found = fit(3 * u * y @ v, "optimal_shrinkage")
    assert found.count == 2
    assert_allclose(found.common, 3 * u * shrunk @ v, atol=1e-6)
    assert not fit(u @ v, "optimal_shrinkage").common.any()


@pytest.mark.parametrize("r", [0, 2])
def test_poet_thresholds_each_pair(r):
    x = panel()
    (T, n), (factors, loadings) = x.shape, pca(x, r)
    e = x - factors @ loadings.T
    noise = e.T @ e / T
    for i, j in zip(*np.nonzero(1 - np.eye(n))):
        cut = 0.5 * np.std(e[:, i] * e[:, j], ddof=1) * ((1 / np.sqrt(n) if r else 0) + np.sqrt(np.log(n) / T))
        noise[i, j] = np.sign(noise[i, j]) * max(abs(noise[i, j]) - cut, 0)
    extras = fit(x, "poet", r=r).extras
    assert n < np.count_nonzero(noise) < n * n
    assert_allclose(extras["noise_covariance"], noise, atol=1e-12)
    assert_allclose(extras["covariance"], noise + loadings @ loadings.T, atol=1e-12)


def test_poet_without_a_threshold_is_the_sample_covariance_in_raw_units():
    x = panel(14, 30) * np.arange(1, 31) + 5
    found = factorsim.estimate(x, "poet", r=2, c=0)
    assert_allclose(found.extras["covariance"], np.cov(x.T, ddof=0), atol=1e-9)
    assert found.flags == ("the noise covariance is not positive definite",)


def test_varimax_agrees_with_statsmodels():
    rotation = pytest.importorskip("statsmodels.multivariate.factor_rotation")
    x = panel(r=3)
    plain, found = fit(x, "pca", r=3), fit(x, "varimax", r=3)
    theirs = rotation.rotate_factors(plain.loadings, "varimax")[0]
    assert_allclose(np.sort(np.abs(found.loadings), 1), np.sort(np.abs(theirs), 1), atol=1e-4)
    assert_allclose(found.common, plain.common, atol=1e-10)


def test_l1_rotation_finds_overlapping_local_factors_that_are_correlated():
    rng = np.random.default_rng(0)
    loadings = (1 + rng.random((60, 2))) * np.c_[np.arange(60) < 25, np.arange(60) >= 18]
    factors = rng.standard_normal((50, 2)) @ [[1, 0.6], [0, 0.8]]
    found = fit(factors @ loadings.T, "l1_rotation", r=2)
    assert_allclose(found.loadings, loadings / np.sqrt(np.mean(loadings**2, 0)), atol=1e-4)
    assert_allclose(found.common, factors @ loadings.T, atol=1e-9)
    assert found.flags == ()


def test_l1_rotation_completes_a_single_sparse_direction_with_a_component(monkeypatch):
    monkeypatch.setattr(rotations, "_sparse_directions", lambda *_: [np.array([0.96, 0.28]), np.array([1.0, 0.0])])
    x = panel()
    found, w = fit(x, "l1_rotation", r=2), fit(x, "covariance_pca", r=2).loadings
    assert_allclose(np.abs(w.T @ found.loadings), np.sqrt(15) * np.array([[0.96, 0], [0.28, 1]]), atol=1e-9)
    assert found.flags == ("principal components stand in for sparse directions that were not found",)


@pytest.mark.parametrize(("lags", "mean"), [(0, False), (1, False), (3, True)])
def test_common_se_is_its_literal_formula(lags, mean):
    x = panel(20, 8)
    (T, n), (factors, loadings) = x.shape, pca(x, 2)
    e, p = x - factors @ loadings.T, loadings @ np.linalg.pinv(loadings)
    f, se = np.c_[factors, np.ones((T, int(mean)))], np.empty((T, n))
    for i in range(n):
        z = f * e[:, [i]]
        g = [z[j:].T @ z[: T - j] / T for j in range(lags + 1)]
        phi = g[0] + sum((1 - j / (lags + 1)) * (g[j] + g[j].T) for j in range(1, lags + 1))
        se[:, i] = [np.sqrt(p[i] ** 2 @ e[t] ** 2 + f[t] @ phi @ f[t] / T) for t in range(T)]
    found = fit(x, "common_se", r=2, lags=lags, mean=mean)
    assert_allclose(found.extras["se"], se)
    assert_allclose([found.extras["lower"], found.extras["upper"]], found.common + np.array([-1.96 * se, 1.96 * se]))


@pytest.mark.parametrize("name", WITH_R)
def test_without_factors_the_common_component_is_zero(name):
    found = fit(panel(), name, r=0)
    assert found.count == 0
    assert_allclose(found.common, 0, atol=1e-12)


@pytest.mark.parametrize("name", WITH_R)
def test_a_panel_without_noise_is_reproduced(name):
    x = fit(panel(), "pca", r=2).common
    found = fit(x, name, r=2)
    assert_allclose(found.common, x, atol=1e-4)
    assert_allclose(found.factors @ found.loadings.T, x, atol=1e-4)
    assert not any("converge" in flag for flag in found.flags)


@pytest.mark.parametrize("name", WITH_R)
def test_the_panels_unit_does_not_matter(name):
    x = panel()
    common = fit(x, name, r=2).common
    for unit in (1e-90, 1e90):
        assert_allclose(fit(unit * x, name, r=2).common / unit, common, atol=1e-4)


@pytest.mark.parametrize(
    ("name", "module"), [("huber_pca", robust), ("huber_cells", robust), ("qml", likelihood), ("varimax", rotations)]
)
def test_an_iteration_that_is_cut_short_is_flagged(name, module, monkeypatch):
    monkeypatch.setattr(module, "PASSES", 1)
    assert fit(panel(df=1.5), name, r=2).flags[0].startswith("did not converge")


def test_too_few_passes_of_hetero_pca_are_flagged():
    assert fit(panel(), "hetero_pca", r=2, passes=2).flags == ("did not converge in 2 passes",)


@pytest.mark.parametrize(
    ("estimator", "problem"),
    [
        ("qml: {r: 4}", "n = 6 series does not identify r = 4"),
        ("two_step: {r: 2, p: 4}", "needs 15 periods"),
        ("common_se: {r: 2, lags: 12}", "lags = 12 needs more"),
        ("hetero_pca: {r: 6}", "do not identify"),
        ("em: {r: 7}", "r = 7 is above"),
        ("em: {r: {method: ic_p2, r_max: 20}}", "r_max"),
    ],
)
def test_a_hopeless_design_is_refused_before_its_cell_runs(write, estimator, problem):
    cells = "grid: {'T, n': [[12, 6]]}"
    path = write("s.yaml", f"dgp: {{name: bai_ng, r: 2}}\n{cells}\nestimators: {{{estimator}}}\nmetrics: [common_mse]")
    with pytest.raises(factorsim.InputError, match=problem):
        factorsim.run(path, jobs=1)


def test_more_factors_than_the_panels_rank_is_a_failure_with_its_reason():
    with pytest.raises(EstimationError, match="the rank of the panel, up to rounding, is 2, which is below r = 3"):
        fit(fit(panel(), "pca", r=2).common, "huber_cells", r=3)
    with pytest.raises(DesignError, match="Kendall matrix"):
        fit(panel(4, 15), "kendall_pca", r=4)
