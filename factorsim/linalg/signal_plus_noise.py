"""Panels held as a low-rank signal plus scaled noise, so that noise levels and preprocessings share their moments."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy

from factorsim.arrays import Floats
from factorsim.linalg.eigen import LANCZOS_FROM, Eigen
from factorsim.linalg.lowrank import LowRank
from factorsim.linalg.stacks import Dense, Stack


class Noise:
    """Noise E and factors F, with the moments that every noise level and preprocessing shares."""

    def __init__(self, noise: Floats, factors: Floats) -> None:
        self.e, self.factors = Dense(noise), factors
        # The constant comes last; its loadings absorb any centring.
        self.f = np.concatenate([factors, np.ones((*noise.shape[:2], 1))], 2)

    @cached_property
    def ee(self) -> Floats:
        return self.e.gram()

    @cached_property
    def squares(self) -> Floats:
        """The diagonal of E'E. Only a small panel reads it off that matrix, which a user's estimator never needs."""
        _, T, n = self.e.shape
        return np.diagonal(self.ee, axis1=1, axis2=2) if n <= T < LANCZOS_FROM else self.e.sums_of_squares()

    @cached_property
    def ef(self) -> Floats:
        return (self.f.mT @ self.e.x).mT

    @cached_property
    def ff(self) -> Floats:
        return self.f.mT @ self.f

    @cached_property
    def halves(self) -> list["Noise"]:
        return [Noise(self.e.x[:, first::2], self.f[:, first::2, :-1]) for first in (0, 1)]

    def stack(self, loadings: Floats, level: float) -> Stack:
        """F L' + sqrt(level) E"""
        stack, T, n = self.e.shape
        padded = np.concatenate([loadings, np.zeros((stack, n, 1))], 2)
        mixed = SignalPlusNoise(self, padded, np.full((stack, n), level**0.5))
        # With n > T the smaller Gram matrix is XX', which needs the panel itself. A small one is best formed at once.
        return Dense(mixed.dense()) if T < n < LANCZOS_FROM else mixed


class SignalPlusNoise(Stack):
    """X = F L' + E diag(s). Its Gram matrix is a rescaling and a low-rank update of E'E."""

    def __init__(self, noise: Noise, loadings: Floats, scales: Floats) -> None:
        self.noise, self.loadings, self.scales = noise, loadings, scales
        self.shape = noise.e.shape

    def dense(self) -> Floats:
        x = LowRank(self.noise.f, self.loadings).dense()
        x += self.noise.e.x * self.scales[:, None]
        return x

    def means(self) -> Floats:
        sums = (self.loadings @ self.noise.ff[..., -1:])[..., 0] + self.scales * self.noise.ef[..., -1]
        return sums / self.shape[1]

    @cached_property
    def _partner(self) -> Floats:
        """P such that X'X = diag(s) E'E diag(s) + L P' + P L'."""
        return self.scales[..., None] * self.noise.ef + self.loadings @ self.noise.ff / 2

    @cached_property
    def update(self) -> LowRank:
        """L P' + P L'"""
        pair = [self.loadings, self._partner]
        return LowRank(np.concatenate(pair, 2), np.concatenate(pair[::-1], 2))

    @cached_property
    def xf(self) -> Floats:
        """X' [F, 1]"""
        return self.scales[..., None] * self.noise.ef + self.loadings @ self.noise.ff

    def sums_of_squares(self) -> Floats:
        noise = self.scales**2 * self.noise.squares
        return np.maximum(noise + 2 * np.einsum("bik,bik->bi", self.loadings, self._partner), 0)

    def gram(self) -> Floats:
        gram = self.update.dense()
        for top in range(0, self.shape[2], 64):  # in strips that stay in cache
            rows = slice(top, top + 64)
            strip = self.noise.ee[:, rows] * self.scales[:, None]
            strip *= self.scales[:, rows, None]
            gram[:, rows] += strip
        return gram

    def gram_times(self, weights: Floats) -> Floats:
        """X'X @ weights, without X'X."""
        scales = self.scales[..., None]
        noise = scales * ((scales * weights).mT @ self.noise.ee).mT
        return noise + self.update.left @ (self.update.right.mT @ weights)

    def times(self, weights: Floats) -> Floats:
        return self.noise.f @ (self.loadings.mT @ weights) + self.noise.e.times(self.scales[..., None] * weights)

    def transposed_times(self, weights: Floats) -> Floats:
        noise = self.scales[..., None] * self.noise.e.transposed_times(weights)
        return self.loadings @ (self.noise.f.mT @ weights) + noise

    def minus(self, means: Floats) -> "SignalPlusNoise":
        loadings = self.loadings.copy()
        loadings[..., -1] -= means
        return SignalPlusNoise(self.noise, loadings, self.scales)

    def over(self, scales: Floats) -> "SignalPlusNoise":
        return SignalPlusNoise(self.noise, self.loadings / scales[..., None], self.scales / scales)

    def half(self, first: int) -> "SignalPlusNoise":
        return SignalPlusNoise(self.noise.halves[first], self.loadings, self.scales)


class MixedGram(Eigen):
    """Eigenpairs of a `SignalPlusNoise` stack's X'X, which Lanczos needs only as a product with a vector."""

    def __init__(self, stack: SignalPlusNoise) -> None:
        self._mixed = stack
        self._start(stack.shape[0], stack.shape[2], direct=False, simple=True)

    @cached_property
    def trace(self) -> Floats:
        return self._mixed.sums_of_squares().sum(1)

    @cached_property
    def _matrices(self) -> Floats:
        return self._mixed.gram()

    def _operator(self, b: int) -> Callable[[Floats], Floats]:
        ee, scales = np.asfortranarray(self._mixed.noise.ee[b].T), self._mixed.scales[b]
        left, right = (np.ascontiguousarray(side[b].T) for side in (self._mixed.update.left, self._mixed.update.right))
        return lambda v: scales * scipy.linalg.blas.dsymv(1.0, ee, scales * v, lower=1) + (right @ v) @ left
