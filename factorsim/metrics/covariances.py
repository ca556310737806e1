"""Losses of an estimated covariance matrix, from the extras `covariance`, `noise_covariance` or `noise_variance`."""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.errors import EstimationError, require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.linalg.indefinite import symmetric_eigenvalues
from factorsim.metrics.extras import extra
from factorsim.params import Param

Of = Annotated[Literal["panel", "noise"], Param("whose covariance")]
Norm = Annotated[
    Literal["relative", "frobenius", "spectral", "max", "inverse"],
    Param("relative is |S^-1/2 (S_hat - S) S^-1/2|_F / sqrt n; inverse is the spectral norm of S_hat^-1 - S^-1"),
]


def _of_common(common: Floats) -> Floats:
    centred = common - common.mean(1, keepdims=True)
    return centred.mT @ centred / common.shape[1]


def _estimated(estimate: Estimates, n: int, of: str) -> Floats:
    if of == "panel" and "covariance" in estimate.extras:
        return extra(estimate, "covariance", (n, n), "covariance")
    if "noise_covariance" in estimate.extras:
        noise = extra(estimate, "noise_covariance", (n, n), "covariance")
    else:
        names = "'covariance', " * (of == "panel") + "'noise_covariance' or 'noise_variance'"
        require(
            "noise_variance" in estimate.extras,
            f"it needs the extra {names}, which this estimator does not give; poet and qml do",
        )
        noise = extra(estimate, "noise_variance", (n,), "variance")[:, None] * np.eye(n)
    return noise if of == "noise" else noise + _of_common(estimate.need("common").dense())


def _true(truth: Truth, data: Sample, of: str) -> Floats:
    require(
        "covariance" in truth.draws[0].extras,
        "it needs the noise's covariance as the DGP's extra 'covariance'; bai_ng gives it with covariance: true",
    )
    noise = truth.extra("covariance") * data.noise_level
    require(noise.shape[1:] == (data.n, data.n), f"the DGP's extra 'covariance' must be n x n, not {noise.shape[1:]}")
    return noise if of == "noise" else noise + _of_common(truth.common.dense())


def _inverse(matrices: Floats, which: str) -> Floats:
    sizes = np.abs(symmetric_eigenvalues(matrices))
    if (sizes.min(1) <= 1e-13 * sizes.max(1)).any():
        raise EstimationError(f"the {which} covariance is singular")
    return np.linalg.inv(matrices)


@declare.metric(
    family="covariance",
    best="low",
    square=6,
    use="For poet, qml, or any estimator with the extra `covariance`, `noise_covariance` or `noise_variance`, on a "
    "DGP that gives its noise's `covariance`.",
)
def covariance_loss(
    estimate: Estimates, truth: Truth, data: Sample, *, of: Of = "panel", norm: Norm = "relative"
) -> Floats:
    """A norm of the error in the covariance S of the panel or of its noise.

    The panel's S is the noise's plus the sample covariance of the true common component, so it is conditional on
    the factors drawn. An estimator without the extra `covariance` has its own assembled in the same way.
    """
    estimated, true = _estimated(estimate, data.n, of), _true(truth, data, of)
    symmetric = np.abs(estimated - estimated.mT).max() <= 1e-8 * np.abs(estimated).max()
    require(symmetric, "the estimated covariance is not symmetric")
    error = _inverse(estimated, "estimated") - _inverse(true, "true") if norm == "inverse" else estimated - true
    if norm == "relative":
        whitened = _inverse(true, "true") @ error
        return np.sqrt(np.maximum(np.sum(whitened * whitened.mT, (1, 2)), 0) / data.n)
    if norm == "frobenius":
        return np.linalg.norm(error, axis=(1, 2))
    return np.abs(error).max((1, 2)) if norm == "max" else np.abs(symmetric_eigenvalues(error)).max(1)
