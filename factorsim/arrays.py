"""Array aliases. A panel is T x n and a stack is (B, T, n): n series, T periods, r factors."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def widened(scores: Floats, shape: tuple[int, ...]) -> Floats:
    """Each replication's score in at least this shape. NaN stands for the entries that it does not have."""
    own = scores.shape[1:]
    if own == shape:
        return scores
    own, shape = own + (1,) * (len(shape) - len(own)), shape + (1,) * (len(own) - len(shape))
    padding = [(0, 0), *((0, max(wanted - had, 0)) for had, wanted in zip(own, shape))]
    return np.pad(scores.reshape(len(scores), *own), padding, constant_values=np.nan)
