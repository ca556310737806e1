"""Bai-Ng designs with heteroskedastic and correlated errors: Caner and Han, Section 3."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import NOTHING, Draw, Parts
from factorsim.dgps.filters import BURN_IN, autoregress
from factorsim.errors import require
from factorsim.params import Factors, Param, Periods, Series, noise_level
from factorsim.sources import CANER_HAN

NEIGHBOURS = 5
NoiseLevel = Annotated[float, Param("noise variance over signal variance", least=0)]


def _signal(rng: np.random.Generator, held: Parts, T: int, n: int, r: int) -> tuple[Floats, Floats]:
    require(r < min(n, T), f"r = {r} must be below min(n, T) = {min(n, T)}")
    return held.get("factors", rng).standard_normal((T, r)), 0.5 + held.get("loadings", rng).standard_normal((n, r))


@declare.dgp(source=CANER_HAN, simple=True, parts=("factors", "loadings", "variances"))
@noise_level("noise")
def e1(
    rng: np.random.Generator,
    held: Parts = NOTHING,
    *,
    T: Periods,
    n: Series,
    r: Annotated[int, Param("number of factors", least=0)] = 3,
    rho: Annotated[float, Param("AR coefficient of the errors", above=-1, below=1)] = 0.0,
    beta: Annotated[float, Param("weight of five neighbours on each side")] = 0.0,
    noise: NoiseLevel = 1.0,
) -> Draw:
    """Heteroskedastic errors, correlated over time and between neighbouring series.

    e_it = sigma_i u_it, u_it = rho u_i,t-1 + v_it + beta (sum of the neighbours' v), sigma_i ~ U(0.5, 1.5).
    """
    factors, loadings = _signal(rng, held, T, n, r)
    sigma = held.get("variances", rng).uniform(0.5, 1.5, n)
    burn = BURN_IN if rho else 0
    v = rng.standard_normal((burn + T, n + 2 * NEIGHBOURS))  # spare series give the edges their neighbours
    u = (1 - beta) * v[:, NEIGHBOURS:-NEIGHBOURS]
    if beta:
        u += beta * sum(v[:, shift : shift + n] for shift in range(2 * NEIGHBOURS + 1))
    theta = 15 * max(r, 1) * (1 - rho**2) / (13 * (1 + 2 * NEIGHBOURS * beta**2))
    return Draw(factors=factors, loadings=loadings, noise=autoregress(u, rho)[burn:] * (np.sqrt(theta) * sigma))


@declare.dgp(source=CANER_HAN, simple=True, parts=("factors", "loadings"))
@noise_level("noise")
def e2(
    rng: np.random.Generator, held: Parts = NOTHING, *, T: Periods, n: Series, r: Factors = 3, noise: NoiseLevel = 1.0
) -> Draw:
    """Conditionally heteroskedastic errors: e_it = v_it |F_t|, with theta = 5/4."""
    factors, loadings = _signal(rng, held, T, n, r)
    size = np.sqrt(5 / 4) * np.linalg.norm(factors, axis=1, keepdims=True)
    return Draw(factors=factors, loadings=loadings, noise=size * rng.standard_normal((T, n)))
