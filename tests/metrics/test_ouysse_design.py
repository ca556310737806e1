"""The options of `boivin_ng` behind the readings of Ouysse's studies, and the lines drawn in her Figure 5."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.config.loader import Request, load


def drawn(**options):
    dgp = {"name": "boivin_ng", "T": 30, "n": 18, "r": 2, **options}
    return factorsim.draw({"dgp": dgp, "estimators": ["er"], "metrics": ["mean"]})


def test_the_factors_have_the_sum_of_squares_asked_for():
    assert_allclose((drawn(sum_of_squares=2.5).factors ** 2).sum(0), 2.5)


def test_without_rescaling_the_shared_errors_add_to_the_variance():
    covariance = drawn(rescale=False).extras["covariance"]
    assert_allclose(np.diag(covariance)[12:], 1 + (covariance[12:, :5] ** 2).sum(1))
    assert_allclose(np.diag(drawn().extras["covariance"])[12:], 1)


def test_figure_5_has_its_lines_at_the_true_covariances():
    figures = [one for one in load(Request("ouysse_figures5_6")).config.figures if one.name.startswith("figure5")]
    assert figures
    for figure in figures:
        j = {"uncorrelated": 1, "correlated": -1}[figure.where["metric"]]
        for n in np.atleast_1d(figure.where.get("n", [50, 150])).tolist():
            covariance = factorsim.draw("ouysse_figures5_6", where={"n": n}).extras["covariance"]
            assert figure.reference == pytest.approx(covariance[0, j], abs=5e-4)
