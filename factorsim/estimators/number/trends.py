"""Bai's (2004) criteria for the number of I(1) trends, on a panel in levels."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.penalties import Penalty, g1, g2, g_bic, penalised_fit
from factorsim.estimators.number.search import RMax
from factorsim.estimators.sample import Sample
from factorsim.sources import BAI_2004, Evidence

YANG = "Yang's replication"
NO_TREND = "the panel does not look like trending levels"


def may_trend(data: Sample) -> Bools:
    """Is the first component about as persistent as a random walk? Theirs rarely falls below 1 - 20/T."""
    first = data.spectrum.scores(1)[..., 0]
    first = first - first.mean(1, keepdims=True)
    return (first[:, 1:] * first[:, :-1]).sum(1) > max(1 - 20 / data.T, 0.7) * (first**2).sum(1)


def _integrated(penalty: Penalty, doc: str, programs: list[str]) -> Callable[..., Estimates]:
    def rule(data: Sample, *, r_max: RMax = 8) -> Estimates:
        require(data.T >= 3, f"ln ln T needs at least 3 periods, not {data.T}")
        a = data.T / (4 * np.log(np.log(data.T)))
        found = penalised_fit(data, lambda T, n, k: a * penalty(T, n, k), 0, r_max)
        return replace(found, flags={**found.flags, NO_TREND: ~may_trend(data)})

    rule.__doc__ = doc
    use = (
        "For series in levels, neither demeaned nor standardised; a panel that shows no trend is flagged. "
        "The penalty scales with V(r_max). The formula follows a third party's replication, and not the paper itself."
    )
    evidence = Evidence(others=programs)
    return declare.rule(
        "trends", family="trends", source=BAI_2004, evidence=evidence, use=use, levels=True, preprocess="none"
    )(rule)


ipc1 = _integrated(
    lambda T, n, k: k * g1(T, n), "Bai: minimise V(k) + k V(r_max) a g1, a = T/(4 ln ln T).", ["phtt", YANG]
)
ipc2 = _integrated(
    lambda T, n, k: k * g2(T, n), "Bai: minimise V(k) + k V(r_max) a g2, a = T/(4 ln ln T).", ["phtt", YANG]
)
ipc3 = _integrated(g_bic, "Bai: minimise V(k) + k V(r_max) a (n+T-k) ln(nT)/(nT), a = T/(4 ln ln T).", [YANG])
