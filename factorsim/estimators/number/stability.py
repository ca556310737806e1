"""What the stability criteria share: a penalty that is tuned until subsamples agree on the count."""

import numpy as np

from factorsim.arrays import Bools, Floats, Ints
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.search import answer
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense

UNSTABLE = "subsamples never agree"
BRIEF = "subsamples never agree for long enough"


def require_smallest(T: int, n: int, r_max: int) -> None:
    require(
        r_max < min(n, T - 1),
        f"r_max = {r_max} is too large for the smallest subsample (T = {T}, n = {n}); lower r_max",
    )


def nested(data: Sample, sizes: list[tuple[int, int]], r_max: int) -> list[Sample]:
    """The first T periods and n series, each preprocessed again. The last size is the whole panel."""
    require_smallest(*sizes[0], r_max)
    return [*(data.like(Dense(data.z[:, :T, :n]), data.truth) for T, n in sizes[:-1]), data]


def penalty_terms(constants: Floats, penalties: Floats, r_max: int) -> Floats:
    """c k penalty, as (c, subsamples, k)."""
    return constants[:, None, None] * penalties[:, None] * np.arange(r_max + 1)


def paths(fit: Floats, terms: Floats) -> Ints:
    """One panel's (c, subsamples) counts, from its (subsamples, k) fits."""
    return (fit + terms).argmin(2)


def _spans(counts: Ints, agreed: Bools) -> Ints:
    """How many steps of c lie between each agreement and the last one on the same count; -1 without agreement."""
    steps, last = np.arange(len(counts)), np.zeros(counts.max() + 1, int)
    np.maximum.at(last, counts[agreed], steps[agreed])
    return np.where(agreed, last[counts] - steps, -1)


def _choose(fit: Floats, terms: Floats, width: float) -> tuple[int, int, bool, bool]:
    """One panel's c and its count, and whether the subsamples never agree, or only too briefly."""
    counts = paths(fit, terms)
    spread = np.where(counts[:, -1] < fit.shape[1] - 1, counts.var(1), np.inf)
    chosen, never, brief = int(spread.argmin()), spread.min() > 0, False
    if width and not never:
        spans = _spans(counts[:, -1], spread == 0)
        lasting = spans > round(width, 6)
        brief = not lasting.any()
        chosen = int((spans if brief else lasting).argmax())
    return chosen, counts[chosen, -1], never, brief


def second_stable_interval(data: Sample, fits: Floats, terms: Floats, width: float = 0) -> Estimates:
    """Minimise fit(k) + c k penalty on each subsample; `fits` is (B, subsamples, r_max + 1).

    Small c gives r_max everywhere. The count is the next one on which all subsamples agree, for more than `width`
    steps of c if that is set. Failing that it is the one with the longest agreement, or the least disagreement.
    """
    chosen, count, never, brief = map(np.array, zip(*(_choose(fit, terms, width) for fit in fits)))
    flags = {UNSTABLE: never, BRIEF: brief}
    return answer(data, count, fits.shape[2] - 1, lambda: fits[:, -1] + terms[chosen, -1], flags=flags)
