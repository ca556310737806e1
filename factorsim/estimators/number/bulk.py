"""Thresholds from the bulk of the spectrum, which the factors leave alone."""

from typing import Annotated

import numpy as np
import scipy

from factorsim import declare
from factorsim.arrays import Bools, Floats, Ints
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.flags import NOISELESS
from factorsim.estimators.number.random_matrix import aspect, marchenko_pastur, noise_unit
from factorsim.estimators.number.search import all_values, uncapped
from factorsim.estimators.sample import Sample
from factorsim.linalg.spectrum import squared_singular_values
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE, Evidence, Source

KE_MA_LIN = Source("Ke, Ma and Lin", 2023, "Journal of the American Statistical Association")
Trim = Annotated[float, Param("share of the eigenvalues left out of the bulk at each end", above=0, below=0.5)]
ALPHA = "Three third parties' programs have alpha = 0.2, and the authors' demonstration has 0.1."
TRACY_WIDOM_90 = 0.4501
SHAPES, SEARCH_DRAWS = (0.1, 50), 10
COLLINEAR = "over a tenth of the eigenvalues are zero, which understates the noise"
BLOCK = 2**18  # entries of the null panels that are drawn at once


def rank_and_flags(data: Sample) -> tuple[Ints, dict[str, Bools]]:
    """Where most eigenvalues are zero there is no bulk. Fewer zeros, as repeated series give, still pull it down."""
    m, rank = min(data.n, data.T), (all_values(data) > data.spectrum.floor).sum(1)
    noiseless = 2 * rank < m
    return rank, {NOISELESS: noiseless, COLLINEAR: ~noiseless & (m - 1 - rank > m / 10)}  # demeaning may take one


def _above(data: Sample, cutoff: Floats) -> Estimates:
    """The eigenvalues above the cutoff, or the rank where there is no bulk."""
    margin, (rank, flags) = all_values(data) / cutoff, rank_and_flags(data)
    return uncapped(data, np.where(flags[NOISELESS], rank, (margin > 1).sum(1)), margin, flags=flags)


@declare.rule(
    family="noise edge",
    source=Source("Gavish and Donoho", 2014, "IEEE Transactions on Information Theory"),
    evidence=Evidence(others=["optht"]),
    use="For white noise of one variance. It gives dozens on macroeconomic panels. The constant is exact, where "
    "many programs use a cubic in b.",
)
def gavish_donoho(data: Sample) -> Estimates:
    """Gavish-Donoho: the singular values above w sqrt(2(b+1) + 8b/(b + 1 + sqrt(b^2 + 14b + 1))).

    b is min(n, T) / max(n, T), and w is the median singular value over the root of the Marchenko-Pastur median.
    """
    require(data.rank >= 3, f"the median needs 3 non-zero eigenvalues; T = {data.T}, n = {data.n} gives {data.rank}")
    b = aspect(data.T, data.n)
    constant = 2 * (b + 1) + 8 * b / (b + 1 + np.sqrt(b**2 + 14 * b + 1))
    return _above(data, constant * noise_unit(all_values(data), b) ** 2)


def _bulk(data: Sample, alpha: float) -> slice:
    m = min(data.n, data.T)
    low, high = max(int(alpha * m), 1), int((1 - alpha) * m)
    require(
        high - low >= 2,
        f"at alpha = {alpha:g} the bulk has under 3 of the {m} eigenvalues; lower alpha, or use a larger panel",
    )
    return slice(low - 1, high)


def _scale(template: Floats, values: Floats) -> Floats:
    return values @ template / (template @ template)


@declare.rule(
    family="noise edge",
    source=KE_MA_LIN,
    evidence=Evidence(authors=["BEMA"]),
    use="For weak factors under white noise of one variance. A test at 10%, so it sometimes counts noise. It "
    "follows the authors' program. " + ALPHA,
)
def bema0(data: Sample, *, alpha: Trim = 0.2) -> Estimates:
    """Ke-Ma-Lin: fit Marchenko-Pastur quantiles to the bulk, and count what exceeds Tracy-Widom's 90% point."""
    bulk, b = _bulk(data, alpha), aspect(data.T, data.n)
    m, M = sorted((data.n, data.T))
    template = marchenko_pastur(tuple(k / m for k in range(bulk.stop, bulk.start, -1)), b)
    edge = (1 + b**0.5) ** 2 + TRACY_WIDOM_90 * M ** (-2 / 3) * b ** (-1 / 6) * (1 + b**0.5) ** (4 / 3)
    return _above(data, edge * _scale(template, all_values(data)[:, bulk])[:, None])


def null_values(rng: np.random.Generator, T: int, n: int, shape: float, draws: int) -> Floats:
    """(draws, min(n, T)): the s^2 of Gaussian panels whose series' variances are Gamma(shape, 1)."""
    rows, found = min(T, n), []
    # The R of a Gaussian panel's QR has the same X'X and fewer numbers to draw (Bartlett's decomposition).
    upper, diagonal = np.triu(np.ones((rows, n), bool), 1), np.arange(rows)
    step = max(1, BLOCK // (rows * n))
    for first in range(0, draws, step):
        size = min(step, draws - first)
        x = np.zeros((size, rows, n))
        x[np.broadcast_to(upper, x.shape)] = rng.standard_normal(size * upper.sum())
        x[:, diagonal, diagonal] = np.sqrt(rng.chisquare(T - diagonal, (size, rows)))
        # By inversion, so that one stream's panels move smoothly with the shape.
        x *= np.sqrt(scipy.special.gammaincinv(shape, rng.random((size, 1, n))))
        found.append(squared_singular_values(x))
    return np.concatenate(found)


def _simulated_cutoff(rng: np.random.Generator, values: Floats, T: int, n: int, bulk: slice, draws: int) -> float:
    unit = values[bulk.start]
    observed = values[bulk] / unit
    seed = rng.integers(2**63)

    def misfit(log_shape: float) -> float:
        # Every shape meets the same random numbers. With fresh ones, a rounding error could divert the search.
        template = null_values(np.random.default_rng(seed), T, n, np.exp(log_shape), SEARCH_DRAWS).mean(0)[bulk]
        return float(((observed - _scale(template, observed) * template) ** 2).sum())

    best = scipy.optimize.minimize_scalar(misfit, bounds=np.log(SHAPES), method="bounded", options={"xatol": 0.01})
    null = null_values(rng, T, n, np.exp(best.x), draws)
    return float(unit * _scale(null.mean(0)[bulk], observed) * np.quantile(null[:, 0], 0.9))


@declare.rule(
    version=2,
    slow=declare.Size(n=0),
    family="noise edge",
    source=KE_MA_LIN,
    evidence=FORMULA_ALONE,
    use="As bema0, for unequal noise variances, at the price of some 650 decompositions. It follows the authors' "
    "program, except that the search for the Gamma's shape keeps its random numbers. " + ALPHA,
)
def bema(
    data: Sample,
    rng: list[np.random.Generator],
    *,
    alpha: Trim = 0.2,
    draws: Annotated[int, Param("null panels behind the threshold", least=10)] = 500,
) -> Estimates:
    """Ke-Ma-Lin: fit noise with Gamma variances to the bulk, and count what exceeds its top eigenvalue's 90% point."""
    bulk = _bulk(data, alpha)
    cutoffs = [
        _simulated_cutoff(stream, one, data.T, data.n, bulk, draws) for one, stream in zip(all_values(data), rng)
    ]
    return _above(data, np.array(cutoffs)[:, None])
