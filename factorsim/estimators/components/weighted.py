"""Principal components under a weight matrix A: the leading eigenvectors of X A X'."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats, Ints
from factorsim.dgps.draw import Truth
from factorsim.errors import EstimationError
from factorsim.estimators.components.pca import principal_components
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Rule, Sample
from factorsim.linalg import Eigen
from factorsim.params import Param
from factorsim.sources import BOIVIN_NG, OUYSSE

WEIGHT = {"weight": "none"}  # A, which weighs the preprocessed series


def column_space(data: Sample) -> tuple[Floats, Floats]:
    """X = QR. Working with R A R' keeps the factors in the column space of X, whatever the signs of A."""
    return data.memo("qr", lambda: np.linalg.qr(data.z))


def kept_columns(count: Ints) -> np.ndarray:
    """(B, 1, k): which columns each panel keeps."""
    return (np.arange(count.max()) < count[:, None])[:, None]


def residual_covariance(data: Sample, count: Ints) -> Floats:
    """Omega(PCA): the second moments of the residuals, divisor T."""
    factors, loadings = principal_components(data, int(count.max()))
    residuals = data.z - (factors * kept_columns(count)) @ loadings.mT
    return residuals.mT @ residuals / data.T


def from_coordinates(data: Sample, coordinates: Floats) -> tuple[Floats, Floats]:
    """Factors sqrt(T) Q U and loadings X'F/T, from eigenvectors U of R A R'."""
    q, r = column_space(data)
    loadings = r.mT @ coordinates / np.sqrt(data.T)
    signs = np.where(loadings.sum(1, keepdims=True) < 0, -1, 1)
    return np.sqrt(data.T) * (q @ coordinates) * signs, loadings * signs


def _weighted(data: Sample, rule: Estimates, weight: Floats) -> Estimates:
    count, r = rule.need("count"), column_space(data)[1]
    coordinates = Eigen(r @ weight @ r.mT, direct=True).vectors(int(count.max()))
    return data.fit(count, *from_coordinates(data, coordinates), rule.flags, weight=weight)


def _noisy(data: Sample, rule: Estimates) -> Floats:
    omega = residual_covariance(data, rule.need("count"))
    if (np.diagonal(omega, axis1=1, axis2=2) <= data.spectrum.floor).any():
        raise EstimationError("a series has no residual variance, so its weight is infinite")
    return omega


@declare.fit(
    extras=WEIGHT,
    family="weighted components",
    source=OUYSSE,
    use="For cross-correlated errors, with n small enough to invert their covariance.",
)
def gls(
    data: Sample,
    *,
    r: Rule,
    shrink: Annotated[float, Param("weight on the diagonal; Omega(PCA) itself is singular", above=0, most=1)] = 0.5,
) -> Estimates:
    """GLS-PC: A is the inverse of the PCA residuals' covariance, shrunk toward its diagonal."""
    rule = r(data)
    omega = _noisy(data, rule)
    return _weighted(data, rule, np.linalg.inv(omega * (1 - shrink + shrink * np.eye(data.n))))


@declare.fit(extras=WEIGHT, family="weighted components", source=OUYSSE, use="The bound on what gls can gain.")
def gls_true(data: Sample, truth: Truth, *, r: Rule) -> Estimates:
    """GLS-PC with the true covariance of the errors."""
    rule = r(data)
    scales = data.scale[:, :, None] * data.scale[:, None]
    return _weighted(data, rule, np.linalg.inv(truth.extra("covariance") / scales))


@declare.fit(
    extras=WEIGHT,
    family="weighted components",
    source=BOIVIN_NG,
    use="To play down series whose errors are large or shared.",
)
def weighted_pca(data: Sample, *, r: Rule) -> Estimates:
    """Boivin-Ng: series i is weighted by 1 / mean_j |Omega_ij|, from the PCA residuals."""
    rule = r(data)
    return _weighted(data, rule, np.eye(data.n) / np.abs(_noisy(data, rule)).mean(2, keepdims=True))
