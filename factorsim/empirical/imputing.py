"""The EM algorithm of Stock and Watson (2002), as McCracken and Ng (2016) run it on FRED-MD."""

from collections.abc import Callable

import numpy as np

from factorsim.empirical.panel import Panel
from factorsim.empirical.wording import counted
from factorsim.linalg import low_rank_fit

TOLERANCE = 1e-6
MAX_PASSES = 50


def impute(panel: Panel, count: Callable[[np.ndarray], int]) -> Panel:
    """Start gaps at their series' mean; then standardise, count factors and refill until the fit settles."""
    values = panel.frame.to_numpy()
    gaps = np.isnan(values)
    if not gaps.any():
        return panel
    values = np.where(gaps, np.nanmean(values, axis=0), values)
    previous = np.zeros_like(values)
    ending = f"had not converged after {MAX_PASSES} passes"
    for refills in range(MAX_PASSES + 1):
        mean, scale = values.mean(axis=0), values.std(axis=0, ddof=1)
        z = (values - mean) / scale
        k = count(z)
        common = low_rank_fit(z, k) if k else np.zeros_like(z)
        if np.sum((common - previous) ** 2) <= TOLERANCE * np.sum(previous**2):
            ending = f"converged at pass {refills + 1}"
            break
        if refills < MAX_PASSES:
            values, previous = np.where(gaps, mean + scale * common, values), common
    return panel.with_values(values).noting(
        f"Imputed {counted(gaps.sum(), 'gap')} in {gaps.any(axis=0).sum()} series by EM with "
        f"{counted(k, 'factor')}; it {ending}."
    )
