"""A penalty that is tuned until subsamples agree on the count: the search, and Alessi, Barigozzi and Capasso's rule."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Annotated, Literal

import numpy as np

from factorsim import declare
from factorsim.arrays import Bools, Floats, Ints
from factorsim.errors import require
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number.penalties import g1, g2
from factorsim.estimators.number.search import RMax, answer, upper_limit
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense, Spectrum
from factorsim.params import Param
from factorsim.sources import ABC, ALESSI_TABLES, Evidence

UNSTABLE = "subsamples never agree"
BRIEF = "subsamples never agree for long enough"
PAPER_C = 0.01 * np.arange(1, 501)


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


def _orders(data: Sample, rngs: list[np.random.Generator], shuffle: bool) -> Ints:
    """(B, n): the order in which each panel's series enter a subsample."""
    return np.array([rng.permutation(data.n) if shuffle else np.arange(data.n) for rng in rngs])


def _subsets(data: Sample, sizes: range, shuffle: bool) -> Iterator[Sample]:
    """A set of series for each size, shuffled anew each time."""
    rngs = data.streams("abc")
    for n in sizes:
        chosen = _orders(data, rngs, shuffle)[:, :n]
        yield data.like(Dense(np.take_along_axis(data.z, chosen[:, None], 2)), data.truth)


def _as_fnets(data: Sample, limit: int, width: float) -> Estimates:
    sizes = [(data.T - (10 - j) * (data.T // 20), (30 + j) * data.n // 40) for j in range(1, 11)]
    fits = [np.log(_tails(part, limit) / part.n) for part in nested(data, sizes, limit)]
    terms = penalty_terms(0.001 + 0.01 * np.arange(200), np.array([g2(T, n) for T, n in sizes]), limit)
    return second_stable_interval(data, np.stack(fits, 1), terms, width / 0.01)


def _as_authors(data: Sample, limit: int, width: float, shuffle: bool) -> Estimates:
    T, sizes = data.T, range(data.n - max(1, data.n // 10), data.n + 1)
    require_smallest(T, sizes[0], limit)
    tails = np.stack([*(_tails(part, limit) for part in _subsets(data, sizes[:-1], shuffle)), _tails(data, limit)], 1)
    # Without a logarithm, c has the units of V(k). In their program V(0) is T / (T - 1).
    fits = tails / np.maximum(tails[..., :1], 1e-300) * T / (T - 1)
    terms = penalty_terms(0.002 * np.arange(1, 1501), np.array([g1(T, n) for n in sizes]), limit)
    return second_stable_interval(data, fits, terms, width / 0.002)


def _lasting(leaving: Floats, keeping: Floats, width: float) -> Bools:
    """For each k below r_max, whether all subsamples give it for more than `width` steps of the paper's c.

    Both arrays are (subsamples, r_max): the fall in ln V from each component, over the penalty. A subsample gives k
    while c is no less than every mean fall after k, taken from `leaving`, and below every one up to k, from `keeping`.
    """
    k = np.arange(leaving.shape[1] + 1)
    ahead = k - k[:-1, None]

    def mean_falls(falls: Floats) -> Floats:
        total = np.hstack([np.zeros((len(falls), 1)), falls.cumsum(1)])
        return (total[:, None] - total[:, :-1, None]) / np.where(ahead, ahead, 1)

    first = np.where(ahead > 0, mean_falls(leaving).max(0), -np.inf).max(1)
    end = np.where(ahead < 0, mean_falls(keeping).min(0), np.inf).min(1)
    return np.searchsorted(PAPER_C, end) - np.searchsorted(PAPER_C, first) - 1 > round(width, 6)


def _proved_count(tails_of: Callable[[int], Floats], penalties: Floats, width: float) -> int | None:
    """The first count with a lasting agreement, if there is one, from as few of the nested subsamples as prove it.

    Adding a series lowers no eigenvalue and no sum of the later ones. So two subsamples bound the falls in ln V of
    all those between them, and the gaps are halved until the bounds leave one answer.
    """
    every = np.arange(len(penalties))
    known = every[[0, -1]]
    while True:
        tails = np.array([tails_of(j) for j in known.tolist()])
        values, rest = -np.diff(tails), tails[:, 1:]
        below, above = np.searchsorted(known, every, "right") - 1, np.searchsorted(known, every)
        least = np.log1p(values[below] / rest[above]) / penalties[:, None]
        most = np.log1p(values[above] / rest[below]) / penalties[:, None]
        possible = np.flatnonzero(_lasting(least, most, width))
        if not len(possible):
            return None
        if _lasting(most, least, width)[possible[-1]]:
            return int(possible[-1])
        known = np.union1d(known, (known[:-1] + known[1:]) // 2)


def _as_paper(data: Sample, limit: int, width: float, shuffle: bool) -> Estimates:
    sizes = range(3 * data.n // 4, data.n + 1)
    require_smallest(data.T, sizes[0], limit)
    whole, penalties = _tails(data, limit), np.array([g1(data.T, n) for n in sizes])
    orders = _orders(data, data.streams("abc"), shuffle)

    @cache
    def tails_of(b: int, j: int) -> Floats:
        if sizes[j] == data.n:
            return whole[b]
        part = Spectrum(Dense(data.z[b][None, :, orders[b, : sizes[j]]]), data.direct, data.simple)
        return part.tails(part.values(limit))[0]

    def in_full(b: int) -> tuple[int, int, bool, bool]:
        fit = np.log([tails_of(b, j) / n for j, n in enumerate(sizes)])
        return _choose(fit, penalty_terms(PAPER_C, penalties, limit), width)

    def choice(b: int) -> tuple[int, bool, bool]:
        count = _proved_count(partial(tails_of, b), penalties, width)
        return in_full(b)[1:] if count is None else (count, False, False)

    def criterion() -> Floats:
        chosen = PAPER_C[[in_full(b)[0] for b in range(data.size)]]
        return np.log(whole / data.n) + penalty_terms(chosen, penalties[-1:], limit)[:, 0]

    count, never, brief = map(np.array, zip(*map(choice, range(data.size))))
    return answer(data, count, limit, criterion, flags={UNSTABLE: never, BRIEF: brief})


@declare.rule(
    family="stability",
    source=ABC,
    depends_on="order",
    evidence=Evidence(printed=ALESSI_TABLES, note="That is with `settings: paper`; the others rest on their formulas."),
    use="Tunes the penalty on the data, at the price of ten decompositions or more. The default is not the paper's "
    "rule, and misses weak factors that the paper's finds: race against `settings: paper`.",
)
def abc(
    data: Sample,
    *,
    r_max: RMax = 8,
    settings: Annotated[
        Literal["fnets", "paper", "authors"],
        Param("whose criterion, subsamples and grid of c: the R package's, the 2010 paper's, or ABC_crit.m's"),
    ] = "fnets",
    width: Annotated[
        float | None,
        Param("agreement must last for more than this much of c; unset, 0, 0.02 or 0.05 by `settings`", least=0),
    ] = None,
    shuffle: Annotated[
        bool, Param("false cuts the subsamples from the series in their order, as fnets always does")
    ] = True,
) -> Estimates:
    """Alessi-Barigozzi-Capasso: ln V(k) + c k g2, with c chosen on ten nested subsamples.

    These are the settings of the R package fnets, which takes any agreement, however short.

    `settings: paper` is the rule of the paper's tables: ln V(k) + c k g1 for c = 0.01, 0.02, .., 5, on all periods and
    nested sets of series of each size from 3n/4 to n. Two details are inferred from those tables: the series are
    shuffled first, and the agreement must last for four values of c, which is a `width` of 0.02.

    `settings: authors` follows Barigozzi's program ABC_crit.m, which is not the paper's rule: V(k) + c k g1 for
    c = 0.002, 0.004, .., 3, on all periods and a random set of series of each size from 0.9 n to n. That program
    reports the counts for a `width` of 0.05 and of 0.01.
    """
    limit = upper_limit(data, r_max)
    if settings == "paper":
        return _as_paper(data, limit, (0.02 if width is None else width) / 0.01, shuffle)
    if settings == "authors":
        return _as_authors(data, limit, 0.05 if width is None else width, shuffle)
    return _as_fnets(data, limit, width or 0)
