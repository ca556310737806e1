import os

import numpy as np

from factorsim import Draw


def world(rng, T, n):
    factors, loadings = rng.normal(size=(T, 2)), rng.normal(size=(n, 2))
    return Draw(factors=factors, loadings=loadings, noise=rng.normal(size=(T, n)))


def rule(x, weights: np.ndarray):
    if x[0, 0] > float(os.environ.get("FAILS_ABOVE", "inf")):
        raise ValueError("busy")
    return int(weights.sum()) + int(x[1, 1] > 0)
