"""Barigozzi-Cho's Table 1 as one would first write it: a cell and a replication at a time."""

import numpy as np

from tests import literal


def _autoregression(rng, T, rho, sd):
    x = sd * rng.standard_normal((100 + T, len(rho)))
    for t in range(1, len(x)):
        x[t] += rho * x[t - 1]
    return x[100:]


def replication(rng, T, n, phi, r=5):
    """A dense noise root, one full `eigh`, and a T x n reconstruction for each estimator."""
    s = n // 5
    v = np.zeros((n, r))
    v[:s] = np.linalg.svd(rng.standard_normal((s, r)), full_matrices=False)[0]
    root = np.eye(n) + v * (np.sqrt(1 + np.linspace(20, 10, r)) - 1) @ v.T
    rho = rng.choice([-0.2, 0.2], n)
    chi = _autoregression(rng, T, 0.5 - 0.05 * np.arange(r), 1) @ rng.standard_normal((r, n))
    noise = _autoregression(rng, T, rho, np.sqrt(1 - rho**2)) @ root
    variances = chi.var(0, ddof=1)
    x = chi + np.sqrt(phi * np.mean(variances / noise.var(0, ddof=1))) * noise

    mean, sd = x.mean(0), x.std(0, ddof=1)
    z = (x - mean) / sd
    values, vectors = literal.eigenpairs(z)
    k = literal.information_criterion(values, T, n, int(np.sqrt(min(n, T))), r_min=1)
    scores = []
    for method, count in [("pca", r), ("pca", k), ("capped", k), ("scaled", k), ("capped_shrunk", k)]:
        fit = mean + sd * literal.projection(z, values, vectors, count, method, c=1.1 if method == "scaled" else 1)
        loss = ((fit - chi) ** 2).sum(0) / variances
        scores.append([loss.mean(), loss.max(), loss[:s].mean(), loss[s:].mean()])
    return scores


def floor(rng, T, n, reps=1):
    """What no exact method can avoid: the normals of each draw, and the smaller Gram matrix."""
    for _ in range(reps):
        x = rng.standard_normal((T, n))
        _ = x.T @ x if n <= T else x @ x.T
