"""A user's estimator and metric, for the benchmark of plug-ins."""

import numpy as np

from factorsim import Draw, Estimate
from factorsim.arrays import Floats


def factors_and_loadings(x: Floats, r: int = 3) -> tuple[Floats, Floats]:
    """PCA by the quickest plain route, which leaves the least room to hide an overhead."""
    loadings = np.linalg.eigh(x.T @ x)[1][:, -r:]
    return x @ loadings, loadings


def common(x: Floats) -> Floats:
    factors, loadings = factors_and_loadings(x)
    return factors @ loadings.T


def mse(estimate: Estimate, truth: Draw) -> float:
    return float(np.mean(np.square(np.subtract(estimate.common, truth.common))))
