"""A fit's intervals, covariance and other extras as tables, under the user's own dates and series names."""

import re

import numpy as np
import pandas as pd

from factorsim.declare import Declaration, Units
from factorsim.estimators.estimate import Estimate

# The tables that every fit has. An extra of the same name gets the prefix `extra_`.
TAKEN = ("counts", "rules", "criteria", "eigenvalues", "factors", "loadings", "common", "r2")


def _table(name: str, values: np.ndarray, units: Units | None, frame: pd.DataFrame) -> pd.DataFrame:
    (T, n), series = frame.shape, frame.columns.rename("series")
    if values.shape == (n, n) and (units == "covariance" or n != T):
        return pd.DataFrame(values, series, frame.columns)
    # Where T = n, only declared units tell periods from series; a guess could mislabel them.
    known = n != T or units not in (None, "none")
    if known and values.shape == (T, n):
        return pd.DataFrame(values, frame.index, frame.columns)
    table = pd.DataFrame(values.reshape(-1, 1), columns=[name]) if values.ndim < 2 else pd.DataFrame(values)
    if known and values.ndim and len(table) in (n, T):
        return table.set_axis(series if len(table) == n else frame.index)
    return table.rename_axis("row")


def extra_tables(estimate: Estimate, declaration: Declaration, frame: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each extra that is a number, a vector or a matrix, by a name that can be a file's.

    Where the panel has gaps, `filled` is the panel with the common component in them, unless the fit gives its own.
    """
    tables: dict[str, pd.DataFrame] = {}
    for name, value in estimate.extras.items():
        if not isinstance(value, np.ndarray | np.number | int | float) or np.ndim(value) > 2:
            continue
        stem = re.sub(r"[^\w-]", "_", str(name))[:100]
        while stem.lower() in {"", *TAKEN, *map(str.lower, tables)}:
            stem = f"extra_{stem}"
        tables[stem] = _table(str(name), np.asarray(value), declaration.extras.get(name), frame)
    if "filled" not in tables and estimate.common is not None and frame.isna().any(axis=None):
        tables["filled"] = frame.where(frame.notna(), estimate.common)
    return tables
