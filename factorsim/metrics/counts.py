"""Scores of the estimated number of factors, and of the curves, sets of counts and flags that rules give with it.

The true count r is that of whatever the rule declares that it counts.
"""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools, Floats, Ints
from factorsim.dgps.draw import Truth
from factorsim.estimators.estimate import Estimates
from factorsim.params import Param
from factorsim.sources import FREYALDENHOVEN

Power = Annotated[float, Param("power of S_k", least=0)]
Extra = Annotated[str, Param("the estimate's extra that lists the counts")]


@declare.metric(family="counts", kind="count")
def mean(estimate: Estimates) -> Floats:
    """The estimated number of factors."""
    return estimate.need("count")


@declare.metric(family="counts", kind="count", use="With `statistic: {rmse: 0}` it gives the RMSE around the truth.")
def count_error(estimate: Estimates, truth: Truth) -> Ints:
    """r_hat - r, where r is the true number of what the rule counts, such as static factors or dynamic shocks."""
    return estimate.need("count") - truth.count(estimate.counts)


@declare.metric(family="counts", kind="share", best="high")
def p_correct(estimate: Estimates, truth: Truth) -> Floats:
    """P(r_hat = r)."""
    return count_error(estimate, truth) == 0


@declare.metric(family="counts", kind="percent", best="low")
def pct_over(estimate: Estimates, truth: Truth) -> Ints:
    """The percentage of replications with r_hat > r."""
    return 100 * (count_error(estimate, truth) > 0)


@declare.metric(family="counts", kind="percent", best="low")
def pct_under(estimate: Estimates, truth: Truth) -> Ints:
    """The percentage of replications with r_hat < r."""
    return 100 * (count_error(estimate, truth) < 0)


@declare.metric(family="counts", kind="tally", index="r_hat")
def distribution(estimate: Estimates) -> Floats:
    """P(r_hat = k), at each k that some estimator of the run gives."""
    return estimate.need("count")


@declare.metric(family="counts", index="k", first=0)
def criterion(estimate: Estimates) -> Floats:
    """The rule's criterion at each k."""
    return estimate.need("criterion")()


@declare.metric(family="counts", source=FREYALDENHOVEN, index="k")
def concentration(estimate: Estimates, *, u: Power = 2.0) -> Floats:
    """Freyaldenhoven's S_k^u, from the rule `fr`."""
    return estimate.need("concentration") ** u


@declare.metric(family="counts", source=FREYALDENHOVEN, index="k")
def upsilon(
    estimate: Estimates,
    *,
    u: Power = 2.0,
    form: Annotated[Literal["level", "ratio", "difference"], Param("itself, or against its value at k + 1")] = "level",
) -> Floats:
    """Freyaldenhoven's psi_k S_k^u, from the rule `fr`; u = 0 gives the eigenvalues."""
    level = estimate.need("eigenvalues") * concentration(estimate, u=u)
    return {"level": level, "ratio": level[:, :-1] / level[:, 1:], "difference": -np.diff(level)}[form]


@declare.metric(family="counts", kind="share", best="high")
def set_covers(estimate: Estimates, truth: Truth, *, extra: Extra = "plausible") -> Bools:
    """P(r is in the estimator's set of counts)."""
    return np.array([r in np.ravel(counts) for r, counts in zip(truth.count(estimate.counts), estimate.need(extra))])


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
    return raised & (count_error(estimate, truth) != 0) if wrong else raised
