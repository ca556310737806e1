"""Principal components that survive heavy tails: from Kendall's tau, or under Huber's loss by period or by entry."""

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.components.projection import (
    NEGLIGIBLE,
    directions,
    factors_and_loadings,
    projected,
    require_components,
    unconverged,
)
from factorsim.estimators.components.regressions import weighted_rows
from factorsim.estimators.estimate import Estimate, Estimates, judging_counts
from factorsim.estimators.kendall import kendall_spectrum
from factorsim.estimators.sample import Rule, Sample
from factorsim.sources import HE_LI_LIU_ZHOU, Evidence, Source

HE_KONG_YU_ZHANG = Source("He, Kong, Yu and Zhang", 2022, "Journal of Business and Economic Statistics")
PASSES = 100
TOLERANCE = 1e-3
HUBER = 1.345  # 95% efficient under normal noise
NORMAL_MAD = 0.6745


@declare.fit(
    family="robust fits",
    source=HE_KONG_YU_ZHANG,
    preprocess="demean",
    evidence=Evidence(authors=["HDRFA"]),
    use="For elliptical heavy tails, even without a mean. Its directions need no centring; where the series are "
    "known to be centred, preprocess: none keeps wild sample means out of the fit, as in the authors' package, HDRFA.",
)
def kendall_pca(data: Sample, *, r: Rule) -> Estimates:
    """The panel projected on the r leading eigenvectors of its multivariate Kendall's tau matrix."""
    rule = r(data)
    count = rule.need("count")
    k, most = int(count.max()), min(data.n, data.T - 1)
    with judging_counts(rule):
        require(
            k <= most, f"r = {k} is above the {most} components of a Kendall matrix with T = {data.T}, n = {data.n}"
        )
    kendall, root = kendall_spectrum(data), np.sqrt(data.n)
    w = kendall.vectors(k)
    return data.fit(count, data.stack.times(w) / root, w * root, {**rule.flags, **kendall.flags})


def huber_directions(x: Floats, r: int) -> tuple[Floats, list[str]]:
    """The n x r orthonormal directions of huber_pca, and its flags."""
    rounding = np.sqrt(NEGLIGIBLE) * np.linalg.norm(x) / len(x) + 1e-300
    w = directions(x, r)
    residuals = x - x @ w @ w.T
    for _ in range(PASSES):
        sizes = np.maximum(np.linalg.norm(residuals, axis=1), rounding)
        tau = np.sort(sizes)[len(x) // 2 - 1]
        w = directions(x * np.sqrt(np.minimum(1, tau / sizes))[:, None], r)
        previous, residuals = residuals, x - x @ w @ w.T
        if np.linalg.norm(residuals - previous) <= max(TOLERANCE * np.linalg.norm(previous), rounding):
            return w, []
    return w, unconverged(PASSES)


@declare.fit(
    family="robust fits",
    source=HE_LI_LIU_ZHOU,
    preprocess="demean",
    evidence=Evidence(authors=["HDRFA"]),
    use="Where whole periods are wild. The threshold and the stopping rule are those of the authors' package, HDRFA. "
    "It never demeans, so preprocess: none gives its numbers.",
)
def huber_pca(x: Floats, *, r: declare.Count) -> Estimate:
    """PCA with period t weighted by min(1, tau / |e_t|), where tau is the median norm of the residuals e_t."""
    require_components(x, r)
    return projected(x, *huber_directions(x, r))


def _huber_rows(y: Floats, design: Floats) -> tuple[Floats, bool]:
    """Each row's Huber regression on the design, by reweighted least squares, and whether all of them settled."""
    coefficients = weighted_rows(y, design, np.ones_like(y))
    rounding = np.sqrt(NEGLIGIBLE) * np.abs(y).max(1) + 1e-300  # an exact fit has no residual scale
    middle = [(y.shape[1] - 1) // 2, y.shape[1] // 2]
    moving = np.arange(len(y))
    for _ in range(PASSES):
        rows, old = y[moving], coefficients[moving]
        sizes = np.abs(rows - old @ design.T)
        sigma = np.sort(sizes)[:, middle].mean(1) / NORMAL_MAD  # sorting is several times faster than np.median
        bound = np.maximum(HUBER * sigma, rounding[moving])[:, None]
        coefficients[moving] = new = weighted_rows(rows, design, bound / np.maximum(sizes, bound))
        moving = moving[np.sum((new - old) ** 2, 1) > 1e-8 * np.sum(old**2, 1)]
        if not len(moving):
            break
    return coefficients, not len(moving)


@declare.fit(
    family="robust fits",
    source=HE_LI_LIU_ZHOU,
    preprocess="demean",
    evidence=Evidence(authors=["HDRFA"]),
    use="Where single entries are wild. The constant 1.345 and the stopping rules are those of the authors' "
    "package, HDRFA. It never demeans, so preprocess: none gives its numbers.",
)
def huber_cells(x: Floats, *, r: declare.Count) -> Estimate:
    """From PCA, alternate Huber regressions of each period on the loadings and of each series on the factors."""
    require_components(x, r)
    factors, loadings = factors_and_loadings(x, r)
    common, series = factors @ loadings.T, x.T.copy()
    for _ in range(PASSES):
        factors, periods_settled = _huber_rows(x, loadings)
        loadings, series_settled = _huber_rows(series, factors)
        previous, common = common, factors @ loadings.T
        if np.linalg.norm(common - previous) <= TOLERANCE * np.linalg.norm(previous):
            flags = [] if periods_settled and series_settled else [f"a regression {unconverged(PASSES)[0]}"]
            return Estimate(factors=factors, loadings=loadings, flags=flags)
    return Estimate(factors=factors, loadings=loadings, flags=unconverged(PASSES))
