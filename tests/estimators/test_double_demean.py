"""preprocess: double_demean, for every estimator and together with metrics, gaps and real panels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.catalogue.builtin import RULES
from factorsim.errors import DesignError, InputError

FITS = ["pca", "covariance_pca", "capped", "lagged_pca", "qml", "two_step", "kendall_pca", "em", "tall_wide"]


def panel(T=80, n=30):
    rng = np.random.default_rng(0)
    return rng.standard_normal((T, 2)) @ rng.standard_normal((2, n)) + rng.standard_normal((T, n))


def effects(T=80, n=30):
    rng = np.random.default_rng(1)
    return 5 * rng.standard_normal((T, 1)) + rng.standard_normal(n)


def study(estimators, metrics, **dgp):
    return {
        "reps": 4,
        "dgp": {"name": "bai_ng", "T": 60, "n": 30, "r": 2, **dgp},
        "preprocess": "double_demean",
        "estimators": estimators,
        "metrics": metrics,
    }


def test_a_function_receives_the_residuals_of_a_regression_on_both_sets_of_dummies():
    x, seen = panel(12, 5), []
    factorsim.estimate(x, lambda z: seen.append(z) or 0, preprocess="double_demean")
    dummies = np.c_[np.kron(np.eye(12), np.ones((5, 1))), np.kron(np.ones((12, 1)), np.eye(5))]
    assert_allclose(seen[0].ravel(), x.ravel() - dummies @ np.linalg.lstsq(dummies, x.ravel())[0], atol=1e-12)


@pytest.mark.parametrize("name", sorted(RULES.keys() - {"advise", "bema"}))  # those two are slow
def test_no_rule_sees_the_means(name):
    plain, shifted = (factorsim.estimate(x, name, preprocess="double_demean") for x in (panel(), panel() + effects()))
    assert plain.count == shifted.count
    if plain.criterion is not None:
        assert_allclose(plain.criterion, shifted.criterion, rtol=1e-3, atol=1e-6)


@pytest.mark.parametrize(("name", "params"), [*((name, {}) for name in FITS), ("pca", {"sample": "split"})])
def test_the_common_component_gets_both_means_back(name, params):
    plain, shifted = (
        factorsim.estimate(x, name, r=2, preprocess="double_demean", **params) for x in (panel(), panel() + effects())
    )
    assert_allclose(shifted.common - plain.common, effects(), atol=1e-6)
    if "filled" in plain.extras:
        assert_allclose(shifted.extras["filled"], panel() + effects())


def test_the_panel_loses_a_rank_on_either_side():
    x = panel(80, 6)
    assert_allclose(factorsim.estimate(x, "pca", r=5, preprocess="double_demean").common, x, atol=1e-10)
    with pytest.raises(DesignError, match="above the 5 components"):
        factorsim.estimate(x, "pca", r=6, preprocess="double_demean")
    assert len(factorsim.analyze(x, rules="er", preprocess="double_demean").eigenvalues) == 5


def test_the_growth_ratio_finds_three_factors_whose_loadings_share_a_sign():
    design = study({"gr": {}, "standardized": {"method": "gr", "preprocess": "standardize"}}, ["p_correct"])
    design["dgp"] |= {"T": 300, "n": 60, "r": 3, "loading_law": "uniform", "loading_mean": 1}
    right = factorsim.run(design | {"reps": 100}).summary.set_index("estimator")["value"]
    assert right["gr"] >= 0.95
    assert right["standardized"] < 0.6


def test_loadings_are_scored_without_their_mean():
    design = study({"pca": {"r": 2}}, ["loading_distance"], loading_mean=3, theta=1e-8)
    assert factorsim.run(design).summary["value"].item() < 1e-3


@pytest.mark.parametrize(
    ("estimator", "metric", "dgp", "problem"),
    [
        ("common_se", "coverage", {}, "common_se cannot run under preprocess: double_demean"),
        ("poet", "common_mse", {}, "poet cannot run under preprocess: double_demean"),
        ("pca", {"name": "panel_forecast", "first": 50}, {}, "panel_forecast cannot run under preprocess"),
        ("em", "gap_mse", {"gaps": "random"}, "double_demean needs complete data"),
    ],
)
def test_what_it_cannot_serve_is_refused_by_name(estimator, metric, dgp, problem):
    with pytest.raises(InputError, match=problem):
        factorsim.run(study({estimator: {"r": 2}}, [metric], **dgp))


def test_a_refused_fit_can_take_its_count_from_the_doubly_demeaned_panel():
    rule = {"method": "gr", "preprocess": "double_demean"}
    assert factorsim.estimate(panel() + effects(), "common_se", r=rule, preprocess="demean").count == 2
