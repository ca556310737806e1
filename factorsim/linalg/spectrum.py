"""The covariance spectrum of a stack, computed once for every estimator."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from factorsim.arrays import Floats
from factorsim.linalg.eigen import LANCZOS_FROM, Eigen, fix_signs
from factorsim.linalg.signal_plus_noise import MixedGram, SignalPlusNoise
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
    def _eigen(self) -> Eigen:
        stack = self.stack
        if self.n > self.T:
            return Eigen(Dense(stack.dense().mT).gram(), self._direct, self._simple)
        if isinstance(stack, SignalPlusNoise) and self.n >= LANCZOS_FROM and self._simple and not self._direct:
            return MixedGram(stack)
        return Eigen(stack.gram(), self._direct, self._simple)

    @cached_property
    def trace(self) -> Floats:
        return self._eigen.trace / self.T

    @cached_property
    def floor(self) -> Floats:
        """(B, 1): the value that stands for zero, so that ratios and logarithms stay finite."""
        return np.maximum(NEGLIGIBLE * self.trace, 1e-300)[:, None]

    def values(self, k: int) -> Floats:
        """(B, k), largest first, never below `floor`."""
        return np.maximum(self._eigen.values(k) / self.T, self.floor)

    def lower_bound(self, k: int) -> Floats:
        return self._eigen.lower_bound(k) / self.T

    def upper_bounds(self, seen: int, k: int) -> Floats:
        """(B, k): the first `seen` values, and then a number that no later one exceeds."""
        values = self.values(seen)
        if seen == k:
            return values
        later = np.clip(self._eigen.upper_bound(seen + 1)[:, None] / self.T, self.floor, values[:, -1:])
        return np.concatenate([values, np.repeat(later, k - seen, 1)], 1)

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
            vectors = self.stack.transposed_times(self._eigen.vectors(k))
            norms = np.linalg.norm(vectors, axis=1, keepdims=True)
            self._vectors[k] = fix_signs(vectors / np.maximum(norms, np.sqrt(self.T * self.floor[..., None])))
        return self._vectors[k]

    def variances(self, k: int) -> Floats:
        """(B, k): those of the scores, which are the eigenvalues found with the vectors. They have no floor."""
        return self._eigen.pairs(k)[0] / self.T

    def scores(self, k: int) -> Floats:
        """(B, T, k): X times its k leading eigenvectors."""
        if k not in self._scores:
            self._scores[k] = self.stack.times(self.vectors(k))
        return self._scores[k]


def low_rank_fit(z: Floats, k: int) -> Floats:
    """The best rank-k approximation to one T x n panel."""
    spectrum = Spectrum(Dense(z[None]), direct=True)
    return spectrum.scores(k)[0] @ spectrum.vectors(k)[0].T


def squared_singular_values(x: np.ndarray) -> Floats:
    """(B, min(T, n)), largest first, of a real or complex (B, T, n) stack that nothing else will read."""
    if x.shape[1] < x.shape[2]:
        x = x.mT
    gram = (x.conj() if np.iscomplexobj(x) else x).mT @ x
    return np.maximum(np.linalg.eigvalsh(gram)[:, ::-1], 0)
