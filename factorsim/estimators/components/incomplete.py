"""Fits to a panel with gaps that need no iteration: from its complete series, or from pairs of series."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools, Floats
from factorsim.errors import EstimationError, Unusable, require
from factorsim.estimators.components.projection import factors_and_loadings, require_components
from factorsim.estimators.components.regressions import weighted_grams, weighted_rows
from factorsim.estimators.estimate import Estimate
from factorsim.linalg import Eigen
from factorsim.linalg.indefinite import symmetric_eigenvalues
from factorsim.params import Param
from factorsim.sources import Source

CAHAN_BAI_NG = Source("Cahan, Bai and Ng", 2023, "Journal of Econometrics")
BAI_NG_2021 = Source("Bai and Ng", 2021, "Journal of the American Statistical Association")
XIONG_PELGER = Source("Xiong and Pelger", 2023, "Journal of Econometrics")

SINGULAR = 1e-12  # below this ratio of its extreme eigenvalues, rounding decides a Gram matrix's inverse
Refit = Annotated[bool, Param("fill the gaps from the first fit, and run PCA on the result")]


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


def _finished(x: Floats, factors: Floats, loadings: Floats, refit: bool) -> Estimate:
    if not refit:
        return Estimate(factors=factors, loadings=loadings)
    filled = np.where(np.isnan(x), factors @ loadings.T, x)
    means = filled.mean(0)
    factors, loadings = factors_and_loadings(filled - means, factors.shape[1])
    return Estimate(factors=factors, loadings=loadings, common=factors @ loadings.T + means)


@declare.fit(
    family="gaps",
    source=CAHAN_BAI_NG,
    gaps=True,
    preprocess="standardize",
    use="Where many series are complete, whatever the others' gaps. refit = true is the default of the package fbi.",
)
def tall_project(x: Floats, *, r: declare.Count, refit: Refit = True) -> Estimate:
    """Factors by PCA of the complete series, and each series' loadings by regression over its observed periods."""
    require_components(x, r)
    factors, _ = factors_and_loadings(x[:, _complete(x, "series", r)], r, "the complete series")
    return _finished(x, factors, _observed_regressions(x.T, factors, "series"), refit)


@declare.fit(
    family="gaps",
    source=BAI_NG_2021,
    gaps=True,
    preprocess="standardize",
    use="Where the gaps form a block. refit = true is the default of the package fbi.",
)
def tall_wide(x: Floats, *, r: declare.Count, refit: Refit = True) -> Estimate:
    """Factors by PCA of the complete series, and loadings by PCA of the complete periods, rotated to agree."""
    require_components(x, r)
    series, periods = _complete(x, "series", r), _complete(x, "periods", r)
    factors, tall = factors_and_loadings(x[:, series], r, "the complete series")
    _, wide = factors_and_loadings(x[periods], r, "the complete periods")
    return _finished(x, factors, wide @ np.linalg.lstsq(wide[series], tall)[0], refit)


@declare.fit(
    family="gaps",
    source=XIONG_PELGER,
    gaps=True,
    preprocess="standardize",
    square=4,
    slow=declare.Size(n=5000),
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
