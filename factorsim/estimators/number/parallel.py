"""Parallel analysis: is a component larger than independent series with the same variances would give?"""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.random_matrix import upper_edge
from factorsim.estimators.number.search import (
    RMax,
    all_values,
    answer,
    from_one,
    leading_true,
    threshold,
    uncapped,
    upper_limit,
)
from factorsim.estimators.sample import Sample
from factorsim.linalg.spectrum import squared_singular_values
from factorsim.params import Param
from factorsim.sources import ALWAYS_R_MAX, FORMULA_ALONE, Evidence, Source

DOBRIBAN_OWEN = Source("Dobriban and Owen", 2019, "Journal of the Royal Statistical Society, Series B")


@declare.rule(
    slow=declare.Size(n=1000),
    family="parallel analysis",
    source=Source("Buja and Eyuboglu", 1992, "Multivariate Behavioral Research"),
    preprocess="standardize",
    depends_on="order",
    evidence=FORMULA_ALONE,
    use="For uncorrelated noise. A dominant factor inflates the copies and hides weak ones. The defaults follow "
    "a program.",
)
def parallel(
    data: Sample,
    rng: list[np.random.Generator],
    *,
    draws: Annotated[int, Param("shuffled copies", least=1)] = 19,
    quantile: Annotated[float, Param("of the copies' values; 1 is their maximum", least=0, most=1)] = 1.0,
) -> Estimates:
    """Buja-Eyuboglu: the leading eigenvalues that exceed those of copies in which each series is shuffled."""
    values = all_values(data)
    copies = [
        [squared_singular_values(stream.permuted(x, axis=0)[None])[0] for _ in range(draws)]
        for x, stream in zip(data.z, rng)
    ]
    margin = values / np.maximum(np.quantile(copies, quantile, axis=1) / data.T, data.spectrum.floor)
    return uncapped(data, leading_true(margin > 1), margin)


@declare.rule(
    family="parallel analysis",
    source=DOBRIBAN_OWEN,
    evidence=Evidence(authors=["DPA"]),
    use="Parallel analysis without the shuffling, and with its weaknesses. It follows the authors' program.",
)
def dpa(data: Sample) -> Estimates:
    """Dobriban-Owen: the eigenvalues above the upper edge that independent series of these variances have."""
    edge = upper_edge(data.stack.sums_of_squares() / data.T, data.n / data.T)
    margin = all_values(data) / np.maximum(edge[:, None], data.spectrum.floor)
    return uncapped(data, (margin > 1).sum(1), margin)


@declare.rule(
    family="parallel analysis",
    source=DOBRIBAN_OWEN,
    evidence=Evidence(authors=["DPA"], note=ALWAYS_R_MAX),
    use="Finds weak factors behind strong ones, but often runs to r_max on correlated noise. It follows the "
    "authors' program, which has no r_max.",
)
def ddpa(
    data: Sample,
    *,
    r_max: RMax = 8,
    margin: Annotated[float, Param("a singular value must exceed the edge by this share", least=0)] = 0.0,
) -> Estimates:
    """Dobriban-Owen: dpa, with each accepted component taken out before the edge is found again."""
    limit = upper_limit(data, r_max)
    values = data.spectrum.values(limit)
    removed = values[..., None] * data.spectrum.vectors(limit).mT ** 2
    variances = data.stack.sums_of_squares()[:, None] / data.T - (removed.cumsum(1) - removed)
    edges = upper_edge(np.maximum(variances, data.spectrum.floor[..., None]), data.n / data.T)
    curve = np.sqrt(values / edges) / (1 + margin)
    return answer(data, leading_true(curve > 1), limit, lambda: from_one(curve), **threshold(data))


@declare.rule(
    family="parallel analysis",
    source=DOBRIBAN_OWEN,
    evidence=Evidence(authors=["DPA"]),
    use="Keeps a component only if that improves the fit to the signal. It stops early where two factors are "
    "nearly as strong. It follows the authors' program, which has no r_max.",
)
def ddpa_plus(data: Sample, *, r_max: RMax = 8) -> Estimates:
    """Dobriban-Owen: keep eigenvalue z while z < 4 a c D / D'^2, where D = z a c is the D-transform of the rest.

    a is the mean of 1/(mu_j - z) over the later eigenvalues, and c = (n/T) a - (1 - n/T)/z.
    """
    limit, gamma = upper_limit(data, r_max), data.n / data.T
    values, curve = all_values(data), np.empty((data.size, limit))
    for k in range(limit):
        # The test is free of scale, so z = 1. An exact tie counts as the least gap that rounding leaves.
        inverse = 1 / np.minimum(values[:, k + 1 :] / values[:, k, None] - 1, -1e-16)
        a, a_slope = inverse.mean(1), (inverse**2).mean(1)
        c, c_slope = gamma * a - (1 - gamma), gamma * a_slope + (1 - gamma)
        curve[:, k] = (2 * a * c / (a * c + a_slope * c + a * c_slope)) ** 2
    return answer(data, leading_true(curve > 1), limit, lambda: from_one(curve), **threshold(data))
