"""Principal components of one panel, and the fit that any orthonormal directions give."""

from collections.abc import Sequence

import numpy as np

from factorsim.arrays import Floats
from factorsim.errors import EstimationError, require
from factorsim.estimators.estimate import Estimate
from factorsim.linalg import Dense, Spectrum

# A sum of squares below this share of the panel's is rounding error.
NEGLIGIBLE = 1e-20


def require_components(x: Floats, r: int) -> None:
    T, n = x.shape
    require(r <= min(T, n), f"r = {r} is above the {min(T, n)} components of a panel with T = {T}, n = {n}")


def directions(x: Floats, r: int) -> Floats:
    """The r leading right singular vectors, n x r."""
    return Spectrum(Dense(x[None])).vectors(r)[0]


def factors_and_loadings(x: Floats, r: int, what: str = "the panel") -> tuple[Floats, Floats]:
    """Principal components with F'F/T = I and L = X'F/T."""
    w = directions(x, r)
    scores = x @ w
    variances = np.mean(scores**2, axis=0)
    found = np.linalg.norm(w, axis=0) > 0.5  # a wide panel has no unit vectors beyond its rank
    rank = np.sum(found & (variances > NEGLIGIBLE * variances.sum()))
    if rank < r:
        raise EstimationError(f"the rank of {what}, up to rounding, is {rank}, which is below r = {r}")
    return scores / np.sqrt(variances), w * np.sqrt(variances)


def projected(x: Floats, w: Floats, flags: Sequence[str] = ()) -> Estimate:
    """The common component X W W', with loadings such that L'L/n = I."""
    root = np.sqrt(len(w))
    return Estimate(factors=x @ w / root, loadings=w * root, flags=flags)


def unconverged(passes: int) -> list[str]:
    return [f"did not converge in {passes:,} {'pass' if passes == 1 else 'passes'}"]
