"""Three groups of series, the third correlated with the first: Boivin and Ng, as in Ouysse, Section 5.1."""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.dgps.draw import Draw
from factorsim.errors import require
from factorsim.params import Factors, Param, Periods, Series
from factorsim.sources import BOIVIN_NG

# Each group's loadings are multiplied by these. `masked` was picked, from 40 candidates, to bring PCA
# near the level of Ouysse's Table 2: its first component is mostly the third group's shared error.
LOADING_SCALES = {"plain": (1, 1, 1), "masked": (0.25, 0.25, 0.07)}


@declare.dgp(source=BOIVIN_NG, simple=True)
def boivin_ng(
    rng: np.random.Generator,
    fixed: np.random.Generator,
    *,
    T: Periods,
    n: Series,
    r: Factors = 1,
    design: Annotated[Literal["plain", "masked"], Param("N(1, 1) loadings, or ones that noise hides")] = "plain",
    C: Annotated[int, Param("series of group 1 that enter group 3's errors", least=0)] = 5,
    sigma2: Annotated[float, Param("error variance of group 2; the others have 1", above=0)] = 2.0,
    rescale: Annotated[bool, Param("rescale group 3's errors to unit variance")] = True,
    sum_of_squares: Annotated[float | None, Param("of each factor; about T unless given", above=0)] = None,
) -> Draw:
    """Cross-correlated errors; factors, loadings and error weights are drawn once per cell.

    In group 3, e_it = u_it + sum_(j <= C) rho_ij u_jt, with rho_ij ~ U(0.05, 0.7).
    The target to forecast is y_(t+1) = the sum of the factors at t + N(0, 1).
    """
    require(n >= 3, f"three groups need n of at least 3, not {n}")
    require(r < min(n, T), f"r = {r} must be below min(n, T) = {min(n, T)}")
    third = n // 3
    sizes = [third, third, n - 2 * third]
    factors = fixed.standard_normal((T, r))
    if sum_of_squares is not None:
        factors *= np.sqrt(sum_of_squares / (factors**2).sum(0))
    loadings = (1 + fixed.standard_normal((n, r))) * np.repeat(LOADING_SCALES[design], sizes)[:, None]
    mixing = np.eye(n)
    mixing[2 * third :, : min(C, third)] = fixed.uniform(0.05, 0.7, (sizes[2], min(C, third)))
    lengths = np.linalg.norm(mixing, axis=1) if rescale else 1
    mixing *= (np.repeat([1, sigma2**0.5, 1], sizes) / lengths)[:, None]

    noise = rng.standard_normal((T, n)) @ mixing.T
    extras = {
        "group": np.arange(n) >= 2 * third,
        "covariance": mixing @ mixing.T,
        "factor_covariance": np.eye(r) * (1 if sum_of_squares is None else sum_of_squares / T),
        "target": factors.sum(1) + rng.standard_normal(T),
    }
    return Draw(factors=factors, loadings=loadings, noise=noise, extras=extras)
