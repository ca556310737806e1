"""From one score per replication to a value with its Monte Carlo standard error.

The performance measures are those of Morris, White and Crowther (2019). Standard errors come from the delta method,
or for quantiles from order statistics and a paired bootstrap, so that none assumes normal scores.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Literal

import numpy as np

from factorsim.arrays import Bools, Floats
from factorsim.errors import require
from factorsim.metrics.resampling import RESAMPLES, paired_error, resampled_quantiles, resampled_sums, ripple

Statistic = Literal["mean", "std", "median", "quantile", "bias", "mse", "rmse", "coverage", "rejection"]
QUANTILES = ("median", "quantile")


@dataclass(frozen=True)
class Value:
    """`influence` is each replication's first-order effect on the value (NaN where it has no score).

    It gives the standard error of a ratio or of a paired difference by the delta method. A quantile is too rough for
    that: its influence is 0, and `resampled` has its error in each bootstrap resample instead. `over(kept)` is the same
    statistic of the kept replications alone. A value that is known only from a summary has none of these.
    """

    value: float
    se: float
    reps: int
    influence: Floats | None = None
    over: Callable[[Bools], "Value"] | None = field(default=None, compare=False, repr=False)
    resampled: Floats | None = None
    ripple: Floats | float = 0.0  # see `paired_error`
    stepped: bool = False  # a quantile of scores that tie, which jumps from one of them to the next


def _standard_error(influence: Floats) -> float:
    known = influence[~np.isnan(influence)]
    return float(known.std(ddof=1) / np.sqrt(len(known))) if len(known) > 1 else np.nan


def _only(scores: Floats, kept: Bools) -> Floats:
    """`kept` may be shorter: two cells need not have run equally many replications."""
    return np.where(np.pad(kept, (0, len(scores) - len(kept))), scores, np.nan)


def error_terms(values: Sequence[Value]) -> Floats:
    """A row for each value, such that the product of two rows estimates the covariance of their values."""
    if any(one.resampled is not None for one in values):
        errors = np.array([_resampled(one) for one in values])
        errors -= errors.mean(1, keepdims=True)
        return np.array([row * one.se / (np.linalg.norm(row) or 1) for row, one in zip(errors, values)])
    influences = [one.influence for one in values if one.influence is not None]
    terms = np.zeros((len(values), max(map(len, influences))))
    for row, one, influence in zip(terms, values, influences, strict=True):
        row[: len(influence)] = np.where(np.isnan(influence), 0, influence) / np.sqrt(one.reps * (one.reps - 1))
    return terms


def _resampled(value: Value) -> Floats:
    if value.resampled is not None:
        return value.resampled
    assert value.influence is not None
    return resampled_sums(np.nan_to_num(value.influence)) / max(value.reps, 1)


def _combined(value: float, a: Value, of_a: float, b: Value, of_b: float) -> Value:
    """A function of two values of the same replications, whose derivatives are `of_a` and `of_b`."""
    assert a.influence is not None and b.influence is not None
    length = min(len(a.influence), len(b.influence))
    influence = of_a * a.influence[:length] + of_b * b.influence[:length]
    if np.isnan(a.se + b.se):
        return Value(value, np.nan, min(a.reps, b.reps), 0 * influence)
    if a.resampled is None and b.resampled is None:
        return Value(value, _standard_error(influence), a.reps, influence)
    resampled = of_a * _resampled(a) + of_b * _resampled(b)
    both = of_a * a.ripple + of_b * b.ripple
    se, stepped = paired_error(resampled, both), a.stepped or b.stepped
    return Value(value, se, a.reps, 0 * influence, resampled=resampled, ripple=both, stepped=stepped)


def often_tied(scores: Floats) -> bool:
    return 2 * len(np.unique(scores)) <= len(scores)


def _quantile(scores: Floats, known: Floats, level: float) -> Value:
    reps = len(known)
    # The order statistics that bound a 95% interval lie about two standard errors to each side.
    bounds = level + np.array([-2, 0, 2]) * np.sqrt(level * (1 - level)) / np.sqrt(reps)
    low, value, high = map(float, np.quantile(known, np.clip(bounds, 0, 1)))
    if reps < 2 or (level != 0.5 and (bounds[0] < 0 or bounds[2] > 1)):  # the sample says nothing of that tail
        return Value(value, np.nan, reps, 0 * scores)
    resampled = resampled_quantiles(scores, level) - value
    if often_tied(known[(low <= known) & (known <= high)]):
        return Value(value, float(resampled.std(ddof=1)), reps, 0 * scores, resampled=resampled, stepped=True)
    return Value(value, (high - low) / 4, reps, 0 * scores, resampled=resampled, ripple=ripple(known, level))


def _summarise(scores: Floats, statistic: Statistic, argument: float) -> Value:
    if statistic in ("bias", "mse", "rmse"):
        scores = scores - argument if statistic == "bias" else (scores - argument) ** 2
    known = scores[~np.isnan(scores)]
    reps = len(known)
    if reps < (2 if statistic == "std" else 1):
        return Value(np.nan, np.nan, reps, 0 * scores)
    if statistic in QUANTILES:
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
        return np.where(np.isnan(lower) | np.isnan(upper), np.nan, (lower <= argument) & (argument <= upper))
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
    if bottom.value == 0:
        return Value(np.nan, np.nan, top.reps, np.where(both, 0, np.nan), over)
    ratio = top.value / bottom.value
    return replace(_combined(ratio, top, 1 / bottom.value, bottom, -ratio / bottom.value), over=over)


def turned(value: Value, sign: float, centre: float = 0.0) -> Value:
    """sign * (value - centre), where the sign is 1 or -1."""
    influence, resampled = (None if each is None else sign * each for each in (value.influence, value.resampled))
    over = value.over
    return replace(
        value,
        value=sign * (value.value - centre),
        influence=influence,
        resampled=resampled,
        ripple=sign * value.ripple,
        over=over and (lambda kept: turned(over(kept), sign, centre)),
    )


def absolute(value: Value, centre: float = 0.0) -> Value:
    """The distance from `centre`."""
    over = value.over
    distance = turned(value, -1 if value.value < centre else 1, centre)
    return replace(distance, over=over and (lambda kept: absolute(over(kept), centre)))


def difference(a: Value, b: Value) -> Value:
    """a - b over the replications that both have, paired: estimators that share draws err together.

    Each side's own replications would not do: an estimator that fails on the hard panels would look better.
    """
    if a.reps == 0 and a.se == 0:  # a number, as in a claim
        return turned(b, -1, a.value)
    if b.reps == 0 and b.se == 0:
        return turned(a, 1, b.value)
    if a.influence is None or b.influence is None:
        return Value(a.value - b.value, float(np.hypot(a.se, b.se)), min(a.reps, b.reps))
    length = min(len(a.influence), len(b.influence))
    both = ~np.isnan(a.influence[:length]) & ~np.isnan(b.influence[:length])
    a, b = (side.over(both) if side.over and side.reps > both.sum() else side for side in (a, b))
    return _combined(a.value - b.value, a, 1, b, -1)


def positive(gap: Value, errors: float, rounding: float) -> bool:
    """Is a difference above 0 by so many standard errors?

    One that moves in steps is far from normal, so its resamples must also fall to 0 as rarely as that implies.
    """
    if not gap.value > errors * gap.se + rounding:
        return False
    if gap.stepped and gap.resampled is not None:
        return bool(np.mean(gap.value + gap.resampled <= rounding) <= NormalDist().cdf(-errors))
    return True


def total(values: Sequence[Value]) -> Value:
    """The sum of values that share their draws, each over its own replications.

    Values that are known only from a summary are taken as perfectly correlated, which can only overstate the error.
    """
    if len(values) == 1:
        return values[0]
    value, bound = sum(one.value for one in values), sum(one.se for one in values)
    if np.isnan(bound) or any(one.influence is None for one in values):
        return Value(value, bound, max(one.reps for one in values))
    terms, reps = error_terms(values).sum(0), max(one.reps for one in values)
    se = float(np.linalg.norm(terms))
    if all(one.resampled is None for one in values):
        return Value(value, se, reps, terms * np.sqrt(reps * (reps - 1)))
    return Value(value, se, reps, np.zeros(reps), resampled=terms * np.sqrt(RESAMPLES - 1))
