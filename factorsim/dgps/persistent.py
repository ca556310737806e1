"""Persistent factors, and a random share of noise in each series: Doz, Giannone and Reichlin."""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.dgps.draw import NOTHING, Draw, Parts
from factorsim.dgps.filters import stationary
from factorsim.errors import require
from factorsim.params import Factors, Param, Periods, Series
from factorsim.sources import Source

DOZ_2012 = Source("Doz, Giannone and Reichlin", 2012, "Review of Economics and Statistics")
Calibration = Annotated[
    Literal["sample", "population"] | int,
    Param("s_i^2 is over the T periods, in the population, or over this many periods from the first", least=2),
]


@declare.dgp(source=DOZ_2012, simple=True, parts=("factors", "loadings", "variances"))
def persistent(
    rng: np.random.Generator,
    held: Parts = NOTHING,
    *,
    T: Periods,
    n: Series,
    r: Factors = 3,
    rho_f: Annotated[float, Param("AR coefficient of the factors", above=-1, below=1)] = 0.9,
    rho_e: Annotated[float, Param("AR coefficient of the noise", above=-1, below=1)] = 0.5,
    tau: Annotated[float, Param("the noises of series i and j have correlation tau^|i - j|", above=-1, below=1)] = 0.5,
    least_noise: Annotated[float, Param("the lower end of the noise shares b_i", least=0, below=1)] = 0.1,
    most_noise: Annotated[float, Param("their upper end", above=0, most=1)] = 0.9,
    calibration: Calibration = "sample",
    covariance: Annotated[bool, Param("give the noise's n x n covariance, for the metrics that read it")] = False,
) -> Draw:
    """AR(1) factors of unit variance, standard normal loadings, and AR(1) noise of variance s_i^2 b_i / (1 - b_i).

    s_i^2 is the variance of series i's common component, and its noise share b_i is uniform. The design follows
    the authors' program, which has `most_noise: 1, calibration: 100`; the default 0.9 is that of Banbura and
    Modugno's copy. Their own design is `rho_f: 0.7, rho_e: 0, tau: 0`. Once standardised, Stock and Watson's (2002)
    simplest is `rho_e: 0, tau: 0, least_noise: 0.2, calibration: population`.
    """
    require(r < min(n, T), f"r = {r} must be below min(n, T) = {min(n, T)}")
    require(least_noise <= most_noise, f"least_noise = {least_noise:g} is above most_noise = {most_noise:g}")
    span = calibration if isinstance(calibration, int) else T
    factors = stationary(held.get("factors", rng).standard_normal((max(T, span), r)), rho_f)
    loadings = held.get("loadings", rng).standard_normal((n, r))
    shares = held.get("variances", rng).uniform(least_noise, most_noise, n)
    if calibration == "population":
        signal = np.sum(loadings**2, axis=1)
    else:
        signal = np.var(factors[:span] @ loadings.T, axis=0, ddof=1)
    sizes = np.sqrt(signal * shares / (1 - shares))
    across = stationary(rng.standard_normal((n, T)), tau)
    noise = stationary(np.ascontiguousarray(across.T), rho_e) * sizes

    extras = {}
    if covariance:
        distances = np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
        extras = {"covariance": tau**distances * np.outer(sizes, sizes), "factor_covariance": np.eye(r)}
    return Draw(factors=factors[:T], loadings=loadings, noise=noise, extras=extras)
