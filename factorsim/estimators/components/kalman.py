"""Principal components, then a Kalman smoother: Doz, Giannone and Reichlin's two-step."""

from typing import Annotated

import numpy as np
import scipy

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import EstimationError, require
from factorsim.estimators.components.projection import directions, projected, require_components
from factorsim.estimators.estimate import Estimate
from factorsim.linalg.indefinite import spectral_radius
from factorsim.params import Param
from factorsim.sources import Source

DOZ_GIANNONE_REICHLIN = Source("Doz, Giannone and Reichlin", 2011, "Journal of Econometrics")
FLOOR = 1e-10  # the least share of a series' mean square that is noise


def _companion(f: Floats, p: int) -> tuple[Floats, Floats]:
    """A and Q of the state s_t = A s_(t-1) + shock(Q), from a VAR(p) without an intercept."""
    T, r = f.shape
    lags = np.hstack([f[p - j : T - j] for j in range(1, p + 1)])
    scale = np.linalg.norm(lags, axis=0)  # so that the rank does not depend on the factors' sizes
    coefficients, _, rank, _ = np.linalg.lstsq(lags / np.maximum(scale, 1e-10 * scale.max() + 1e-300), f[p:], 1e-5)
    if rank < r * p:
        raise EstimationError("the factors' lags are collinear, so their VAR has no unique fit; lower r or p")
    a, q = np.eye(r * p, k=-r), np.zeros((r * p, r * p))
    a[:r] = coefficients.T / scale
    q[:r, :r] = np.cov(f[p:] - lags @ a[:r].T, rowvar=False)
    if spectral_radius(a) >= 1:
        raise EstimationError("the factors' VAR is unstable; difference or detrend the series")
    return a, q


def _smoothed(y: Floats, h: Floats, a: Floats, q: Floats) -> Floats:
    """E(s_t | all periods). A period's data enter through y_t = W'R^-1 x_t and H = W'R^-1 W, padded to the state."""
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
    w = directions(x, r)
    if not r:
        return projected(x, w)
    unit = np.sqrt(np.mean(x**2)) or 1.0
    x = x / unit
    f = x @ w
    noise = np.maximum(np.var(x - f @ w.T, axis=0, ddof=1), FLOOR * np.mean(x**2, axis=0) + FLOOR**2)
    state = np.pad(w, ((0, 0), (0, r * (p - 1))))
    weighted = state / noise[:, None]
    smooth = _smoothed(x @ weighted, state.T @ weighted, *_companion(f, p))
    return Estimate(factors=smooth[:, :r] * unit / np.sqrt(n), loadings=w * np.sqrt(n))
