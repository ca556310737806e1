"""Scores of intervals for the common component, from the extras `lower` and `upper`, or `se`."""

from typing import Annotated

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.errors import require
from factorsim.estimators.components.intervals import critical_value
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.params import Param

Level = Annotated[
    float | None, Param("normal intervals from `se` at this level; else the estimator's own, or 0.95", above=0, below=1)
]
USE = "For common_se, or any estimator with the T x n extras `lower` and `upper`, or `se`."


def _interval(estimate: Estimates, data: Sample, level: float | None) -> tuple[Floats, Floats]:
    shape = (data.T, data.n)
    if level is None and estimate.extras.keys() & {"lower", "upper"}:
        lower, upper = (estimate.extra(end, shape, "level") for end in ("lower", "upper"))
    else:
        require(
            "se" in estimate.extras or level is not None,
            "it needs the extras 'lower' and 'upper', or 'se', which this estimator does not give; common_se does",
        )
        half = critical_value(level or 0.95) * estimate.extra("se", shape, "spread")
        common = estimate.need("common").dense()
        lower, upper = common - half, common + half
    require(bool((lower <= upper).all()), "an interval's lower end is above its upper end")
    return lower, upper


@declare.metric(family="intervals", use=USE)
def coverage(estimate: Estimates, truth: Truth, data: Sample, *, level: Level = None) -> Floats:
    """The share of the T n entries whose interval holds the true common component."""
    (lower, upper), true = _interval(estimate, data, level), truth.common.dense()
    return ((lower <= true) & (true <= upper)).mean((1, 2))


@declare.metric(family="intervals", use=USE)
def interval_width(estimate: Estimates, data: Sample, *, level: Level = None) -> Floats:
    """The mean width of the T n intervals."""
    lower, upper = _interval(estimate, data, level)
    return (upper - lower).mean((1, 2))
