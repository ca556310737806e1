"""Scores of an estimated covariance matrix, and of the covariance that an estimate leaves in its residuals."""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.errors import EstimationError, require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.linalg.indefinite import symmetric_eigenvalues
from factorsim.params import Param
from factorsim.sources import OUYSSE

Of = Annotated[Literal["panel", "noise"], Param("whose covariance")]
Norm = Annotated[
    Literal["relative", "frobenius", "spectral", "max", "inverse"],
    Param("relative is |S^-1/2 (S_hat - S) S^-1/2|_F / sqrt n; inverse is the spectral norm of S_hat^-1 - S^-1"),
]
Target = Annotated[
    Literal["conditional", "population"],
    Param("the panel's S holds the sample covariance of the factors drawn, or their population's"),
]
Place = Annotated[int, Param("a series, from 1; -1 is the last")]


def _of_common(common: Floats) -> Floats:
    centred = common - common.mean(1, keepdims=True)
    return centred.mT @ centred / common.shape[1]


def _estimated(estimate: Estimates, n: int, of: str) -> Floats:
    if of == "panel" and "covariance" in estimate.extras:
        return estimate.extra("covariance", (n, n), "covariance")
    if "noise_covariance" in estimate.extras:
        noise = estimate.extra("noise_covariance", (n, n), "covariance")
    else:
        names = "'covariance', 'noise_covariance'" if of == "panel" else "'noise_covariance'"
        require(
            "noise_variance" in estimate.extras,
            f"it needs the extra {names} or 'noise_variance', which this estimator does not give; poet and qml do",
        )
        noise = estimate.extra("noise_variance", (n,), "variance")[:, None] * np.eye(n)
    return noise if of == "noise" else noise + _of_common(estimate.need("common").dense())


def _of_population(truth: Truth) -> Floats:
    require(
        "factor_covariance" in truth.draws[0].extras,
        "target: population needs the factors' covariance as the DGP's extra 'factor_covariance'; add it to the "
        "Draw, or use target: conditional",
    )
    factors, k = truth.extra("factor_covariance"), truth.loadings.shape[2]
    require(
        factors.shape[1:] == (k, k),
        f"the DGP's extra 'factor_covariance' must be {k} x {k}, for its {k} columns of loadings, "
        f"not {factors.shape[1:]}",
    )
    return truth.loadings @ factors @ truth.loadings.mT


def _true(truth: Truth, data: Sample, of: str, target: str) -> Floats:
    require(
        "covariance" in truth.draws[0].extras,
        "it needs the noise's covariance as the DGP's extra 'covariance'; bai_ng gives it with covariance: true",
    )
    noise = truth.extra("covariance") * data.noise_level
    require(noise.shape[1:] == (data.n, data.n), f"the DGP's extra 'covariance' must be n x n, not {noise.shape[1:]}")
    if of == "noise":
        return noise
    return noise + (_of_population(truth) if target == "population" else _of_common(truth.common.dense()))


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
    estimate: Estimates,
    truth: Truth,
    data: Sample,
    *,
    of: Of = "panel",
    norm: Norm = "relative",
    target: Target = "conditional",
) -> Floats:
    """A norm of the error in the covariance S of the panel or of its noise.

    The panel's S is the noise's plus the sample covariance of the true common component, so it is conditional on
    the factors drawn. With `target: population` it is L cov(F) L' plus the noise's. An estimator without the extra
    `covariance` gets its noise's plus the sample covariance of its common component.
    """
    estimated, true = _estimated(estimate, data.n, of), _true(truth, data, of, target)
    symmetric = np.abs(estimated - estimated.mT).max() <= 1e-8 * np.abs(estimated).max()
    require(symmetric, "the estimated covariance is not symmetric")
    error = _inverse(estimated, "estimated") - _inverse(true, "true") if norm == "inverse" else estimated - true
    if norm == "relative":
        whitened = _inverse(true, "true") @ error
        return np.sqrt(np.maximum(np.sum(whitened * whitened.mT, (1, 2)), 0) / data.n)
    if norm == "frobenius":
        return np.linalg.norm(error, axis=(1, 2))
    return np.abs(error).max((1, 2)) if norm == "max" else np.abs(symmetric_eigenvalues(error)).max(1)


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
