"""Rules that count serially dependent directions: Gao and Tsay, Section 2.3, and Lam and Yao (2012).

All start from G, the eigenvectors of the lagged matrix M, and the rotated panel u = y G.
"""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.flags import HIT_R_MAX, LARGE_R_MAX, deep_in_noise
from factorsim.estimators.number.remainder import EMPTY, Remainder
from factorsim.estimators.number.search import from_one, last_true, threshold
from factorsim.estimators.number.white_noise import bootstrap_pvalue, ljung_box_pvalues, rank_cutoff
from factorsim.estimators.sample import Sample
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE, GAO_TSAY, Evidence, Source

LAM_YAO = Source("Lam and Yao", 2012, "Annals of Statistics")

K0 = Annotated[int, Param("lags of the autocovariance in M", least=1)]
Lags = Annotated[int, Param("lags tested", least=1)]
TestSize = Annotated[float, Param("size of each test", above=0, below=1)]
Keep = Annotated[float, Param("when n >= T, only the first keep x T directions are tested", above=0, below=1)]
Stop = Annotated[int | None, Param("stop at this count; no limit unless given", least=1)]


def _check_lags(data: Sample, lags: int) -> None:
    require(lags < data.T - 1, f"lags = {lags} needs more than T = {data.T} periods; test fewer lags")


def _tested(data: Sample, keep: float) -> int:
    return data.n if data.n < data.T else max(1, int(keep * data.T))


def _rotated(data: Sample, k0: int, width: int) -> Floats:
    lagged = data.lagged(k0)
    u = lagged.centred @ lagged.vectors(width)
    variances = (u**2).sum(1, keepdims=True)
    return u * (variances > EMPTY * variances.sum(2, keepdims=True))


def _top_down(data: Sample, limit: int, margin: Callable[[int, int], float]) -> Estimates:
    """The first i at which panel b's test accepts, which is where margin(b, i) <= 1."""
    curve = np.full((data.size, limit + 1), np.nan)
    count = np.full(data.size, limit)
    for b in range(data.size):
        for i in range(limit):
            curve[b, i] = margin(b, i)
            if curve[b, i] <= 1:
                count[b] = i
                break
    return Estimates(count, criterion=lambda: curve, flags={HIT_R_MAX: count == limit}, extras=threshold(data))


@declare.rule(
    "serial",
    unsuited=declare.Size(n=20),
    family="serial dependence",
    source=GAO_TSAY,
    evidence=Evidence(
        printed=["gao_table1"], others=["statsmodels"], note="With statsmodels only the p-values are compared."
    ),
    use="For a few series whose noise is white. With many, some test rejects by chance.",
)
def ljung_box(data: Sample, *, k0: K0 = 2, lags: Lags = 10, level: TestSize = 0.05) -> Estimates:
    """Gao-Tsay, for small n: the last column of u that Ljung-Box rejects. The criterion is the p-value."""
    _check_lags(data, lags)
    width = min(data.n, data.T - 1)
    pvalues = ljung_box_pvalues(_rotated(data, k0, width), lags)
    count = last_true(pvalues < level)
    flags = {HIT_R_MAX: count == width}
    return Estimates(count, criterion=lambda: from_one(pvalues), flags=flags, extras=threshold(data, level))


@declare.rule(
    "serial",
    slow=declare.Size(n=500),
    family="serial dependence",
    source=GAO_TSAY,
    evidence=Evidence(printed=["gao_table2"]),
    use="For many series whose noise is white, in long samples.",
)
def rank_test(
    data: Sample,
    *,
    k0: K0 = 2,
    lags: Lags = 10,
    level: TestSize = 0.05,
    quantile: Annotated[
        Literal["half", "full"], Param("the Gumbel quantile at 1 - level/2 (Section 2.3) or 1 - level (Example 3)")
    ] = "half",
    keep: Keep = 0.75,
    r_max: Stop = None,
) -> Estimates:
    """Gao-Tsay, for large n: drop columns of u until Tsay's rank test finds the rest white.

    Each step tests the principal components of the remaining columns. The criterion is the statistic
    over its cutoff, or a lower bound on that where it is above 1.
    """
    _check_lags(data, lags)
    width, lagged = _tested(data, keep), data.lagged(k0)
    if width < data.n:
        y = _rotated(data, k0, width)
        covariance: Floats = y.mT @ y / data.T
    else:
        y, covariance = lagged.centred, lagged.covariance

    def directions(b: int, count: int) -> Floats:
        return np.eye(width, count) if width < data.n else lagged.vectors(count)[b]

    @lru_cache(1)  # the panels are tested in turn
    def remainder(b: int) -> Remainder:
        return Remainder(y[b], covariance[b], partial(directions, b), data.direct, data.simple)

    def margin(b: int, i: int) -> float:
        cutoff = rank_cutoff(width - i, lags, level / 2 if quantile == "half" else level)
        return remainder(b).statistic(i, lags, cutoff) / cutoff

    return _top_down(data, min(r_max or width, width), margin)


@declare.rule(
    "serial",
    slow=declare.Size(n=20),
    family="serial dependence",
    source=GAO_TSAY,
    evidence=FORMULA_ALONE,
    use="For a few series whose noise is white, where the Gumbel cutoff is in doubt.",
)
def bootstrap_test(
    data: Sample,
    rng: list[np.random.Generator],
    *,
    k0: K0 = 2,
    lags: Lags = 2,
    level: TestSize = 0.05,
    draws: Annotated[int, Param("bootstrap draws", least=20)] = 1000,
    keep: Keep = 0.75,
    r_max: Stop = None,
) -> Estimates:
    """Gao-Tsay: drop columns of u until the Chang-Yao-Zhou test finds the rest white.

    A step costs about draws x lags x n^2 x T operations. The criterion is (1 - p-value) / (1 - level).
    """
    _check_lags(data, lags + 1)
    width = _tested(data, keep)
    u = _rotated(data, k0, width)

    def margin(b: int, i: int) -> float:
        rest = u[b, :, i:]
        rest = rest[:, rest.any(0)]
        return (1 - bootstrap_pvalue(rest, lags, draws, rng[b])) / (1 - level) if rest.size else 0.0

    return _top_down(data, min(r_max or width, width), margin)


@declare.rule(
    "serial",
    slow=declare.Size(n=2000),
    family="serial dependence",
    source=LAM_YAO,
    evidence=Evidence(note="It gives lagged_pca its count in gao_table3, which prints no counts."),
    use="For persistent factors under white noise. It also counts strong directions of the noise.",
)
def lam_yao(
    data: Sample,
    *,
    k0: K0 = 2,
    r_max: Annotated[int | None, Param("largest count tried; min(n, T) / 2 unless given", least=1)] = None,
) -> Estimates:
    """Lam-Yao: minimise lambda_(k+1) / lambda_k over the eigenvalues of M."""
    limit = r_max or min(data.n, data.T) // 2
    most = min(data.n, data.T - 1) - 1
    require(limit <= most, f"r_max = {limit} is above {most}, the most that T = {data.T}, n = {data.n} allows")
    values = data.lagged(k0).values(limit + 1)
    values = np.maximum(values, EMPTY * values[:, :1] + 1e-300)
    ratios = values[:, 1:] / values[:, :-1]
    count = 1 + ratios.argmin(1)
    flags = {HIT_R_MAX: count == limit, LARGE_R_MAX: deep_in_noise(data, count)}
    return Estimates(count, criterion=cache(lambda: from_one(ratios)), flags=flags)
