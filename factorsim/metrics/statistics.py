"""From one score per replication to a value with its Monte Carlo standard error.

The performance measures are those of Morris, White and Crowther (2019). Every standard error comes from the delta
method, so that none assumes normal scores.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from factorsim.arrays import Bools, Floats
from factorsim.errors import require

Statistic = Literal["mean", "std", "median", "quantile", "bias", "mse", "rmse", "coverage", "rejection"]


@dataclass(frozen=True)
class Value:
    """`influence` is each replication's first-order effect on the value (NaN where it has no score).

    It gives the standard error of a ratio or of a paired difference by the delta method. `over(kept)` is the same
    statistic of the kept replications alone. A value that is known only from a summary has neither.
    """

    value: float
    se: float
    reps: int
    influence: Floats | None = None
    over: Callable[[Bools], "Value"] | None = field(default=None, compare=False, repr=False)


def _standard_error(influence: Floats) -> float:
    known = influence[~np.isnan(influence)]
    return float(known.std(ddof=1) / np.sqrt(len(known))) if len(known) > 1 else np.nan


def _only(scores: Floats, kept: Bools) -> Floats:
    """`kept` may be shorter: two cells need not have run equally many replications."""
    return np.where(np.pad(kept, (0, len(scores) - len(kept))), scores, np.nan)


def _quantile(scores: Floats, known: Floats, level: float) -> Value:
    value, reps = float(np.median(known) if level == 0.5 else np.quantile(known, level)), len(known)
    # The order statistics that bound a 95% interval lie about two standard errors to each side.
    bounds = level + np.array([-2, 2]) * np.sqrt(level * (1 - level)) / np.sqrt(reps)
    if reps < 2 or (level != 0.5 and (bounds[0] < 0 or bounds[1] > 1)):  # the sample says nothing of that tail
        return Value(value, np.nan, reps, 0 * scores)
    low, high = np.quantile(known, np.clip(bounds, 0, 1))
    se, side = float(high - low) / 4, np.sign(scores - value)
    return Value(value, se, reps, (side - np.nanmean(side)) * (se / _standard_error(side) if se else 0))


def _summarise(scores: Floats, statistic: Statistic, argument: float) -> Value:
    if statistic in ("bias", "mse", "rmse"):
        scores = scores - argument if statistic == "bias" else (scores - argument) ** 2
    known = scores[~np.isnan(scores)]
    reps = len(known)
    if reps < (2 if statistic == "std" else 1):
        return Value(np.nan, np.nan, reps, 0 * scores)
    if statistic in ("median", "quantile"):
        return _quantile(scores, known, 0.5 if statistic == "median" else argument)
    value, influence = float(known.mean()), scores - known.mean()
    if statistic == "std":
        value = float(known.std(ddof=1))
        influence = (influence**2 - value**2) / (2 * value) if value else 0 * influence
    elif statistic == "rmse":
        value = float(np.sqrt(value))
        influence = influence / (2 * value) if value else influence
    return Value(value, _standard_error(influence), reps, influence)


def outcomes(scores: Floats, statistic: Statistic, argument: float) -> Floats:
    """For a rate, whether each interval covers or each test rejects; for any other statistic, the scores."""
    if statistic == "coverage":
        if scores.ndim == 1 and np.isnan(scores).all():  # no replication gave a score, so it has no shape
            return scores
        require(scores.shape[1:] == (2,), "coverage needs scores that are intervals. Return (lower, upper)")
        lower, upper = scores.T
        require(not (lower > upper).any(), "an interval's lower end is above its upper end. Return (lower, upper)")
        return np.where(np.isnan(lower + upper), np.nan, (lower <= argument) & (argument <= upper))
    if statistic == "rejection":
        require(not ((scores < 0) | (scores > 1)).any(), "a rejection rate needs p-values. Return a number in [0, 1]")
        return np.where(np.isnan(scores), np.nan, scores <= argument)
    return scores


def summarise(scores: Floats, statistic: Statistic = "mean", argument: float = 0.0) -> Value:
    """The statistic of the scores that are not NaN. `argument` is a quantile's level, or the true value.

    A rate is the mean of `outcomes`, which is what it must be given.
    """
    value = _summarise(scores, statistic, argument)
    return replace(value, over=lambda kept: summarise(_only(scores, kept), statistic, argument))


def relative(scores: Floats, baseline: Floats, statistic: Statistic = "mean", argument: float = 0.0) -> Value:
    """The ratio of two statistics, over the replications in which both have a score."""

    def over(kept: Bools) -> Value:
        return relative(_only(scores, kept), baseline, statistic, argument)

    both = ~(np.isnan(scores) | np.isnan(baseline))
    top, bottom = (_summarise(_only(each, both), statistic, argument) for each in (scores, baseline))
    assert top.influence is not None and bottom.influence is not None
    if bottom.value == 0 or np.isnan(top.se + bottom.se):
        ratio = top.value / bottom.value if bottom.value else np.nan
        return Value(ratio, np.nan, top.reps, np.where(both, 0, np.nan), over)
    ratio = top.value / bottom.value
    influence = (top.influence - ratio * bottom.influence) / bottom.value
    return Value(ratio, _standard_error(influence), top.reps, influence, over)


def absolute(value: Value, centre: float = 0.0) -> Value:
    """The distance from `centre`."""
    influence = None if value.influence is None else np.copysign(1, value.value - centre) * value.influence
    over = value.over
    return Value(
        abs(value.value - centre), value.se, value.reps, influence, over and (lambda kept: absolute(over(kept), centre))
    )


def difference(a: Value, b: Value) -> Value:
    """a - b over the replications that both have, paired: estimators that share draws err together.

    Each side's own replications would not do: an estimator that fails on the hard panels would look better.
    """
    if a.influence is None or b.influence is None:
        return Value(a.value - b.value, float(np.hypot(a.se, b.se)), min(a.reps, b.reps))
    length = min(len(a.influence), len(b.influence))
    both = ~np.isnan(a.influence[:length]) & ~np.isnan(b.influence[:length])
    a, b = (side.over(both) if side.over and side.reps > both.sum() else side for side in (a, b))
    assert a.influence is not None and b.influence is not None
    se = np.nan if np.isnan(a.se + b.se) else _standard_error(a.influence[:length] - b.influence[:length])
    return Value(a.value - b.value, se, int(both.sum()))
