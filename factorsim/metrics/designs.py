"""How much a value varies between designs, once Monte Carlo error is taken out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from factorsim.metrics.statistics import Value, error_terms


class Between(NamedTuple):
    """`mean` is over the designs. Its standard error counts the draw of the designs and that of the replications."""

    mean: Value
    spread: float  # the standard deviation of the designs' true values
    within: float  # that of one replication, given the design
    freedom: float = np.nan  # the degrees of freedom of the mean's standard error, by Satterthwaite's formula


def between_designs(values: Sequence[Value]) -> Between:
    """The variance components of a crossed layout: replication r has the same other draws in every design.

    spread² = max(0, the variance of the designs' values - MSE / R), where MSE is the residual mean square after
    removing the means of designs and of replications. It is taken on the values' error terms, so it holds for a
    ratio or a quantile as for a mean. Designs that share nothing only cost it precision.
    """
    points, total = np.array([one.value for one in values]), sum(one.reps for one in values)
    mean = float(points.mean()) if values else np.nan
    if len(values) < 2 or any(one.influence is None or np.isnan(one.se) for one in values):
        return Between(Value(mean, np.nan, total), np.nan, np.nan)

    errors = error_terms(values)
    designs, seen = len(values), points.var(ddof=1)
    apart = errors.var(0, ddof=1).sum()
    shared = max(np.sum(errors.mean(0) ** 2) - apart / designs, 0)
    within = np.mean([one.se**2 * one.reps for one in values])
    se, spread = np.sqrt([seen / designs + shared, max(seen - apart, 0)])
    scatter = (seen / designs) ** 2 / (designs - 1) + shared**2 / (total / designs - 1)
    freedom = se**4 / scatter if scatter else designs - 1
    return Between(Value(mean, float(se), total), float(spread), float(np.sqrt(within)), float(freedom))
