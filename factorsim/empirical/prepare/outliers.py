"""Values far from their series' median, as McCracken and Ng (2016) and Stock and Watson (2005, 2016) treat them."""

import numpy as np

from factorsim.empirical.options import PanelOptions
from factorsim.errors import InputError
from factorsim.readers.panel import Panel
from factorsim.text import counted

_DEFAULT_IQR = {"missing": 10.0, "median": 6.0}
_IQR_BY_CODE: dict[float, float] = {1: 4.5, 2: 3.0}  # Stock and Watson (2016)
_PRECEDING = 5
_TREATMENTS = {
    "missing": "by gaps",
    "median": "by the median of the five preceding values",
    "coded": "by the median of themselves and the five preceding values",
}


def treat_outliers(panel: Panel, options: PanelOptions) -> Panel:
    if options.outliers == "keep":
        return panel
    multiples = _multiples(panel, options)
    raw = panel.frame.to_numpy()
    observed = np.where(np.isnan(raw).all(axis=0), 0, raw)  # an empty series has no quartiles
    lower, median, upper = np.nanquantile(observed, [0.25, 0.5, 0.75], axis=0)
    # Where most values are equal, the rule would condemn all the others.
    far = (np.abs(raw - median) > multiples * (upper - lower)) & (upper > lower)
    values = np.where(far, np.nan, raw) if options.outliers == "missing" else raw.copy()
    for t, k in np.argwhere(far):
        if options.outliers == "median":
            before = raw[max(t - _PRECEDING, 0) : t, k]
            values[t, k] = median[k] if np.isnan(before).all() else np.nanmedian(before)
        elif options.outliers == "coded":
            values[t, k] = np.nanmedian(values[max(t - _PRECEDING, 0) : t + 1, k])
    cutoffs = " or ".join(f"{multiple:g}" for multiple in np.unique(multiples[~np.isnan(multiples)])) or "any number of"
    return panel.with_values(values).noting(
        f"Replaced {counted(far.sum(), 'outlier')} in {far.any(axis=0).sum()} series {_TREATMENTS[options.outliers]} "
        f"(over {cutoffs} interquartile ranges from the median)."
    )


def _multiples(panel: Panel, options: PanelOptions) -> np.ndarray:
    """How many interquartile ranges make an outlier in each series; NaN for one that is left alone."""
    if options.outliers != "coded":
        return np.full(panel.frame.shape[1], options.outlier_iqr or _DEFAULT_IQR[options.outliers])
    if "outlier" not in panel.other_codes:
        raise InputError(f"{panel.source} has no row 'OutlierCode' for --outliers coded. Pass --outliers median.")
    codes = [panel.other_codes["outlier"].get(name, 0) for name in panel.frame]
    return np.array([(options.outlier_iqr or _IQR_BY_CODE[c]) if c in _IQR_BY_CODE else np.nan for c in codes])
