"""Standard errors and intervals for the common component of PCA: Bai (2003)."""

from typing import Annotated

import numpy as np
import scipy

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.components.pca import principal_components
from factorsim.estimators.components.regressions import weighted_grams
from factorsim.estimators.estimate import Estimates, judging_counts
from factorsim.estimators.sample import Rule, Sample
from factorsim.linalg import orthonormal_basis
from factorsim.params import Param
from factorsim.sources import BAI_2003, Evidence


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


def _standard_errors(x: Floats, factors: Floats, loadings: Floats, lags: int, mean: bool) -> Floats:
    e, w = x - factors @ loadings.T, orthonormal_basis(loadings)
    from_factors = _quadratic_forms(w, weighted_grams(w, e**2))  # P = WW' is never formed
    regressors = np.column_stack([factors, np.ones(len(x))]) if mean else factors
    from_loadings = _quadratic_forms(regressors, _long_run_covariances(regressors, e, lags)).T / len(x)
    return np.sqrt(np.maximum(from_factors + from_loadings, 0))


@declare.fit(
    version=2,
    family="intervals",
    source=BAI_2003,
    extras={"se": "spread", "lower": "level", "upper": "level"},
    evidence=Evidence(authors=["fbi"], note="They agree at one lag; the package weighs further lags differently."),
    use="It presumes the right r, and noise that is uncorrelated across series. lags = 1 rests on a program "
    "rather than on the paper, and the term for the means is factorsim's own.",
)
def common_se(
    data: Sample,
    *,
    r: Rule,
    lags: Annotated[int, Param("Newey-West lags for the noise's serial correlation", least=0)] = 1,
    level: Annotated[float, Param("the intervals' nominal coverage", above=0, below=1)] = 0.95,
    mean: Annotated[
        bool | None, Param("add the error of the series' means; by default, unless preprocess is none")
    ] = None,
) -> Estimates:
    """PCA with intervals C_ti +- 1.96 se_ti, where se_ti^2 = sum_j P_ij^2 e_tj^2 + F_t' Phi_i F_t / T.

    P projects on the loadings, and Phi_i is the long-run covariance of F_t e_ti. Where the panel is demeaned, the
    common component holds the sample means, so a constant joins F in the second term. Under preprocess: none, or
    with mean: false, the formula is Bai's.
    """
    require(lags < data.T, f"lags = {lags} needs more than T = {data.T} periods")
    rule = r(data)
    count = rule.need("count")
    k, mean = int(count.max()), data.preprocess != "none" if mean is None else mean
    with judging_counts(rule):
        require(k < data.rank, f"r = {k} factors leave no noise in a panel with T = {data.T}, n = {data.n}; lower r")
    factors, loadings = principal_components(data, k)
    kept = [(factors[b, :, : count[b]], loadings[b, :, : count[b]]) for b in range(data.size)]
    se = np.stack([_standard_errors(x, *fit, lags, mean) for x, fit in zip(data.z, kept)])
    common, half = np.stack([left @ right.T for left, right in kept]), critical_value(level) * se
    return data.fit(count, factors, loadings, rule.flags, se=se, lower=common - half, upper=common + half)
