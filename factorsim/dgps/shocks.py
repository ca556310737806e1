"""Stationary static factors that fewer dynamic shocks drive: Amengual and Watson's (2007) designs."""

from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.dgps.draw import NOTHING, Draw, Parts
from factorsim.dgps.filters import BURN_IN, autoregress, stationary
from factorsim.errors import require
from factorsim.params import Param, Periods, Series
from factorsim.sources import AMENGUAL_WATSON

# Each design's numbers of static factors and of shocks.
COUNTS = {1: (5, 3), 2: (3, 3), 3: (4, 2), 4: (6, 2)}


@declare.dgp(source=AMENGUAL_WATSON, simple=True, parts=("factors", "loadings"))
def few_shocks(
    rng: np.random.Generator,
    held: Parts = NOTHING,
    *,
    T: Periods,
    n: Series,
    design: Annotated[Literal[1, 2, 3, 4], Param("the factors' dynamics, by the paper's numbers")] = 1,
    q: Annotated[int | None, Param("the number of shocks in designs 1 and 2; 3 unless given", least=1)] = None,
    rho: Annotated[float, Param("the noise of series i and j has covariance rho^|i-j|", above=-1, below=1)] = 0.0,
    orthonormal: Annotated[bool, Param("G has orthonormal columns; the text asks only for unit length")] = True,
    equal_roots: Annotated[bool, Param("in design 3, both AR coefficients are 0.5, as the text has them")] = False,
) -> Draw:
    """X_t = L F_t + e_t, where q shocks u_t drive the r static factors. Each rule is scored on what it counts.

    Design 1 has r = 5, q = 3 and F_t = diag(0.2, 0.375, 0.55, 0.725, 0.9) F_(t-1) + G u_t, for a random r x q matrix
    G. Design 2 has r = q = 3 and F_t = 0.5 F_(t-1) + G u_t. Design 3 has r = 4, q = 2 and F_t = (f_t, f_(t-1)), with
    f_t = D f_(t-1) + u_t and D = diag(0.2, 0.9). Design 4 has r = 6, q = 2 and F_t = (f_t, f_(t-1), f_(t-2)), with
    f_t = u_t + D u_(t-1).

    L, u and e are standard normal, e is independent over time, and 100 periods are burnt in. The defaults of
    `orthonormal` and `equal_roots` are inferred from the paper's table.
    """
    r, usual = COUNTS[design]
    q = usual if q is None else q
    require(r < min(n, T), f"design {design} has r = {r} factors, which must be below min(n, T) = {min(n, T)}")
    require(q == usual or design <= 2, f"design {design} has q = {usual} shocks; remove q, or use design 1 or 2")
    require(q <= r, f"q = {q} is above the r = {r} static factors of design {design}; lower q")

    dynamics, d = held.get("factors", rng), np.array([0.2, 0.9])
    u = dynamics.standard_normal((BURN_IN + T, q))
    if design <= 2:
        g = dynamics.standard_normal((r, q))
        g = np.linalg.qr(g)[0] if orthonormal else g / np.linalg.norm(g, axis=0)
        factors = autoregress(u @ g.T, np.linspace(0.2, 0.9, r) if design == 1 else 0.5)[-T:]
    else:
        f = autoregress(u, 0.5 if equal_roots else d) if design == 3 else u[1:] + d * u[:-1]
        factors = np.hstack([f[len(f) - T - lag : len(f) - lag] for lag in range(r // q)])
    loadings = held.get("loadings", rng).standard_normal((n, r))
    noise = stationary(rng.standard_normal((n, T)), rho).T
    return Draw(factors=factors, loadings=loadings, noise=noise, counts={"shocks": q})
