"""The local mean that Stock and Watson (2016) take out of each series."""

import numpy as np

from factorsim.readers.panel import Panel


def detrend(panel: Panel, bandwidth: float | None) -> Panel:
    """x_t - sum_s w_ts x_s / sum_s w_ts over the observed s, with w_ts = (1 - ((t - s) / bandwidth)^2)^2 within it."""
    if bandwidth is None:
        return panel
    from scipy.ndimage import convolve1d

    x = panel.frame.to_numpy()
    reach = int(min(bandwidth, len(x)))
    weights = (1 - (np.arange(-reach, reach + 1) / bandwidth) ** 2) ** 2
    seen = ~np.isnan(x)
    total, mass = (convolve1d(part, weights, axis=0, mode="constant") for part in (np.where(seen, x, 0), 1.0 * seen))
    note = f"Subtracted a biweight local mean with a bandwidth of {bandwidth:g} periods."
    return panel.with_values(x - total / np.where(seen, mass, 1)).noting(note)
