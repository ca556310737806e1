"""Filling a real panel's gaps by EM."""

from collections.abc import Callable

import numpy as np

from factorsim.estimators.components.em import MAX_PASSES, fill
from factorsim.readers.panel import Panel
from factorsim.text import counted


def impute(panel: Panel, count: Callable[[np.ndarray], int]) -> Panel:
    """`count` gives the number of factors of the standardised panel in each pass."""
    values = panel.frame.to_numpy()
    gaps = np.isnan(values)
    if not gaps.any():
        return panel
    filled = fill(values, count)
    ending = f"converged at pass {filled.passes}" if filled.passes else f"had not converged after {MAX_PASSES} passes"
    return panel.with_values(filled.values).noting(
        f"Imputed {counted(gaps.sum(), 'gap')} in {gaps.any(axis=0).sum()} series by EM with "
        f"{counted(filled.r, 'factor')}; it {ending}."
    )
