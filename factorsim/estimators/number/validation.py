"""Cross-validation: the count that best predicts entries which were held out."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import Unusable, require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.search import RMax, answer, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense, Spectrum
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE, Source

CUT_SHORT = "the held-in block allows no larger count"
ALTERNATIONS = 3
RIDGE = 1e-12  # keeps a regression solvable where a factor lives in the held-out periods alone


def held_in(T: int, n: int) -> tuple[int, int]:
    """The shape of Owen and Wang's held-in block: as square as the panel allows."""
    g = (n + T) ** 2 / (4 * n * T)
    entries = 2 / (np.sqrt(g) + np.sqrt(g + 3)) ** 2 * n * T
    short = min(round(np.sqrt(entries)), min(n, T) - 1)
    long = round(entries / short)
    return (short, long) if n > T else (long, short)


def _held_out_errors(x: Floats, rows: int, columns: int) -> Iterator[float]:
    """For k = 0, 1, .., the mean error over a stack of X = [A B; C D] in predicting A from the rest.

    It ends at the k where the noise variances psi of some D collapse.
    """
    (a, b), (c, d) = (np.split(part, [-columns], 2) for part in np.split(x, [-rows], 1))
    yield float((a**2).mean())

    def whitened(psi: Floats) -> Spectrum:
        return Spectrum(Dense(d / np.sqrt(psi)), direct=True)

    variances = d.var(1, ddof=1, keepdims=True)
    start = whitened(variances)
    for k in range(1, min(rows, columns)):
        psi, spectrum = variances, start
        for _ in range(ALTERNATIONS):
            residuals = d - spectrum.scores(k) @ (spectrum.vectors(k).mT * np.sqrt(psi))
            psi = np.maximum(Dense(residuals).sums_of_squares()[:, None] / rows, 1e-30 * variances)
            spectrum = whitened(psi)
        if (np.exp(np.log(psi).mean(2)) < 1e-6 * psi.max(2)).any():
            return
        left = b @ (spectrum.vectors(k) / np.sqrt(psi).mT) / (rows * spectrum.values(k)[:, None])
        yield float(((a - left @ (spectrum.scores(k).mT @ c)) ** 2).mean())


@declare.rule(
    slow=declare.Size(n=300),
    family="cross-validation",
    source=Source("Owen and Wang", 2016, "Statistical Science"),
    depends_on="order",
    evidence=FORMULA_ALONE,
    use="For unequal noise variances. It aims at the best reconstruction and not at the true count, and on a flat "
    "curve seeds differ by 2 or more. It follows the authors' package, whose r_max is 20.",
)
def bcv(
    data: Sample,
    rng: list[np.random.Generator],
    *,
    r_max: RMax = 8,
    repeats: Annotated[int, Param("random splits", least=1)] = 12,
) -> Estimates:
    """Owen-Wang: minimise the error in predicting a held-out block from a k-factor fit to the opposite block."""
    limit, (rows, columns) = upper_limit(data, r_max), held_in(data.T, data.n)
    require(min(rows, columns) >= 2, f"T = {data.T}, n = {data.n} leaves too small a block to fit; use a larger panel")
    curves = np.full((data.size, limit + 1), np.nan)
    for x, stream, curve in zip(data.z, rng, curves):
        shuffled = np.empty((repeats, data.T, data.n))
        for copy in shuffled:
            periods, series = stream.permutation(data.T), stream.permutation(data.n)
            copy[:] = x[periods][:, series]
            constant = series[-columns:][np.ptp(copy[-rows:, -columns:], axis=0) == 0]
            if len(constant):
                raise Unusable(
                    "series", [constant[0]], f"is constant over the {rows} periods that were held in; drop it"
                )
        for k, error in zip(range(limit + 1), _held_out_errors(shuffled, rows, columns)):
            curve[k] = error
    count, last = np.nanargmin(curves, 1), np.isfinite(curves).sum(1) - 1
    return answer(data, count, limit, lambda: curves, flags={CUT_SHORT: (count == last) & (last < limit)})


def _blocks(size: int, folds: int) -> list[slice]:
    return [slice(block[0], block[-1] + 1) for block in np.array_split(range(size), folds)]


@declare.rule(
    slow=declare.Size(n=1000),
    family="cross-validation",
    source=Source("Wei and Chen", 2020, "Economics Letters"),
    depends_on="order",
    evidence=FORMULA_ALONE,
    use="Needs no penalty and no seed. The formula follows a thesis's program; the number of folds, their "
    "remainders and k = 0 are factorsim's choices.",
)
def tkcv(
    data: Sample, *, r_max: RMax = 8, folds: Annotated[int, Param("blocks of series, and of periods", least=2)] = 10
) -> Estimates:
    """Wei-Chen: minimise the error on each block, with factors from other series and loadings from other periods."""
    limit, m = upper_limit(data, r_max), min(data.n, data.T)
    require(folds <= m, f"folds = {folds} is above min(n, T) = {m}; lower folds")
    most = m - -(-m // folds)
    require(limit <= most, f"r_max = {limit} is above the {most} series or periods that a fold leaves; lower r_max")

    errors = np.zeros((data.size, limit + 1))
    errors[:, 0] = data.stack.sums_of_squares().sum(1)
    for series in _blocks(data.n, folds):
        y = data.z[..., series]
        f = Spectrum(Dense(np.delete(data.z, series, 2)), direct=True).scores(limit)
        f = f / np.maximum(np.linalg.norm(f, axis=1, keepdims=True), 1e-300)
        ff, fy = f.mT @ f + RIDGE * np.eye(limit), f.mT @ y
        for periods in _blocks(data.T, folds):
            # The Cholesky factor makes the regressors orthonormal in order, so one regression serves every k.
            out, target = f[:, periods], y[:, periods]
            root = np.linalg.cholesky(ff - out.mT @ out)
            weights, slopes = np.linalg.solve(root, out.mT), np.linalg.solve(root, fy - out.mT @ target)
            for k in range(limit):
                target = target - weights[:, k, :, None] * slopes[:, k, None]
                errors[:, k + 1] += (target**2).sum((1, 2))
    return answer(data, errors.argmin(1), limit, lambda: errors / (data.n * data.T))
