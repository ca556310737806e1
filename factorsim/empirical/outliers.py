"""Values far from their series' median, as McCracken and Ng (2016) and Stock and Watson (2005) treat them."""

import numpy as np

from factorsim.empirical.options import PanelOptions
from factorsim.readers.panel import Panel
from factorsim.readers.wording import counted

_DEFAULT_IQR = {"missing": 10.0, "median": 6.0}
_PRECEDING = 5


def treat_outliers(panel: Panel, options: PanelOptions) -> Panel:
    if options.outliers == "keep":
        return panel
    multiple = options.outlier_iqr or _DEFAULT_IQR[options.outliers]
    raw = panel.frame.to_numpy()
    observed = np.where(np.isnan(raw).all(axis=0), 0, raw)  # an empty series has no quartiles
    lower, median, upper = np.nanquantile(observed, [0.25, 0.5, 0.75], axis=0)
    # Where most values are equal, the rule would condemn all the others.
    far = (np.abs(raw - median) > multiple * (upper - lower)) & (upper > lower)
    values = np.where(far, np.nan, raw)
    treatment = "by gaps"
    if options.outliers == "median":
        treatment = "by the median of the five preceding values"
        for t, k in np.argwhere(far):
            before = raw[max(t - _PRECEDING, 0) : t, k]
            values[t, k] = median[k] if np.isnan(before).all() else np.nanmedian(before)
    return panel.with_values(values).noting(
        f"Replaced {counted(far.sum(), 'outlier')} in {far.any(axis=0).sum()} series {treatment} "
        f"(over {multiple:g} interquartile ranges from the median)."
    )
