"""Means over our own draws, against those of other people's simulations of the same designs."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import factorsim
from factorsim.dgps.filters import two_sided

HERE = Path(__file__).parent


def passes(estimate, truth):
    return estimate.extras["passes"]


def doz_distances(cells, reps):
    """Our values less those of doz_2012.csv, in standard errors of the difference."""
    study = {
        "seed": 1,
        "reps": reps,
        "dgp": {"name": "persistent", "most_noise": 1, "calibration": 100},
        "grid": {"n, T": cells},
        "preprocess": "standardize",
        "estimators": {name: {"r": 3} for name in ("pca", "two_step", "dynamic_qml")},
        "metrics": [
            "trace_r2",
            {"name": "trace_r2", "label": "over_pca", "relative_to": "pca"},
            {"name": passes, "only": ["dynamic_qml"]},
        ],
    }
    ours, keys = factorsim.run(study, jobs=1).summary, ["n", "T", "estimator", "metric"]
    both = ours.merge(pd.read_csv(HERE / "doz_2012.csv"), on=keys, suffixes=("", "_theirs")).set_index(keys)
    return both.assign(z=(both.value - both.value_theirs) / np.hypot(both.se, both.se_theirs))


def test_the_kalman_fits_have_the_accuracy_and_the_passes_of_doz_giannone_and_reichlin():
    found = doz_distances([[10, 100], [50, 50]], reps=60)
    assert len(found) == 12
    assert found.z.abs().max() < 3


@pytest.mark.parametrize(("n", "k", "rho_f", "printed"), [(100, 15, 0, 0.69), (250, 5, 0, 0.97), (250, 5, 0.9, 0.89)])
def test_pca_has_the_trace_r2_that_stock_and_watson_print(n, k, rho_f, printed):
    """Table 1 of their 2002 article in JASA, as its Section 4 quotes it.

    Standardising, the loadings' scale, and k = r in the last two were inferred with these values in view.
    """
    design = {"rho_f": rho_f, "rho_e": 0, "tau": 0, "least_noise": 0.2, "calibration": "population"}
    study = {
        "seed": 1,
        "reps": 100,
        "dgp": {"name": "persistent", "T": 100, "n": n, "r": 5, **design},
        "preprocess": "standardize",
        "estimators": {"pca": {"r": k}},
        "metrics": ["trace_r2_estimated"],
    }
    found = factorsim.run(study, jobs=1).summary.iloc[0]
    assert found.value == pytest.approx(printed, abs=0.005 + 3 * found.se)


def sparse_design(rng, T, n, sparsity="exact"):
    loadings = rng.standard_normal((n, 4)) / np.sqrt(n) if sparsity == "approximate" else np.zeros((n, 4))
    for k, power in enumerate([1, 0.9, 0.8, 0.75]):
        loadings[rng.permutation(n)[: round(n**power)], k] = 1 + rng.standard_normal(round(n**power))
    covariance = np.eye(4)
    covariance[0, 2:] = covariance[2:, 0] = 0.1, 0.3
    factors = rng.standard_normal((T, 4)) @ np.linalg.cholesky(covariance).T
    noise = two_sided(two_sided(rng.standard_normal((n, T)), 0.1**0.5).T.copy(), 0.3**0.5)
    return factorsim.Draw(factors=factors, loadings=loadings, noise=noise)


@pytest.mark.parametrize("sparsity", ["exact", "approximate"])
def test_l1_rotation_finds_the_loadings_as_its_authors_does(sparsity):
    """The first factor loads on every series, so no rotation identifies it, and it is left out."""
    study = {
        "seed": 1,
        "reps": 6,
        "dgp": {"name": sparse_design, "T": 500, "n": 300, "sparsity": sparsity},
        "estimators": {"l1_rotation": {"r": 4}, "pca": {"r": 4}},
        "metrics": [{"name": "loading_cosine", "label": f"factor{k}", "factor": k} for k in (2, 3, 4)],
    }
    ours = factorsim.run(study, jobs=1).summary.set_index("estimator").value
    theirs = pd.read_csv(HERE / "freyaldenhoven_l1.csv").query("metric == 'cosine_mean' and factor > 1")
    assert ours["l1_rotation"].to_numpy() == pytest.approx(theirs.value[theirs.sparsity == sparsity], abs=0.0015)
    assert ours["pca"].max() < 0.95
