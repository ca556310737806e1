"""Stacks of panels, held in the form that makes their moments cheapest."""

from abc import ABC, abstractmethod
from typing import Any, NoReturn

import numpy as np

from factorsim.arrays import Floats, Ints
from factorsim.errors import DesignError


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

    def transposed_times(self, weights: Floats) -> Floats:
        """X' @ weights"""
        return (weights.mT @ self.dense()).mT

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


class Gappy(Dense):
    """A stack with gaps, as NaN. It can be centred and scaled on what is observed, but has no Gram matrix."""

    def observed(self) -> Ints:
        """Periods per series, (B, n)."""
        return (~np.isnan(self.x)).sum(1)

    def means(self) -> Floats:
        return np.nansum(self.x, 1) / self.observed()

    def sums_of_squares(self) -> Floats:
        return np.nansum(self.x**2, 1)

    def gram(self) -> NoReturn:
        raise DesignError("it needs complete data, and these have gaps")

    def times(self, weights: Floats) -> NoReturn:
        self.gram()

    def minus(self, means: Floats) -> "Gappy":
        return Gappy(super().minus(means).x)

    def over(self, scales: Floats) -> "Gappy":
        return Gappy(super().over(scales).x)

    def half(self, first: int) -> "Gappy":
        return Gappy(super().half(first).x)
