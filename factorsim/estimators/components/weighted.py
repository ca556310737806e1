"""Principal components for unequal or correlated noise: from the off-diagonal covariances alone (Zhang, Cai and Wu),
or under a weight matrix A, as the leading eigenvectors of X A X'.
"""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats, Ints
from factorsim.dgps.draw import Truth
from factorsim.errors import EstimationError, require
from factorsim.estimators.components.pca import principal_components
from factorsim.estimators.components.projection import projected, require_components, unconverged
from factorsim.estimators.estimate import Estimate, Estimates
from factorsim.estimators.sample import Rule, Sample
from factorsim.linalg import Eigen
from factorsim.linalg.indefinite import dominant_pairs
from factorsim.params import Param
from factorsim.sources import BOIVIN_NG, FORMULA_ALONE, OUYSSE, OUYSSE_NOT_COMPARABLE, Evidence, Source

ZHANG_CAI_WU = Source("Zhang, Cai and Wu", 2022, "Annals of Statistics")
# The diagonal's change in a pass, relative to its norm: no later pass matters below the first, and the last pass
# is flagged above the second.
SETTLED, CONVERGED = 1e-11, 1e-3
WEIGHT = {"weight": "none"}  # A, which weighs the preprocessed series


@declare.fit(
    family="weighted components",
    source=ZHANG_CAI_WU,
    preprocess="demean",
    square=2,
    slow=declare.Size(n=2000),
    evidence=Evidence(others=["SpecLatent"]),
    use="For the loadings where the series' noise variances differ. Beside a dominant factor, a negative "
    "eigenvalue can displace a weak one. The 50 passes are factorsim's choice.",
)
def hetero_pca(
    x: Floats, *, r: declare.Count, passes: Annotated[int, Param("times that the diagonal is replaced", least=1)] = 50
) -> Estimate:
    """PCA of X'X/T with its diagonal deleted, and then repeatedly replaced by that of its best rank-r approximation."""
    n = x.shape[1]
    require_components(x, r)
    require(r < n, f"the covariances of n = {n} series do not identify r = {r} factors; lower r")
    s = x.T @ x
    s /= s.max() or 1.0  # only directions matter, and squares of s must stay in range
    np.fill_diagonal(s, 0)
    values, w = dominant_pairs(s, r)
    for _ in range(passes):
        diagonal = w**2 @ values
        change, size = np.linalg.norm(diagonal - s.diagonal()), np.linalg.norm(diagonal)
        if change <= SETTLED * size:
            break
        np.fill_diagonal(s, diagonal)
        values, w = dominant_pairs(s, r)
    flags = [] if change <= CONVERGED * size else unconverged(passes)
    if (values < 0).any():
        flags.append("a negative eigenvalue took the place of a factor")
    return projected(x, w, flags)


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
    evidence=OUYSSE_NOT_COMPARABLE,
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


@declare.fit(
    extras=WEIGHT,
    family="weighted components",
    source=OUYSSE,
    evidence=FORMULA_ALONE,
    use="The bound on what gls can gain.",
)
def gls_true(data: Sample, truth: Truth, *, r: Rule) -> Estimates:
    """GLS-PC with the true covariance of the errors."""
    rule = r(data)
    scales = data.scale[:, :, None] * data.scale[:, None]
    return _weighted(data, rule, np.linalg.inv(truth.extra("covariance") / scales))


@declare.fit(
    extras=WEIGHT,
    family="weighted components",
    source=BOIVIN_NG,
    evidence=FORMULA_ALONE,
    use="To play down series whose errors are large or shared.",
)
def weighted_pca(data: Sample, *, r: Rule) -> Estimates:
    """Boivin-Ng: series i is weighted by 1 / mean_j |Omega_ij|, from the PCA residuals."""
    rule = r(data)
    return _weighted(data, rule, np.eye(data.n) / np.abs(_noisy(data, rule)).mean(2, keepdims=True))
