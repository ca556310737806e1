"""A stack with gaps. It can be centred and scaled on what is observed, but has no Gram matrix."""

from typing import NoReturn

import numpy as np

from factorsim.arrays import Floats, Ints
from factorsim.errors import DesignError
from factorsim.linalg.stacks import Dense


class Gappy(Dense):
    """Gaps are NaN."""

    def observed(self) -> Ints:
        """Periods per series, (B, n)."""
        return (~np.isnan(self.x)).sum(1)

    def means(self) -> Floats:
        return np.nansum(self.x, 1) / self.observed()

    def sums_of_squares(self) -> Floats:
        return np.nansum(self.x**2, 1)

    def gram(self) -> NoReturn:
        raise DesignError("it needs complete data, and these have gaps")

    def times(self, weights: Floats) -> NoReturn:
        self.gram()

    def minus(self, means: Floats) -> "Gappy":
        return Gappy(super().minus(means).x)

    def over(self, scales: Floats) -> "Gappy":
        return Gappy(super().over(scales).x)

    def half(self, first: int) -> "Gappy":
        return Gappy(super().half(first).x)
