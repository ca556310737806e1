"""Scores that must not depend on how a fit normalises its factors, or that must see a rotation."""

import numpy as np
from numpy.testing import assert_allclose

import factorsim


def oblique(x):
    found = factorsim.estimate(x, "pca", r=3, preprocess="none")
    mixing = np.triu(np.ones((3, 3))) * [1, -5, 0.1]
    return found.factors @ mixing, found.loadings @ np.linalg.inv(mixing).T


def study(metric):
    dgp = {"name": "persistent", "T": 40, "n": 20, "r": 2}
    return {"reps": 1, "dgp": dgp, "preprocess": "standardize", "estimators": [oblique], "metrics": [metric]}


def drawn():
    draw = factorsim.draw(study("trace_r2"))
    scale = draw.panel.std(0, ddof=1)
    return draw, (draw.panel - draw.panel.mean(0)) / scale, scale


def test_stock_and_watsons_r2_is_that_of_the_scores_on_unit_eigenvectors():
    draw, z, _ = drawn()
    scores = z @ np.linalg.svd(z)[2][:3].T
    spanned = draw.factors @ np.linalg.lstsq(draw.factors, scores)[0]
    found = factorsim.run(study("trace_r2_estimated"), jobs=1).summary.value
    assert_allclose(found, np.sum(spanned**2) / np.sum(scores**2))


def test_the_cosine_is_the_best_columns_in_the_units_of_the_raw_panel():
    draw, z, scale = drawn()
    true = draw.loadings[:, 1] / np.linalg.norm(draw.loadings[:, 1])
    cosines = [abs(true @ column) / np.linalg.norm(column) for column in oblique(z)[1].T * scale]
    assert_allclose(factorsim.run(study({"name": "loading_cosine", "factor": 2}), jobs=1).summary.value, max(cosines))
