"""A large covariance matrix as principal components plus thresholded residuals: Fan, Liao and Mincheva."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.estimators.components.projection import factors_and_loadings, require_components
from factorsim.estimators.estimate import Estimate
from factorsim.params import Param
from factorsim.sources import Evidence, Source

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
    'c = 0.5 is the default of the authors\' package, POET, and the threshold is its matrix = "vad".',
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
