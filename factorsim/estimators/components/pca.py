"""Principal components, and Barigozzi and Cho's modifications against an over-estimated r (Section 3).

Each fits sum_j d_j (x' u_j) u_j, where u_j is the j-th eigenvector w_j or a capped copy of it.
"""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Rule, Sample
from factorsim.linalg import LowRank, ProjectedFit, Projection
from factorsim.params import Param
from factorsim.sources import BAI_NG, BARIGOZZI_CHO, BARIGOZZI_TABLES, FORMULA_ALONE, GAO_TSAY, Evidence

Split = Annotated[Literal["full", "split"], Param("split projects odd periods on the even ones' vectors, and back")]
CountOn = Annotated[
    Literal["full", "halves"], Param("apply the rule to the full sample, or take the halves' smaller count")
]
Cap = Annotated[float, Param("the cap is c times the largest entry of the first eigenvector", above=0)]
Weights = Callable[[Floats, Floats], Floats]


def principal_components(data: Sample, k: int) -> tuple[Floats, Floats]:
    """Factors with F'F/T = I, and loadings X'F/T."""
    scores = data.spectrum.scores(k)
    root = np.sqrt(np.maximum(np.einsum("btk,btk->bk", scores, scores) / data.T, data.spectrum.floor))[:, None]
    return scores / root, data.spectrum.vectors(k) * root


def _project(
    data: Sample, r: Rule, sample: str, count_on: str, cap: float | None, weights: Weights | None
) -> Estimates:
    """The fit, with d = weights(w, mu) and the vectors capped at `cap` times the first one's largest entry."""
    require(data.T >= 6 or (sample, count_on) == ("full", "full"), f"T = {data.T} is too short to split")
    rules = [r(part) for part in (data.halves if count_on == "halves" else [data])]
    count = np.min([rule.need("count") for rule in rules], axis=0)
    flags = {
        name: np.all([rule.flags.get(name, np.zeros(data.size, bool)) for rule in rules], axis=0)
        for name in rules[0].flags
    }
    k, most = int(count.max()), (data.halves[1] if sample == "split" else data).rank
    require(k <= most, f"r = {k} is above the {most} components that this panel has")
    kept = (np.arange(k) < count[:, None])[:, None]

    def fit(source: Sample, target: Sample) -> Estimates:
        w, variances = source.spectrum.vectors(k), source.spectrum.variances(k)
        mu = np.maximum(variances, source.spectrum.floor)[:, None]
        u = w
        if cap is not None and k:
            bound = cap * np.abs(w[..., :1]).max(1, keepdims=True)
            u = np.clip(w, -bound, bound)
        own = source is target
        projection = target.memo(
            ("projection", own, k, cap), lambda: Projection(target.stack, u, variances if own and u is w else None)
        )
        slopes = u * (kept * weights(w, mu) if weights and k else kept)
        common = target.with_period_means(ProjectedFit(projection, slopes * target.scale[..., None], target.mean))
        root = np.sqrt(mu)
        return Estimates(count, lambda: projection.scores * kept / root, slopes * root, common, flags=flags)

    if sample == "full":
        return fit(data, data)

    # Each half is restored with its own means and scales, and fills its own periods.
    lefts, rights = [], []
    for first, half in enumerate(data.halves):
        part = fit(data.halves[1 - first], half).need("common")
        lefts.append(np.zeros((data.size, data.T, part.left.shape[2])))
        lefts[-1][:, first::2] = part.left
        rights.append(part.right)
    return Estimates(count, common=LowRank(np.concatenate(lefts, 2), np.concatenate(rights, 2)), flags=flags)


@declare.fit(
    family="principal components",
    source=BAI_NG,
    evidence=Evidence(printed=BARIGOZZI_TABLES, others=["statsmodels"]),
    use="The benchmark. Heavy tails, unequal noise and too large an r all hurt it.",
)
def pca(data: Sample, *, r: Rule, sample: Split = "full", count_on: CountOn = "full") -> Estimates:
    """Principal components. With r: truth it is the oracle."""
    return _project(data, r, sample, count_on, None, None)


@declare.fit(
    family="principal components",
    source=GAO_TSAY,
    evidence=FORMULA_ALONE,
    use="The benchmark of forecasts from factors that keep their means.",
)
def covariance_pca(data: Sample, *, r: Rule) -> Estimates:
    """The covariance matrix's eigenvectors, with the panel projected on them as it stands, means included."""
    rule = r(data)
    count = rule.need("count")
    centred = data.memo("centred", lambda: Sample(data.stack, "demean", direct=data.direct, simple=data.simple))
    loadings = centred.spectrum.vectors(int(count.max()))
    return data.fit(count, data.stack.times(loadings), loadings, rule.flags)


@declare.fit(
    family="principal components",
    source=BARIGOZZI_CHO,
    evidence=Evidence(printed=BARIGOZZI_TABLES),
    use="Where r may be too large and the extra components are concentrated.",
)
def capped(data: Sample, *, r: Rule, c: Cap = 1.0, sample: Split = "full", count_on: CountOn = "full") -> Estimates:
    """Barigozzi-Cho, eq. (11): eigenvectors clipped at the cap, and not renormalised."""
    return _project(data, r, sample, count_on, c, None)


@declare.fit(
    family="principal components",
    source=BARIGOZZI_CHO,
    evidence=Evidence(printed=BARIGOZZI_TABLES),
    use="As capped, but it keeps the directions of the eigenvectors.",
)
def scaled(
    data: Sample,
    *,
    r: Rule,
    c: Cap = 1.0,
    power: Annotated[float, Param("d_j = nu_j^-power", above=0)] = 1.0,
    sample: Split = "full",
    count_on: CountOn = "full",
) -> Estimates:
    """Barigozzi-Cho, eq. (13): component j divided by nu_j = max(1, its largest entry over the cap)."""

    def weights(w: Floats, mu: Floats) -> Floats:
        largest = np.abs(w).max(1, keepdims=True)
        return np.maximum(1, largest / (c * largest[..., :1])) ** -power

    return _project(data, r, sample, count_on, None, weights)


@declare.fit(
    family="principal components",
    source=BARIGOZZI_CHO,
    evidence=Evidence(printed=BARIGOZZI_TABLES),
    use="For the smallest worst-series error when r is too large. It biases weak true factors.",
)
def capped_shrunk(
    data: Sample, *, r: Rule, c: Cap = 1.0, sample: Split = "full", count_on: CountOn = "full"
) -> Estimates:
    """Barigozzi-Cho, eq. (18): capped, and component j multiplied by sqrt(mu_j / mu_1)."""
    return _project(data, r, sample, count_on, c, lambda w, mu: np.sqrt(mu / mu[..., :1]))
