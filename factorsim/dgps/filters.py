"""Autoregressive filters along the first axis."""

from math import isqrt

import numpy as np

from factorsim.arrays import Floats

BURN_IN = 100


def autoregress(x: Floats, rho: float | Floats) -> Floats:
    """x[t] += rho * x[t - 1] for t = 1, 2, .., in place; rho is one number or one per column.

    Blocks of sqrt(T) rows are filtered side by side and then joined, in 2 sqrt(T) array steps.
    """
    if not np.any(rho):
        return x
    width = isqrt(len(x))
    for j in range(1, width):
        rows = x[j::width]
        rows += rho * x[j - 1 :: width][: len(rows)]
    decay = np.cumprod(np.broadcast_to(rho, (width, x.shape[1])), axis=0)
    for start in range(width, len(x), width):
        block = x[start : start + width]
        block += decay[: len(block)] * x[start - 1]
    return x


def stationary(u: Floats, rho: float) -> Floats:
    """The AR(1) with unit variance that the standard normal rows of u drive."""
    x = u * np.sqrt(1 - rho**2)
    x[0] = u[0]
    return autoregress(x, rho)


def two_sided(u: Floats, rho: float) -> Floats:
    """A u, where A[s, t] = rho^|s - t|."""
    return autoregress(u.copy(), rho) + autoregress(u[::-1].copy(), rho)[::-1] - u
