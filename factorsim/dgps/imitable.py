"""Which real panels a fitted design can imitate."""

import numpy as np

from factorsim.arrays import Bools, Floats
from factorsim.errors import require

MOST_SERIES = 2000  # each world holds, and takes the root of, an n x n matrix
UNIT_ROOT = 14.1  # Dickey and Fuller's 5% point for T (1 - rho), with a constant
LEAST_PERSISTENCE = 0.8  # in a short panel that test alone cannot tell a persistent series from a trend


def require_width(n: int) -> None:
    require(
        n <= MOST_SERIES,
        f"the noise is fitted with n x n matrices, which allows {MOST_SERIES:,} series, and this panel has {n:,}; "
        "use a random subset of the series",
    )


def autocorrelations(x: Floats) -> Floats:
    """Each centred series' first-order autocorrelation."""
    return (x[1:] * x[:-1]).sum(0) / (x * x).sum(0)


def trending(x: Floats) -> Bools:
    """The series that cannot be told from a random walk, or that a straight line mostly explains."""
    T = len(x)
    z = (x - x.mean(0)) / x.std(0)
    time = np.arange(T) - (T - 1) / 2
    persistence = 1 - (np.diff(z, axis=0) ** 2).mean(0) / 2  # unlike the autocorrelation, not lowered by the ends
    explained = (time @ z) ** 2 / (T * (time @ time))
    return (persistence > max(LEAST_PERSISTENCE, 1 - UNIT_ROOT / T)) | (explained > 0.5)


def mostly(marked: Bools) -> bool:
    return bool(marked.mean() > 0.5)


def require_imitable(x: Floats) -> None:
    T, n = x.shape
    require_width(n)
    gaps = np.isnan(x)
    require(
        not gaps.any(),
        f"{gaps.any(0).sum():,} of the {n:,} series still have gaps, and the noise is fitted to a complete panel; "
        "pass --missing balanced, rows or em",
    )
    trends = trending(x)
    require(
        not mostly(trends),
        f"{trends.sum():,} of the {n:,} series trend or cannot be told from a random walk in {T:,} periods, and the "
        "noise is fitted to stationary series; pass --transform difference or log_return",
    )
