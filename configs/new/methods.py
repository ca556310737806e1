"""Your own DGP, estimator and metrics. study.yaml names each as methods.py:FUNCTION.

A panel is T x n. An argument with a default is a parameter that study.yaml can set or vary. Take all randomness from
`rng`, so that any replication can be drawn again. After an edit, `factorsim run` recomputes what this file gave.
"""

import numpy as np

from factorsim import Draw, Estimate, declare


def my_dgp(rng, T, n, r: int = 3, rho: float = 0.0, df: float = 5.0):
    """Normal factors and loadings, with AR(1) errors whose shocks follow Student's t."""
    factors, loadings = rng.standard_normal((T, r)), rng.standard_normal((n, r))
    noise = 2 * rng.standard_t(df, (T, n))
    for t in range(1, T):
        noise[t] = rho * noise[t - 1] + np.sqrt(1 - rho**2) * noise[t]
    return Draw(factors=factors, loadings=loadings, noise=noise)


def my_estimator(x, rng, margin: float = 1.1):
    """Keep the principal components that exceed the largest of a panel whose series are each shuffled."""
    T = len(x)
    u, s, vt = np.linalg.svd(x, full_matrices=False)
    cutoff = margin * np.linalg.norm(rng.permuted(x, axis=0), 2)
    k = int(np.sum(s > cutoff))
    # A bare `return k` is enough for a rule. Metrics find anything else that you hand them in `extras`.
    return Estimate(k, factors=u[:, :k] * T**0.5, loadings=vt[:k].T * s[:k] / T**0.5, extras={"cutoff": cutoff})


@declare.metric(best="low")  # tells the table which values to set in bold
def my_metric(estimate, truth):
    """By how many factors the count is off. `truth` is the Draw."""
    return abs(estimate.count - truth.r)


def cutoff(estimate, truth):
    return estimate.extras["cutoff"]
