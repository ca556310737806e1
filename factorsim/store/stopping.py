"""`precision`: how many replications each cell uses.

It is read off the stored scores alone, so neither jobs, nor interruptions, nor more stored replications change it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import ceil, hypot, isfinite, sqrt

import numpy as np

from factorsim.arrays import Floats
from factorsim.config.display import statistic_parts
from factorsim.metrics.statistics import QUANTILES, Statistic, often_tied
from factorsim.store.collect import Collected
from factorsim.store.values import Row, rows_of
from factorsim.study.outline import Cell, MetricEntry, Outline

FIRST, GROWTH, STEP = 50, 1.25, 25
UNSEEN = 3  # what N replications never showed may still occur in 3/N of them, at the 5% level
UNANIMOUS = 460  # replications that meet an event of 1% in 99 runs of 100
ROUNDING = 1e-9


def rounds(reps: int) -> Iterator[int]:
    """50, 75, 100, 125, 175, ..: the counts at which a cell may stop, of which `reps` is the last."""
    stop = FIRST
    while stop < reps:
        yield stop
        stop = STEP * ceil(GROWTH * stop / STEP)
    yield reps


def _step(scores: Floats, unanimous: bool, largest: float, whole: float) -> float:
    """How far off an unseen score is taken to lie. Scores that vary freely show their own spread, and get 0."""
    known = scores[~np.isnan(scores)]
    if (known == np.round(known)).all():
        return whole
    if unanimous or np.ptp(known) == 0:
        return min(float(np.abs(known).mean()), largest)
    return float(np.diff(np.unique(known)).min()) if often_tied(known) else 0


def _shift(statistic: Statistic, value: float, step: float, share: float) -> float:
    """What a statistic gains if a share of the scores lay one step further out."""
    if statistic == "mse":
        return share * step * (2 * sqrt(value) + step)
    if statistic in ("rmse", "std"):
        return sqrt(value**2 + _shift("mse", value**2, step, share)) - value
    return share * step


@dataclass(frozen=True)
class Shortfall:
    """A value, and the standard error that is asked of it."""

    row: Row
    wanted: float
    statistic: Statistic
    steps: tuple[float, float] = (0, 0)  # of an unseen score, and of an unseen score of the baseline
    least: int = 0  # replications

    def _se_at(self, reps: int) -> float:
        """The standard error to expect, with an allowance for what so many replications may not have shown."""
        value, unit, share = self.row.value, abs(self.row.unit), UNSEEN / reps
        own = _shift(self.statistic, abs(value.value) * unit, self.steps[0], share)
        baseline = abs(value.value) * _shift(self.statistic, unit, self.steps[1], share)
        return hypot(value.se * sqrt(value.reps / reps), own / unit, baseline / unit)

    def met_at(self, reps: int) -> bool:
        return reps >= self.least and self._se_at(reps) <= self.wanted

    @property
    def se(self) -> float:
        return self._se_at(self.row.value.reps)

    @property
    def needed(self) -> int | None:
        """About how many replications would do. The error of a stepped quantile follows no rate."""
        value = self.row.value
        if value.stepped or not isfinite(self.se):
            return None
        scores = 100.0
        while not self.met_at(int(scores)):
            scores *= 1.02
        return 100 * ceil(scores * (1 + self.row.failed / value.reps) / 100)


def _demand(outline: Outline, metric: MetricEntry, row: Row, wanted: float) -> Shortfall:
    """Scores that happen to agree are not exact. Only a quantile is safe from a rare one."""
    assert row.scores is not None
    statistic, _ = statistic_parts(outline.spec(metric).statistic)
    if statistic in QUANTILES:
        return Shortfall(row, wanted, statistic)
    unanimous = row.value.se <= ROUNDING * max(abs(row.value.value), wanted)
    whole = 100 if metric.kind == "percent" else 1
    if row.against is None:
        steps = _step(row.scores, unanimous, 1, whole), 0.0
    else:
        steps = _step(row.scores, unanimous, np.inf, whole), _step(row.against, False, np.inf, whole)
    # A step of 1 suits a share or a mean count. Elsewhere it is a guess, which a rare score may far exceed.
    least = UNANIMOUS if unanimous and outline.kind(metric) == "real" else 0
    return Shortfall(row, wanted, statistic, steps, least)


def shortfalls(outline: Outline, cell: Cell, stored: Mapping[str, Collected]) -> Iterator[Shortfall]:
    """The cell's values that are not yet as precise as asked."""
    for quantity in outline.reported(cell):
        if (wanted := outline.precision(quantity.metric)) is None:
            continue
        for row in rows_of(outline, quantity, stored):
            if not row.value.reps:  # it has no scores, and more failures would not give it any
                continue
            demand = _demand(outline, quantity.metric, row, wanted)
            if not demand.met_at(row.value.reps):
                yield demand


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
