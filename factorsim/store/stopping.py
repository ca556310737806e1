"""`precision`: how many replications each cell uses.

It is read off the stored scores alone, so neither jobs, nor interruptions, nor more stored replications change it.
"""

from collections.abc import Iterator, Mapping
from math import ceil
from typing import NamedTuple

import numpy as np

from factorsim.store.collect import Collected
from factorsim.store.values import Row, rows_of
from factorsim.study.outline import Cell, Outline

FIRST, GROWTH, STEP = 50, 1.25, 25


class Shortfall(NamedTuple):
    """A value whose standard error is above the one asked for."""

    row: Row
    se: float
    wanted: float


def rounds(reps: int) -> Iterator[int]:
    """50, 75, 100, 125, 175, ..: the counts at which a cell may stop, of which `reps` is the last."""
    stop = FIRST
    while stop < reps:
        yield stop
        stop = STEP * ceil(GROWTH * stop / STEP)
    yield reps


def _cautious_se(row: Row, step: float) -> float:
    """Whole-numbered scores that happen to agree are not exact: what N replications never showed may occur in 3/N."""
    assert row.scores is not None
    known = row.scores[~np.isnan(row.scores)]
    unseen = 3 * step / (len(known) * abs(row.unit)) if (known == np.round(known)).all() else 0
    return float(np.hypot(row.value.se, unseen))


def shortfalls(outline: Outline, cell: Cell, stored: Mapping[str, Collected]) -> Iterator[Shortfall]:
    for quantity in outline.reported(cell):
        if (wanted := outline.precision(quantity.metric)) is None:
            continue
        for row in rows_of(outline, quantity, stored):
            if np.isnan(row.value.value):  # it has no scores, and more failures would not give it any
                continue
            if not (se := _cautious_se(row, 100 if quantity.metric.kind == "percent" else 1)) <= wanted:
                yield Shortfall(row, se, wanted)


def replications(outline: Outline, cell: Cell, stored: Mapping[str, Collected]) -> int:
    """The first round that is precise enough, or that is not complete yet."""
    reps = outline.config.reps
    if outline.config.precision is None:
        return reps
    for stop in rounds(reps):
        so_far = {key: stored[key].first(stop) for key in outline.keys_of(cell)}
        if not all(one.done.all() for one in so_far.values()) or not any(shortfalls(outline, cell, so_far)):
            return stop
    return reps
