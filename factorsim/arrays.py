"""Array aliases. A panel is T x n and a stack is (B, T, n): n series, T periods, r factors."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
