"""Hallin and Liska (2007): the number of dynamic factors, with a tuned penalty."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats, Ints
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.flags import check_units, rescaled
from factorsim.estimators.number.search import RMax, upper_limit
from factorsim.estimators.number.stability import nested, paths, penalty_terms, second_stable_interval
from factorsim.estimators.sample import Sample
from factorsim.linalg.dynamic import dynamic_eigenvalues, dynamic_trace
from factorsim.linalg.dynamic_bounds import bounds_pay, dynamic_bounds
from factorsim.params import Param
from factorsim.sources import CANER_TABLES, Evidence, Source

HALLIN_LISKA = Source("Hallin and Liska", 2007, "Journal of the American Statistical Association")

SMALL = "small panel: the count can collapse towards 0"
FLOOR = 1e-6  # of the trace: the eigenvalues come from single precision


def _next_needed(fewest: Ints, most: Ints, r_max: int) -> int | None:
    """A subsample whose exact values could change the answer, given the range of each (c, subsample) count."""
    low, high = fewest.max(1), np.minimum(most.min(1), r_max - 1)  # the counts on which they may agree at each c
    in_doubt = fewest < most
    rivals = np.flatnonzero(low <= high)
    sure = rivals[~in_doubt[rivals].any(1)]
    if len(sure):
        # An earlier agreement matters only if it can be on another count. Counts fall with c, so that is a higher one.
        rivals = rivals[high[rivals] > high[sure[0]]]
    elif not len(rivals):  # they never agree, so the answer turns on every count
        rivals = np.flatnonzero(in_doubt.any(1))
    return int(in_doubt[rivals[0]].argmax()) if len(rivals) else None


def settle(lower: Floats, upper: Floats, counts: Callable[[Floats], Ints], exact: Callable[[int], Floats]) -> Floats:
    """(subsamples, r_max) values that give the same answer as the exact ones, which lie between the bounds.

    Raising an eigenvalue never lowers a subsample's count at any c. So the counts from the two bounds enclose the
    exact ones, and often that is enough to tell on which count the subsamples first agree.
    `counts` turns such values into each subsample's count at each c, and `exact(j)` computes subsample j's.
    """
    lower, upper = lower.copy(), upper.copy()
    while (j := _next_needed(counts(lower), counts(upper), lower.shape[1])) is not None:
        lower[j] = upper[j] = exact(j)
    return lower


def penalty(T: int, n: int, M: int) -> float:
    return (1 / M**2 + np.sqrt(M / T) + 1 / n) * np.log(min(n, M**2, np.sqrt(T / M)))


@declare.rule(
    "shocks",
    slow=declare.Size(n=500),
    family="shocks",
    source=HALLIN_LISKA,
    depends_on=("units", "order"),
    evidence=Evidence(missed=CANER_TABLES),
    use="Where loadings have lags. In a small panel the count collapses towards 0, which is flagged. The units matter "
    "only with `log: false`.",
)
def hallin_liska(
    data: Sample,
    *,
    r_max: RMax = 8,
    log: Annotated[bool, Param("their IC_2, on the logarithm of the fit; false is IC_1")] = True,
    window: Annotated[float, Param("the Bartlett window has M = window x sqrt(T) lags", above=0, most=2)] = 0.75,
    step: Annotated[float, Param("c runs over 300 multiples of this", above=0)] = 0.01,
) -> Estimates:
    """Hallin-Liska: the number of dynamic factors, from the eigenvalues of the spectral density.

    The fit is the mean of the eigenvalues after the k-th, averaged over frequencies. The penalty is
    (1/M^2 + sqrt(M/T) + 1/n) ln min(n, M^2, sqrt(T/M)). Four subsamples drop 30, 20, 10 and 0 series and
    periods (fewer in a small panel). These settings and the defaults are those of HLcrit.m, the program of
    Avarucci, Cavicchioli, Forni and Zaffaroni.
    """
    tuned = partial(_tuned, limit=upper_limit(data, r_max), log=log, window=window, step=step)
    found = tuned(data)
    return found if log else check_units(data, found, lambda unit: tuned(rescaled(data, unit)))


def _tuned(data: Sample, limit: int, log: bool, window: float, step: float) -> Estimates:
    drop = max(1, min(10, data.n // 5, data.T // 5, (data.rank - limit - 2) // 3))
    sizes = [(data.T - j * drop, data.n - j * drop) for j in (3, 2, 1, 0)]
    lags = [int(window * np.sqrt(max(T, 0))) for T, _ in sizes]
    require(2 <= lags[0] < sizes[0][0], f"T = {data.T} is too short for a lag window of {window} sqrt(T)")
    require(sizes[0][1] > 0, f"n = {data.n} leaves the smallest subsample no series; use a larger panel")
    penalties = np.array([penalty(T, n, M) for (T, n), M in zip(sizes, lags)])
    terms = penalty_terms(step * np.arange(1, 301), penalties, limit)
    parts = [part.z - part.z.mean(1, keepdims=True) for part in nested(data, sizes, limit)]
    traces = np.array([[[dynamic_trace(part[b])] for part in parts] for b in range(data.size)])

    @cache
    def exact(b: int, j: int) -> Floats:
        return dynamic_eigenvalues(parts[j][b], lags[j], limit)[0]

    def fit(b: int, values: Floats) -> Floats:
        tails = traces[b] - np.cumsum(np.insert(values, 0, 0, 1), 1)
        means = np.maximum(tails, FLOOR * traces[b] + 1e-300) / [[n] for _, n in sizes]
        return np.log(means) if log else means

    def exact_fit(b: int) -> Floats:
        return fit(b, np.array([exact(b, j) for j in range(len(parts))]))

    def bounded_fit(b: int) -> Floats:
        lower, upper = np.stack([dynamic_bounds(part[b], M, limit) for part, M in zip(parts, lags)], 1)
        if (upper.sum(1, keepdims=True) >= (1 - FLOOR) * traces[b]).any():  # at the floor, counts are not monotone
            return exact_fit(b)
        return fit(b, settle(lower, upper, lambda values: paths(fit(b, values), terms), partial(exact, b)))

    def choose(fit_of: Callable[[int], Floats]) -> Estimates:
        return second_stable_interval(data, np.stack([fit_of(b) for b in range(data.size)]), terms)

    found = choose(bounded_fit if bounds_pay(data.T, data.n, lags[-1], limit) and not data.direct else exact_fit)
    small = np.full(data.size, log and (data.T < 100 or data.n < 50 or data.n * data.T < 10_000))
    criterion = cache(lambda: choose(exact_fit).need("criterion")())
    return replace(found, criterion=criterion, flags={**found.flags, SMALL: small})
