"""Ratios of successive eigenvalues, after Ahn and Horenstein (2013)."""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.search import RMax, answer, from_one, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.params import Param
from factorsim.sources import AHN_HORENSTEIN, CANER_TABLES, FORMULA_ALONE, Evidence, Source

Mock = Annotated[bool, Param("let k = 0 compete, through the mock eigenvalue V(0) / ln min(n, T) of their eq. (4)")]


def _largest_ratio(data: Sample, limit: int, mock: bool, terms: Callable[[Floats, Floats], Floats]) -> Estimates:
    """The k that maximises terms_k / terms_(k+1), where the terms come from (mu_0, mu_1, ..) and V."""
    spectrum = data.spectrum

    def ratios(values: Floats) -> Floats:
        first = np.maximum(spectrum.trace[:, None] / np.log(min(data.n, data.T)), spectrum.floor)
        each = terms(np.concatenate([first, values], 1), spectrum.tails(values))
        curve = each[:, :-1] / each[:, 1:]
        return curve if mock else from_one(curve[:, 1:])

    # No such ratio exceeds mu_k / mu_(k+1), so no later one beats (last value seen) / (last value needed).
    for seen in spectrum.stages(limit + 1):
        values = spectrum.values(max(seen, 2))
        curve = ratios(values)
        if (np.nanmax(curve, 1) * spectrum.lower_bound(limit + 1) > values[:, -1]).all():
            break
    return answer(data, np.nanargmax(curve, 1), limit, lambda: ratios(spectrum.values(limit + 1)), values)


@declare.rule(
    family="ratios",
    source=AHN_HORENSTEIN,
    evidence=Evidence(printed=CANER_TABLES, others=["factorselect", "fnets", "GCCfactor", "GrFA"]),
    use="For factors of like strength. It stops at a dominant first factor, as where all loadings share a sign. Its "
    "authors run it with mock: true, under preprocess: double_demean.",
)
def er(data: Sample, *, r_max: RMax = 8, mock: Mock = False) -> Estimates:
    """Ahn-Horenstein: maximise mu_k / mu_(k+1)."""
    return _largest_ratio(data, upper_limit(data, r_max), mock, lambda mu, v: mu)


@declare.rule(
    family="ratios",
    source=AHN_HORENSTEIN,
    evidence=Evidence(printed=CANER_TABLES, others=["GrFA"]),
    use="As er, and less taken in by a dominant factor.",
)
def gr(data: Sample, *, r_max: RMax = 8, mock: Mock = False) -> Estimates:
    """Ahn-Horenstein: maximise ln(V(k-1) / V(k)) / ln(V(k) / V(k+1))."""
    return _largest_ratio(data, upper_limit(data, r_max, spare=2), mock, lambda mu, v: np.log1p(mu / v))


def contribution(mu: Floats, after: Floats) -> Floats:
    """ln(1 + mu_k's share of the eigenvalues from k on). With those after k alone it would be the growth rate."""
    return np.log1p(mu / (mu + after))


@declare.rule(
    family="ratios",
    source=Source("Xia, Liang and Wu", 2017, "Computational Statistics and Data Analysis"),
    evidence=FORMULA_ALONE,
    use="As gr, and still less taken in by a dominant factor. It never gives 0. The transform follows a program "
    "for mktcr; its use on the covariance's eigenvalues is from recollection.",
)
def tcr(data: Sample, *, r_max: RMax = 8) -> Estimates:
    """Xia-Liang-Wu: maximise c_k / c_(k+1), where c_k = ln(1 + mu_k / V(k-1))."""
    return _largest_ratio(data, upper_limit(data, r_max), False, contribution)
