"""Strong factors under noise with a sparse, spiked covariance: Barigozzi and Cho, eq. (19)."""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import NOTHING, Draw, Parts
from factorsim.dgps.filters import BURN_IN, autoregress
from factorsim.errors import require
from factorsim.linalg import LowRank, orthonormal_basis
from factorsim.params import Factors, Param, Periods, Series, noise_level
from factorsim.sources import BARIGOZZI_CHO


@declare.dgp(source=BARIGOZZI_CHO, simple=True, parts=("loadings", "spikes", "factors", "signs"))
@noise_level("phi")
def spiked(
    rng: np.random.Generator,
    held: Parts = NOTHING,
    *,
    T: Periods,
    n: Series,
    r: Factors = 5,
    phi: Annotated[float, Param("multiplies the noise variance", least=0)] = 1.0,
    serial: Annotated[bool, Param("AR(1) factors and noise, or else independent over time")] = True,
    rho_f: Annotated[float, Param("AR coefficient of factor 1; each next is 0.05 lower", above=-1, below=1)] = 0.5,
    rho_e: Annotated[float, Param("each series' noise has this AR coefficient, + or -", above=-1, below=1)] = 0.2,
    support: Annotated[float, Param("share of the series that the spikes touch", above=0, below=1)] = 0.2,
    calibration: Annotated[
        Literal["root", "ratio"], Param("theta is phi times the mean signal-to-noise ratio, or times its root")
    ] = "root",
) -> Draw:
    """Strong factors; the noise covariance has r spikes on the first fifth of the series.

    x = f Lambda' + sqrt(theta) eps, with cov(eps) = I + V diag(20..10) V'.
    """
    s = int(support * n + 1e-9)
    factor_rho = rho_f - 0.05 * np.arange(r)
    require(r < min(n, T), f"r = {r} must be below min(n, T) = {min(n, T)}")
    require(s >= r, f"{r} spikes do not fit on {s} of n = {n} series; raise n or support, or lower r")
    require(not serial or factor_rho[-1] > -1, f"factor {r} would have an AR coefficient of -1 or less; lower r")

    loadings = held.get("loadings", rng).standard_normal((n, r))
    directions = orthonormal_basis(held.get("spikes", rng).standard_normal((s, r)))
    burn = BURN_IN if serial else 0
    factors: Floats = held.get("factors", rng).standard_normal((burn + T, r))
    noise: Floats = rng.standard_normal((burn + T, n))
    if serial:
        # The noise keeps innovations of variance 1 here; `shrink` below stands for sqrt(1 - rho^2).
        factors = autoregress(factors, factor_rho)[burn:]
        noise = autoregress(noise, held.get("signs", rng).choice([-rho_e, rho_e], n))[burn:]
    shrink = np.sqrt(1 - rho_e**2) if serial else 1.0

    # The root of the covariance is I + V (sqrt(1 + delta) - 1) V': no n x n matrix is needed.
    stretch = np.sqrt(1 + np.linspace(20, 10, r)) - 1
    noise[:, :s] += (noise[:, :s] @ directions * stretch) @ directions.T

    sums = np.ones(T) @ noise
    noise_variances = shrink**2 * (np.einsum("ti,ti->i", noise, noise) - sums**2 / T) / (T - 1)
    ratio = np.mean(LowRank(factors[None], loadings[None]).variances()[0] / noise_variances)
    noise *= shrink * np.sqrt(ratio if calibration == "ratio" else np.sqrt(ratio))

    spikes = np.concatenate([directions, np.zeros((n - s, r))])
    return Draw(factors=factors, loadings=loadings, noise=noise, extras={"group": np.arange(n) < s, "spikes": spikes})
