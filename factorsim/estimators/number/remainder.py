"""Tsay's rank statistic for the principal components of a panel, as its directions are dropped one by one."""

from collections.abc import Callable

import numpy as np

from factorsim.arrays import Floats
from factorsim.estimators.number.white_noise import rank_statistic
from factorsim.linalg import Deflated, Eigen

# Directions with less than this share of the variance are rounding error, and count as white noise.
EMPTY = 1e-15
FEW = 12
SHARED_FROM = 48  # series; with fewer, a step's own eigenvectors cost no more than the shared basis


class Remainder:
    """A centred T x d panel and its covariance. `directions(count)` gives the first to drop, as orthonormal columns."""

    def __init__(
        self, y: Floats, covariance: Floats, directions: Callable[[int], Floats], direct: bool, simple: bool
    ) -> None:
        self._y, self._covariance, self._directions = y, covariance, directions
        self._direct, self._simple = direct, simple
        self._width, self._total = len(covariance), np.trace(covariance)
        self._shared: dict[int, tuple[Deflated, Floats]] = {}
        self._fell_short = False

    def statistic(self, i: int, lags: int, cutoff: float) -> float:
        """Without the first i directions: the statistic, or a lower bound on it that exceeds the cutoff.

        Lag 1 of a few leading components is part of the maximum, so it can reject but never accept.
        """
        count = min(self._width, max(5, 2 ** (i - 1).bit_length()))  # a solver finds several as fast as one
        if (bound := self._shared_bound(i, count)) > cutoff:
            return bound
        eigen = self._without(self._directions(count)[:, :i])
        # This step's own leading components are worth a try where the shared ones are missing, or have fallen short.
        few = eigen.cheap(min(FEW, self._width - i)) if self._fell_short or not bound else 0
        if few:
            values, vectors = eigen.pairs(few)
            if (bound := self._of_components(values[0], vectors[0], self._y.T, 1)) > cutoff:
                return bound
        self._fell_short = True  # if there is a next step
        values, vectors = eigen.full
        return self._of_components(values[0], vectors[0], self._y.T, lags)

    def _shared_bound(self, i: int, count: int) -> float:
        """From the leading components that lie in one small basis, on which the panel is projected once; or 0."""
        if self._direct or self._width < SHARED_FROM or count > FEW:
            return 0.0
        if count not in self._shared:
            deflated = Deflated(self._covariance, self._directions(count))
            self._shared[count] = deflated, deflated.basis.T @ self._y.T
        deflated, series = self._shared[count]
        return self._of_components(*deflated.pairs(i, FEW), series, 1)

    def _without(self, a: Floats) -> Eigen:
        """The covariance without the directions `a`, which get a negative eigenvalue so that they sort last."""
        half = self._covariance @ a
        half -= a @ (a.T @ half - self._total / self._width**2 * np.eye(a.shape[1])) / 2
        rest = self._covariance - np.hstack([a, half]) @ np.hstack([half, a]).T
        return Eigen(rest[None], self._direct, self._simple)

    def _of_components(self, values: Floats, vectors: Floats, series: Floats, lags: int) -> float:
        vectors = vectors[:, values > EMPTY * self._total]
        return rank_statistic(vectors.T @ series, lags) if vectors.size else 0.0
