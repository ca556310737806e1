"""Low-rank stacks, and the small decompositions that compare subspaces."""

import numpy as np

from factorsim.arrays import Floats


def quadratic_forms(rows: Floats, moments: Floats) -> Floats:
    """a' M a for each row a, where M is positive semi-definite."""
    return np.maximum(np.einsum("bik,bik->bi", rows @ moments, rows), 0)


class LowRank:
    """The stack left @ right', (B, T, k) times (B, n, k), formed only on demand."""

    def __init__(self, left: Floats, right: Floats) -> None:
        self.left, self.right = left, right

    def dense(self) -> Floats:
        return self.left @ self.right.mT

    def __sub__(self, other: "LowRank") -> "LowRank":
        return LowRank(np.concatenate([self.left, other.left], 2), np.concatenate([self.right, -other.right], 2))

    def affine(self, scale: Floats, shift: Floats) -> "LowRank":
        """Each series times its scale, plus its shift; both are (B, n)."""
        ones = np.ones((*self.left.shape[:2], 1))
        right = np.concatenate([self.right * scale[..., None], shift[..., None]], 2)
        return LowRank(np.concatenate([self.left, ones], 2), right)

    def sums_of_squares(self) -> Floats:
        """Per series, (B, n), from k x k moments."""
        return quadratic_forms(self.right, self.left.mT @ self.left)

    def distances(self, other: "LowRank") -> Floats:
        """Per series, (B, n), the sum of the squared differences."""
        return (self - other).sums_of_squares()

    def variances(self) -> Floats:
        centred = LowRank(self.left - self.left.mean(1, keepdims=True), self.right)
        return centred.sums_of_squares() / (self.left.shape[1] - 1)


def orthonormal_basis(columns: Floats) -> Floats:
    """A basis of each column space, padded with zero columns where the rank falls short."""
    basis, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return basis * (singular > 1e-10 * singular[..., :1])[..., None, :]


def polar_rotation(cross: Floats) -> Floats:
    """The orthogonal Q that maximises tr(Q' cross)."""
    left, _, right = np.linalg.svd(cross, full_matrices=False)
    return left @ right


def smallest_singular_value(matrices: Floats) -> Floats:
    return np.linalg.svd(matrices, compute_uv=False).min(-1, initial=np.inf)
