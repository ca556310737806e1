"""Slow versions of the fast routines, written straight from the formulas. Benchmarks time them too."""

import numpy as np
from scipy.stats import rankdata


def standardize(x):
    return (x - x.mean(0)) / x.std(0, ddof=1)


def eigenpairs(z):
    values, vectors = np.linalg.eigh(z.T @ z / len(z))
    return values[::-1], vectors[:, ::-1]


def information_criterion(values, T, n, r_max, r_min=0, penalty=2):
    m, share = min(n, T), (n + T) / (n * T)
    g = {1: share * np.log(1 / share), 2: share * np.log(m), 3: np.log(m) / m}[penalty]
    return min(range(r_min, r_max + 1), key=lambda k: np.log(values[k:].sum() / n) + k * g)


def projection(z, values, vectors, k, method, c=1.0, power=1.0):
    """Barigozzi-Cho's estimators of z's common component, from given eigenpairs."""
    w, bound = vectors[:, :k], c * np.abs(vectors[:, 0]).max()
    u = np.clip(w, -bound, bound) if method in ("capped", "capped_shrunk") else w
    d = np.ones(k)
    if method == "scaled":
        d = np.maximum(1, np.abs(w).max(0) / bound) ** -power
    if method == "capped_shrunk":
        d = np.sqrt(values[:k] / values[0])
    return (z @ u * d) @ u.T


def bridge(z, alpha=0.25, guard=1e-4, p=10, steps=2250, printed=False):
    """Caner-Han's iteration on every loading, all gammas at once: the count and the shrunken loadings."""
    T, n = z.shape
    factors = np.sqrt(T) * np.linalg.svd(z, full_matrices=False)[0][:, :p]
    start = z.T @ factors / T
    gammas = (np.arange(1.5, 8.125, 0.25) * min(n, T) ** 0.45)[:, None, None]
    loadings = np.repeat(start[None], len(gammas), 0)
    weight = 1 if printed else T / min(n, T)
    for m in range(1, steps + 1):
        q = (loadings**2).mean(1, keepdims=True)
        g = T / n * (start - loadings) - weight * alpha * gammas * loadings / (n * q ** (1 - alpha) + guard)
        g[np.abs(loadings) <= 5e-4] = 0
        largest = np.abs(g).max((1, 2), keepdims=True)
        loadings += 0.002 / (1 + m / 750) * g / np.where(largest > 0, largest, 1)
    loadings[np.abs(loadings) <= 5e-4] = 0
    counts = loadings.any(1).sum(1)
    penalty = (n + T) / (n * T) * np.log(n * T / (n + T)) * np.log(np.log(n))
    best = np.argmin([np.log(np.mean((z - factors @ one.T) ** 2)) for one in loadings] + counts * penalty)
    return counts[best], loadings[best]


def lagged_eigenvectors(y, k0=2):
    y = y - y.mean(0)
    covariances = [y[k:].T @ y[:-k] / len(y) for k in range(1, k0 + 1)]
    return np.linalg.eigh(sum(s @ s.T for s in covariances))[1][:, ::-1]


def rank_statistic(w, lags):
    T = len(w)
    ranks = rankdata(w, axis=0) - (T + 1) / 2
    largest = max(np.abs(ranks[lag:].T @ ranks[:-lag]).max() for lag in range(1, lags + 1))
    return np.sqrt(T) * 12 / (T * (T**2 - 1)) * largest


def rank_test(y, lags=10, level=0.05):
    T, n = y.shape
    u = (y @ lagged_eigenvectors(y))[:, : n if n < T else int(0.75 * T)]
    for i in range(u.shape[1]):
        w = u[:, i:] - u[:, i:].mean(0)
        count = w.shape[1] ** 2 * lags
        a = np.sqrt(2 * np.log(count))
        cutoff = a - (np.log(4 * np.pi) + np.log(np.log(count))) / (2 * a) - np.log(-np.log(1 - level)) / a
        if rank_statistic(np.linalg.svd(w, full_matrices=False)[0], lags) < cutoff:
            return i
    return u.shape[1]


def dynamic_eigenvalues(x, window):
    """All eigenvalues of the Bartlett spectral density, averaged over frequencies, in double precision."""
    T = len(x)
    total = 0
    for step in range(-window, window + 1):
        density = x.T @ x / T + 0j
        for u in range(1, window + 1):
            term = (1 - u / (window + 1)) * x[u:].T @ x[:-u] / T * np.exp(-2j * np.pi * step * u / (2 * window + 1))
            density += term + term.conj().T
        total += np.linalg.eigvalsh(density / (2 * np.pi))[::-1]
    return total / (2 * window + 1)
