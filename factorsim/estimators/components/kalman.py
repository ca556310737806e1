"""Principal components, then a Kalman smoother: Doz, Giannone and Reichlin's two-step."""

from typing import Annotated

import numpy as np
import scipy

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import EstimationError, require
from factorsim.estimators.companion import require_stable
from factorsim.estimators.components.projection import factors_and_loadings, require_components
from factorsim.estimators.estimate import Estimate
from factorsim.params import Param
from factorsim.sources import Evidence, Source

DOZ_GIANNONE_REICHLIN = Source("Doz, Giannone and Reichlin", 2011, "Journal of Econometrics")
FLOOR = 1e-10  # the least share of a series' mean square that is noise


def _companion(f: Floats, p: int) -> tuple[Floats, Floats]:
    """A and Q of the state s_t = A s_(t-1) + shock(Q), from a VAR(p) without an intercept."""
    T, r = f.shape
    lags = np.hstack([f[p - j : T - j] for j in range(1, p + 1)])
    coefficients, _, rank, _ = np.linalg.lstsq(lags, f[p:], rcond=1e-5)
    if rank < r * p:
        raise EstimationError("the factors' lags are collinear, so their VAR has no unique fit; lower r or p")
    a, q = np.eye(r * p, k=-r), np.zeros((r * p, r * p))
    a[:r] = coefficients.T
    q[:r, :r] = np.cov(f[p:] - lags @ a[:r].T, rowvar=False)
    require_stable(a)
    return a, q


def _smoothed(y: Floats, h: Floats, a: Floats, q: Floats) -> Floats:
    """E(s_t | all periods). A period's data enter through y_t = L'R^-1 x_t and H = L'R^-1 L, padded to the state."""
    T, size = y.shape
    predicted, filtered = np.zeros((T + 1, size)), np.empty((T, size))
    before, after = np.empty((T + 1, size, size)), np.empty((T, size, size))  # their covariances
    before[0], identity = scipy.linalg.solve_discrete_lyapunov(a, q), np.eye(size)
    for t in range(T):
        after[t] = np.linalg.solve(identity + before[t] @ h, before[t])
        filtered[t] = predicted[t] + after[t] @ (y[t] - h @ predicted[t])
        predicted[t + 1], before[t + 1] = a @ filtered[t], a @ after[t] @ a.T + q
    gains, smooth = after @ a.T @ np.linalg.inv(before[1:]), filtered
    for t in reversed(range(T - 1)):
        smooth[t] += gains[t] @ (smooth[t + 1] - predicted[t + 1])
    return smooth


@declare.fit(
    family="likelihood",
    source=DOZ_GIANNONE_REICHLIN,
    preprocess="standardize",
    evidence=Evidence(others=["dfms", "statsmodels"]),
    use="For persistent factors in few or noisy series. The start, at mean zero and the stationary covariance, and "
    "p = 1 follow programs rather than the paper.",
)
def two_step(
    x: Floats, *, r: declare.Count, p: Annotated[int, Param("lags of the factors' VAR", least=1)] = 1
) -> Estimate:
    """Kalman-smoothed factors, under PCA's loadings and residual variances and a VAR(p) of its factors."""
    T, n = x.shape
    require_components(x, r)
    require(r < n, f"r = {r} factors leave no noise in n = {n} series; lower r")
    least = r * (p + 1) + p + 1
    require(least <= T or not r, f"a VAR({p}) of {r} factors needs {least} periods, not T = {T}; lower r or p")
    f, loadings = factors_and_loadings(x, r)  # of unit variance, so that the state is well scaled
    if not r:
        return Estimate(factors=f, loadings=loadings)
    squares = np.mean(x**2, axis=0)
    noise = np.maximum(np.var(x - f @ loadings.T, axis=0, ddof=1), FLOOR * np.maximum(squares, FLOOR * squares.mean()))
    state = np.pad(loadings, ((0, 0), (0, r * (p - 1))))
    weighted = state / noise[:, None]
    smooth = _smoothed(x @ weighted, state.T @ weighted, *_companion(f, p))
    sizes = np.sqrt(np.mean(loadings**2, axis=0))
    return Estimate(factors=smooth[:, :r] * sizes, loadings=loadings / sizes)
