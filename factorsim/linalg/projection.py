"""Fits that project a panel on a few vectors, and their distance from its signal without that projection."""

from functools import cached_property

import numpy as np

from factorsim.arrays import Floats
from factorsim.linalg.lowrank import LowRank, quadratic_forms
from factorsim.linalg.signal_plus_noise import SignalPlusNoise
from factorsim.linalg.stacks import Stack


class Projection:
    """X W, for (B, n, k) weights W. Give `variances` where the columns of X W are orthogonal, as for eigenvectors."""

    def __init__(self, stack: Stack, weights: Floats, variances: Floats | None = None) -> None:
        self.stack, self._weights, self._variances = stack, weights, variances

    @cached_property
    def scores(self) -> Floats:
        return self.stack.times(self._weights)

    @cached_property
    def moments(self) -> Floats:
        """Those of [X W, F, 1], where X = F L' + E diag(s). Most follow from what is known of E."""
        stack, w = self.stack, self._weights
        assert isinstance(stack, SignalPlusNoise)
        _, T, n = stack.shape
        if self._variances is not None:
            squares = T * self._variances[:, None] * np.eye(w.shape[2])
        else:
            squares = w.mT @ stack.gram_times(w) if n <= T else self.scores.mT @ self.scores
        cross = w.mT @ stack.xf
        return np.block([[squares, cross], [cross.mT, stack.noise.ff]])


class ProjectedFit(LowRank):
    """X W slopes' + shift, with (B, n, k) slopes and a (B, n) shift."""

    def __init__(self, projection: Projection, slopes: Floats, shift: Floats) -> None:
        self._projection = projection
        self.right = np.concatenate([slopes, shift[..., None]], 2)

    @cached_property
    def left(self) -> Floats:  # type: ignore[override]
        scores = self._projection.scores
        return np.concatenate([scores, np.ones((*scores.shape[:2], 1))], 2)

    def distances(self, other: LowRank) -> Floats:
        stack = self._projection.stack
        if not (isinstance(stack, SignalPlusNoise) and other.left is stack.noise.factors):
            return super().distances(other)
        # The difference is [X W, F, 1] @ rows'.
        rows = np.concatenate([self.right[..., :-1], -other.right, self.right[..., -1:]], 2)
        return quadratic_forms(rows, self._projection.moments)
