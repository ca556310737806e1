"""Reading an estimator's extras for a metric. A user's estimator is held to the same shapes and units."""

import numpy as np

from factorsim.arrays import Floats
from factorsim.declare import Units
from factorsim.errors import EstimationError, require
from factorsim.estimators.estimate import Estimates


def extra(estimate: Estimates, name: str, shape: tuple[int, ...], units: Units) -> Floats:
    """The stack of an extra that has this shape in each panel, in the units of the raw panels."""
    values = estimate.need(name)
    require(
        not any(flag.startswith(f"extras['{name}'] has no declared units") for flag in estimate.flags),
        f"extras['{name}'] is in the units of the preprocessed panel. Put "
        f"@factorsim.declare.fit(extras={{'{name}': '{units}'}}) above the estimator, or use preprocess: none",
    )
    for value in values:
        require(np.shape(value) == shape, f"extras['{name}'] must have shape {shape}, but has {np.shape(value)}")
    array = np.asarray(values, float)
    if not np.isfinite(array).all():
        raise EstimationError(f"extras['{name}'] holds NaN or infinity")
    return array
