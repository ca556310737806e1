"""Counts that are given, not estimated."""

from typing import Annotated

import numpy as np

from factorsim import declare
from factorsim.dgps.draw import Truth
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.params import Param


@declare.rule(None, ("count",), family="given counts", gaps=True, use="To study a fit at a chosen count.")
def fixed(data: Sample, *, k: Annotated[int, Param("the count", least=0)]) -> Estimates:
    """Always k. Writing `r: 3` means this rule."""
    require(k <= data.rank, f"r = {k} is above the {data.rank} components of a panel with T = {data.T}, n = {data.n}")
    return Estimates(np.full(data.size, k), given=True)


@declare.rule(None, ("count",), name="truth", family="given counts", gaps=True, use="To make an oracle of any fit.")
def true_count(data: Sample, truth: Truth) -> Estimates:
    """The DGP's own number of factors."""
    return Estimates(truth.r, given=True)
