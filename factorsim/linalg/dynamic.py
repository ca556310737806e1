"""Eigenvalues of a panel's estimated spectral density."""

import numpy as np
import scipy

from factorsim.arrays import Floats
from factorsim.linalg.tridiagonal import Tridiagonal


def dynamic_trace(x: Floats) -> float:
    """The trace of the centred panel's spectral density, averaged over the frequencies."""
    return float(np.sum(x**2)) / len(x) / (2 * np.pi)


def dynamic_eigenvalues(x: Floats, window: int, k: int) -> tuple[Floats, float]:
    """The k leading eigenvalues and the trace, each averaged over the frequencies 2 pi l / (2 window + 1).

    The density of the centred T x n panel x is the Bartlett lag-window estimate. It is formed and reduced
    in single precision, at half the cost and with an error near 1e-6 of the trace.
    """
    T, n = x.shape
    size = float(np.sum(x**2)) / T
    if size == 0:
        return np.zeros(k), 0.0
    if n > T:  # any square root of XX' gives the same non-zero eigenvalues
        x = scipy.linalg.qr(x.T, mode="r")[0][:T].T
    m = x.shape[1]
    single = (x / np.sqrt(size * T)).astype(np.float32)
    lags = np.arange(window + 1)
    covariances = np.stack([single[u:].T @ single[: T - u] for u in lags])
    weights = np.where(lags == 0, 0.5, 1 - lags / (window + 1))
    angles = 2 * np.pi * np.outer(lags, lags) / (2 * window + 1)
    even = (weights * np.cos(angles)).astype(np.float32) @ (covariances + covariances.mT).reshape(len(lags), -1)
    odd = (weights * np.sin(angles)).astype(np.float32) @ (covariances - covariances.mT).reshape(len(lags), -1)

    total = np.zeros(m)
    density = np.empty((m, m), np.complex64)
    for frequency in lags:
        density.real, density.imag = even[frequency].reshape(m, m), odd[frequency].reshape(m, m)
        _, diagonal, off, _, _ = scipy.linalg.lapack.chetrd(density.T, lower=1, lwork=8 * m, overwrite_a=1)
        # A frequency and its negative have the same eigenvalues.
        total += (2 if frequency else 1) * Tridiagonal(diagonal, off).values
    return total[:k] * size / (2 * np.pi * (2 * window + 1)), size / (2 * np.pi)
