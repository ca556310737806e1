"""What random matrix theory says of the eigenvalues of noise. A panel's aspect is b = min(n, T) / max(n, T)."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from factorsim.arrays import Bools, Floats


def bisect(beyond: Callable[[Floats], Bools], low: Floats, high: Floats) -> Floats:
    """Entry by entry, the point between low and high at which `beyond` turns true."""
    for _ in range(48):
        middle = (low + high) / 2
        past = beyond(middle)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return (low + high) / 2


def aspect(T: int, n: int) -> float:
    return min(T, n) / max(T, n)


@lru_cache(64)
def marchenko_pastur(levels: tuple[float, ...], b: float) -> Floats:
    """The law's quantiles. At 1 + b - 2 sqrt(b) cos a, its distribution function has a closed form in a."""
    root, wanted = np.sqrt(b), np.pi * b * np.array(levels)

    def beyond(a: Floats) -> Bools:
        return root * np.sin(a) + b * a - (1 - b) * np.arctan2(root * np.sin(a), 1 - root * np.cos(a)) > wanted

    return 1 + b - 2 * root * np.cos(bisect(beyond, np.zeros(len(levels)), np.full(len(levels), np.pi)))


def noise_unit(squares: Floats, b: float) -> Floats:
    """Gavish and Donoho's w = median(s) / sqrt(MP(1/2)), from all min(n, T) values s^2 along the last axis."""
    return np.median(np.sqrt(squares), axis=-1, keepdims=True) / np.sqrt(marchenko_pastur((0.5,), b))


def upper_edge(sums: Floats, gamma: float) -> Floats:
    """The largest s^2 of independent series with these sums of squares t, along the last axis; gamma is n/T.

    It is y (1 + gamma mean t/(y - t)), at the y above max t where gamma mean (t/(y - t))^2 = 1.
    """
    largest = np.maximum(sums.max(-1, keepdims=True), 1e-300)
    t = sums / largest

    def beyond(y: Floats) -> Bools:
        return gamma * ((t / (y - t)) ** 2).mean(-1, keepdims=True) < 1

    y = bisect(beyond, np.ones_like(largest), np.full_like(largest, 1 + np.sqrt(gamma)))
    return (largest * y * (1 + gamma * (t / (y - t)).mean(-1, keepdims=True)))[..., 0]
