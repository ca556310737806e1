"""Whether a VAR of the factors is stable, which every method that fits one presumes."""

import numpy as np

from factorsim.arrays import Floats
from factorsim.errors import EstimationError
from factorsim.linalg.indefinite import spectral_radius

ROUNDING = 1e-10  # so that an exact unit root counts as one


def fitted_transition(factors: Floats, p: int) -> Floats:
    """The companion matrix of a VAR(p) with an intercept, for factors scaled to unit length.

    Regressing the whole state on its past gives that matrix, and invents no root where the lags are collinear.
    """
    f = factors / np.maximum(np.linalg.norm(factors, axis=0), 1e-300)
    states = np.hstack([f[p - 1 - lag : len(f) - lag] for lag in range(p)])
    return np.linalg.lstsq(states[:-1] - states[:-1].mean(0), states[1:], rcond=ROUNDING)[0].T


def is_stable(transition: Floats) -> bool:
    return spectral_radius(transition) < 1 - ROUNDING


def require_stable(transition: Floats) -> None:
    if not is_stable(transition):
        root = spectral_radius(transition)
        raise EstimationError(
            f"the factors' VAR is unstable, with a root of modulus {root:.3f}; difference or detrend the series, "
            "or, in a short panel, lower r or p"
        )
