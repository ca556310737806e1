"""Leading eigenpairs of one matrix as more and more directions are projected out of it."""

import numpy as np

from factorsim.arrays import Floats

LEADING = 16
RESIDUAL = 1e-7


def _orthonormal(*blocks: Floats) -> Floats:
    return np.linalg.qr(np.hstack(blocks))[0]


class Deflated:
    """Eigenpairs of P C P, where C is positive semi-definite and P removes the first i orthonormal `directions` A.

    One small basis serves every i: A, the leading eigenvectors of C, C A and C C A. It holds just the eigenvectors
    that stand far above the bulk. Those are known by their residuals, and the others are left out.
    """

    def __init__(self, matrix: Floats, directions: Floats) -> None:
        m = directions.shape[1]
        leading = matrix[:, :: max(1, len(matrix) // LEADING)][:, :LEADING]
        for _ in range(2):
            leading = matrix @ _orthonormal(leading)
        basis = _orthonormal(directions, leading, matrix @ directions)
        self.basis = _orthonormal(basis, matrix @ basis[:, -m:])
        image = matrix @ self.basis
        self._projected = self.basis.T @ image
        self._outside = image - self.basis @ self._projected

    def pairs(self, i: int, k: int) -> tuple[Floats, Floats]:
        """Up to k leading values, and their vectors' coordinates in the basis."""
        # The basis starts with A, so to project directions out is to drop coordinates.
        values, vectors = np.linalg.eigh(self._projected[i:, i:])
        values, vectors = values[::-1][:k], vectors[:, ::-1][:, :k]
        coordinates = np.concatenate([np.zeros((i, len(values))), vectors])
        converged = np.linalg.norm(self._outside @ coordinates, axis=0) <= RESIDUAL * values
        return values[converged], coordinates[:, converged]
