"""Common stochastic trends: Bai's (2004) design."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.dgps.draw import NOTHING, Draw, Parts
from factorsim.dgps.filters import BURN_IN, autoregress
from factorsim.errors import require
from factorsim.params import Factors, Param, Periods, Series, noise_level
from factorsim.sources import BAI_2004

WALK_BEFORE = 500


@declare.dgp(source=BAI_2004, simple=True, levels=True, parts=("factors", "loadings"))
@noise_level("theta")
def trends(
    rng: np.random.Generator,
    held: Parts = NOTHING,
    *,
    T: Periods,
    n: Series,
    r: Factors = 2,
    p: Annotated[int, Param("lags of the trends that the series load on", least=0, most=100)] = 0,
    rho: Annotated[float, Param("AR coefficient of the noise", above=-1, below=1)] = 0.5,
    ma: Annotated[float, Param("MA coefficient of the noise")] = 0.5,
    theta: Annotated[float, Param("multiplies the noise variance", least=0)] = 1.0,
    differences: Annotated[bool, Param("give first differences, whose true count is r (p + 1)")] = False,
    shocks: Annotated[bool, Param("in differences, let the true count be the r dynamic shocks")] = False,
) -> Draw:
    """X_t = sum_(j=0..p) L_j F_(t-j) + e_t in levels, where F is r random walks and e is an ARMA(1, 1).

    The walks start 500 periods before the sample. The true count is r, the trends; the true factors are the
    trends, followed by their lags. The design follows a replication of the paper, and not the paper itself.
    """
    width = r * (p + 1)
    require(width < min(n, T), f"r (p + 1) = {width} must be below min(n, T) = {min(n, T)}")
    walks = held.get("factors", rng).standard_normal((WALK_BEFORE + T, r)).cumsum(0)
    loadings = held.get("loadings", rng).standard_normal((n, width))
    v = rng.standard_normal((BURN_IN + T + 1, n))

    # One period more than the sample, which differencing uses up.
    factors = np.hstack([walks[WALK_BEFORE - 1 - j : len(walks) - j] for j in range(p + 1)])
    noise = autoregress(v[1:] + ma * v[:-1], rho)[BURN_IN - 1 :]
    if differences:
        count = r if shocks else width
        return Draw(factors=np.diff(factors, axis=0), loadings=loadings, noise=np.diff(noise, axis=0), r=count)
    return Draw(factors=factors[1:], loadings=loadings, noise=noise[1:], r=r)
