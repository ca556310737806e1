"""Scores of the cross-section covariance that an estimate leaves in its residuals."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.params import Param
from factorsim.sources import OUYSSE

Place = Annotated[int, Param("a series, from 1; -1 is the last")]


def _covariance(estimate: Estimates, data: Sample) -> Floats:
    residuals = data.raw.dense() - estimate.need("common").dense()
    return residuals.mT @ residuals / data.T


@declare.metric(family="residuals", gaps=False)
def residual_covariance(estimate: Estimates, data: Sample, *, i: Place = 1, j: Place = 2) -> Floats:
    """Omega_ij, the residuals' second moment between two series."""
    require(0 < abs(i) <= data.n and 0 < abs(j) <= data.n, f"i and j must name one of the n = {data.n} series")
    return _covariance(estimate, data)[:, i - (i > 0), j - (j > 0)]


@declare.metric(family="residuals", source=OUYSSE, gaps=False, best="low")
def tau_star(estimate: Estimates, data: Sample) -> Floats:
    """The largest mean absolute residual covariance of a series: max_i sum_j |Omega_ij| / n."""
    return np.abs(_covariance(estimate, data)).mean(2).max(1)


@declare.metric(family="residuals", index=("i", "j"))
def true_covariance(truth: Truth, data: Sample) -> Floats:
    """The DGP's error covariance matrix, to plot."""
    return truth.extra("covariance") * data.noise_level
