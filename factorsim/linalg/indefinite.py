"""Eigenvalues by their size, for matrices that are not positive semi-definite."""

from contextlib import suppress

import numpy as np
import scipy

from factorsim.arrays import Floats
from factorsim.linalg.eigen import fix_signs

ITERATIVE_FROM = 80


def dominant_pairs(matrix: Floats, k: int) -> tuple[Floats, Floats]:
    """The k eigenvalues of a symmetric matrix that are largest in absolute value, and their vectors."""
    size, found = len(matrix), None
    if size >= ITERATIVE_FROM and 0 < 10 * k <= size:
        start = np.random.default_rng(0).standard_normal(size)
        with suppress(scipy.sparse.linalg.ArpackError):
            found = scipy.sparse.linalg.eigsh(matrix, k, which="LM", v0=start, tol=1e-12)
    values, vectors = found or np.linalg.eigh(matrix)
    order = np.argsort(-np.abs(values), kind="stable")[:k]
    return values[order], fix_signs(vectors[:, order])


def spectral_radius(matrix: Floats) -> float:
    """The largest modulus of a square matrix's eigenvalues."""
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def symmetric_eigenvalues(matrices: Floats) -> Floats:
    """All of them, in rising order."""
    return np.linalg.eigvalsh(matrices)
