from functools import partial

import numpy as np
import pytest
from numpy.random import default_rng
from numpy.testing import assert_allclose

import factorsim
from factorsim.config.document import Document
from factorsim.config.resolver import Resolver
from factorsim.dgps.bai_ng import bai_ng
from factorsim.dgps.trends import trends
from factorsim.errors import DesignError, EstimationError
from factorsim.estimators.number import bulk, random_matrix, validation
from factorsim.estimators.sample import Sample
from factorsim.linalg import Blank, Dense
from factorsim.linalg.spectrum import squared_singular_values
from tests.estimators import literal_counts as literal

PLAIN = ["act", "dpa", "ddpa", "ddpa_plus", "bema0", "gavish_donoho", "screenot", "onatski_test", "tkcv", "tcr"]
PLAIN += ["mker", "mktcr", "huber_count", "rank_ic", "ipc1", "ipc2", "ipc3", "kaiser", "explained_variance"]
PLAIN += ["parallel", "bcv"]
CASES = [
    *((name, {}) for name in PLAIN),
    ("ddpa", {"margin": 0.2}),
    ("bema0", {"alpha": 0.1}),
    ("tkcv", {"folds": 4}),
    ("mker", {"c": 0.1}),
    ("mktcr", {"c": 0.1}),
    ("rank_ic", {"gamma": 0.2}),
    ("explained_variance", {"share": 0.5}),
    ("parallel", {"draws": 5, "quantile": 0.5}),
    ("bai_ng_shocks", {"r": 4}),
    ("bai_ng_shocks", {"r": 5, "p": 1, "c": 0.5, "delta": 0.2, "statistic": 2}),
    ("amengual_watson", {"r": 4}),
    ("amengual_watson", {"r": 4, "restandardize": False}),
    ("amengual_watson_a", {"r": 4}),
    ("amengual_watson_a", {"r": 5, "p": 1, "restandardize": False}),
]
SHOCKS = ["bai_ng_shocks", "amengual_watson", "amengual_watson_a"]
NEWER = [*PLAIN, "bema", *SHOCKS]


def panels(count, design=bai_ng, **params):
    draws = [design(default_rng(seed), **params) for seed in range(count)]
    return np.stack([draw.factors @ draw.loadings.T + draw.noise for draw in draws])


def call(name, **params):
    return Resolver(Document("test"), None).estimator({"method": name, **params}, ())


def counts(name, x, preprocess="demean", **params):
    return call(name, **params)(Sample(Dense(x), preprocess)).count


@pytest.mark.parametrize("T, n", [(61, 33), (36, 57)])
@pytest.mark.parametrize("name, params", CASES)
def test_a_stack_gives_the_literal_counts_and_criteria(name, params, T, n):
    x = panels(2, T=T, n=n, r=4, strength=(1, 0.9, 0.7, 0.5), hetero=3)
    x -= x.mean(1, keepdims=True)
    found = call(name, **params)(Sample(Dense(x)))
    slow = partial(literal.ipc, number=int(name[-1])) if name.startswith("ipc") else getattr(literal, name)
    for b, panel in enumerate(x):
        count, curve = slow(panel, *[default_rng(0)] * (name in ("parallel", "bcv")), **params)
        assert found.count[b] == count
        if curve is not None:
            assert_allclose(found.criterion()[b, 1 : len(curve) + 1], curve, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("name", NEWER)
def test_units_do_not_matter(name):
    x, few = panels(1, T=40, n=24), {"draws": 10} if name == "bema" else {"repeats": 2} if name == "bcv" else {}
    assert len({counts(name, x * unit, **few)[0] for unit in (1, 2.0**-100, 2.0**100)}) == 1


@pytest.mark.parametrize(
    "name, params, T, n, message",
    [
        ("screenot", {}, 100, 17, "set r_max to 7"),
        ("onatski_test", {}, 19, 50, "set r_max to 7"),
        ("onatski_test", {"r_max": 19}, 200, 50, "set r_max to 18"),
        ("tkcv", {"r_max": 2}, 100, 9, "lower folds"),
        ("tkcv", {"folds": 2}, 100, 15, "lower r_max"),
        ("bcv", {"r_max": 1}, 100, 2, "larger panel"),
        ("bema", {}, 100, 3, "larger panel"),
        ("gavish_donoho", {}, 100, 2, "3 non-zero"),
        ("mker", {}, 9, 50, "set r_max to 7"),
        ("act", {}, 9, 50, "set r_max to 7"),
        ("ipc1", {"r_max": 1}, 2, 50, "3 periods"),
        ("bai_ng_shocks", {"r": 6}, 20, 50, "lower p or r"),
        ("amengual_watson", {"p": 12}, 20, 50, "lower p or r"),
    ],
)
def test_too_small_a_panel_is_refused_without_data(name, params, T, n, message):
    with pytest.raises(DesignError, match=message):
        call(name, **params)(Sample(Blank(T, n)))


def test_random_matrix_theory_in_cases_solvable_by_hand():
    assert_allclose(random_matrix.upper_edge(np.full(7, 2.0), 4), 2 * 3**2)
    assert_allclose(
        random_matrix.marchenko_pastur((0.5,), 1.0), (2.309 / 2.858) ** 2, rtol=1e-3
    )  # the paper's two constants
    assert validation.held_in(300, 300) == (142, 141)  # 2/9 of a square panel


@pytest.mark.parametrize("T, n", [(12, 5), (5, 12)])
def test_bemas_null_panels_have_the_spectrum_of_gaussian_ones(T, n):
    rng = default_rng(0)
    plain = squared_singular_values(rng.standard_normal((4000, T, n)) * np.sqrt(rng.gamma(2, size=(4000, 1, n))))
    fast = bulk.null_values(rng, T, n, 2, 4000)
    assert_allclose(np.quantile(fast, [0.5, 0.9], 0), np.quantile(plain, [0.5, 0.9], 0), rtol=0.06)


def test_bemas_cutoff_is_the_90_percent_point_of_noise_with_gamma_variances():
    rng, (T, n) = default_rng(0), (200, 40)
    null = squared_singular_values(rng.standard_normal((400, T, n)) * np.sqrt(rng.gamma(3, size=(400, 1, n))))
    cutoff = bulk._simulated_cutoff(rng, null.mean(0), T, n, slice(7, 32), 200)
    assert_allclose(cutoff, np.quantile(null[:, 0], 0.9), rtol=0.15)


def test_bema_allows_for_unequal_variances_where_bema0_does_not():
    x = (
        panels(1, T=200, n=40, theta=0)
        + default_rng(0).standard_normal((200, 40)) * default_rng(1).gamma(2, size=40) ** 0.5
    )
    assert counts("bema", x, draws=100) == 3 < counts("bema0", x)


def test_the_kendall_ratios_beat_the_eigenvalue_ratio_under_elliptical_t():
    x = panels(40, T=100, n=100, df=1)
    right = {name: np.mean(counts(name, x, "none") == 3) for name in ("mker", "mktcr", "er")}
    assert right["mker"] == right["mktcr"] == 1 and right["er"] < 0.4


def test_levels_show_the_trends_and_differences_show_their_lags_and_shocks():
    levels, changes = (panels(3, trends, T=200, n=100, p=1, differences=flag) for flag in (False, True))
    assert all((counts(name, levels, "none") == 2).all() for name in ("ipc1", "ipc2", "ipc3"))
    assert (counts("ic_p2", changes) == 4).all()
    assert all((counts(name, changes, "standardize") == 2).all() for name in SHOCKS)


def test_no_static_factors_mean_no_shocks():
    noise = panels(1, T=60, n=40, r=0)[0]
    assert [factorsim.estimate(noise, name).count for name in (*SHOCKS, "act")] == [0, 0, 0, 0]


@pytest.mark.parametrize("name", ["amengual_watson", "amengual_watson_a"])
def test_a_constant_series_does_not_stop_the_residuals_being_standardised(name):
    x = panels(1, trends, T=100, n=60, p=1, differences=True)
    x[..., 0] = 0
    found = call(name, r=4)(Sample(Dense(x), "demean"))
    assert found.count == 2
    assert np.isfinite(found.criterion()[0, 1:5]).all()


@pytest.mark.parametrize("name, weight", [("aic3", 2), ("bic3", np.log(61 * 33))])
def test_the_printed_penalty_lacks_the_minus_k(name, weight):
    x, k = panels(1, T=61, n=33), np.arange(9)
    v = np.array([(np.linalg.svd(x[0])[1][j:] ** 2).sum() for j in k]) / x.size
    found = call(name, penalty="printed")(Sample(Dense(x)))
    assert_allclose(found.criterion()[0], v + weight * k * v[8] * (61 + 33) / x.size)


def test_bcv_says_when_it_cannot_look_further_or_at_all():
    x = panels(1, T=200, n=5, r=4, theta=0.01)[0]
    assert factorsim.estimate(x * [1, 1, 1, 1, 1e5], "bcv", r_max=3, preprocess="demean").flags == (
        validation.CUT_SHORT,
    )
    x[1:, :] = x[1:, :] * [0, 0, 1, 1, 1]
    with pytest.raises(EstimationError, match="constant over"):
        counts("bcv", x[None], r_max=3)


def test_explained_variance_agrees_with_scikit_learn(needs):
    needs("sklearn")
    from sklearn.decomposition import PCA

    x = panels(3, T=60, n=40)
    assert list(counts("explained_variance", x)) == [PCA(0.8).fit(panel).n_components_ for panel in x]
