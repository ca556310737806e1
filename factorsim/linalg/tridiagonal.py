"""The direct partial solver: reduce a symmetric matrix once, then take any number of pairs from it."""

from functools import cached_property

import numpy as np
import scipy

from factorsim.arrays import Floats


class Tridiagonal:
    """A symmetric tridiagonal matrix, with its eigenvalues in descending order."""

    def __init__(self, diagonal: Floats, off: Floats) -> None:
        self.diagonal, self.off = diagonal, off
        ascending, info = scipy.linalg.lapack.dsterf(diagonal, off)
        if info:
            raise np.linalg.LinAlgError("the eigenvalues did not converge")
        self.values: Floats = ascending[::-1]

    def vectors(self, k: int) -> Floats:
        """The k leading eigenvectors, by inverse iteration."""
        size = len(self.diagonal)
        one_block, ends = np.ones(size, np.int32), np.full(size, size, np.int32)
        found, info = scipy.linalg.lapack.dstein(self.diagonal, self.off, self.values[:k][::-1], one_block, ends)
        if info or not self.off.all() or not np.isfinite(found).all():
            found = scipy.linalg.eigh_tridiagonal(self.diagonal, self.off)[1][:, size - k :]
        return found[:, ::-1]


class Householder:
    """A = Q T Q'. The reduction is most of the cost, and values and vectors share it."""

    def __init__(self, matrix: Floats) -> None:
        # The transpose is the same matrix in LAPACK's memory order.
        self._packed, diagonal, off, self._tau, _ = scipy.linalg.lapack.dsytrd(
            matrix.T, lower=1, lwork=16 * len(matrix)
        )
        self._reduced = Tridiagonal(diagonal, off)

    @cached_property
    def _reflectors(self) -> Floats:
        return np.asfortranarray(self._packed[1:, :-1])

    def values(self, k: int) -> Floats:
        return self._reduced.values[:k]

    def pairs(self, k: int) -> tuple[Floats, Floats]:
        vectors = self._reduced.vectors(k)
        vectors[1:] = scipy.linalg.lapack.dormqr("L", "N", self._reflectors, self._tau, vectors[1:], 4 * k)[0]
        return self.values(k), vectors
