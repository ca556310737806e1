"""What the rules share: the range of k that they search, and the answer for a noiseless panel."""

from collections.abc import Callable, Mapping
from functools import cache
from math import isqrt
from typing import Annotated, Any, Literal

import numpy as np

from factorsim.arrays import Bools, Floats, Ints
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.flags import HIT_R_MAX, LARGE_R_MAX, NOISELESS, deep_in_noise
from factorsim.estimators.sample import Sample
from factorsim.params import Param

RMax = Annotated[int | Literal["sqrt"], Param("largest count tried; 'sqrt' is floor(sqrt(min(n, T)))", least=1)]


def upper_limit(data: Sample, r_max: int | str, spare: int = 1) -> int:
    """r_max as a number, once the panel is known to have `spare` eigenvalues after it."""
    limit = isqrt(min(data.n, data.T)) if isinstance(r_max, str) else r_max
    most = data.rank - spare
    require(
        limit <= most,
        f"r_max = {limit} needs {limit + spare} non-zero eigenvalues, and a panel with T = {data.T}, "
        f"n = {data.n} has {data.rank}; " + (f"set r_max to {most} or less" if most > 0 else "use a larger panel"),
    )
    return limit


def last_true(passes: Bools) -> Ints:
    """The largest k whose column (the first is k = 1) holds, or 0."""
    return (passes * np.arange(1, passes.shape[-1] + 1)).max(-1, initial=0)


def from_one(curve: Floats) -> Floats:
    """A criterion that starts at k = 1, with NaN for k = 0."""
    return np.concatenate([np.full((len(curve), 1), np.nan), curve], 1)


def answer(
    data: Sample,
    count: Ints,
    r_max: int,
    criterion: Callable[[], Floats],
    values: Floats | None = None,
    flags: Mapping[str, Bools] | None = None,
    **extras: Any,
) -> Estimates:
    """A rule's estimates. Where the leading `values` exhaust the variance, the count is the panel's rank."""
    spectrum = data.spectrum
    values = spectrum.values(r_max) if values is None else values[:, :r_max]
    exhausted = spectrum.tails(values) <= 10 * spectrum.floor
    noiseless = exhausted[:, -1]
    count = np.where(noiseless, exhausted.argmax(1), count)
    too_deep = deep_in_noise(data, count) & ~noiseless
    flags = {HIT_R_MAX: count == r_max, NOISELESS: noiseless, LARGE_R_MAX: too_deep, **(flags or {})}
    return Estimates(count, criterion=cache(criterion), flags=flags, extras=extras)


def leading_true(passes: Bools) -> Ints:
    """How many columns hold before the first that fails."""
    return passes.cumprod(-1).sum(-1)


def all_values(data: Sample) -> Floats:
    """(B, min(n, T)): every eigenvalue of X'X/T, so s^2/T. Demeaning leaves the last at zero where n >= T."""
    return data.spectrum.values(min(data.n, data.T))


def correlation_values(data: Sample) -> Floats:
    """(B, min(n, T)): the eigenvalues of the correlation matrix, whatever the sample's preprocessing."""
    return all_values(data.standardized) * data.T / (data.T - 1)


def threshold(data: Sample, level: float = 1.0) -> dict[str, Any]:
    """The extra that says where a criterion passes. Most are a statistic over its cutoff, and pass above 1."""
    return {"threshold": np.full(data.size, level)}


def flat(data: Sample) -> Bools:
    """Which panels are zero, but for what rounding leaves of their means."""
    removed = ((data.mean / data.scale) ** 2).sum(1)
    if data.two_way:
        removed += data.n * (data.period_means**2).mean((1, 2))
    return data.spectrum.trace <= 1e-26 * removed


def uncapped(
    data: Sample, count: Ints, curve: Floats, level: float = 1.0, flags: Mapping[str, Bools] | None = None
) -> Estimates:
    """The estimates of a rule that has no r_max. The curve starts at k = 1."""
    empty, flags = flat(data), dict(flags or {})
    flags[NOISELESS] = flags.get(NOISELESS, False) | empty
    return Estimates(count * ~empty, criterion=lambda: from_one(curve), flags=flags, extras=threshold(data, level))
