"""Patterns of gaps, laid over any DGP's panels from a random stream of their own."""

from typing import Annotated, Literal, NamedTuple

import numpy as np

from factorsim.arrays import Bools
from factorsim.errors import require
from factorsim.params import Param

Pattern = Literal["none", "random", "block", "ragged"]


class Gaps(NamedTuple):
    """About `gap_share` of the entries are missing.

    random: each entry by itself. block: the last periods of some series, a square's worth of the panel.
    ragged: half of the series end early, each at its own period.
    """

    gaps: Annotated[Pattern, Param("which entries are missing")] = "none"
    gap_share: Annotated[float, Param("share of the entries that are missing", least=0, below=1)] = 0.1

    def mask(self, rng: np.random.Generator, T: int, n: int) -> Bools:
        """T x n, true at the gaps."""
        share = self.gap_share
        if self.gaps == "random":
            return rng.random((T, n)) < share
        if self.gaps == "block":
            lost = np.full(max(1, round(n * share**0.5)), max(1, round(T * share**0.5)))
            require(len(lost) < n and lost[0] < T - 1, f"a block of {share:g} leaves too little; lower gap_share")
        else:
            longest = max(1, round(4 * share * T) - 1)
            require(longest < T - 1, f"a ragged edge of {share:g} would empty some series; keep gap_share below 0.24")
            lost = rng.integers(1, longest + 1, n // 2)
        ends = np.full(n, T)
        ends[rng.permutation(n)[: len(lost)]] -= lost
        return np.arange(T)[:, None] >= ends
