"""Flags that many rules share, for a count that owes more to the panel's units, or to r_max, than to its factors."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from factorsim.arrays import Bools, Floats, Ints
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense

HIT_R_MAX = "hit r_max"
NOISELESS = "noiseless: the count is the rank"
UNITS = "the panel's units decide the count (standardise it)"
LARGE_R_MAX = "r_max is too large for the panel, so noise may be counted"
UNDERSTATED = 3 / 4  # V(r_max) is in doubt below this share of the noise variance
NEAR = 1.25  # in a small panel the largest eigenvalue of noise can pass its limit


def of_static_rule(flag: str) -> str:
    """A flag of the rule that counts the static factors, as a rule for shocks passes it on."""
    return f"static factors: {flag}"


def hit_r_max(flags: Collection[str]) -> bool:
    """Did the rule with these flags, or its rule for the static factors, stop at r_max?"""
    return HIT_R_MAX in flags or of_static_rule(HIT_R_MAX) in flags


def _flagged(found: Estimates, flag: str, raised: Bools) -> Estimates:
    return replace(found, flags={**found.flags, flag: raised | found.flags.get(flag, False)})


def rescaled(data: Sample, unit: Floats) -> Sample:
    """Each panel over its entry of the (B, 1) `unit`."""
    return data.like(Dense(data.z / unit[..., None]), data.truth)


def check_units(data: Sample, found: Estimates, recount: Callable[[Floats], Estimates]) -> Estimates:
    """Flag the counts that change when the panel is scaled to a mean square of 1.

    `recount(unit)` applies the rule to the panels over the (B, 1) `unit`.
    """
    if data.preprocess == "standardize":
        return found
    mean_square = data.spectrum.trace[:, None] / data.n
    unit = np.sqrt(np.where(mean_square > 0, mean_square, 1))
    return _flagged(found, UNITS, recount(unit).need("count") != found.need("count"))


def _noise_variance(data: Sample, count: Ints) -> Floats:
    """(B, 1): the sum of squared residuals after `count` components, over its degrees of freedom."""
    k, values = count[:, None], data.spectrum.values(max(int(count.max()), 1))
    periods, series = data.freedom
    residual = np.take_along_axis(data.spectrum.tails(values), k, 1)
    return data.T * residual / np.maximum((periods - k) * (series - k), 1)


def _ends_in_noise(data: Sample, count: Ints) -> Bools:
    """Is the last eigenvalue counted near the largest that white noise would give, or below it?"""
    values = data.spectrum.values(max(int(count.max()), 1))
    last = np.take_along_axis(values, np.maximum(count - 1, 0)[:, None], 1)
    edge = _noise_variance(data, count) * (1 + np.sqrt(data.n / data.T)) ** 2
    return (count > 0) & (last < NEAR * edge)[:, 0]


def with_noise_variance(data: Sample, r_max: int, rule: Callable[[Floats], Estimates]) -> Estimates:
    """`rule(sigma2)` at the (B, 1) noise variance V(r_max).

    Each component beyond the factors takes noise out of V(r_max), and so lowers the bar for the others. A count is
    flagged if the noise variance at that count is well above V(r_max) and gives a lower count, and if it ends in noise.
    """
    sigma2 = data.spectrum.tails(data.spectrum.values(r_max))[:, -1:] / data.n
    found = rule(sigma2)
    count = found.need("count")
    fair = _noise_variance(data, count)
    understated = (sigma2 < UNDERSTATED * fair)[:, 0]
    if not understated.any():
        return found
    return _flagged(found, LARGE_R_MAX, understated & _ends_in_noise(data, count) & (rule(fair).need("count") < count))


def deep_in_noise(data: Sample, count: Ints) -> Bools:
    """Which counts pass a third of min(n, T), and end on an eigenvalue that white noise could give.

    The last eigenvalues of noise fall towards zero, where their ratios and logarithms pass for those of factors.
    """
    deep = 3 * count > min(data.n, data.T)
    return deep & _ends_in_noise(data, count) if deep.any() else deep
