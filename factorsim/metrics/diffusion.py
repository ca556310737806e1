"""Diffusion-index scores on a DGP's target: Ouysse, Section 5.2, on fitted values."""

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.estimators.estimate import Estimates
from factorsim.linalg import orthonormal_basis
from factorsim.sources import OUYSSE


def _fitted(factors: Floats, truth: Truth) -> Floats:
    basis = orthonormal_basis(np.insert(factors, 0, 1, axis=2))
    return (basis @ (basis.mT @ truth.extra("target")[..., None]))[..., 0]


@declare.metric(family="forecasts", source=OUYSSE, best="low")
def forecast_gap(estimate: Estimates, truth: Truth) -> Floats:
    """The mean squared gap between the target's regressions on the estimated and on the true factors."""
    return ((_fitted(estimate.need("factors"), truth) - _fitted(truth.relevant_factors, truth)) ** 2).mean(1)


@declare.metric(family="forecasts", source=OUYSSE, best="low")
def forecast_mse(estimate: Estimates, truth: Truth) -> Floats:
    """The mean squared error of the target's regression on the estimated factors."""
    return ((_fitted(estimate.need("factors"), truth) - truth.extra("target")) ** 2).mean(1)
