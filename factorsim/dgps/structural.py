"""Autoregressive factors mixed with white noise: Gao and Tsay, Examples 1 and 2."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.dgps.draw import NOTHING, Draw, Parts
from factorsim.dgps.filters import BURN_IN, autoregress
from factorsim.errors import require
from factorsim.params import Factors, Param, Periods, Series
from factorsim.sources import GAO_TSAY


@declare.dgp(source=GAO_TSAY, simple=True, square=2, parts=("mixing", "persistence"))
def structural(
    rng: np.random.Generator,
    held: Parts = NOTHING,
    *,
    T: Periods,
    n: Series,
    r: Factors = 3,
    K: Annotated[int, Param("diverging noise eigenvalues; 0 is Example 1", least=0)] = 0,
    delta1: Annotated[float, Param("weakness of the factors", least=0, most=1)] = 0.0,
    delta2: Annotated[float, Param("weakness of the K noise directions", least=0, most=1)] = 0.0,
) -> Draw:
    """y = L1 f + L2 e: AR(1) factors, and white noise of which K directions grow with n.

    L is U(-2, 2). L1 is divided by n^(delta1/2), K columns of L2 by n^(delta2/2), and the other columns
    by n, or by sqrt(n) when K = 0. The AR coefficients are U(0.5, 0.9).
    """
    require(r + K < n, f"r + K = {r + K} must be below n = {n}")
    require(r < T, f"r = {r} must be below T = {T}")
    powers = np.repeat([delta1 / 2, delta2 / 2, 1 if K else 0.5], [r, K, n - r - K])
    mixing = held.get("mixing", rng).uniform(-2, 2, (n, n)) / n**powers
    factors = autoregress(rng.standard_normal((BURN_IN + T, r)), held.get("persistence", rng).uniform(0.5, 0.9, r))[
        BURN_IN:
    ]
    sources = rng.standard_normal((T, n))
    sources[:, :r] = factors
    return Draw(panel=sources @ mixing.T, factors=factors, loadings=mixing[:, :r].copy())
