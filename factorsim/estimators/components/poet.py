"""A large covariance matrix as principal components plus thresholded residuals: Fan, Liao and Mincheva."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.estimators.components.projection import factors_and_loadings, require_components
from factorsim.estimators.estimate import Estimate
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE, Evidence, Source

FAN_LIAO_MINCHEVA = Source("Fan, Liao and Mincheva", 2013, "Journal of the Royal Statistical Society B")


def _flags(noise: Floats) -> list[str]:
    try:
        np.linalg.cholesky(noise)
    except np.linalg.LinAlgError:
        return ["the noise covariance is not positive definite"]
    return []


@declare.fit(
    family="covariance",
    source=FAN_LIAO_MINCHEVA,
    extras={"covariance": "covariance", "noise_covariance": "covariance"},
    square=7,
    slow=declare.Size(n=5000),
    evidence=Evidence(authors=["POET"]),
    use="For the covariance of many series with sparsely correlated noise. Raise c if it is not positive definite. "
    'Under preprocess: demean it is the authors\' package POET with C = 0.5, soft thresholds and matrix = "vad". '
    "Left to itself, that package thresholds correlations and finds its constant from the data.",
)
def poet(
    x: Floats, *, r: declare.Count, c: Annotated[float, Param("multiplies the threshold", least=0)] = 0.5
) -> Estimate:
    """PCA's LL' plus its residuals' covariances, each moved toward zero by c theta_ij (1/sqrt n + sqrt(ln n / T)).

    theta_ij is the standard deviation of the products of two series' residuals. With r = 0 the term 1/sqrt n goes.
    """
    T, n = x.shape
    require_components(x, r)
    factors, loadings = factors_and_loadings(x, r)
    unit = np.abs(x).max() or 1.0  # fourth powers stay in range
    e = (x - factors @ loadings.T) / unit
    s, squares = e.T @ e / T, e**2
    theta = np.sqrt(np.maximum(squares.T @ squares - T * s**2, 0) / (T - 1))
    threshold = c * theta * ((r > 0) / np.sqrt(n) + np.sqrt(np.log(n) / T))
    np.fill_diagonal(threshold, 0)
    noise = (s - np.clip(s, -threshold, threshold)) * unit**2
    extras = {"covariance": loadings @ loadings.T + noise, "noise_covariance": noise}
    return Estimate(factors=factors, loadings=loadings, flags=_flags(noise), extras=extras)


@declare.fit(
    family="covariance",
    preprocess="demean",
    extras={"covariance": "covariance"},
    square=3,
    slow=declare.Size(n=5000),
    evidence=FORMULA_ALONE,
    use="The baseline for covariance_loss. It is singular unless T is above n.",
)
def sample_covariance(x: Floats) -> Estimate:
    """X'X / T of the preprocessed panel, with no factors."""
    T, n = x.shape
    return Estimate(factors=np.zeros((T, 0)), loadings=np.zeros((n, 0)), extras={"covariance": x.T @ x / T})
