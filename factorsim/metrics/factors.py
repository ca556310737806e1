"""Scores of the estimated factors and loadings."""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.errors import EstimationError, require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.linalg import orthonormal_basis, polar_rotation, smallest_singular_value
from factorsim.params import Param
from factorsim.sources import BAI_2003, BARIGOZZI_CHO, GAO_TSAY, Source

STOCK_WATSON_JASA = Source("Stock and Watson", 2002, "Journal of the American Statistical Association")
Column = Annotated[int, Param("which factor, from 1", least=1)]


def _column(matrices: Floats, k: int, what: str) -> Floats:
    if matrices.shape[2] < k or not matrices[..., k - 1].any(1).all():
        raise EstimationError(f"there is no {what} number {k}")
    return matrices[..., k - 1]


def _cosine(a: Floats, b: Floats) -> Floats:
    return np.abs((a * b).sum(1)) / np.sqrt((a * a).sum(1) * (b * b).sum(1))


def _matched(estimate: Estimates, truth: Truth) -> tuple[Floats, Floats]:
    """The estimated factors, rescaled to F'F/T = I whatever the estimator's convention, and the true ones."""
    true = truth.relevant_factors
    if (estimate.need("count") != truth.r).any():
        raise EstimationError("this score needs as many estimated factors as true ones; use r: truth")
    return np.sqrt(true.shape[1]) * polar_rotation(estimate.need("factors")[..., : true.shape[2]]), true


@declare.metric(family="factors", best="high")
def trace_r2(estimate: Estimates, truth: Truth) -> Floats:
    """The share of the true factors' variation that the estimated ones span: tr(F' P F) / tr(F'F)."""
    true = truth.relevant_factors
    return ((orthonormal_basis(estimate.need("factors")).mT @ true) ** 2).sum((1, 2)) / (true**2).sum((1, 2))


@declare.metric(
    family="factors",
    source=STOCK_WATSON_JASA,
    best="high",
    use="It punishes surplus factors and overlooks missed ones, where trace_r2 does the opposite.",
)
def trace_r2_estimated(estimate: Estimates, truth: Truth) -> Floats:
    """The share of the estimated factors' variation that the true ones span: tr(G' P G) / tr(G'G).

    G is scaled to go with orthonormal loadings, so a factor weighs as much as it explains of the preprocessed panel.
    """
    factors, loadings = estimate.need("factors"), estimate.need("loadings")
    spanned = orthonormal_basis(truth.relevant_factors).mT @ factors
    weights = loadings.mT @ loadings
    total = np.sum(factors.mT @ factors * weights, (1, 2))
    if not total.all():
        raise EstimationError("there is no estimated factor")
    return np.sum(spanned.mT @ spanned * weights, (1, 2)) / total


@declare.metric(family="factors", best="low")
def factor_mse(estimate: Estimates, truth: Truth) -> Floats:
    """The factors' mean squared error, after scaling to F'F/T = I and the best orthogonal rotation."""
    factors, true = _matched(estimate, truth)
    return ((factors @ polar_rotation(factors.mT @ true) - true) ** 2).mean((1, 2))


@declare.metric(family="factors", best="high")
def factor_correlation(estimate: Estimates, truth: Truth, *, factor: Column = 1) -> Floats:
    """The absolute correlation of one estimated factor with the true one of the same number."""
    a, b = (_column(estimate.need("factors"), factor, "estimated factor"), _column(truth.factors, factor, "factor"))
    return _cosine(a - a.mean(1, keepdims=True), b - b.mean(1, keepdims=True))


@declare.metric(family="factors", source=BAI_2003)
def factor_error(
    estimate: Estimates,
    truth: Truth,
    data: Sample,
    *,
    t: Annotated[int | Literal["mid", "last"], Param("the period, from 1; mid is floor(T/2)", least=1)] = "last",
) -> Floats:
    """The first factor's error at period t, after Bai's rotation H = (L'AL / n)(F'F_hat / T) V^-1."""
    period = t if isinstance(t, int) else {"mid": data.T // 2, "last": data.T}[t]
    require(period <= data.T, f"t = {period} is past the last period, T = {data.T}")
    factors, true = _matched(estimate, truth)
    r, weight = true.shape[2], estimate.extras.get("weight", np.eye(data.n))
    loadings = estimate.need("loadings") @ (estimate.need("factors").mT @ factors) / data.T
    true_loadings = data.estimable(truth.loadings[..., :r]) / data.scale[..., None]
    v = loadings.mT @ weight @ loadings
    rotation = (true_loadings.mT @ weight @ true_loadings) @ (true.mT @ factors / data.T) @ np.linalg.pinv(v)
    if (smallest_singular_value(rotation) < 1e-6).any():
        raise EstimationError("the rotation H is nearly singular: the estimate has lost a factor")
    return (factors[:, period - 1, None] @ np.linalg.inv(rotation))[:, 0, 0] - true[:, period - 1, 0]


@declare.metric(family="factors", source=GAO_TSAY, best="low")
def loading_distance(estimate: Estimates, truth: Truth, data: Sample) -> Floats:
    """Gao and Tsay's eq. (4.1): sqrt(1 - tr(P_hat P) / max(r_hat, r)), from 0 (equal spaces) to 1."""
    basis = orthonormal_basis(estimate.need("loadings") * data.scale[..., None])
    true = orthonormal_basis(data.estimable(truth.loadings[..., : truth.shared_r]))
    overlap = ((basis.mT @ true) ** 2).sum((1, 2))
    return np.sqrt(np.maximum(1 - overlap / np.maximum(estimate.need("count"), truth.r), 0))


@declare.metric(
    family="factors",
    best="high",
    use="For rotations such as varimax and l1_rotation, which the scores of a span cannot tell from pca.",
)
def loading_cosine(estimate: Estimates, truth: Truth, data: Sample, *, factor: Column = 1) -> Floats:
    """The largest absolute cosine between one true factor's loadings and those of any estimated factor."""
    true = _column(data.estimable(truth.loadings), factor, "factor")
    loadings = estimate.need("loadings") * data.scale[..., None]
    lengths = np.linalg.norm(loadings, axis=1) * np.linalg.norm(true, axis=1, keepdims=True)
    products = np.abs(np.einsum("bik,bi->bk", loadings, true))
    return (products / np.where(lengths > 0, lengths, 1)).max(1, initial=0)


@declare.metric(family="factors", source=BARIGOZZI_CHO)
def spike_alignment(estimate: Estimates, truth: Truth, data: Sample) -> Floats:
    """|w' v| for the first superfluous eigenvector, number r + 1, and the noise's largest spike."""
    extra = _column(estimate.need("loadings"), truth.shared_r + 1, "estimated factor")
    return _cosine(extra, data.estimable(truth.extra("spikes"))[..., 0])


@declare.metric(family="factors", source=GAO_TSAY, gaps=False)
def mean_eigenvalue(data: Sample, *, top: Annotated[int, Param("how many eigenvalues", least=1)] = 10) -> Floats:
    """The mean of the largest eigenvalues of the panel's covariance matrix, with divisor T. It reads no estimate."""
    require(top <= min(data.n, data.T), f"top = {top} is above min(n, T) = {min(data.n, data.T)}")
    return data.under("demean").spectrum.values(top).mean(1)
