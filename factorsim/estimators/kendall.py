"""The multivariate Kendall's tau matrix, whose eigenvectors are the covariance's in any elliptical panel."""

import numpy as np

from factorsim.arrays import Floats
from factorsim.errors import EstimationError
from factorsim.estimators.sample import Sample
from factorsim.linalg import Eigen
from factorsim.linalg.eigen import fix_signs

EQUAL_ROWS = "equal periods add nothing to the Kendall matrix"
BLOCK = 2**20  # entries of a working array
CLOSE = 1e-5  # a squared distance below this share of the rows' squared lengths is not found by expansion
EQUAL = 1e-26  # below this share it is rounding error


def kendall_matrix(x: Floats) -> Floats:
    """2/(T(T-1)) times the sum of d d'/|d|^2 over the differences d of two rows. Equal rows add zero.

    With A_st = 1/|x_s - x_t|^2 the sum is X'(diag(A 1) - A)X. That form cancels where two rows nearly agree,
    so those pairs are added one by one. The rows should be centred, or most pairs are such.
    """
    T, n = x.shape
    lengths, total = np.einsum("ti,ti->t", x, x), np.zeros((n, n))
    pulled, height = np.empty_like(x), max(1, BLOCK // T)
    for top in range(0, T, height):
        rows = slice(top, top + height)
        both = lengths[rows, None] + lengths
        distances = both - 2 * (x[rows] @ x.T)
        close = distances <= CLOSE * both
        distances[close] = np.inf
        weights = 1 / distances
        pulled[rows] = weights.sum(1)[:, None] * x[rows] - weights @ x

        pairs = np.argwhere(close) + np.array([top, 0])
        pairs = pairs[pairs[:, 0] < pairs[:, 1]]
        step = max(1, BLOCK // n)
        for first in range(0, len(pairs), step):
            s, t = pairs[first : first + step].T
            d = x[s] - x[t]
            squares = np.einsum("pi,pi->p", d, d)
            apart = squares > EQUAL * (lengths[s] + lengths[t])
            total += (d[apart] / squares[apart, None]).T @ d[apart]
    total += x.T @ pulled
    return (total + total.T) / (T * (T - 1))


class KendallSpectrum:
    """Eigenpairs of each panel's Kendall matrix. A wide panel is first turned into T coordinates."""

    def __init__(self, z: Floats, direct: bool = False) -> None:
        _, T, n = z.shape
        if (z == z[:, :1]).all((1, 2)).any():
            raise EstimationError("all periods are equal, so the Kendall matrix is zero")
        x, self._basis = z - np.median(z, axis=1, keepdims=True), None
        if n > T:
            self._basis = np.linalg.qr(x.mT)[0]
            x = x @ self._basis
        matrices = np.stack([kendall_matrix(panel) for panel in x])
        self._eigen = Eigen(matrices, direct)
        self.trace: Floats = np.trace(matrices, axis1=1, axis2=2)
        # Each pair of distinct rows adds the same to the trace, and all of them add 1.
        self.flags = {EQUAL_ROWS: self.trace < 1 - 1 / (T * (T - 1))}

    def values(self, k: int) -> Floats:
        """(B, k), largest first."""
        return self._eigen.values(k)

    def vectors(self, k: int) -> Floats:
        """(B, n, k)"""
        vectors = self._eigen.vectors(k)
        return vectors if self._basis is None else fix_signs(self._basis @ vectors)


def kendall_spectrum(data: Sample) -> KendallSpectrum:
    """The one that a sample's estimators share."""
    return data.memo("kendall", lambda: KendallSpectrum(data.z, data.direct))
