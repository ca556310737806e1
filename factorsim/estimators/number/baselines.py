"""Counts to compare the rules with: rules of thumb, a vote, a fixed number and the truth."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.dgps.draw import Truth
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number import penalties
from factorsim.estimators.number.bulk import bema0, gavish_donoho
from factorsim.estimators.number.edge import act, ed, screenot
from factorsim.estimators.number.flags import HIT_R_MAX, LARGE_R_MAX, deep_in_noise
from factorsim.estimators.number.local import bn_sqrt_n
from factorsim.estimators.number.parallel import ddpa_plus, dpa
from factorsim.estimators.number.ratios import er, gr, tcr
from factorsim.estimators.number.search import RMax, all_values, correlation_values, uncapped, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE, Evidence

ROUNDING = 1e-12  # so that an exact tie does not count as an excess
BAI_NG = [getattr(penalties, name) for name in ("ic_p1", "ic_p2", "ic_p3", "pc_p1", "pc_p2", "pc_p3", "aic3", "bic3")]
RATIOS: list[Callable[..., Estimates]] = [er, gr, partial(er, mock=True), partial(gr, mock=True), tcr]
CAPPED: list[Callable[..., Estimates]] = [*BAI_NG, *RATIOS, penalties.rank_ic, ed, act, screenot, bn_sqrt_n, ddpa_plus]
UNCAPPED: list[Callable[..., Estimates]] = [dpa, gavish_donoho, bema0]


@declare.rule(
    family="baselines", evidence=FORMULA_ALONE, use="A baseline. In a large panel it counts much of the noise."
)
def kaiser(data: Sample) -> Estimates:
    """Kaiser: the number of eigenvalues of the correlation matrix that are above 1."""
    data = data.standardized
    values = correlation_values(data)
    return uncapped(data, (values > 1 + ROUNDING).sum(1), values)


@declare.rule(
    family="baselines",
    evidence=Evidence(others=["scikit-learn"]),
    use="A baseline. Its count says more of the noise level than of the factors.",
)
def explained_variance(
    data: Sample, *, share: Annotated[float, Param("share of the variance to exceed", above=0, below=1)] = 0.8
) -> Estimates:
    """The least k whose components explain more than a share of the variance."""
    sums = all_values(data).cumsum(1)
    shares = sums / sums[:, -1:]
    return uncapped(data, 1 + (shares[:, :-1] <= share + ROUNDING).sum(1), shares, share)


# It only repeats other rules, so it is not listed among them.
@declare.rule(
    counts=None,
    gives=("count",),
    family="baselines",
    evidence=FORMULA_ALONE,
    use="A baseline for ways of combining rules.",
)
def vote(data: Sample, *, r_max: RMax = 8) -> Estimates:
    """The count that most of 22 eigenvalue rules give; the smaller one in a tie.

    They are the eight Bai-Ng criteria, er and gr with and without `mock`, tcr, rank_ic, ed, act, screenot,
    bn_sqrt_n, ddpa_plus, dpa, gavish_donoho and bema0. A count above r_max is a vote for r_max.
    """
    limit = upper_limit(data, r_max)
    ballots = [rule(data, r_max=limit) for rule in CAPPED] + [rule(data) for rule in UNCAPPED]
    counts = np.minimum([ballot.need("count") for ballot in ballots], limit)
    count = (counts[..., None] == np.arange(limit + 1)).sum(0).argmax(1)
    return Estimates(count, flags={HIT_R_MAX: count == limit, LARGE_R_MAX: deep_in_noise(data, count)})


@declare.rule(
    None, ("count",), family="given counts", gaps=True, evidence=FORMULA_ALONE, use="To study a fit at a chosen count."
)
def fixed(data: Sample, *, k: Annotated[int, Param("the count", least=0)]) -> Estimates:
    """Always k. Writing `r: 3` means this rule."""
    require(k <= data.rank, f"r = {k} is above the {data.rank} components of a panel with T = {data.T}, n = {data.n}")
    return Estimates(np.full(data.size, k), given=True)


@declare.rule(
    None,
    ("count",),
    name="truth",
    family="given counts",
    gaps=True,
    evidence=FORMULA_ALONE,
    use="To make an oracle of any fit.",
)
def true_count(data: Sample, truth: Truth) -> Estimates:
    """The DGP's own number of factors."""
    return Estimates(truth.r, given=True)
