"""The covariance spectrum of a stack, computed once for every estimator."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from factorsim.arrays import Floats
from factorsim.linalg.eigen import Eigen, fix_signs
from factorsim.linalg.stacks import Dense, Stack

# Eigenvalues below this share of the trace are rounding error.
NEGLIGIBLE = 1e-13


class Spectrum:
    """Eigenpairs of X'X/T, from the smaller of X'X and XX'. Nothing is computed until it is asked for."""

    def __init__(self, stack: Stack, direct: bool = False, simple: bool = False) -> None:
        self.stack = stack
        _, self.T, self.n = stack.shape
        self._direct, self._simple = direct, simple
        self._vectors: dict[int, Floats] = {}
        self._scores: dict[int, Floats] = {}

    @cached_property
    def _gram(self) -> Floats:
        return self.stack.gram() if self.n <= self.T else Dense(self.stack.dense().mT).gram()

    @cached_property
    def _eigen(self) -> Eigen:
        return Eigen(self._gram, self._direct, self._simple)

    @cached_property
    def trace(self) -> Floats:
        return np.trace(self._gram, axis1=1, axis2=2) / self.T

    @cached_property
    def floor(self) -> Floats:
        """(B, 1): the value that stands for zero, so that ratios and logarithms stay finite."""
        return np.maximum(NEGLIGIBLE * self.trace, 1e-300)[:, None]

    def values(self, k: int) -> Floats:
        """(B, k), largest first, never below `floor`."""
        return np.maximum(self._eigen.values(k) / self.T, self.floor)

    def lower_bound(self, k: int) -> Floats:
        return self._eigen.lower_bound(k) / self.T

    def tails(self, values: Floats) -> Floats:
        """(B, k + 1): the sum of the eigenvalues after the first 0, 1, .., k of `values`."""
        tails = np.empty((len(values), values.shape[1] + 1))
        tails[:, 0] = self.trace
        tails[:, 1:] = self.trace[:, None] - values.cumsum(1)
        return np.maximum(tails, self.floor)

    def stages(self, k: int) -> Iterator[int]:
        """Growing numbers of eigenvalues up to k, for a rule that may settle before it has seen all."""
        if self._eigen.iterative:
            stage = min(self._eigen.cheap(min(k, 16)) + 1, k)
            while stage < k:
                yield stage
                stage += 1 + stage // 12
        yield k

    def vectors(self, k: int) -> Floats:
        """(B, n, k): unit eigenvectors, each with its largest entry positive."""
        if self.n <= self.T:
            return self._eigen.vectors(k)
        if k not in self._vectors:
            vectors = (self._eigen.vectors(k).mT @ self.stack.dense()).mT
            norms = np.linalg.norm(vectors, axis=1, keepdims=True)
            self._vectors[k] = fix_signs(vectors / np.maximum(norms, np.sqrt(self.T * self.floor[..., None])))
        return self._vectors[k]

    def scores(self, k: int) -> Floats:
        """(B, T, k): X times its k leading eigenvectors."""
        if k not in self._scores:
            self._scores[k] = self.stack.times(self.vectors(k))
        return self._scores[k]


def low_rank_fit(z: Floats, k: int) -> Floats:
    """The best rank-k approximation to one T x n panel."""
    spectrum = Spectrum(Dense(z[None]), direct=True)
    return spectrum.scores(k)[0] @ spectrum.vectors(k)[0].T
