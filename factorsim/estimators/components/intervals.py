"""Standard errors and intervals for the common component of PCA: Bai (2003)."""

from typing import Annotated

import numpy as np
import scipy

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.components.projection import factors_and_loadings, require_components
from factorsim.estimators.components.regressions import weighted_grams
from factorsim.estimators.estimate import Estimate
from factorsim.params import Param
from factorsim.sources import BAI_2003


def critical_value(level: float) -> float:
    """The two-sided normal one as tables print it, such as 1.96."""
    return round(float(scipy.special.ndtri((1 + level) / 2)), 3)


def _quadratic_forms(vectors: Floats, matrices: Floats) -> Floats:
    """Entry (a, b) is vectors[b]' matrices[a] vectors[b]."""
    r = vectors.shape[1]
    products = (vectors[:, :, None] * vectors[:, None, :]).reshape(len(vectors), r * r)
    return matrices.reshape(len(matrices), r * r) @ products.T


def _long_run_covariances(factors: Floats, e: Floats, lags: int) -> Floats:
    """(n, r, r): Newey and West's for each series' F_t e_ti, up to an antisymmetric part that no form sees."""
    (T, r), n = factors.shape, e.shape[1]
    phi = weighted_grams(factors, e.T**2)
    for j in range(1, lags + 1):
        products = (factors[j:, :, None] * factors[:-j, None, :]).reshape(T - j, r * r)
        phi += 2 * (1 - j / (lags + 1)) * ((e[j:] * e[:-j]).T @ products).reshape(n, r, r)
    return phi / T


@declare.fit(
    family="intervals",
    source=BAI_2003,
    extras={"se": "spread", "lower": "level", "upper": "level"},
    use="It presumes the right r, and noise that is uncorrelated across series. lags = 1 rests on a program "
    "rather than on the paper.",
)
def common_se(
    x: Floats,
    *,
    r: declare.Count,
    lags: Annotated[int, Param("Newey-West lags for the noise's serial correlation", least=0)] = 1,
    level: Annotated[float, Param("the intervals' nominal coverage", above=0, below=1)] = 0.95,
    mean: Annotated[bool, Param("add the error of the series' means, which demeaning puts in the fit")] = False,
) -> Estimate:
    """PCA with intervals C_ti +- 1.96 se_ti, where se_ti^2 = sum_j P_ij^2 e_tj^2 + F_t' Phi_i F_t / T.

    P projects on the loadings, and Phi_i is the long-run covariance of F_t e_ti. `mean` adds a constant to F there.
    """
    T, n = x.shape
    require_components(x, r)
    require(r < min(T, n), f"r = {r} factors leave no noise in a panel with T = {T}, n = {n}; lower r")
    require(lags < T, f"lags = {lags} needs more than T = {T} periods")
    factors, loadings = factors_and_loadings(x, r)
    common = factors @ loadings.T
    e, w = x - common, loadings / np.linalg.norm(loadings, axis=0)
    from_factors = _quadratic_forms(w, weighted_grams(w, e**2))  # P = WW' is never formed
    regressors = np.column_stack([factors, np.ones(T)]) if mean else factors
    from_loadings = _quadratic_forms(regressors, _long_run_covariances(regressors, e, lags)).T / T
    se = np.sqrt(np.maximum(from_factors + from_loadings, 0))
    half = critical_value(level) * se
    return Estimate(
        factors=factors, loadings=loadings, extras={"se": se, "lower": common - half, "upper": common + half}
    )
