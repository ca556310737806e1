"""Many small weighted regressions on one design, solved together."""

import numpy as np

from factorsim.arrays import Floats
from factorsim.errors import EstimationError


def weighted_grams(design: Floats, weights: Floats) -> Floats:
    """D' diag(w) D for each row w of the weights, in one matrix product."""
    size, r = design.shape
    products = (design[:, :, None] * design[:, None, :]).reshape(size, r * r)
    return (weights @ products).reshape(len(weights), r, r)


def weighted_rows(y: Floats, design: Floats, weights: Floats) -> Floats:
    """Row i holds the coefficients of y[i] on the design's columns under weights[i], without an intercept."""
    try:
        return np.linalg.solve(weighted_grams(design, weights), ((weights * y) @ design)[..., None])[..., 0]
    except np.linalg.LinAlgError:
        raise EstimationError("the factors or their loadings have become collinear; lower r") from None
