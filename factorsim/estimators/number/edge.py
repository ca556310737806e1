"""Rules that find the upper edge of the noise from the eigenvalues just after the factors'."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools, Floats
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.random_matrix import aspect, bisect
from factorsim.estimators.number.search import (
    RMax,
    all_values,
    answer,
    correlation_values,
    from_one,
    last_true,
    leading_true,
    threshold,
    upper_limit,
)
from factorsim.estimators.sample import Sample
from factorsim.linalg.spectrum import squared_singular_values
from factorsim.params import Param
from factorsim.sources import CANER_TABLES, FORMULA_ALONE, Evidence, Source

ONATSKI_2010 = Source("Onatski", 2010, "Review of Economics and Statistics")

EDGE = np.arange(5)
# The 5% points of the largest of 1, 2, .. ratios of gaps: the paper's Table I, then the author's simulations.
CRITICAL = np.concatenate(
    [
        [4.52, 5.73, 6.46, 7.01, 7.50, 7.95, 8.29, 8.59],
        [8.98, 9.28, 9.55, 9.80, 10.03, 10.33, 10.59, 10.82, 11.07, 11.32],
    ]
)


@declare.rule(
    family="noise edge",
    source=ONATSKI_2010,
    evidence=Evidence(printed=[*CANER_TABLES, "freyaldenhoven_table3"], others=["factorselect", "GCCfactor"]),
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
    return answer(data, count, limit, lambda: from_one(gaps / cutoff), values, **threshold(data))


@declare.rule(
    family="noise edge",
    source=Source("Onatski", 2009, "Econometrica"),
    evidence=Evidence(others=["factorselect"]),
    use="A sequence of 5% tests that allows correlated noise, and needs large panels for its power. It follows a "
    "program; the critical values after the eighth are from the author's simulations.",
)
def onatski_test(data: Sample, *, r_max: RMax = 8) -> Estimates:
    """Onatski: the first k at which no later ratio (e_j - e_(j+1)) / (e_(j+1) - e_(j+2)) is significant.

    e are the squared singular values of the first half of the periods plus i times the second half. The criterion
    is the largest ratio after k over its critical value.
    """
    limit, half = upper_limit(data, r_max), data.T // 2
    most = min(len(CRITICAL), half - 2, data.n - 2)
    fix = f"set r_max to {most} or less" if most > 0 else "use a larger panel"
    require(limit <= most, f"r_max = {limit} must be at most {len(CRITICAL)}, T/2 - 2 and n - 2; {fix}")
    e = squared_singular_values(data.z[:, :half] + 1j * data.z[:, half : 2 * half])[:, : limit + 2]
    gaps = np.maximum(-np.diff(e), data.spectrum.floor)
    ratios = gaps[:, :-1] / gaps[:, 1:]
    margin = (np.maximum.accumulate(ratios[:, ::-1], 1) / CRITICAL[:limit])[:, ::-1]
    return answer(data, leading_true(margin > 1), limit, lambda: margin, **threshold(data))


@declare.rule(
    family="noise edge",
    source=Source("Fan, Guo and Zheng", 2022, "Journal of the American Statistical Association"),
    evidence=FORMULA_ALONE,
    use="Free of the series' units, and with nothing to tune. It presumes uncorrelated noise. Like one program, "
    "it divides h's sum by n - k + 1. Two others divide by n - k, which changed 8 counts in 400.",
)
def act(data: Sample, *, r_max: RMax = 8) -> Estimates:
    """Fan-Guo-Zheng: the last bias-corrected eigenvalue of the correlation matrix above 1 + sqrt(n/(T-1)).

    With rho = (n-k)/(T-1), that is 1/((1-rho)/l_k - rho h), where h is the mean of 1/(y - l_k) over the later
    eigenvalues y, the zeros included, and (3 l_k + l_(k+1))/4. The criterion is it over the cutoff.
    """
    data = data.standardized
    limit, n = upper_limit(data, r_max), data.n
    values, corrected = correlation_values(data), np.empty((data.size, limit))
    for k in range(1, limit + 1):
        own, rho = values[:, k - 1], (n - k) / (data.T - 1)
        inverse = 1 / np.minimum(values[:, k:] - own[:, None], -1e-16 * own[:, None])
        h = (inverse.sum(1) + 4 * inverse[:, 0] - (n - values.shape[1]) / own) / (n - k + 1)
        corrected[:, k - 1] = 1 / ((1 - rho) / own - rho * h)
    margin = corrected / (1 + np.sqrt(n / (data.T - 1)))
    return answer(data, last_true(margin > 1), limit, lambda: from_one(margin), **threshold(data))


@declare.rule(
    family="noise edge",
    source=Source("Donoho, Gavish and Romanov", 2023, "Annals of Statistics"),
    evidence=Evidence(authors=["ScreeNOT for R", "ScreeNOT for Python"]),
    use="The best hard threshold for reconstruction, under correlated noise too. It follows the authors' program.",
)
def screenot(data: Sample, *, r_max: RMax = 8) -> Estimates:
    """Donoho-Gavish-Romanov: the singular values above the y at which y D'(y) / D(y) = -4.

    D is the D-transform of the noise's singular values: the panel's own, with the first r_max extrapolated from
    the next r_max.
    """
    k, b = upper_limit(data, r_max), aspect(data.T, data.n)
    most = min(data.n, data.T) // 2 - 1
    fix = f"set r_max to {most} or less" if most > 0 else "use a larger panel"
    require(k <= most, f"r_max = {k} needs min(n, T) above {2 * k + 1}; {fix}")
    s = np.sqrt(all_values(data))
    s = s / s[:, k, None]
    z = s.copy()
    z[:, :k] = 1 + (1 - s[:, 2 * k, None]) * (1 - (np.arange(k) / k) ** (2 / 3)) / (2 ** (2 / 3) - 1)
    squares = z**2

    def beyond(y: Floats) -> Bools:
        inverse = 1 / (y**2 - squares)
        f = y * inverse.mean(1, keepdims=True)
        slope = f / y - 2 * y**2 * (inverse**2).mean(1, keepdims=True)
        return y * (slope / f + (b * slope - (1 - b) / y**2) / (b * f + (1 - b) / y)) > -4

    margin = s[:, :k] / bisect(beyond, z[:, :1], 3 * z[:, :1])
    return answer(data, (margin > 1).sum(1), k, lambda: from_one(margin), **threshold(data))
