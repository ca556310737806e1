"""Caner and Han's (2013) group bridge, eq. (2.6): shrink whole columns of loadings to zero."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.errors import require
from factorsim.estimators.components.pca import principal_components
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.bridge_iteration import iterate
from factorsim.estimators.number.flags import check_units, rescaled
from factorsim.estimators.number.penalties import g1
from factorsim.estimators.number.search import RMax, answer, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.params import Param
from factorsim.sources import CANER_HAN, CANER_TABLES, Evidence

PHIS = np.arange(1.5, 8.125, 0.25)


def closed_form(size: Floats, kappa: Floats, alpha: float, globally: bool) -> Floats:
    """s / size at a minimum of (s - size)^2 + kappa s^(2 alpha): the global one, or the one nearest `size`."""
    b = 1 - 2 * alpha
    if globally:
        kept = size > (1 - alpha) / b * (b * kappa) ** (1 / (1 + b))
    else:
        kept = size > (1 + b) / b * (alpha * b * kappa) ** (1 / (1 + b))
    pull = np.where(kept, alpha * kappa, 0)
    s = size + 0 * pull
    for _ in range(40):  # Newton on a convex function, falling from `size` to the larger root
        s = s - (s + pull * s**-b - size) / (1 - b * pull * s ** (-b - 1))
    return kept * s / size


def _shrunken(data: Sample, limit: int, alpha: float, solver: str, nu: str, printed: bool) -> Estimates:
    T, n = data.T, data.n
    factors, loadings = principal_components(data, limit)
    gammas = PHIS * min(n, T) ** 0.45
    divisor = T if printed and solver != "global" else min(n, T)
    squares = loadings**2
    if solver == "iteration":
        guard = 1e-4 * (n if nu == "inside" else 1)
        # The printed gradient is there to repeat earlier results to the last digit, so it keeps its rounding.
        shrink, frozen = iterate(loadings, alpha * gammas / divisor, alpha, guard, roots=not printed)
    else:
        kappa = gammas[:, None] / divisor
        sizes = np.sqrt(np.maximum(squares.mean(1), 1e-100))[:, None]
        shrink = closed_form(sizes, kappa, alpha, solver == "global")
        frozen = np.where(shrink > 0, -1.0, np.inf)

    # A loading is shrink x its start, or zero if its start is no larger than `frozen`. With orthonormal
    # factors the residual is then the total less (2 shrink - shrink^2) x the squares that were kept.
    explained = np.empty_like(shrink)
    for g in range(len(gammas)):
        explained[:, g] = (squares * (np.abs(loadings) > frozen[:, g, None])).sum(1)
    counts = (explained > 0).sum(2)
    residual = data.spectrum.trace[:, None] - (shrink * (2 - shrink) * explained).sum(2)
    scores = np.log(np.maximum(residual, data.spectrum.floor) / n) + counts * g1(T, n) * np.log(np.log(n))

    def criterion() -> Floats:
        return np.fmin.reduce(np.where(counts[..., None] == np.arange(limit + 1), scores[..., None], np.nan), 1)

    best = np.arange(data.size), scores.argmin(1)
    shrunken = loadings * shrink[best][:, None] * (np.abs(loadings) > frozen[best][:, None])
    order = np.argsort(explained[best] == 0, axis=1, kind="stable")[:, None]  # surviving columns first
    rule = answer(data, counts[best], limit, criterion)
    fit = data.fit(
        rule.need("count"), np.take_along_axis(factors, order, 2), np.take_along_axis(shrunken, order, 2), rule.flags
    )
    return replace(fit, criterion=rule.criterion)


@declare.rule(
    version=2,
    stack=25,
    gives=("count", "criterion", "factors", "loadings", "common"),
    family="shrinkage",
    source=CANER_HAN,
    preprocess="standardize",
    depends_on="units",
    evidence=Evidence(printed=[*CANER_TABLES, "caner_table7"]),
    use="Under correlated errors it counts too many less often than ic_p1. It counts too few at T = 50. A panel that "
    "is not standardised takes twice as long, to check whether its units decide the count.",
)
def bridge(
    data: Sample,
    *,
    r_max: RMax = 10,
    alpha: Annotated[float, Param("exponent of the penalty", above=0, below=0.5)] = 0.25,
    solver: Annotated[
        Literal["iteration", "local", "global"], Param("the paper's iteration, or a closed-form minimum")
    ] = "iteration",
    nu: Annotated[
        Literal["inside", "outside"], Param("is the iteration's guard 1e-4 inside the bracket that n multiplies")
    ] = "outside",
    gradient: Annotated[
        Literal["derived", "printed"] | None,
        Param("the penalty is gamma / min(n, T), as eq. (2.6) gives, or gamma / T; unset, printed if nu is inside"),
    ] = None,
) -> Estimates:
    """Caner-Han: the columns of loadings that survive a group bridge penalty.

    gamma = phi min(n, T)^0.45, with the phi in 1.5, 1.75, .., 8 that minimises
    ln(mean squared residual) + k g1 ln ln n. The criterion at k is the least value among the phi that give k.
    The defaults are the reading that reproduces the paper's numbers; `nu: inside` is the iteration as printed.
    """
    limit = upper_limit(data, r_max)
    require(data.n >= 3, f"ln ln n needs n of at least 3, not {data.n}")
    printed = gradient == "printed" if gradient else nu == "inside"
    shrunken = partial(_shrunken, limit=limit, alpha=alpha, solver=solver, nu=nu, printed=printed)
    return check_units(data, shrunken(data), lambda unit: shrunken(rescaled(data, unit)))
