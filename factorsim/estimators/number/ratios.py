"""Ahn and Horenstein's (2013) eigenvalue ratios."""

from typing import Annotated

import numpy as np

from factorsim.arrays import Floats
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.search import RMax, answer, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.params import Param

Mock = Annotated[bool, Param("let k = 0 compete, through the mock eigenvalue V(0) / ln min(n, T)")]


def _with_mock(data: Sample, values: Floats) -> Floats:
    mock = np.maximum(data.spectrum.trace[:, None] / np.log(min(data.n, data.T)), data.spectrum.floor)
    return np.concatenate([mock, values], 1)


def _largest_ratio(data: Sample, terms: Floats, values: Floats, mock: bool) -> Estimates:
    ratios = terms[:, :-1] / terms[:, 1:]
    if not mock:
        ratios[:, 0] = np.nan
    return answer(data, np.nanargmax(ratios, 1), ratios.shape[1] - 1, lambda: ratios, values)


def er(data: Sample, *, r_max: RMax = 8, mock: Mock = False) -> Estimates:
    """Ahn-Horenstein: maximise mu_k / mu_(k+1)."""
    limit = upper_limit(data, r_max)
    values = data.spectrum.values(limit + 1)
    return _largest_ratio(data, _with_mock(data, values), values, mock)


def gr(data: Sample, *, r_max: RMax = 8, mock: Mock = False) -> Estimates:
    """Ahn-Horenstein: maximise ln(V(k-1) / V(k)) / ln(V(k) / V(k+1))."""
    limit = upper_limit(data, r_max, spare=2)
    values = data.spectrum.values(limit + 1)
    return _largest_ratio(
        data, np.log1p(_with_mock(data, values) / data.spectrum.tails(values)), values, mock
    )
