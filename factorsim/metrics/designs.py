"""How much a value varies between designs, once Monte Carlo error is taken out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from factorsim.metrics.statistics import Value


class Between(NamedTuple):
    """`mean` is over the designs. Its standard error counts the draw of the designs and that of the replications."""

    mean: Value
    spread: float  # the standard deviation of the designs' true values
    within: float  # that of one replication, given the design


def between_designs(values: Sequence[Value]) -> Between:
    """The variance components of a crossed layout: replication r has the same other draws in every design.

    spread² = max(0, the variance of the designs' values - MSE / R), where MSE is the residual mean square after
    removing the means of designs and of replications. It is taken on each replication's influence, so it holds for a
    ratio or a quantile as for a mean. Designs that share nothing only cost it precision.
    """
    points, total = np.array([one.value for one in values]), sum(one.reps for one in values)
    mean = float(points.mean()) if values else np.nan
    influences = [one.influence for one in values if one.influence is not None and not np.isnan(one.se)]
    if len(influences) < max(len(values), 2):
        return Between(Value(mean, np.nan, total), np.nan, np.nan)

    # Each row's sum of squares is that design's squared standard error; a replication that it lacks adds nothing.
    errors = np.zeros((len(values), max(map(len, influences))))
    for row, one, influence in zip(errors, values, influences):
        row[: len(influence)] = np.nan_to_num(influence) / np.sqrt(one.reps * (one.reps - 1))
    designs, seen = len(values), points.var(ddof=1)
    apart = errors.var(0, ddof=1).sum()
    shared = max(np.sum(errors.mean(0) ** 2) - apart / designs, 0)
    within = np.mean([one.se**2 * one.reps for one in values])
    se, spread = np.sqrt([seen / designs + shared, max(seen - apart, 0)])
    return Between(Value(mean, float(se), total), float(spread), float(np.sqrt(within)))
