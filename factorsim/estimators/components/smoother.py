"""The Kalman smoother of a dynamic factor model, for any pattern of gaps."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from factorsim.arrays import Floats
from factorsim.estimators.components.regressions import weighted_grams

Steps = list[Floats]  # the parts of a recursion's steps, each stacked over the periods


class Model(NamedTuple):
    """x_t = L f_t + N(0, diag psi) and s_t = A s_(t-1) + N(0, Q), where the state s_t is f_t above its lags."""

    loadings: Floats
    noise: Floats
    transition: Floats
    shocks: Floats
    first_mean: Floats
    first_variance: Floats


class Smoothed(NamedTuple):
    """The states given all periods. Row t of `lagged` is cov(s_(t+1), s_t)."""

    means: Floats
    variances: Floats
    lagged: Floats
    log_likelihood: float


def _running(steps: Steps, joined: Callable[[Steps, Steps], Steps]) -> Steps:
    """Each step of a recursion joined to all before it.

    Neighbours are joined in pairs, and the pairs likewise, so T periods take 2 log2(T) operations on stacks.
    """
    if len(steps[0]) == 1:
        return steps
    pairs = _running(joined([part[:-1:2] for part in steps], [part[1::2] for part in steps]), joined)
    rest = joined([part[: (len(steps[0]) - 1) // 2] for part in pairs], [part[2::2] for part in steps])
    totals = [part.copy() for part in steps]
    for total, odd, even in zip(totals, pairs, rest):
        total[1::2], total[2::2] = odd, even
    return totals


def _riccati(first: Steps, second: Steps) -> Steps:
    """Two steps P -> A (I + P H)^-1 P A' + Q, each given as A, Q and H, make one of the same form."""
    (a1, q1, h1), (a2, q2, h2) = first, second
    left = np.linalg.inv(np.eye(a1.shape[1]) + q1 @ h2)
    carried = a2 @ left
    return [carried @ a1, carried @ q1 @ a2.mT + q2, a1.mT @ h2 @ left @ a1 + h1]


def _linear(first: Steps, second: Steps) -> Steps:
    """So do two steps v -> A v + b, given as A and b."""
    (a1, b1), (a2, b2) = first, second
    return [a2 @ a1, a2 @ b1 + b2]


def _quadratic(first: Steps, second: Steps) -> Steps:
    """And two steps V -> A V A' + B."""
    (a1, b1), (a2, b2) = first, second
    return [a2 @ a1, a2 @ b1 @ a2.mT + b2]


def _from(start: Floats, joined: Callable[[Steps, Steps], Steps], *steps: Floats) -> Floats:
    """The start, and what each step in turn makes of it. The start is a step whose second part is all there is."""
    heads: Steps = [np.zeros(part.shape[1:]) for part in steps]
    heads[1] = start
    return _running([np.concatenate([head[None], part]) for head, part in zip(heads, steps)], joined)[1]


def smooth(x: Floats, model: Model) -> Smoothed:
    """Filter forward, then smooth backward by de Jong's recursion, which allows a singular Q.

    A period enters through y_t = L' psi^-1 x_t and H_t = L' psi^-1 L over its observed series, so no matrix is
    larger than the state, and a period without values only passes the prediction on.
    """
    a, T, r = model.transition, len(x), model.loadings.shape[1]
    observed, size = ~np.isnan(x), len(a)
    values, weights = np.where(observed, x, 0), observed / model.noise
    y, h = np.zeros((T, size, 1)), np.zeros((T, size, size))
    y[:, :r, 0], h[:, :r, :r] = (weights * values) @ model.loadings, weighted_grams(model.loadings, weights)

    # The state's variance and mean, before and after period t is seen.
    before = _from(model.first_variance, _riccati, *np.broadcast_arrays(a, model.shocks, h[:-1]))
    left = np.linalg.inv(np.eye(size) + before @ h)  # what the period leaves of a prediction's error
    after, carried = left @ before, a @ left[:-1]
    predicted = _from(model.first_mean[:, None], _linear, carried, a @ after[:-1] @ y[:-1])
    filtered = left @ predicted + after @ y

    # The slope and the curvature of period t's log-likelihood in the predicted state.
    slope, curvature = left.mT @ (y - h @ predicted), h @ left
    squares = np.vdot(weights, (values - filtered[:, :r, 0] @ model.loadings.T) ** 2) + np.vdot(slope, before @ slope)
    log_determinant = observed.sum(0) @ np.log(2 * np.pi * model.noise) - np.linalg.slogdet(left)[1].sum()

    # The same for all the periods after t.
    slope = _from(slope[-1], _linear, carried.mT[:0:-1], slope[-2:0:-1])[::-1]
    curvature = _from(curvature[-1], _quadratic, carried.mT[:0:-1], curvature[-2:0:-1])[::-1]
    onward = a @ after[:-1]
    filtered[:-1] += onward.mT @ slope
    after[:-1] -= onward.mT @ curvature @ onward
    lagged = onward - before[1:] @ curvature @ onward
    return Smoothed(filtered[..., 0], after, lagged, -float(log_determinant + squares) / 2)
