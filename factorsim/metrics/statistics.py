"""From one score per replication to a value with its Monte Carlo standard error."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from factorsim.arrays import Floats

Statistic = Literal["mean", "std", "median"]


@dataclass(frozen=True)
class Value:
    """`influence` is each replication's first-order effect on the value (NaN where it has no score).

    It gives the standard error of a ratio or of a paired difference by the delta method.
    """

    value: float
    se: float
    reps: int
    influence: Floats | None = None


def _standard_error(influence: Floats) -> float:
    known = influence[~np.isnan(influence)]
    return float(known.std(ddof=1) / np.sqrt(len(known))) if len(known) > 1 else np.nan


def summarise(scores: Floats, statistic: Statistic = "mean") -> Value:
    """The statistic of the scores that are not NaN."""
    known = scores[~np.isnan(scores)]
    reps = len(known)
    if reps < (2 if statistic == "std" else 1):
        return Value(np.nan, np.nan, reps)
    if statistic == "median":
        # The order statistics that bound a 95% interval lie about two standard errors to each side.
        low, high = np.quantile(known, np.clip(0.5 + np.array([-1, 1]) / np.sqrt(reps), 0, 1))
        return Value(float(np.median(known)), float(high - low) / 4 if reps > 1 else np.nan, reps)
    value, influence = float(known.mean()), scores - known.mean()
    if statistic == "std":
        value = float(known.std(ddof=1))
        influence = (influence**2 - value**2) / (2 * value) if value else 0 * influence
    return Value(value, _standard_error(influence), reps, influence)


def relative(scores: Floats, baseline: Floats, statistic: Statistic = "mean") -> Value:
    """The ratio of two statistics, over the replications in which both have a score."""
    missing = np.isnan(scores) | np.isnan(baseline)
    top, bottom = (summarise(np.where(missing, np.nan, s), statistic) for s in (scores, baseline))
    if bottom.value == 0:
        return Value(np.nan, np.nan, top.reps)
    ratio = top.value / bottom.value
    if top.influence is None or bottom.influence is None:
        return Value(ratio, float(np.hypot(top.se, ratio * bottom.se)) / abs(bottom.value), top.reps)
    influence = (top.influence - ratio * bottom.influence) / bottom.value
    return Value(ratio, _standard_error(influence), top.reps, influence)


def absolute(value: Value) -> Value:
    influence = None if value.influence is None else np.sign(value.value) * value.influence
    return Value(abs(value.value), value.se, value.reps, influence)


def difference(a: Value, b: Value) -> Value:
    """a - b, paired by replication where possible: estimators that share draws err together."""
    reps = min(a.reps, b.reps)
    if a.influence is None or b.influence is None:
        return Value(a.value - b.value, float(np.hypot(a.se, b.se)), reps)
    return Value(a.value - b.value, _standard_error(a.influence - b.influence), reps)
