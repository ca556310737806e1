"""Information criteria, after Bai and Ng (2002). V(k) is the mean squared residual after k components."""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.flags import with_noise_variance
from factorsim.estimators.number.search import RMax, answer, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.params import Param
from factorsim.sources import (
    ALESSI_TABLES,
    ALWAYS_R_MAX,
    AMENGUAL_TABLE,
    BAI_NG,
    BAI_NG_MISSED,
    BAI_NG_TABLES,
    CANER_TABLES,
    Evidence,
    Source,
)

RMin = Annotated[int, Param("smallest count tried", least=0)]
Form = Annotated[
    Literal["formula", "printed"], Param("the paper's formula has n + T - k; its printed tables follow n + T")
]
Penalty = Callable[[int, int, np.ndarray], Floats]
AS_PRINTED = "The tables are rerun with `penalty: printed`."
MOVES_WITH_R_MAX = "The penalty scales with V(r_max), so the count moves with r_max: report both."


def g1(T: int, n: int) -> float:
    return (n + T) / (n * T) * np.log(n * T / (n + T))


def g2(T: int, n: int) -> float:
    return (n + T) / (n * T) * np.log(min(n, T))


def g3(T: int, n: int) -> float:
    return np.log(min(n, T)) / min(n, T)


def g_bic(T: int, n: int, k: np.ndarray) -> Floats:
    """The whole penalty at k, which is not linear in it."""
    return k * (n + T - k) * np.log(n * T) / (n * T)


def _candidates(data: Sample, r_min: int, r_max: int | str) -> np.ndarray:
    limit = upper_limit(data, r_max)
    require(r_min <= limit, f"r_min = {r_min} is above r_max = {limit}")
    return np.arange(limit + 1)


def _logarithmic(g: Callable[[int, int], float], doc: str, evidence: Evidence) -> Callable[..., Estimates]:
    def rule(data: Sample, *, r_max: RMax = 8, r_min: RMin = 0) -> Estimates:
        k = _candidates(data, r_min, r_max)
        limit, spectrum = int(k[-1]), data.spectrum
        penalty = np.where(k < r_min, np.nan, k * g(data.T, data.n))

        def curve(values: Floats) -> Floats:
            return np.log(spectrum.tails(values) / data.n) + penalty

        # Upper bounds on the later eigenvalues bound the criterion from below.
        # A minimum among the values seen is then the true one, and the rest need not be computed.
        for seen in spectrum.stages(limit):
            values = spectrum.values(seen)
            bound = curve(spectrum.upper_bounds(seen, limit))
            count = r_min + bound[:, r_min:].argmin(1)
            if (count <= seen).all():
                break
        return answer(data, count, limit, lambda: curve(spectrum.values(limit)), values)

    rule.__doc__ = doc
    use = "The usual benchmark. It counts too many where the errors are correlated, or r_max is near min(n, T)."
    return declare.rule(family="penalties", source=BAI_NG, evidence=evidence, use=use)(rule)


def penalised_fit(data: Sample, penalty: Penalty, r_min: int, r_max: int | str) -> Estimates:
    """The k that minimises V(k) + V(r_max) penalty(T, n, k)."""
    k = _candidates(data, r_min, r_max)
    limit = int(k[-1])
    v = data.spectrum.tails(data.spectrum.values(limit)) / data.n

    def minimum(sigma2: Floats) -> Estimates:
        curve = v + sigma2 * np.where(k < r_min, np.nan, penalty(data.T, data.n, k))
        return answer(data, r_min + curve[:, r_min:].argmin(1), limit, lambda: curve)

    return with_noise_variance(data, limit, minimum)


def _linear(penalty: Penalty, doc: str, evidence: Evidence) -> Callable[..., Estimates]:
    def rule(data: Sample, *, r_max: RMax = 8, r_min: RMin = 0) -> Estimates:
        return penalised_fit(data, penalty, r_min, r_max)

    rule.__doc__ = doc
    return declare.rule(family="penalties", source=BAI_NG, evidence=evidence, use=MOVES_WITH_R_MAX)(rule)


ic_p1 = _logarithmic(
    g1,
    "Bai-Ng: minimise ln V(k) + k g1, g1 = (n+T)/(nT) ln(nT/(n+T)).",
    Evidence(
        [*BAI_NG_TABLES, *ALESSI_TABLES, *CANER_TABLES],
        BAI_NG_MISSED,
        others=["factorcpt", "GrFA", "phtt", "statsmodels"],
    ),
)
ic_p2 = _logarithmic(
    g2,
    "Bai-Ng: minimise ln V(k) + k g2, g2 = (n+T)/(nT) ln min(n, T).",
    Evidence(
        [*BAI_NG_TABLES, *AMENGUAL_TABLE],
        BAI_NG_MISSED,
        others=["factorcpt", "GCCfactor", "GrFA", "phtt", "statsmodels"],
    ),
)
ic_p3 = _logarithmic(
    g3,
    "Bai-Ng: minimise ln V(k) + k g3, g3 = ln min(n, T) / min(n, T).",
    Evidence(BAI_NG_TABLES, BAI_NG_MISSED, others=["factorcpt", "GrFA", "phtt", "statsmodels"], note=ALWAYS_R_MAX),
)
pc_p1 = _linear(
    lambda T, n, k: k * g1(T, n),
    "Bai-Ng: minimise V(k) + k V(r_max) g1.",
    Evidence(BAI_NG_TABLES, BAI_NG_MISSED, others=["GrFA", "phtt"], note=ALWAYS_R_MAX),
)
pc_p2 = _linear(
    lambda T, n, k: k * g2(T, n),
    "Bai-Ng: minimise V(k) + k V(r_max) g2.",
    Evidence(BAI_NG_TABLES, BAI_NG_MISSED, others=["GrFA", "phtt"], note=ALWAYS_R_MAX),
)
pc_p3 = _linear(
    lambda T, n, k: k * g3(T, n),
    "Bai-Ng: minimise V(k) + k V(r_max) g3.",
    Evidence(BAI_NG_TABLES, BAI_NG_MISSED, others=["GrFA", "phtt"], note=ALWAYS_R_MAX),
)


@declare.rule(
    family="penalties",
    source=BAI_NG,
    evidence=Evidence(BAI_NG_TABLES, ["bai_ng_2002_table7"], others=["GrFA"], note=f"{AS_PRINTED} {ALWAYS_R_MAX}"),
    use=MOVES_WITH_R_MAX,
)
def aic3(data: Sample, *, r_max: RMax = 8, r_min: RMin = 0, penalty: Form = "formula") -> Estimates:
    """Bai-Ng: minimise V(k) + 2 k V(r_max) (n+T-k)/(nT)."""
    if penalty == "printed":
        return penalised_fit(data, lambda T, n, k: 2 * k * (n + T) / (n * T), r_min, r_max)
    return penalised_fit(data, lambda T, n, k: 2 * k * (n + T - k) / (n * T), r_min, r_max)


@declare.rule(
    family="penalties",
    source=BAI_NG,
    evidence=Evidence(BAI_NG_TABLES, BAI_NG_MISSED, others=["GCCfactor", "GrFA"], note=AS_PRINTED),
    use=MOVES_WITH_R_MAX,
)
def bic3(data: Sample, *, r_max: RMax = 8, r_min: RMin = 0, penalty: Form = "formula") -> Estimates:
    """Bai-Ng: minimise V(k) + k V(r_max) (n+T-k) ln(nT)/(nT)."""
    if penalty == "printed":
        return penalised_fit(data, lambda T, n, k: k * (n + T) * np.log(n * T) / (n * T), r_min, r_max)
    return penalised_fit(data, g_bic, r_min, r_max)


@declare.rule(
    family="penalties",
    source=Source("Bai and Ng", 2019, "Journal of Econometrics"),
    preprocess="standardize",
    evidence=Evidence(authors=["fbi"], note="The package was given X/|X| and gamma."),
    use="A more cautious ic_p2, where outliers or weak factors add small components. The authors' package, "
    "fbi, thresholds at 0 by default and does not divide by |X|; gamma = 0.05 is from recollection of the paper.",
)
def rank_ic(
    data: Sample,
    *,
    r_max: RMax = 8,
    gamma: Annotated[float, Param("taken off each singular value of X/|X|; 0 gives ic_p2", least=0, below=1)] = 0.05,
) -> Estimates:
    """Bai-Ng: minimise ln(1 - sum_(j<=k) max(d_j - gamma, 0)^2) + k g2, for the singular values d of X/|X|."""
    limit, spectrum = upper_limit(data, r_max), data.spectrum
    total = np.maximum(spectrum.trace[:, None], spectrum.floor)
    shrunk = total * np.maximum(np.sqrt(spectrum.values(limit) / total) - gamma, 0) ** 2
    curve = np.log(spectrum.tails(shrunk) / total) + np.arange(limit + 1) * g2(data.T, data.n)
    return answer(data, curve.argmin(1), limit, lambda: curve)
