"""Onatski's (2010) edge-distribution rule."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.search import RMax, answer, from_one, last_true, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.params import Param
from factorsim.sources import Source

ONATSKI_2010 = Source("Onatski", 2010, "Review of Economics and Statistics")

EDGE = np.arange(5)


@declare.rule(
    family="noise edge",
    source=ONATSKI_2010,
    use="For weak factors or correlated errors. It needs five eigenvalues after r_max.",
)
def ed(
    data: Sample, *, r_max: RMax = 8, passes: Annotated[int, Param("most recalibrations of the cutoff", least=1)] = 10
) -> Estimates:
    """Onatski: the last gap mu_k - mu_(k+1) that is wide beside the noise edge.

    From k = r_max, regress mu_(k+1..k+5) on (k..k+4)^(2/3), take the largest k whose gap is at least twice
    the slope, and repeat. The criterion is the gap over that cutoff.
    """
    limit = upper_limit(data, r_max, spare=len(EDGE))
    values = data.spectrum.values(limit + len(EDGE))
    gaps = values[:, :limit] - values[:, 1 : limit + 1]
    count = np.full(data.size, limit)
    for _ in range(passes):
        places = count[:, None] + EDGE
        x = places ** (2 / 3)
        x -= x.mean(1, keepdims=True)
        slope = (x * np.take_along_axis(values, places, 1)).sum(1) / (x * x).sum(1)
        cutoff = np.maximum(2 * np.abs(slope)[:, None], data.spectrum.floor)
        previous, count = count, last_true(gaps >= cutoff)
        if (count == previous).all():
            break
    return answer(data, count, limit, lambda: from_one(gaps / cutoff), values)
