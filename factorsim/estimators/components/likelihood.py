"""Quasi-maximum likelihood with a diagonal noise covariance: Bai and Li."""

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import Unusable, require
from factorsim.estimators.components.projection import directions, factors_and_loadings, require_components, unconverged
from factorsim.estimators.estimate import Estimate
from factorsim.linalg.eigen import fix_signs
from factorsim.sources import Evidence, Source

BAI_LI = Source("Bai and Li", 2012, "Annals of Statistics")
PASSES = 5000
TOLERANCE = 1e-9  # the fall in the objective, per series
FLOOR = 1e-6  # the least share of a series' variance that is noise


def _maximise(x: Floats, loadings: Floats, v: Floats) -> tuple[Floats, Floats, bool]:
    """The loadings and noise variances by EM, and whether it converged.

    With S = X'X/T, B = psi^-1 L, A = I + L'B and K = B'SB, the objective is sum(ln psi + v/psi) + ln det A -
    tr(A^-1 K). Plain EM sets L = SB (A + K)^-1 A, and is slow to find the factors' scale.
    Estimating their covariance too gives L = SB (A + K)^-1/2, which reaches the same optimum in far fewer passes.
    """
    (T, n), identity = x.shape, np.eye(loadings.shape[1])
    floor, previous, s = FLOOR * v, np.inf, None
    for done in range(PASSES):
        if done == 20 and n <= T:  # a slow fit repays forming S
            s = x.T @ x / T
        psi = np.maximum(v - np.einsum("ik,ik->i", loadings, loadings), floor)
        b = loadings.T / psi  # b and sb are transposed, since BLAS is faster with the thin matrix first
        sb = (b @ x.T) @ x / T if s is None else b @ s
        a, k = identity + b @ loadings, b @ sb.T
        root_a, root_sum = np.linalg.inv(np.linalg.cholesky(np.array([a, a + k])))
        objective = (np.log(psi) + v / psi).sum() - 2 * np.log(root_a.diagonal()).sum() - np.vdot(root_a @ k, root_a)
        if previous - objective < TOLERANCE * n:
            return loadings, psi, True
        loadings, previous = (root_sum @ sb).T, objective
    return loadings, psi, False


@declare.fit(
    family="likelihood",
    source=BAI_LI,
    extras={"noise_variance": "variance"},
    evidence=Evidence(others=["cate", "scikit-learn"]),
    use="Where the series' noise variances differ. Near-duplicate series drive theirs to the floor. The floor "
    "(1e-6 of a series' variance) and the stopping rule are factorsim's own. It is static: Doz, Giannone and "
    "Reichlin's estimator is dynamic_qml.",
)
def qml(x: Floats, *, r: declare.Count) -> Estimate:
    """Minimise ln det Sigma + tr(Sigma^-1 X'X/T) over Sigma = LL' + diag(psi), by EM from PCA.

    L' psi^-1 L is diagonal, and the factors are the GLS ones, X psi^-1 L (L' psi^-1 L)^-1, which are not shrunken.
    """
    T, n = x.shape
    require_components(x, r)
    require(r < T, f"r = {r} factors leave no noise in T = {T} periods; lower r")
    require(n + r <= (n - r) ** 2, f"the covariance of n = {n} series does not identify r = {r} factors; lower r")
    v = np.einsum("ti,ti->i", x, x) / T
    flat = np.flatnonzero((np.ptp(x, axis=0) == 0) | (v == 0))
    if len(flat):
        raise Unusable("series", [flat[0]], "does not vary, so it has no noise variance to estimate; drop it")
    start = x.T @ factors_and_loadings(x, r)[0] / T  # an eigenvector's rounding would swamp a very small series
    loadings, psi, converged = _maximise(x, start, v)
    if r:
        loadings = fix_signs(loadings @ directions(loadings / np.sqrt(psi)[:, None], r))
    b = loadings / psi[:, None]
    flags = [] if converged else unconverged(PASSES)
    if (psi <= FLOOR * v).any():
        flags.append("a noise variance is at its floor")
    factors = x @ b / np.sum(loadings * b, 0)
    return Estimate(factors=factors, loadings=loadings, flags=flags, extras={"noise_variance": psi})
