"""The population covariance as a target, and the designs that give it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim


def own(rng, T, n, given=2):
    extras = {"covariance": np.eye(n)} | ({"factor_covariance": np.diag([4.0, 1.0, 1.0][:given])} if given else {})
    factors, loadings = rng.standard_normal((T, 2)) * [2, 1], rng.standard_normal((n, 2))
    return factorsim.Draw(factors=factors, loadings=loadings, noise=rng.standard_normal((T, n)), extras=extras)


def study(dgp, T, **options):
    metric = {"name": "covariance_loss", "target": "population", **options}
    return {"reps": 1, "dgp": {"T": T, "n": 6, **dgp}, "estimators": ["sample_covariance"], "metrics": [metric]}


def test_the_loss_is_against_the_population_and_the_baseline_is_numpys():
    config = study({"name": own}, 30, norm="frobenius") | {"preprocess": "standardize"}
    draw = factorsim.draw(config)
    error = np.cov(draw.panel.T, ddof=0) - draw.loadings * [4, 1] @ draw.loadings.T - np.eye(6)
    assert_allclose(factorsim.run(config, jobs=1).summary.value, np.linalg.norm(error))


@pytest.mark.parametrize(
    "dgp",
    [
        {"name": "bai_ng", "covariance": True, "df": 8, "rho": 0.3, "theta": 2},
        {"name": "boivin_ng", "sum_of_squares": 400_000},
        {"name": "persistent", "covariance": True, "rho_f": 0.5},
    ],
)
def test_a_long_panel_has_the_covariance_that_its_design_states(dgp):
    assert factorsim.run(study(dgp, 100_000), jobs=1).summary.value[0] < 0.025


@pytest.mark.parametrize(("given", "problem"), [(0, "extra 'factor_covariance'; add it"), (3, "must be 2 x 2")])
def test_a_design_without_the_factors_covariance_is_refused(given, problem):
    with pytest.raises(factorsim.InputError, match=problem):
        factorsim.run(study({"name": own, "given": given}, 30), jobs=1)
