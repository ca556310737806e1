"""Doz, Giannone and Reichlin's two fits of a dynamic factor model: one Kalman smoothing, and EM from there."""

from typing import Annotated

import numpy as np
import scipy

from factorsim import declare
from factorsim.arrays import Bools, Floats
from factorsim.dgps.persistent import DOZ_2012
from factorsim.errors import EstimationError, Unusable, require
from factorsim.estimators.companion import is_stable, require_stable
from factorsim.estimators.components.projection import factors_and_loadings, require_components, unconverged
from factorsim.estimators.components.smoother import Model, Smoothed, smooth
from factorsim.estimators.estimate import Estimate
from factorsim.params import Param
from factorsim.sources import Evidence, Source

DOZ_2011 = Source("Doz, Giannone and Reichlin", 2011, "Journal of Econometrics")
FLOOR = 1e-10  # the least share of a series' mean square that is noise in the two-step
EM_FLOOR = 1e-7  # and in EM, as in the authors' program
PASSES = 2000
REFILLS = 2  # more help a wide panel a little, and overfit a narrow one
Lags = Annotated[int, Param("lags of the factors' VAR", least=1)]


def _fewest_equations(r: int, p: int) -> int:
    """Those that leave a VAR's shocks a covariance of full rank."""
    return r * (p + 1) + 1


def _require_room(x: Floats, r: int, p: int) -> None:
    T, n = x.shape
    require_components(x, r)
    require(r < n, f"r = {r} factors leave no noise in n = {n} series; lower r")
    least = _fewest_equations(r, p) + p
    require(least <= T or not r, f"a VAR({p}) of {r} factors needs {least} periods, not T = {T}; lower r or p")


def _in_state(top: Floats, shocks: Floats) -> tuple[Floats, Floats]:
    """A and Q of the state, from the VAR's r x rp coefficients and its shocks' covariance."""
    r, size = top.shape
    a, q = np.eye(size, k=-r), np.zeros((size, size))
    a[:r], q[:r, :r] = top, shocks
    return a, q


def _var(f: Floats, p: int, seen: Bools) -> tuple[Floats, Floats]:
    """A VAR(p) without an intercept, over the periods that are seen together with their lags."""
    r = f.shape[1]
    periods = p + np.flatnonzero(np.lib.stride_tricks.sliding_window_view(seen, p + 1).all(1))
    if len(periods) < _fewest_equations(r, p):
        raise EstimationError(
            f"a VAR({p}) of {r} factors needs {_fewest_equations(r, p)} runs of {p + 1} successive periods with "
            f"values, and the gaps leave {len(periods)}; lower r or p, or drop the empty periods"
        )
    lags = np.hstack([f[periods - j] for j in range(1, p + 1)])
    coefficients, _, rank, _ = np.linalg.lstsq(lags, f[periods], rcond=1e-5)
    if rank < r * p:
        raise EstimationError("the factors' lags are collinear, so their VAR has no unique fit; lower r or p")
    return _in_state(coefficients.T, np.cov(f[periods] - lags @ coefficients, rowvar=False))


def _first_step(x: Floats, r: int, p: int) -> Model:
    """The model of PCA's loadings, residual variances and factors. Gaps start at zero and are refilled from the fit."""
    gaps = np.isnan(x)
    f, loadings = factors_and_loadings(np.where(gaps, 0, x), r)  # of unit variance, so that the state is well scaled
    for _ in range(REFILLS if gaps.any() else 0):
        f, loadings = factors_and_loadings(np.where(gaps, f @ loadings.T, x), r)
    squares = np.nanmean(x**2, axis=0)
    floor = FLOOR * np.maximum(squares, FLOOR * squares.mean())
    noise = np.maximum(np.nanvar(x - f @ loadings.T, axis=0, ddof=1), floor)
    a, q = _var(f, p, np.sum(~gaps, axis=1) > 0)
    variance = scipy.linalg.solve_discrete_lyapunov(a, q) if is_stable(a) else np.eye(r * p)
    return Model(loadings, noise, a, q, np.zeros(r * p), variance)


def _without_factors(x: Floats, **extras: Floats) -> Estimate:
    return Estimate(factors=np.zeros((len(x), 0)), loadings=np.zeros((x.shape[1], 0)), extras=extras)


@declare.fit(
    family="likelihood",
    source=DOZ_2011,
    gaps=True,
    dynamic=True,
    preprocess="standardize",
    evidence=Evidence(others=["dfms", "statsmodels"]),
    use="For persistent factors in few or noisy series. The start, at mean zero and the stationary covariance, and "
    "p = 1 follow programs rather than the paper. With gaps, the first step is factorsim's own: PCA with zeros in "
    "them, refilled twice.",
)
def two_step(x: Floats, *, r: declare.Count, p: Lags = 1) -> Estimate:
    """Kalman-smoothed factors, under PCA's loadings and residual variances and a VAR(p) of its factors."""
    _require_room(x, r, p)
    if not r:
        return _without_factors(x)
    model = _first_step(x, r, p)
    require_stable(model.transition)
    sizes = np.sqrt(np.mean(model.loadings**2, axis=0))
    return Estimate(factors=smooth(x, model).means[:, :r] * sizes, loadings=model.loadings / sizes)


def _maximised(x: Floats, model: Model, states: Smoothed, floor: Floats) -> Model:
    """The M-step. A series' regression runs over its observed periods, and a gap keeps the old noise variance."""
    (T, n), r, s = x.shape, model.loadings.shape[1], states.means
    observed = ~np.isnan(x)
    values = np.where(observed, x, 0)
    moments = states.variances + s[:, :, None] * s[:, None, :]

    grams = (observed.T @ moments[:, :r, :r].reshape(T, r * r)).reshape(n, r, r)
    cross = values.T @ s[:, :r]
    loadings = np.linalg.solve(grams, cross[..., None])[..., 0]
    unexplained = np.einsum("ti,ti->i", values, values) - np.einsum("ik,ik->i", loadings, cross)
    noise = np.maximum((unexplained + (T - observed.sum(0)) * model.noise) / T, floor)

    lagged = (s[1:].T @ s[:-1] + states.lagged.sum(0))[:r]
    top = np.linalg.solve(moments[:-1].sum(0), lagged.T).T
    shocks = (moments[1:, :r, :r].sum(0) - top @ lagged.T) / (T - 1)
    return Model(loadings, noise, *_in_state(top, shocks), s[0], states.variances[0])


def _em(x: Floats, model: Model, variances: Floats, tol: float) -> tuple[Model, int, bool]:
    """The last model, the passes made, and whether the likelihood settled."""
    # The rule is relative, so it reads the likelihood of the series scaled to variance 1, whatever their units.
    units = np.sum(~np.isnan(x), axis=0) @ np.log(variances) / 2
    previous = -np.inf
    for passes in range(1, PASSES + 1):
        states = smooth(x, model)
        model, reached = _maximised(x, model, states, EM_FLOOR * variances), states.log_likelihood + units
        if abs(reached - previous) < tol * (abs(reached) + abs(previous)) / 2:
            return model, passes, True
        previous = reached
    return model, PASSES, False


@declare.fit(
    family="likelihood",
    source=DOZ_2012,
    gaps=True,
    dynamic=True,
    preprocess="standardize",
    extras={"noise_variance": "variance"},
    evidence=Evidence(
        others=["statsmodels"],
        note="On its authors' design it also has the mean accuracy and passes of their algorithm.",
    ),
    use="For persistent factors in few or noisy series, with any pattern of gaps. The stopping rule, the 2,000 "
    "passes and the floor (1e-7 of a series' variance) are those of the authors' program. The rule stops short of "
    "the maximum, so lower tol to compare likelihoods.",
)
def dynamic_qml(
    x: Floats,
    *,
    r: declare.Count,
    p: Lags = 1,
    tol: Annotated[float, Param("stop when the log-likelihood moves by less than this share", above=0, below=1)] = 1e-4,
) -> Estimate:
    """Maximise the likelihood of x_t = L f_t + N(0, diag psi), where f_t is a VAR(p), by EM from the two-step.

    The factors are the smoothed ones, and the first state's mean and variance are estimated too. Gaps are treated as
    by Banbura and Modugno (2014): the filter and each series' regression use what is observed.
    """
    _require_room(x, r, p)
    flat = np.flatnonzero(np.nanmax(x, axis=0) == np.nanmin(x, axis=0))
    if len(flat):
        raise Unusable("series", [flat[0]], "does not vary, so it has no noise variance to estimate; drop it")
    if not r:
        return _without_factors(x, noise_variance=np.nanmean(x**2, axis=0))
    variances = np.nanvar(x, axis=0, ddof=1)
    model, passes, converged = _em(x, _first_step(x, r, p), variances, tol)
    states = smooth(x, model)
    flags = [] if converged else unconverged(PASSES)
    if (model.noise <= EM_FLOOR * variances).any():
        flags.append("a noise variance is at its floor")
    if not is_stable(model.transition):
        flags.append("the factors' VAR is unstable")
    extras = {
        "noise_variance": model.noise,
        "transition": model.transition[:r],
        "shock_covariance": model.shocks[:r, :r],
        "log_likelihood": states.log_likelihood,
        "passes": passes,
    }
    return Estimate(factors=states.means[:, :r], loadings=model.loadings, flags=flags, extras=extras)
