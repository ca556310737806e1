"""The fits to panels with gaps, against literal versions and panels whose gaps can be filled exactly."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.errors import DesignError, EstimationError

T, N = 30, 12


def panel(noise=0.5):
    rng = np.random.default_rng(0)
    return rng.standard_normal((T, 2)) @ rng.standard_normal((2, N)) + noise * rng.standard_normal((T, N))


def with_gaps(x):
    """The series with gaps are neither first nor last, and their gaps differ."""
    x = x.copy()
    x[22:, [0, 3, 7]] = x[:3, 4] = np.nan
    return x


def fit(x, name, **params):
    return factorsim.estimate(x, name, **{"preprocess": "none", "r": 2} | params)


def pca(x):
    factors = np.sqrt(len(x)) * np.linalg.svd(x, full_matrices=False)[0][:, :2]
    return factors, x.T @ factors / len(x)


def regressions(y, design):
    return np.array([np.linalg.lstsq(design[~np.isnan(row)], row[~np.isnan(row)])[0] for row in y])


@pytest.mark.parametrize("name", ["tall_project", "tall_wide"])
def test_the_tall_methods_are_their_literal_versions(name):
    x = with_gaps(panel())
    series = ~np.isnan(x).any(0)
    factors, tall = pca(x[:, series])
    wide = pca(x[3:22])[1]
    loadings = regressions(x.T, factors) if name == "tall_project" else wide @ np.linalg.pinv(wide[series]) @ tall
    assert_allclose(fit(x, name, refit=False).common, factors @ loadings.T, atol=1e-10)

    filled = np.where(np.isnan(x), factors @ loadings.T, x)
    factors, loadings = pca(filled)
    assert_allclose(fit(x, name).common, factors @ loadings.T, atol=1e-10)


@pytest.mark.parametrize("name", ["tall_project", "tall_wide"])
@pytest.mark.parametrize("preprocess", ["none", "demean", "standardize"])
@pytest.mark.parametrize("spoil", [with_gaps, np.copy])
def test_the_refit_is_pca_of_the_filled_panel_under_the_same_preprocessing(name, preprocess, spoil):
    x = spoil(panel() * np.arange(1, N + 1) + 10)
    filled = np.where(np.isnan(x), fit(x, name, refit=False, preprocess=preprocess).common, x)
    assert_allclose(fit(x, name, preprocess=preprocess).common, fit(filled, "pca", preprocess=preprocess).common)


@pytest.mark.parametrize("name", ["tall_project", "tall_wide"])
def test_they_fill_a_panel_without_noise_exactly(name):
    assert_allclose(fit(with_gaps(panel(0)), name).common, panel(0), atol=1e-10)


def test_xiong_pelger_is_its_literal_version_and_pca_without_gaps():
    x = with_gaps(panel())
    w = np.linalg.eigh([[np.nanmean(a * b) for a in x.T] for b in x.T])[1][:, -2:]
    assert_allclose(fit(x, "xiong_pelger").common, regressions(x, w) @ w.T, atol=1e-10)
    assert_allclose(fit(panel(), "xiong_pelger").common, fit(panel(), "pca").common, atol=1e-10)


def test_gaps_are_left_out_of_the_standardisation():
    x = with_gaps(panel()) * np.arange(1, N + 1) + 10
    mean, scale = np.nanmean(x, 0), np.nanstd(x, 0, ddof=1)
    expected = mean + scale * fit((x - mean) / scale, "tall_wide", refit=False).common
    assert_allclose(fit(x, "tall_wide", refit=False, preprocess="standardize").common, expected)


@pytest.mark.parametrize("preprocess", ["none", "standardize"])
def test_em_fills_as_the_reader_of_real_panels_does(preprocess):
    x = with_gaps(panel()) * np.arange(1, N + 1) + 10
    found = fit(x, "em", r={"method": "ic_p2", "r_max": 3}, preprocess=preprocess)
    read = factorsim.analyze(pd.DataFrame(x), r_max=3, rules=["ic_p2"], missing="em").data.to_numpy()
    assert_allclose(found.extras["filled"], read)
    assert_allclose(found.common, factorsim.estimate(read, "pca", r=found.count).common)
    assert_allclose(found.common[np.isnan(x)], read[np.isnan(x)], atol=0.2)


def test_em_hands_on_its_rules_flags_and_its_own(monkeypatch):
    monkeypatch.setattr("factorsim.estimators.components.em.MAX_PASSES", 2)
    found = fit(with_gaps(panel()), "em", r={"method": "ic_p2", "r_max": 1})
    assert set(found.flags) == {"did not converge in 2 passes", "hit r_max"}


@pytest.mark.parametrize(
    ("name", "gaps", "error", "problem"),
    [
        ("xiong_pelger", [np.s_[:15, 1], np.s_[15:, 4]], EstimationError, "series 2 and 5 are never observed together"),
        ("xiong_pelger", [np.s_[6, 1:]], EstimationError, "period 7 has fewer observations than the r = 2"),
        ("tall_project", [np.s_[6]], DesignError, "needs series without gaps, and there are none"),
        ("tall_project", [np.s_[6, 1:]], EstimationError, "as many series without gaps as its r = 2"),
        ("tall_wide", [np.s_[:15, 1], np.s_[15:, 4]], DesignError, "needs periods without gaps, and there are none"),
    ],
)
def test_a_pattern_that_a_method_cannot_take_is_named(name, gaps, error, problem):
    x = panel()
    for place in gaps:
        x[place] = np.nan
    with pytest.raises(error, match=problem):
        fit(x, name)
