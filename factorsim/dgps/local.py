"""Factors that touch only some of the series: Freyaldenhoven, Section 5."""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.dgps.draw import NOTHING, Draw, Parts
from factorsim.dgps.filters import stationary, two_sided
from factorsim.errors import require
from factorsim.params import Param, Periods, Series, noise_level
from factorsim.sources import FREYALDENHOVEN

Exponents = tuple[float | Literal["log"], ...]
BASELINE: Exponents = (1, 0.85, 0.75, 2 / 3, 2 / 3, 0.6, 1 / 3, 1 / 4, "log")


@declare.dgp(source=FREYALDENHOVEN, simple=True, parts=("loadings", "factors"))
@noise_level("theta")
def local(
    rng: np.random.Generator,
    held: Parts = NOTHING,
    *,
    T: Periods,
    n: Series,
    exponents: Annotated[Exponents, Param("factor k touches n^exponent series, or ln n for 'log'")] = BASELINE,
    alpha: Annotated[float | None, Param("the exponent of one more factor, to vary on a grid", least=0, most=1)] = None,
    spread: Annotated[float, Param("non-zero loadings are 1 + spread x N(0, 1)", least=0)] = 1.0,
    theta: Annotated[float, Param("multiplies the noise variance", least=0)] = 1.5,
    rho: Annotated[float, Param("correlation of the errors over time", least=0, below=1)] = 0.3,
    beta: Annotated[float, Param("correlation of the errors across series", least=0, below=1)] = 0.1,
    errors: Annotated[
        Literal["recursive", "entrywise"],
        Param("AR(1) recursions, or the entry-by-entry roots of their correlation matrices"),
    ] = "recursive",
) -> Draw:
    """Local factors on random subsets; the true count is those that touch more than sqrt(n) series."""
    powers = [*exponents, *([] if alpha is None else [alpha])]
    require(all(power == "log" or 0 <= power <= 1 for power in powers), "exponents must lie between 0 and 1")
    require(len(powers) < min(n, T), f"{len(powers)} factors need min(n, T) above that; it is {min(n, T)}")
    powers.sort(key=lambda power: 0 if power == "log" else -power)  # the relevant factors come first

    loadings, source = np.zeros((n, len(powers))), held.get("loadings", rng)
    for k, power in enumerate(powers):
        size = round(np.log(n) if power == "log" else n**power)
        loadings[source.permutation(n)[:size], k] = 1 + spread * source.standard_normal(size)
    factors = held.get("factors", rng).standard_normal((T, len(powers)))

    u = rng.standard_normal((n, T))
    if errors == "recursive":
        noise = stationary(np.ascontiguousarray(stationary(u, beta).T), rho)
    else:
        noise = two_sided(np.ascontiguousarray(two_sided(u, beta**0.5).T), rho**0.5)
    relevant = sum(power != "log" and power > 0.5 for power in powers)
    return Draw(factors=factors, loadings=loadings, noise=noise, r=relevant)
