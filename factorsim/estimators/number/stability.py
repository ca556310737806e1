"""A penalty that is tuned until subsamples agree on the count: the search, and Alessi, Barigozzi and Capasso's rule."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools, Floats, Ints
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.penalties import g1, g2
from factorsim.estimators.number.search import RMax, answer, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.params import Param
from factorsim.sources import FORMULA_ALONE, Source

UNSTABLE = "subsamples never agree"
BRIEF = "subsamples never agree for long enough"
ABC = Source("Alessi, Barigozzi and Capasso", 2010, "Statistics and Probability Letters")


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


def _tails(part: Sample, limit: int) -> Floats:
    return part.spectrum.tails(part.spectrum.values(limit))


def _random_series(data: Sample, sizes: range) -> Iterator[Sample]:
    """A new random set of series for each size."""
    rngs = data.streams("abc")
    for n in sizes:
        chosen = np.array([rng.permutation(data.n)[:n] for rng in rngs])
        yield data.like(Dense(np.take_along_axis(data.z, chosen[:, None], 2)), data.truth)


def _as_fnets(data: Sample, limit: int, width: float) -> Estimates:
    sizes = [(data.T - (10 - j) * (data.T // 20), (30 + j) * data.n // 40) for j in range(1, 11)]
    fits = [np.log(_tails(part, limit) / part.n) for part in nested(data, sizes, limit)]
    terms = penalty_terms(0.001 + 0.01 * np.arange(200), np.array([g2(T, n) for T, n in sizes]), limit)
    return second_stable_interval(data, np.stack(fits, 1), terms, width / 0.01)


def _as_authors(data: Sample, limit: int, width: float) -> Estimates:
    T, sizes = data.T, range(data.n - max(1, data.n // 10), data.n + 1)
    require_smallest(T, sizes[0], limit)
    tails = np.stack([*(_tails(part, limit) for part in _random_series(data, sizes[:-1])), _tails(data, limit)], 1)
    # Without a logarithm, c has the units of V(k). In their program V(0) is T / (T - 1).
    fits = tails / np.maximum(tails[..., :1], 1e-300) * T / (T - 1)
    terms = penalty_terms(0.002 * np.arange(1, 1501), np.array([g1(T, n) for n in sizes]), limit)
    return second_stable_interval(data, fits, terms, width / 0.002)


@declare.rule(
    family="stability",
    source=ABC,
    depends_on="order",
    evidence=FORMULA_ALONE,
    use="Tunes the penalty on the data, at the price of ten decompositions.",
)
def abc(
    data: Sample,
    *,
    r_max: RMax = 8,
    settings: Annotated[
        Literal["fnets", "authors"], Param("whose criterion, subsamples and grid of c: fnets' or ABC_crit.m's")
    ] = "fnets",
    width: Annotated[
        float | None, Param("agreement must last for more than this much of c; unset, 0.05 for the authors", least=0)
    ] = None,
) -> Estimates:
    """Alessi-Barigozzi-Capasso: ln V(k) + c k g2, with c chosen on ten nested subsamples.

    These are the settings of the R package fnets, which takes any agreement, however short. `settings: authors`
    follows Barigozzi's ABC_crit.m: V(k) + c k g1 for c = 0.002, 0.004, .., 3, on all periods and a random set of
    series of each size from 0.9 n to n. That program reports the counts for a `width` of 0.05 and of 0.01.
    """
    limit = upper_limit(data, r_max)
    if settings == "authors":
        return _as_authors(data, limit, 0.05 if width is None else width)
    return _as_fnets(data, limit, width or 0)
