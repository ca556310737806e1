"""Leading eigenpairs of a stack of symmetric matrices, by the cheapest exact route."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
import scipy

from factorsim.arrays import Floats
from factorsim.linalg.lanczos import Lanczos
from factorsim.linalg.tridiagonal import Householder

STACKED_UP_TO = 16
LANCZOS_FROM = 224


def fix_signs(vectors: Floats) -> Floats:
    """Make each column's largest entry positive."""
    if vectors.shape[-1] == 0:
        return vectors
    largest = np.take_along_axis(vectors, np.abs(vectors).argmax(-2)[..., None, :], -2)
    return vectors * np.where(largest < 0, -1.0, 1.0)


class Eigen:
    """Lazy, cached eigenpairs of (B, m, m) matrices, largest first.

    Tiny matrices and large requests go to stacked LAPACK, a few pairs of a large matrix to Lanczos, and
    the rest to one tridiagonal reduction. `direct` rules Lanczos out: it suits positive semi-definite
    matrices. `simple` promises that no eigenvalue is repeated, which saves proving that Lanczos missed none.
    """

    _costly = False  # is a product with a vector dearer than a test of convergence?

    def __init__(self, matrices: Floats, direct: bool = False, simple: bool = False) -> None:
        self._given = matrices
        self._start(len(matrices), matrices.shape[-1], direct, simple)

    def _start(self, stack: int, size: int, direct: bool, simple: bool) -> None:
        self.stack, self.size, self._simple = stack, size, simple
        self.iterative = not direct and size >= LANCZOS_FROM
        self._householders: dict[int, Householder] = {}
        self._values: dict[int, Floats] = {}
        self._pairs: dict[int, tuple[Floats, Floats]] = {}

    @cached_property
    def trace(self) -> Floats:
        return np.trace(self._matrices, axis1=1, axis2=2)

    def values(self, k: int) -> Floats:
        """(B, k)"""
        if k not in self._values:
            if self.size <= STACKED_UP_TO:
                self._values[k] = self.full[0][:, :k]
            else:
                self._values[k] = np.stack(self._each(k, "values"))
        return self._values[k]

    def vectors(self, k: int) -> Floats:
        """(B, m, k), with fixed signs."""
        return self.pairs(k)[1]

    def pairs(self, k: int) -> tuple[Floats, Floats]:
        """The vectors, after the values that were found with them."""
        if k == 0:
            return np.empty((self.stack, 0)), np.empty((self.stack, self.size, 0))
        if k not in self._pairs:
            if self.size <= STACKED_UP_TO or 3 * k > self.size:
                values, vectors = (part[..., :k] for part in self.full)
            else:
                values, vectors = (np.stack(part) for part in zip(*self._each(k, "pairs")))
            self._pairs[k] = values, fix_signs(vectors)
        return self._pairs[k]

    def cheap(self, k: int) -> int:
        """How many of the k leading pairs come almost free."""
        return min(solver.separated(k) for solver in self._lanczos) if self.iterative else min(k, self.size)

    def lower_bound(self, k: int) -> Floats:
        """(B,): no more than eigenvalue number k, and free once some leading values are known."""
        if self.iterative:
            return np.array([solver.lower_bound(k) for solver in self._lanczos])
        return self.values(k)[:, -1]

    def upper_bound(self, k: int) -> Floats:
        """(B,): no less than eigenvalue number k, and almost free once the first k - 1 are known."""
        if self.iterative:
            return np.array([solver.upper_bound(k) for solver in self._lanczos])
        return self.values(k)[:, -1]

    @cached_property
    def full(self) -> tuple[Floats, Floats]:
        """Every value and vector, with arbitrary signs."""
        values, vectors = np.linalg.eigh(self._matrices)
        return values[:, ::-1], vectors[..., ::-1]

    @cached_property
    def _matrices(self) -> Floats:
        return self._given

    def _operator(self, b: int) -> Callable[[Floats], Floats]:
        return partial(scipy.linalg.blas.dsymv, 1.0, np.asfortranarray(self._matrices[b].T), lower=1)

    @cached_property
    def _lanczos(self) -> list[Lanczos]:
        return [
            Lanczos(self._operator(b), self.size, None if self._simple else self._matrices[b], self._costly)
            for b in range(self.stack)
        ]

    def _each(self, k: int, what: str) -> list[Any]:
        iterate = self.iterative and 0 < k <= min(self.size // 16, 40)
        results = []
        for b in range(self.stack):
            found = getattr(self._lanczos[b], what)(k) if iterate else None
            if found is None:
                if b not in self._householders:
                    self._householders[b] = Householder(self._matrices[b])
                found = getattr(self._householders[b], what)(k)
            results.append(found)
        return results
