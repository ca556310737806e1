"""Bounds on a spectral density's leading eigenvalues, from the few Fourier ordinates that carry most of it.

Let Y be the Fourier transform of the panel, padded with at least `window` zeros. At each frequency the Bartlett
density is A = Y* D Y, where the diagonal D is Fejér's kernel, which is small outside its main lobe. Compressing A
to the span of the heaviest rows of Y gives values theta_k <= lambda_k. As the squares of all the lambda sum to |A|^2,

    theta_k^2 <= lambda_k^2 <= theta_k^2 + |A|^2 - sum of all theta^2.

That holds whichever rows are taken: the choice only decides how tight the bounds are.
"""

import numpy as np
import scipy

from factorsim.arrays import Floats
from factorsim.linalg.tridiagonal import Tridiagonal

LOBE = 2.6  # rows taken, in half-widths of the main lobe
SLACK = 1e-5  # relative allowance for single precision, here and in `dynamic_eigenvalues`


def rows_taken(T: int, window: int, k: int) -> int:
    return min(T, max(2 * k, round(LOBE * (T + window) / (window + 1))))


def bounds_pay(T: int, n: int, window: int, k: int) -> bool:
    """Whether the bounds are much cheaper than the values. They work with T x T matrices, however small n is."""
    return min(n, T) >= 2.5 * rows_taken(T, window, k) and 3 * n >= 2 * T


def dynamic_bounds(x: Floats, window: int, k: int) -> tuple[Floats, Floats]:
    """Lower and upper bounds on the values of `dynamic_eigenvalues(x, window, k)`."""
    T, size = len(x), float(np.sum(x**2)) / len(x)
    if size == 0:
        return np.zeros(k), np.zeros(k)
    length, lags = scipy.fft.next_fast_len(T + window), np.arange(window + 1)
    single = (x / np.sqrt(size * T)).astype(np.float32)
    gram = scipy.fft.ifft(scipy.fft.fft(single @ single.T, length, 0), length, 1)  # YY*, with trace 1
    offsets = lags[:, None] / (2 * window + 1) - np.arange(length) / length
    kernel = ((window + 1) * (np.sinc((window + 1) * offsets) / np.sinc(offsets)) ** 2).astype(np.float32)
    squared_norms = ((kernel @ np.abs(gram) ** 2) * kernel).sum(1)
    p = rows_taken(T, window, k)
    heaviest = np.argpartition(-kernel * gram.diagonal().real, p - 1)[:, :p]

    # The ridge keeps the basis no longer than orthonormal when rows are dependent, so theta stays a lower bound.
    ridge = (SLACK * gram.diagonal().real[heaviest].sum(1))[:, None, None] * np.eye(p, dtype=np.float32)
    theta, blas, lapack = np.empty((len(lags), p)), scipy.linalg.blas, scipy.linalg.lapack
    for frequency, (rows, root) in enumerate(zip(heaviest, np.sqrt(kernel))):
        block = gram[rows]
        factor, failed = lapack.cpotrf(block[:, rows] + ridge[frequency], lower=1)
        if failed:
            return np.zeros(k), np.full(k, np.inf)
        half = blas.ctrmm(1, lapack.ctrtri(factor, lower=1)[0], (block * root).T, side=1, lower=1, trans_a=1)
        _, diagonal, off, _, _ = lapack.chetrd(blas.cherk(1, half, trans=2, lower=1), lower=1)
        theta[frequency] = Tridiagonal(diagonal, off).values

    missed = np.maximum((1 + SLACK) * squared_norms - (theta**2).sum(1), 0)
    share = np.where(lags == 0, 1, 2) / (2 * window + 1)
    lower, upper = share @ theta[:, :k] - SLACK, share @ np.sqrt(theta[:, :k] ** 2 + missed[:, None]) + SLACK
    return lower * size / (2 * np.pi), upper * size / (2 * np.pi)
