"""Criteria whose penalty is tuned until nested subsamples agree."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.penalties import g2
from factorsim.estimators.number.search import RMax, answer, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense, dynamic_eigenvalues
from factorsim.params import Param
from factorsim.sources import Source

ABC = Source("Alessi, Barigozzi and Capasso", 2010, "Statistics and Probability Letters")
HALLIN_LISKA = Source("Hallin and Liska", 2007, "Journal of the American Statistical Association")

UNSTABLE = "subsamples never agree"


def _subsamples(data: Sample, sizes: list[tuple[int, int]], r_max: int) -> list[Sample]:
    """The first T periods and n series, each preprocessed again. The last size is the whole panel."""
    T, n = sizes[0]
    require(
        r_max < min(n, T - 1),
        f"r_max = {r_max} is too large for the smallest subsample (T = {T}, n = {n}); lower r_max",
    )
    return [*(data.like(Dense(data.z[:, :T, :n]), data.truth) for T, n in sizes[:-1]), data]


def _second_stable_interval(data: Sample, fits: Floats, penalties: Floats, constants: Floats) -> Estimates:
    """Minimise fit(k) + c k penalty on each subsample; `fits` is (B, subsamples, r_max + 1).

    Small c gives r_max everywhere. The count is the next one on which all subsamples agree.
    """
    limit = fits.shape[2] - 1
    slopes = constants[:, None, None] * penalties[:, None] * np.arange(limit + 1)
    counts = np.stack([(fit + slopes).argmin(2) for fit in fits])
    spread = np.where(counts[..., -1] < limit, counts.var(2), np.inf)
    chosen, panels = spread.argmin(1), np.arange(len(fits))
    flags = {UNSTABLE: spread[panels, chosen] > 0}
    return answer(data, counts[panels, chosen, -1], limit, lambda: fits[:, -1] + slopes[chosen, -1], flags=flags)


@declare.rule(family="stability", source=ABC, use="Tunes the penalty on the data, at the price of ten decompositions.")
def abc(data: Sample, *, r_max: RMax = 8) -> Estimates:
    """Alessi-Barigozzi-Capasso: ln V(k) + c k g2, with c chosen on ten nested subsamples."""
    limit = upper_limit(data, r_max)
    sizes = [(data.T - (10 - j) * (data.T // 20), (30 + j) * data.n // 40) for j in range(1, 11)]
    fits = [
        np.log(part.spectrum.tails(part.spectrum.values(limit)) / part.n) for part in _subsamples(data, sizes, limit)
    ]
    penalties = np.array([g2(T, n) for T, n in sizes])
    return _second_stable_interval(data, np.stack(fits, 1), penalties, 0.001 + 0.01 * np.arange(200))


@declare.rule(
    "shocks",
    slow=declare.Size(n=500),
    family="shocks",
    source=HALLIN_LISKA,
    use="Where loadings have lags. Avoid it in short samples.",
)
def hallin_liska(
    data: Sample,
    *,
    r_max: RMax = 8,
    log: Annotated[bool, Param("their IC_2, on the logarithm of the fit; false is IC_1")] = True,
    window: Annotated[float, Param("the Bartlett window has M = window x sqrt(T) lags", above=0, most=2)] = 0.75,
    step: Annotated[float, Param("c runs over 300 multiples of this", above=0)] = 0.01,
) -> Estimates:
    """Hallin-Liska: the number of dynamic factors, from the eigenvalues of the spectral density.

    The fit is the mean of the eigenvalues after the k-th, averaged over frequencies. The penalty is
    (1/M^2 + sqrt(M/T) + 1/n) ln min(n, M^2, sqrt(T/M)). Four subsamples drop 30, 20, 10 and 0 series and
    periods (fewer in a small panel).
    """
    limit = upper_limit(data, r_max)
    drop = max(1, min(10, data.n // 5, data.T // 5, (data.rank - limit - 2) // 3))
    sizes = [(data.T - j * drop, data.n - j * drop) for j in (3, 2, 1, 0)]
    lags = [int(window * np.sqrt(max(T, 0))) for T, _ in sizes]
    require(2 <= lags[0] < sizes[0][0], f"T = {data.T} is too short for a lag window of {window} sqrt(T)")

    fits = np.empty((data.size, len(sizes), limit + 1))
    for j, part in enumerate(_subsamples(data, sizes, limit)):
        for b, x in enumerate(part.z):
            values, trace = dynamic_eigenvalues(x - x.mean(0), lags[j], limit)
            fits[b, j] = np.maximum(trace - np.cumsum([0, *values]), 1e-6 * trace + 1e-300) / part.n
    penalties = np.array(
        [(1 / M**2 + np.sqrt(M / T) + 1 / n) * np.log(min(n, M**2, np.sqrt(T / M))) for (T, n), M in zip(sizes, lags)]
    )
    return _second_stable_interval(data, np.log(fits) if log else fits, penalties, step * np.arange(1, 301))
