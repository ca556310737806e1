"""Scores of an estimator that gives a set of counts, or warnings, beside its count."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools, Ints
from factorsim.dgps.draw import Truth
from factorsim.estimators.estimate import Estimates
from factorsim.params import Param

Extra = Annotated[str, Param("the estimate's extra that lists the counts")]


@declare.metric(family="counts", kind="share", best="high")
def set_covers(estimate: Estimates, truth: Truth, *, extra: Extra = "plausible") -> Bools:
    """P(r is in the estimator's set of counts)."""
    return np.array([r in np.ravel(counts) for r, counts in zip(truth.r, estimate.need(extra))])


@declare.metric(family="counts", best="low")
def set_size(estimate: Estimates, *, extra: Extra = "plausible") -> Ints:
    """The number of counts in the estimator's set."""
    return np.array([len(np.unique(counts)) for counts in estimate.need(extra)])


@declare.metric(family="counts", kind="share")
def flagged(
    estimate: Estimates,
    truth: Truth,
    *,
    text: Annotated[str, Param("words that the flag contains; any flag unless given")] = "",
    wrong: Annotated[bool, Param("count a panel only if r_hat is wrong as well")] = False,
) -> Bools:
    """P(the estimator raises a flag, such as "hit r_max")."""
    raised = np.zeros(len(truth.draws), bool)
    for flag, panels in estimate.flags.items():
        raised |= panels & (text in flag)
    return raised & (estimate.need("count") != truth.r) if wrong else raised
