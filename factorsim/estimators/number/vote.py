"""A majority vote among the rules that need only eigenvalues."""

from collections.abc import Callable
from functools import partial

import numpy as np

from factorsim import declare
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number import penalties
from factorsim.estimators.number.bulk import bema0, gavish_donoho
from factorsim.estimators.number.doubts import LARGE_R_MAX, deep_in_noise
from factorsim.estimators.number.edge import act, ed, screenot
from factorsim.estimators.number.local import bn_sqrt_n
from factorsim.estimators.number.parallel import ddpa_plus, dpa
from factorsim.estimators.number.ratios import er, gr, tcr
from factorsim.estimators.number.search import HIT_R_MAX, RMax, upper_limit
from factorsim.estimators.sample import Sample

BAI_NG = [getattr(penalties, name) for name in ("ic_p1", "ic_p2", "ic_p3", "pc_p1", "pc_p2", "pc_p3", "aic3", "bic3")]
RATIOS: list[Callable[..., Estimates]] = [er, gr, partial(er, mock=True), partial(gr, mock=True), tcr]
CAPPED: list[Callable[..., Estimates]] = [*BAI_NG, *RATIOS, penalties.rank_ic, ed, act, screenot, bn_sqrt_n, ddpa_plus]
UNCAPPED: list[Callable[..., Estimates]] = [dpa, gavish_donoho, bema0]


# It only repeats other rules, so it is not listed among them.
@declare.rule(counts=None, gives=("count",), family="baselines", use="A baseline for ways of combining rules.")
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
