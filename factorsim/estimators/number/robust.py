"""Counts that survive heavy tails."""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.estimators.components.robust import huber_directions
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.kendall import kendall_spectrum
from factorsim.estimators.number.flags import HIT_R_MAX, LARGE_R_MAX, NOISELESS, deep_in_noise
from factorsim.estimators.number.ratios import contribution
from factorsim.estimators.number.search import RMax, flat, from_one, threshold, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.linalg.spectrum import NEGLIGIBLE
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE, HE_LI_LIU_ZHOU, Evidence, Source

YU_HE_ZHANG = Source("Yu, He and Zhang", 2019, "Journal of Multivariate Analysis")
Shift = Annotated[float, Param("c / sqrt(min(n, T)) is added to each eigenvalue", least=0)]


def _kendall_ratio(data: Sample, r_max: int | str, c: float, terms: Callable[[Floats, Floats], Floats]) -> Estimates:
    """The k that maximises terms_k / terms_(k+1), where the terms come from mu_k and the sum of those after it."""
    centred = data.under("demean") if data.preprocess == "none" else data  # differences lose a rank, as means do
    limit, m = upper_limit(centred, r_max), min(data.n, data.T)
    kendall = kendall_spectrum(data)
    mu = np.maximum(kendall.values(limit + 1), NEGLIGIBLE) + c / np.sqrt(m)
    after = kendall.trace[:, None] + c * np.sqrt(m) - mu.cumsum(1)
    each = terms(mu, np.maximum(after, NEGLIGIBLE))
    ratios = each[:, :-1] / each[:, 1:]
    noiseless = after[:, :-1] <= 100 * NEGLIGIBLE
    count = 1 + np.where(noiseless[:, -1], noiseless.argmax(1), ratios.argmax(1))
    too_deep = deep_in_noise(data, count) & ~noiseless[:, -1]
    flags = {HIT_R_MAX: count == limit, NOISELESS: noiseless[:, -1], LARGE_R_MAX: too_deep, **kendall.flags}
    return Estimates(count, criterion=lambda: from_one(ratios), flags=flags)


@declare.rule(
    slow=declare.Size(T=5000, n=3000),
    family="robust counts",
    source=YU_HE_ZHANG,
    preprocess="none",
    evidence=Evidence(authors=["HDRFA"]),
    use="For heavy tails, on series in like units. It never gives 0. c = 0 is that of the authors' package, "
    "HDRFA. The paper's is, from recollection, 0.01.",
)
def mker(data: Sample, *, r_max: RMax = 8, c: Shift = 0.0) -> Estimates:
    """Yu-He-Zhang: maximise mu_k / mu_(k+1) over the eigenvalues of the Kendall matrix."""
    return _kendall_ratio(data, r_max, c, lambda mu, after: mu)


@declare.rule(
    slow=declare.Size(T=5000, n=3000),
    family="robust counts",
    source=YU_HE_ZHANG,
    preprocess="none",
    evidence=FORMULA_ALONE,
    use="As mker, and less taken in by a dominant factor. The formula follows a program, and was checked by "
    "simulation only.",
)
def mktcr(data: Sample, *, r_max: RMax = 8, c: Shift = 0.0) -> Estimates:
    """Yu-He-Zhang: tcr's ratio, on the eigenvalues of the Kendall matrix."""
    return _kendall_ratio(data, r_max, c, contribution)


@declare.rule(
    slow=declare.Size(n=1000),
    family="robust counts",
    source=HE_LI_LIU_ZHOU,
    preprocess="demean",
    evidence=Evidence(authors=["HDRFA"]),
    use="For wild periods and strong factors. It never gives 0, and gives r_max on pure noise. It follows the "
    "authors' package, with the fit that weighs whole periods.",
)
def huber_count(data: Sample, *, r_max: RMax = 8) -> Estimates:
    """He-Li-Liu-Zhou: the number of huber_pca's r_max factors whose variance is above min(n, T)^(-1/3) of the top."""
    limit = upper_limit(data, r_max)
    fits = [huber_directions(x, limit) for x in data.z]
    variances = ((data.z @ np.stack([directions for directions, _ in fits])) ** 2).sum(1)
    margin = variances / np.maximum(variances.max(1, keepdims=True), 1e-300) * min(data.n, data.T) ** (1 / 3)
    empty = flat(data)
    count = (margin > 1).sum(1) * ~empty
    flags = {name: np.array([name in own for _, own in fits]) for _, raised in fits for name in raised}
    flags = {HIT_R_MAX: count == limit, NOISELESS: empty, LARGE_R_MAX: deep_in_noise(data, count), **flags}
    return Estimates(count, criterion=lambda: from_one(margin), flags=flags, extras=threshold(data))
