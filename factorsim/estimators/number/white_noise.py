"""Tests that series are white noise."""

from collections.abc import Iterator

import numpy as np
import scipy

from factorsim.arrays import Floats
from factorsim.linalg import largest_cross_product


def ljung_box_pvalues(u: Floats, lags: int) -> Floats:
    """The p-value of Q(lags) for each column of a stack; 1 for a constant column."""
    T = u.shape[1]
    u = u - u.mean(1, keepdims=True)
    variance = np.maximum(np.einsum("bti,bti->bi", u, u), 1e-300)
    q = sum((np.einsum("bti,bti->bi", u[:, k:], u[:, :-k]) / variance) ** 2 / (T - k) for k in range(1, lags + 1))
    return scipy.special.chdtrc(lags, T * (T + 2) * q)


def centred_ranks(series: Floats) -> Floats:
    """Ranks within each row of a d x T array, less their mean.

    Sorting is several times as fast as finding an order, so each value carries its period in its last bits.
    The values are made positive first, so that ties keep their order in time.
    """
    T = series.shape[1]
    ranks, periods, mask = np.empty(series.shape, np.float32), np.arange(T), 2 ** T.bit_length() - 1
    ordered = (periods - (T - 1) / 2).astype(np.float32)
    for top in range(0, len(series), 16):  # in strips that stay in cache
        rows = series[top : top + 16]
        values = np.add(rows, 2 * np.abs(rows).max(1, keepdims=True) + 1e-300, dtype=float, order="C")
        bits = values.view(np.int64)
        bits &= ~mask
        bits |= periods
        values.sort()
        bits &= mask
        for row, order in zip(ranks[top : top + 16], bits):
            row[order] = ordered
    return ranks


def rank_statistic(series: Floats, lags: int) -> float:
    """Tsay's T(m), eq. (2.12) of Gao and Tsay: sqrt(T) times the largest rank cross-correlation of d x T rows."""
    T = series.shape[1]
    return np.sqrt(T) * 12 / (T * (T**2 - 1)) * largest_cross_product(centred_ranks(series), lags)


def rank_cutoff(d: int, lags: int, level: float) -> float:
    """The Gumbel critical value for the largest of d^2 lags correlations."""
    count = max(d * d * lags, 2)
    a = np.sqrt(2 * np.log(count))
    return a - (np.log(4 * np.pi) + np.log(np.log(count))) / (2 * a) - np.log(-np.log(1 - level)) / a


def _products(w: Floats, lags: int) -> Iterator[Floats]:
    """The centred products w_i(t + l) w_j(t), in blocks of columns."""
    T, d = w.shape
    width = max(1, 2**21 // (d * max(T, 1000)))
    for lag in range(1, lags + 1):
        for left in range(0, d, width):
            block = w[lag : T - lags + lag, left : left + width, None] * w[: T - lags, None]
            block = block.reshape(T - lags, -1)
            yield block - block.mean(0)


def _bandwidth(w: Floats, lags: int) -> float:
    """Andrews' choice for the quadratic spectral kernel, from an AR(1) fitted to each product."""
    top = bottom = 0.0
    for f in _products(w, lags):
        rho = (f[1:] * f[:-1]).sum(0) / np.maximum((f[:-1] ** 2).sum(0), 1e-300)
        s4 = ((f[1:] - rho * f[:-1]) ** 2).mean(0) ** 2
        top += np.sum(4 * rho**2 * s4 / (1 - rho) ** 8)
        bottom += np.sum(s4 / (1 - rho) ** 4)
    return max(1.3221 * (top / max(bottom, 1e-300) * len(w)) ** 0.2, 1e-3)


def multipliers(rng: np.random.Generator, draws: int, length: int, bandwidth: float) -> Floats:
    """Gaussian rows with covariance K((s - t) / bandwidth), K the quadratic spectral kernel.

    The covariance is embedded in a circulant matrix, whose root the Fourier transform gives.
    """
    size = 2 * length
    x = 6 * np.pi / 5 * np.minimum(np.arange(1, size), np.arange(size - 1, 0, -1)) / bandwidth
    kernel = np.concatenate([[1], 3 * (np.sin(x) / x - np.cos(x)) / x**2])
    root = np.sqrt(np.maximum(np.fft.rfft(kernel).real, 0))
    return np.fft.irfft(root * np.fft.rfft(rng.standard_normal((draws, size))), size)[:, :length].copy()


def bootstrap_pvalue(w: Floats, lags: int, draws: int, rng: np.random.Generator) -> float:
    """Chang, Yao and Zhou's (2017) test on a T x d panel: the largest correlation, against a multiplier bootstrap."""
    T = len(w)
    w = (w - w.mean(0)) / w.std(0)
    statistic = np.sqrt(T) * max(np.abs(w[lag:].T @ w[:-lag]).max() / T for lag in range(1, lags + 1))
    xi = multipliers(rng, draws, T - lags, _bandwidth(w, lags))
    largest = np.max([np.abs(xi @ block).max(1) for block in _products(w, lags)], axis=0)
    return float(np.mean(largest / np.sqrt(T - lags) > statistic))
