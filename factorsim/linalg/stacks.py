"""Stacks of panels, held in the form that makes their moments cheapest."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from factorsim.arrays import Floats
from factorsim.linalg.lowrank import LowRank


class Stack(ABC):
    """A (B, T, n) stack X."""

    shape: tuple[int, ...]

    @abstractmethod
    def dense(self) -> Floats: ...

    @abstractmethod
    def means(self) -> Floats:
        """Per series, (B, n)."""

    @abstractmethod
    def sums_of_squares(self) -> Floats:
        """Per series, (B, n)."""

    @abstractmethod
    def gram(self) -> Floats:
        """X'X"""

    @abstractmethod
    def times(self, weights: Floats) -> Floats:
        """X @ weights"""

    @abstractmethod
    def minus(self, means: Floats) -> "Stack": ...

    @abstractmethod
    def over(self, scales: Floats) -> "Stack": ...

    @abstractmethod
    def half(self, first: int) -> "Stack":
        """Every second period, from period 0 or 1."""


class Dense(Stack):
    def __init__(self, x: Floats) -> None:
        self.x, self.shape = x, x.shape

    def dense(self) -> Floats:
        return self.x

    def means(self) -> Floats:
        return self.x.mean(1)

    def sums_of_squares(self) -> Floats:
        return np.einsum("bti,bti->bi", self.x, self.x)

    def gram(self) -> Floats:
        return self.x.mT @ self.x

    def times(self, weights: Floats) -> Floats:
        return (weights.mT @ self.x.mT).mT  # BLAS is up to twice as fast with the thin matrix first

    def minus(self, means: Floats) -> "Dense":
        return Dense(self.x - means[:, None])

    def over(self, scales: Floats) -> "Dense":
        return Dense(self.x * (1 / scales)[:, None])

    def half(self, first: int) -> "Dense":
        return Dense(self.x[:, first::2])


class Noise:
    """Noise E and factors F, with the moments that every noise level and preprocessing shares."""

    def __init__(self, noise: Floats, factors: Floats) -> None:
        self.e = Dense(noise)
        # The constant comes last; its loadings absorb any centring.
        self.f = np.concatenate([factors, np.ones((*noise.shape[:2], 1))], 2)

    @cached_property
    def ee(self) -> Floats:
        return self.e.gram()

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
        # With n > T the smaller Gram matrix is XX', which no two scalings of the series share.
        return mixed if n <= T else Dense(mixed.dense())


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

    def _partner(self) -> Floats:
        """P such that X'X = diag(s) E'E diag(s) + L P' + P L'."""
        return self.scales[..., None] * self.noise.ef + self.loadings @ self.noise.ff / 2

    def sums_of_squares(self) -> Floats:
        noise = self.scales**2 * np.diagonal(self.noise.ee, axis1=1, axis2=2)
        return np.maximum(noise + 2 * np.einsum("bik,bik->bi", self.loadings, self._partner()), 0)

    def gram(self) -> Floats:
        pair = [self.loadings, self._partner()]
        gram = np.concatenate(pair, 2) @ np.concatenate(pair[::-1], 2).mT
        for top in range(0, self.shape[2], 64):  # in strips that stay in cache
            rows = slice(top, top + 64)
            strip = self.noise.ee[:, rows] * self.scales[:, None]
            strip *= self.scales[:, rows, None]
            gram[:, rows] += strip
        return gram

    def times(self, weights: Floats) -> Floats:
        return self.noise.f @ (self.loadings.mT @ weights) + self.noise.e.times(self.scales[..., None] * weights)

    def minus(self, means: Floats) -> "SignalPlusNoise":
        loadings = self.loadings.copy()
        loadings[..., -1] -= means
        return SignalPlusNoise(self.noise, loadings, self.scales)

    def over(self, scales: Floats) -> "SignalPlusNoise":
        return SignalPlusNoise(self.noise, self.loadings / scales[..., None], self.scales / scales)

    def half(self, first: int) -> "SignalPlusNoise":
        return SignalPlusNoise(self.noise.halves[first], self.loadings, self.scales)


class DataNeeded(Exception):
    """A method has passed its own checks on a design and now wants numbers."""


class Blank(Stack):
    """Dimensions without data: running a method on it checks a design at no cost."""

    def __init__(self, T: int, n: int) -> None:
        self.shape = (1, T, n)

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise DataNeeded

    dense = means = sums_of_squares = gram = times = minus = over = _refuse

    def half(self, first: int) -> "Blank":
        return Blank((self.shape[1] + 1 - first) // 2, self.shape[2])
