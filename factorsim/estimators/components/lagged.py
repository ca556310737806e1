"""Loadings from the lagged matrix M: Lam, Yao and Bathia (2011), and Gao and Tsay, Section 2.2."""

from functools import partial
from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import EstimationError, require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.serial import K0
from factorsim.estimators.sample import Rule, Sample
from factorsim.linalg import Eigen, orthonormal_basis, smallest_singular_value
from factorsim.params import Param
from factorsim.sources import GAO_TSAY, Evidence, Source

LAM_YAO_BATHIA = Source("Lam, Yao and Bathia", 2011, "Biometrika")


@declare.fit(
    family="lagged moments",
    source=LAM_YAO_BATHIA,
    evidence=Evidence(printed=["gao_table3"]),
    use="For persistent factors under white noise; useless where factors are independent over time.",
)
def lagged_pca(data: Sample, *, r: Rule, k0: K0 = 2) -> Estimates:
    """Lam-Yao-Bathia: project on the leading eigenvectors of M."""
    rule = r(data)
    count = rule.need("count")
    loadings = data.lagged(k0).vectors(int(count.max()))
    return data.fit(count, data.stack.times(loadings), loadings, rule.flags)


def _noise_directions(eigen: Eigen, K: int | str, T: int, r: int) -> int:
    """K_hat; 'upper' and 'lower' are the two ends of Gao and Tsay's Remark 5."""
    n = eigen.size
    if isinstance(K, int):
        if n - r < K:
            raise EstimationError(f"K = {K} leaves no room for {r} factors among n = {n} series")
        return K
    upper = int(min(np.sqrt(n), np.sqrt(T), n - r, 10))
    if K == "upper" or upper == 0:
        return upper
    values = np.maximum(eigen.values(upper + 1)[0], 1e-300)
    return 1 + int(np.argmin(values[1:] / values[:-1]))


def _factor_weights(a: Floats, eigen: Eigen, K: int | str, T: int) -> Floats:
    """B2 (A1' B2)^-1, which turns y_t into the factors."""
    n, r = a.shape
    if K == "all":
        b2 = eigen.full[1][0, :, n - r :]
    else:
        v = eigen.vectors(_noise_directions(eigen, K, T, r))[0]
        b2 = orthonormal_basis(a - v @ (v.T @ a))
    if smallest_singular_value(a.T @ b2) < 1e-8:
        raise EstimationError("B2'A1 is singular: a factor's direction lies among those taken for noise")
    return b2 @ np.linalg.inv(a.T @ b2)


@declare.fit(
    family="lagged moments",
    source=GAO_TSAY,
    evidence=Evidence(missed=["gao_table3"]),
    use="As lagged_pca, where a few directions of the noise are large.",
)
def projected_pca(
    data: Sample,
    *,
    r: Rule,
    k0: K0 = 2,
    K: Annotated[
        int | Literal["upper", "lower", "all"],
        Param("noise directions to remove: a number, an end of Remark 5's range, or all n - r (small n)", least=0),
    ] = "upper",
) -> Estimates:
    """Gao-Tsay: factors (B2'A1)^-1 B2' y, with B2 clear of the leading eigenvectors of S(0) B1 B1' S(0)."""
    require(isinstance(K, str) or data.n > K, f"K = {K} leaves no room for a factor among n = {data.n} series")
    rule = r(data)
    count = rule.need("count")
    k = int(count.max())
    if isinstance(K, int) and rule.given:
        require(k + K <= data.n, f"K = {K} leaves no room for {k} factors among n = {data.n} series; lower K")
    lagged = data.lagged(k0)
    loadings = lagged.vectors(k)

    def projected(b: int) -> Eigen:
        a = loadings[b, :, : count[b]]
        root = lagged.covariance[b] - (lagged.covariance[b] @ a) @ a.T
        return Eigen((root @ root.T)[None], direct=True)

    weights = np.zeros_like(loadings)
    for b in np.flatnonzero(count).tolist():
        eigen = data.memo(("projected", k0, b, count[b]), partial(projected, b))
        weights[b, :, : count[b]] = _factor_weights(loadings[b, :, : count[b]], eigen, K, data.T)
    return data.fit(count, data.stack.times(weights), loadings, rule.flags)
