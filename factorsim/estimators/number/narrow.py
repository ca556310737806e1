"""Finding the factors that leave most series alone, which could as well be called noise shared by a group."""

import numpy as np

from factorsim.arrays import Floats

WINDOW = 0.4  # a loading within about this many root mean squares of zero counts as none
NORMAL_SHARE = WINDOW / np.sqrt(1 + WINDOW**2)  # the share of standard normal loadings that do
LEAST_SHARE = 0.45
STARTS, STEPS, STEP = 60, 60, 0.75


def _unit(columns: Floats) -> Floats:
    return columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-300)


def _near_zero(loadings: Floats) -> Floats:
    return np.exp(-(loadings**2) / (2 * WINDOW**2))


def narrow_factors(vectors: Floats) -> Floats:
    """The loadings, n x g with mean square 1, of the g independent narrow factors that k eigenvectors span.

    Principal components mix such factors with the others, so the search climbs, from many rotations, towards
    the one with the most loadings near zero. A factor is narrow if it has more of them than that search finds
    in dense normal loadings.
    """
    n, k = vectors.shape
    basis = vectors * np.sqrt(n)
    starts = basis[np.linspace(0, n - 1, min(n, STARTS)).astype(int)].T
    rotations = _unit(starts[:, starts.any(0)])
    for _ in range(STEPS):
        loadings = basis @ rotations
        rotations = _unit(rotations - STEP * basis.T @ (loadings * _near_zero(loadings)) / n)
    shares = _near_zero(basis @ rotations).mean(0)
    by_chance = NORMAL_SHARE + max(0.55, 0.2 * np.sqrt(k)) * np.sqrt(k / n)

    kept, left = [], rotations  # `left` is what of each rotation lies outside the span of those kept
    for j in np.argsort(-shares):
        if shares[j] > max(by_chance, LEAST_SHARE) and np.linalg.norm(left[:, j]) > 0.5:
            kept.append(j)
            new = _unit(left[:, [j]])
            left = left - new @ (new.T @ left)
    return basis @ rotations[:, kept]
