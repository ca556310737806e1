"""Freyaldenhoven's (2021) rules for the number of relevant factors, Section 4.1.

They weight each eigenvalue psi_k by how concentrated its loadings are: Upsilon_k = psi_k S_k^u, where
S_k = (mean of the z largest squared loadings) / sqrt(mean of all squared loadings).
"""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.flags import check_units, with_noise_variance
from factorsim.estimators.number.search import RMax, answer, from_one, last_true, threshold, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE, FREYALDENHOVEN, Evidence

Z = Annotated[int | None, Param("how many loadings enter S_k; 0.7 n^tau sqrt(ln ln n) unless given", least=1)]
Tau = Annotated[float, Param("exponent in the rule for z", above=0, most=1)]
Multiple = Annotated[float, Param("multiplies the threshold", above=0)]
H = Annotated[float, Param("the threshold is h sigma^2 n / sqrt(ln ln n)", above=0)]


def _slow_growth(n: int) -> float:
    require(n >= 3, f"ln ln n needs n of at least 3, not {n}")
    return np.sqrt(np.log(np.log(n)))


def _weighted(
    data: Sample, r_max: int | str, z: int | None, tau: float, rule: Callable[[Floats, Floats, Floats], Estimates]
) -> Estimates:
    """`rule(psi, S, sigma^2)`, for k = 1..r_max + 1. S has the panel's units, and nothing in the rules cancels them."""
    n = data.n
    top = z or int(np.clip(round(0.7 * n**tau * _slow_growth(n)), 1, n))
    require(top <= n, f"z = {top} is above n = {n}")
    limit = upper_limit(data, r_max)
    psi = data.spectrum.values(limit + 1)

    def concentration() -> Floats:
        squares = np.sort(data.spectrum.vectors(psi.shape[1]).mT ** 2)
        return np.maximum(squares[..., -top:].mean(2), 1 / n) * np.sqrt(n * psi)

    def estimates(s: Floats) -> Estimates:
        return with_noise_variance(data, limit, lambda sigma2: rule(psi, s, sigma2))

    s = data.memo(("concentration", psi.shape[1], top), concentration)
    return check_units(data, estimates(s), lambda unit: estimates(s / unit))


def _threshold(data: Sample, statistic: Floats, cutoff: Floats, psi: Floats) -> Estimates:
    """The largest k that passes; the criterion is the statistic over its threshold."""
    limit = psi.shape[1] - 1
    margin = statistic[:, :limit] / cutoff
    return answer(data, last_true(margin > 1), limit, lambda: from_one(margin), psi, **threshold(data))


def _unweighted(data: Sample, r_max: int | str, scale: float) -> Estimates:
    """The last psi_k above scale x sigma^2."""
    limit = upper_limit(data, r_max)
    psi = data.spectrum.values(limit + 1)
    return with_noise_variance(data, limit, lambda sigma2: _threshold(data, psi, scale * sigma2, psi))


@declare.rule(
    extras={"eigenvalues": "none", "concentration": "none"},
    family="local factors",
    source=FREYALDENHOVEN,
    preprocess="standardize",
    depends_on="units",
    evidence=Evidence(printed=["freyaldenhoven_table3"]),
    use="Where factors touch only some of the series. It needs no threshold.",
)
def fr(
    data: Sample,
    *,
    r_max: RMax = 15,
    u: Annotated[float, Param("power of S_k; 0 gives Ahn-Horenstein with this mock value", least=0)] = 2.0,
    z: Z = None,
    tau: Tau = 0.5,
) -> Estimates:
    """Freyaldenhoven: maximise Upsilon_k / Upsilon_(k+1), with the mock value Upsilon_0 = n sigma^2."""

    def largest_ratio(psi: Floats, s: Floats, sigma2: Floats) -> Estimates:
        upsilon = np.maximum(np.concatenate([data.n * sigma2, psi * s**u], 1), np.finfo(float).tiny)
        ratios = upsilon[:, :-1] / upsilon[:, 1:]
        return answer(data, ratios.argmax(1), psi.shape[1] - 1, lambda: ratios, psi, eigenvalues=psi, concentration=s)

    return _weighted(data, r_max, z, tau, largest_ratio)


@declare.rule(
    family="local factors",
    source=FREYALDENHOVEN,
    preprocess="standardize",
    depends_on="units",
    evidence=Evidence(printed=["freyaldenhoven_table3"]),
    use="For local factors. Its count depends on the constant h.",
)
def fc(data: Sample, *, r_max: RMax = 15, h: H = 0.1, c: Multiple = 1.0, z: Z = None, tau: Tau = 0.5) -> Estimates:
    """Freyaldenhoven: the last Upsilon_k above a threshold. The text's h = 10 always gives 0."""
    scale = c * h * data.n / _slow_growth(data.n)
    return _weighted(data, r_max, z, tau, lambda psi, s, sigma2: _threshold(data, psi * s**2, scale * sigma2, psi))


@declare.rule(
    family="local factors",
    source=FREYALDENHOVEN,
    preprocess="standardize",
    depends_on="units",
    evidence=FORMULA_ALONE,
    use="For local factors. Its count depends on the constant h.",
)
def fd(data: Sample, *, r_max: RMax = 15, h: H = 0.1, c: Multiple = 1.0, z: Z = None, tau: Tau = 0.5) -> Estimates:
    """Freyaldenhoven: the last drop Upsilon_k - Upsilon_(k+1) above FC's threshold (the paper gives a rate)."""
    scale = c * h * data.n / _slow_growth(data.n)
    return _weighted(
        data, r_max, z, tau, lambda psi, s, sigma2: _threshold(data, -np.diff(psi * s**2), scale * sigma2, psi)
    )


@declare.rule(
    family="local factors",
    source=FREYALDENHOVEN,
    evidence=Evidence(printed=["freyaldenhoven_table3"]),
    use="A benchmark for the rules on local factors; it also counts very local ones.",
)
def bn(data: Sample, *, r_max: RMax = 15, c: Multiple = 1.0) -> Estimates:
    """Bai-Ng as a threshold: the last psi_k above sigma^2 (1 + n/T) ln(n / (1 + n/T))."""
    aspect = 1 + data.n / data.T
    require(data.n > aspect, f"the threshold is not positive at T = {data.T}, n = {data.n}; use a larger panel")
    return _unweighted(data, r_max, c * aspect * np.log(data.n / aspect))


@declare.rule(
    family="local factors",
    source=FREYALDENHOVEN,
    evidence=Evidence(printed=["freyaldenhoven_table3"]),
    use="Counts the factors that touch more than about sqrt(n) series, from eigenvalues alone.",
)
def bn_sqrt_n(
    data: Sample, *, r_max: RMax = 15, g: Annotated[float, Param("g(n) = g sqrt(ln ln n)", above=0)] = 0.7
) -> Estimates:
    """Freyaldenhoven: the last psi_k above sigma^2 sqrt(n (1 + n/T)) g(n)."""
    scale = np.sqrt(data.n * (1 + data.n / data.T)) * g * _slow_growth(data.n)
    return _unweighted(data, r_max, scale)
