"""Fits to a panel with gaps that need no iteration: from its complete series, or from pairs of series."""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools, Floats
from factorsim.errors import EstimationError, Unusable, require
from factorsim.estimators.components.pca import principal_components
from factorsim.estimators.components.projection import factors_and_loadings, require_components
from factorsim.estimators.components.regressions import weighted_grams, weighted_rows
from factorsim.estimators.estimate import Estimate, Estimates, judging_counts
from factorsim.estimators.sample import Rule, Sample
from factorsim.linalg import Dense, Eigen
from factorsim.linalg.indefinite import symmetric_eigenvalues
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE, Evidence, Source

CAHAN_BAI_NG = Source("Cahan, Bai and Ng", 2023, "Journal of Econometrics")
BAI_NG_2021 = Source("Bai and Ng", 2021, "Journal of the American Statistical Association")
XIONG_PELGER = Source("Xiong and Pelger", 2023, "Journal of Econometrics")

SINGULAR = 1e-12  # below this ratio of its extreme eigenvalues, rounding decides a Gram matrix's inverse
Refit = Annotated[bool, Param("fill the gaps from the first fit, preprocess the result anew, and run PCA on it")]


def _complete(x: Floats, what: str, r: int) -> Bools:
    """Which series, or which periods, have no gap. A pattern that leaves none is refused as a design."""
    complete = np.isnan(x).sum(axis=0 if what == "series" else 1) == 0
    fix = "em and xiong_pelger need none"
    require(complete.any(), f"it needs {what} without gaps, and there are none; {fix}")
    if complete.sum() < r:
        raise EstimationError(f"it needs as many {what} without gaps as its r = {r} factors; {fix}")
    return complete


def _observed_regressions(y: Floats, design: Floats, what: str) -> Floats:
    """Each row of y on the design, over its observed entries."""
    observed, r = ~np.isnan(y), design.shape[1]
    short = np.flatnonzero(observed.sum(1) < r)
    if len(short):
        raise Unusable(what, [short[0]], f"has fewer observations than the r = {r} factors")
    weights = observed.astype(float)
    values = symmetric_eigenvalues(weighted_grams(design, weights))
    singular = np.flatnonzero(values[:, :1] <= SINGULAR * values[:, -1:])
    if len(singular):
        raise Unusable(what, [singular[0]], f"is observed only where the r = {r} factors look alike; lower r")
    return weighted_rows(np.nan_to_num(y), design, weights)


def _projected(x: Floats, r: int) -> tuple[Floats, Floats]:
    factors, _ = factors_and_loadings(x[:, _complete(x, "series", r)], r, "the complete series")
    return factors, _observed_regressions(x.T, factors, "series")


def _rotated(x: Floats, r: int) -> tuple[Floats, Floats]:
    series, periods = _complete(x, "series", r), _complete(x, "periods", r)
    factors, tall = factors_and_loadings(x[:, series], r, "the complete series")
    _, wide = factors_and_loadings(x[periods], r, "the complete periods")
    return factors, wide @ np.linalg.lstsq(wide[series], tall)[0]


def _tall(data: Sample, r: Rule, refit: bool, first: Callable[[Floats, int], tuple[Floats, Floats]]) -> Estimates:
    """The first fit of each panel. The refit is PCA of the filled panel, preprocessed as the one with gaps was."""
    rule = r(data)
    count = rule.need("count")
    k = int(count.max())
    factors, loadings = np.zeros((data.size, data.T, k)), np.zeros((data.size, data.n, k))
    with judging_counts(rule):
        require_components(np.broadcast_to(0.0, (data.T, data.n)), k)
        for b, own in enumerate(count):
            factors[b, :, :own], loadings[b, :, :own] = first(data.z[b], int(own))
    fit = data.fit(count, factors, loadings, rule.flags)
    if not refit:
        return fit
    raw = data.raw.dense()
    values = np.where(np.isnan(raw), fit.need("common").dense(), raw)
    filled = Sample(Dense(values), data.preprocess, direct=data.direct)
    fit = filled.fit(count, *principal_components(filled, k), rule.flags)
    return Estimates(
        count, fit.factors, fit.need("loadings") * (filled.scale / data.scale)[..., None], fit.common, flags=rule.flags
    )


@declare.fit(
    family="gaps",
    source=CAHAN_BAI_NG,
    version=2,
    gaps=True,
    preprocess="standardize",
    evidence=Evidence(authors=["fbi"]),
    use="Where many series are complete, whatever the others' gaps. refit = true is the default of the package fbi.",
)
def tall_project(data: Sample, *, r: Rule, refit: Refit = True) -> Estimates:
    """Factors by PCA of the complete series, and each series' loadings by regression over its observed periods."""
    return _tall(data, r, refit, _projected)


@declare.fit(
    family="gaps",
    source=BAI_NG_2021,
    version=2,
    gaps=True,
    preprocess="standardize",
    evidence=Evidence(authors=["fbi"]),
    use="Where the gaps form a block. refit = true is the default of the package fbi.",
)
def tall_wide(data: Sample, *, r: Rule, refit: Refit = True) -> Estimates:
    """Factors by PCA of the complete series, and loadings by PCA of the complete periods, rotated to agree."""
    return _tall(data, r, refit, _rotated)


@declare.fit(
    family="gaps",
    source=XIONG_PELGER,
    gaps=True,
    preprocess="standardize",
    square=4,
    slow=declare.Size(n=5000),
    evidence=FORMULA_ALONE,
    use="For any pattern in which every two series overlap. It follows a third party's program, and was checked by "
    "simulation only.",
)
def xiong_pelger(x: Floats, *, r: declare.Count) -> Estimate:
    """Loadings from the covariances of each pair's shared periods, and each period's factors by regression on them."""
    require_components(x, r)
    observed, zeroed = (~np.isnan(x)).astype(float), np.nan_to_num(x)
    shared = observed.T @ observed
    if not shared.all():
        i, j = np.argwhere(shared == 0)[0]
        raise Unusable("series", [i, j], "are never observed together; drop one, or use em")
    loadings = Eigen((zeroed.T @ zeroed / shared)[None], direct=True).vectors(r)[0] * np.sqrt(len(shared))
    return Estimate(factors=_observed_regressions(x, loadings, "period"), loadings=loadings)
