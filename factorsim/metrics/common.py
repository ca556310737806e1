"""Scores of the estimated common component: over the whole panel, over its gaps, and of intervals for it."""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.errors import DesignError, EstimationError, require
from factorsim.estimators.components.intervals import critical_value
from factorsim.estimators.components.pca import principal_components
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.linalg import LowRank
from factorsim.params import Param
from factorsim.sources import BARIGOZZI_CHO, GAO_TSAY

Normalize = Annotated[bool, Param("divide each series' loss by the variance of its true common component")]
Against = Annotated[
    Literal["common", "panel"], Param("the true common component, or the hidden values with their noise")
]
Level = Annotated[
    float | None, Param("normal intervals from `se` at this level; else the estimator's own, or 0.95", above=0, below=1)
]
INTERVAL_USE = "For common_se, or any estimator with the T x n extras `lower` and `upper`, or `se`."


def series_loss(estimate: Estimates, truth: Truth, normalize: bool = False) -> Floats:
    """(B, n): sum_t (estimate - truth)^2, from small moments where both are of low rank."""
    if "series loss" not in estimate.memo:
        fit, true = estimate.need("common"), truth.common
        if isinstance(fit, LowRank) and isinstance(true, LowRank):
            estimate.memo["series loss"] = fit.distances(true)
        else:
            estimate.memo["series loss"] = ((fit.dense() - true.dense()) ** 2).sum(1)
    return estimate.memo["series loss"] / (truth.common_variances if normalize else 1)


@declare.metric(family="common component", source=BARIGOZZI_CHO, best="low")
def err_avg(estimate: Estimates, truth: Truth, *, normalize: Normalize = False) -> Floats:
    """The series' summed squared errors, averaged over all series."""
    return series_loss(estimate, truth, normalize).mean(1)


@declare.metric(family="common component", source=BARIGOZZI_CHO, best="low")
def err_max(estimate: Estimates, truth: Truth, *, normalize: Normalize = False) -> Floats:
    """The largest of the series' summed squared errors."""
    return series_loss(estimate, truth, normalize).max(1)


@declare.metric(family="common component", source=BARIGOZZI_CHO, best="low")
def err_avg_s(estimate: Estimates, truth: Truth, *, normalize: Normalize = False) -> Floats:
    """err_avg over the DGP's group of series with correlated noise."""
    return series_loss(estimate, truth, normalize).mean(1, where=truth.extra("group").astype(bool))


@declare.metric(family="common component", source=BARIGOZZI_CHO, best="low")
def err_avg_rest(estimate: Estimates, truth: Truth, *, normalize: Normalize = False) -> Floats:
    """err_avg over the series outside that group."""
    return series_loss(estimate, truth, normalize).mean(1, where=~truth.extra("group").astype(bool))


@declare.metric(family="common component", best="low")
def common_mse(estimate: Estimates, truth: Truth, data: Sample) -> Floats:
    """The mean squared error over all T n entries."""
    return err_avg(estimate, truth) / data.T


@declare.metric(family="common component", source=GAO_TSAY, best="low")
def rmse(
    estimate: Estimates,
    truth: Truth,
    data: Sample,
    *,
    per: Annotated[Literal["entry", "period"], Param("Gao and Tsay's eq. (4.5), or (4.2)")] = "entry",
) -> Floats:
    """The root of the mean squared error per entry, or per period."""
    return np.sqrt(common_mse(estimate, truth, data) * (1 if per == "entry" else data.n))


@declare.metric(family="common component", source=BARIGOZZI_CHO, gaps=False, index="series")
def r2_on_pca(
    estimate: Estimates, data: Sample, *, r2: Annotated[int, Param("components of the benchmark", least=1)]
) -> Floats:
    """Per series, the R^2 of the common component on that of PCA with r2 components."""
    require(r2 <= data.rank, f"r2 = {r2} is above the {data.rank} components that this panel has")
    fit = estimate.need("common").dense()
    benchmark = data.with_period_means(LowRank(*principal_components(data, r2))).dense()
    a, b = fit - fit.mean(1, keepdims=True), benchmark - benchmark.mean(1, keepdims=True)
    return (a * b).sum(1) ** 2 / ((a * a).sum(1) * (b * b).sum(1))


@declare.metric(
    family="gaps",
    best="low",
    use="For a DGP with `gaps`. It scores the estimator's T x n extra `filled`, or else its common component.",
)
def gap_mse(estimate: Estimates, truth: Truth, data: Sample, *, against: Against = "common") -> Floats:
    """The mean squared error over the missing entries."""
    if data.gaps is None:
        raise DesignError("it needs panels with gaps; give the DGP `gaps: random`, `block` or `ragged`")
    if not data.gaps.any((1, 2)).all():
        raise EstimationError("this panel happens to have no gap")
    if "filled" in estimate.extras:
        filled = estimate.extra("filled", (data.T, data.n), "level")
    else:
        filled = estimate.need("common").dense()
    true = truth.common if against == "common" else data.complete
    known = not np.isnan(true.dense()).any()
    require(known, "it needs the values behind the gaps; let the DGP give its `noise`, or use against: common")
    return ((filled - true.dense()) ** 2).mean((1, 2), where=data.gaps)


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


@declare.metric(family="intervals", use=INTERVAL_USE)
def coverage(estimate: Estimates, truth: Truth, data: Sample, *, level: Level = None) -> Floats:
    """The share of the T n entries whose interval holds the true common component."""
    (lower, upper), true = _interval(estimate, data, level), truth.common.dense()
    return ((lower <= true) & (true <= upper)).mean((1, 2))


@declare.metric(family="intervals", use=INTERVAL_USE)
def interval_width(estimate: Estimates, data: Sample, *, level: Level = None) -> Floats:
    """The mean width of the T n intervals."""
    lower, upper = _interval(estimate, data, level)
    return (upper - lower).mean((1, 2))
