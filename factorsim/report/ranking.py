"""League tables: each estimator's mean and worst case over a study's cells, its ties, failures and cost."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np

from factorsim.config.schema import RankingSpec
from factorsim.declare import Counted
from factorsim.metrics.statistics import Value, absolute, difference, summarise, total, turned
from factorsim.report.designs import AXIS, between_designs
from factorsim.report.summary import Row, Summary
from factorsim.report.tables.best import ROUNDING, beyond_chance
from factorsim.study.labels import Label, Labels, label_text, selects
from factorsim.study.outline import Cell, EstimatorEntry, MetricEntry, Outline
from factorsim.study.presentation import ranked_aim, ranked_metric


class Score(NamedTuple):
    """An estimator's value in one cell."""

    cell: Cell
    estimate: Value
    failed: int
    tried: int

    @property
    def value(self) -> float:
        return self.estimate.value

    @property
    def archived(self) -> bool:
        """Known only from a summary. A baseline's 1 has no replications to lose."""
        return self.estimate.influence is None and self.estimate.reps > 0


class Designs(NamedTuple):
    """What a ranking takes as its designs: the values of `axis`, or with None its cells. `of_cell` numbers them."""

    axis: str | None
    of_cell: list[int]

    @property
    def number(self) -> int:
        return len(set(self.of_cell))

    def error(self, values: list[float]) -> float:
        """Of the mean of the cells' values, with the designs as a sample of clusters.

        If all have equally many cells, it is the standard deviation of their means over the root of their number.
        """
        if self.number < 2:
            return math.nan
        mean = fmean(values)
        sums = np.bincount(self.of_cell, [value - mean for value in values])
        return math.sqrt(self.number / (self.number - 1)) * math.hypot(*sums) / len(values)


class _Error(NamedTuple):
    """A standard error, whether it is only an upper bound, and its degrees of freedom."""

    se: float
    bounded: bool
    freedom: float


def _of_sum(errors: list[_Error]) -> _Error:
    """Of independent terms, with Satterthwaite's degrees of freedom."""
    se = math.hypot(*(one.se for one in errors))
    scatter = sum((one.se / se) ** 4 / one.freedom for one in errors if one.se > 0)
    return _Error(se, any(one.bounded and one.se > 0 for one in errors), 1 / scatter if scatter else math.inf)


@dataclass(frozen=True)
class Standing:
    """`rank` is None for an estimator that uses the truth or lacks a value in some cell. `failed` is a share.

    `se` is across replications, and `bounded` says that it is only an upper bound, for want of them.
    `tied` is true of the leader and of those that cannot be told from it, and None without a rank or a rival.
    """

    estimator: EstimatorEntry
    mean: float
    se: float
    bounded: bool
    se_designs: float
    scores: list[Score]
    worst: Score
    failed: float
    cost: float
    detail: dict[tuple[str, Label], float]
    rank: int | None = None
    tied: bool | None = None


@dataclass(frozen=True)
class Ranking:
    """`among` holds the values of the axes that are ranked separately. With a number as `aim`, values are distances."""

    metric: MetricEntry
    aim: str | float
    counts: Counted | None
    among: Labels
    cells: list[Cell]
    designs: Designs
    cost: str | None
    standings: list[Standing]


def failures_are_misses(outline: Outline, ranking: Ranking) -> bool:
    """For a share of successes, so that no estimator gains by failing on the hard panels."""
    return ranking.aim == "high" and ranking.metric.kind == "share" and outline.kind(ranking.metric) == "share"


def _with_misses(row: Row) -> Value:
    """The share, with a 0 for each failure."""
    if row.scores is None:
        tried = row.value.reps + row.failed
        share = row.value.value * row.value.reps / tried if row.value.reps else 0.0
        return Value(share, math.sqrt(share * (1 - share) / (tried - 1)) if tried > 1 else math.nan, tried)
    scores = row.scores.copy()
    scores[np.flatnonzero(np.isnan(scores))[: row.failed]] = 0  # any others have not run yet
    return summarise(scores)


class _Values:
    """A summary's rows, by cell, estimator and metric."""

    def __init__(self, outline: Outline, summary: Summary, pooled: Summary | None) -> None:
        self._outline, self._axes = outline, [*summary.axes, "estimator", "metric"]
        self._rows = {self._key(row.labels): row for row in (*summary.rows, *(pooled.rows if pooled else ()))}

    def _key(self, labels: Labels) -> tuple[str, ...]:
        return tuple(label_text(labels.get(axis, "")) for axis in self._axes)

    def row(self, labels: Labels, estimator: EstimatorEntry, metric: MetricEntry) -> Row | None:
        if self._outline.spec(metric).relative_to == estimator.label:
            return Row({}, Value(1.0, 0.0, 0), 0)  # a baseline has no row, but it does compete
        names: Labels = {"estimator": estimator.label, "metric": metric.label}
        return self._rows.get(self._key(labels | estimator.axes | metric.axes | names))

    def standing(
        self, ranking: Ranking, estimator: EstimatorEntry, cost: MetricEntry | None, axes: list[str]
    ) -> Standing:
        """`axes` are those of its `detail`."""
        scores = self.scores(ranking, estimator)
        detail: dict[tuple[str, Label], list[float]] = {}
        for axis, score in product(axes, scores):
            if axis in score.cell.labels:
                detail.setdefault((axis, score.cell.labels[axis]), []).append(score.value)
        error = self.error(scores, estimator, ranking.metric)
        return Standing(
            estimator,
            fmean(score.value for score in scores),
            error.se,
            error.bounded,
            se_designs=ranking.designs.error([score.value for score in scores]),
            scores=scores,
            worst=max(scores, key=lambda score: _loss(score.value, ranking.aim)),
            failed=sum(score.failed for score in scores) / max(sum(score.tried for score in scores), 1),
            cost=self.mean(ranking.cells, estimator, cost),
            detail={key: fmean(values) for key, values in detail.items()},
        )

    def scores(self, ranking: Ranking, estimator: EstimatorEntry) -> list[Score]:
        misses, scores = failures_are_misses(self._outline, ranking), []
        for cell in ranking.cells:
            row = self.row(cell.labels, estimator, ranking.metric) or Row({}, Value(math.nan, math.nan, 0), 0)
            value = _with_misses(row) if misses and row.failed else row.value
            value = value if isinstance(ranking.aim, str) else absolute(value, ranking.aim)
            scores.append(Score(cell, value, row.failed, row.value.reps + row.failed))
        return scores

    def error(self, scores: list[Score], estimator: EstimatorEntry, metric: MetricEntry) -> _Error:
        """Of the scores' mean, across replications."""
        errors = []
        for family in _families(scores, held=self._outline.config.hold is not None):
            sums = [total([score.estimate for score in design]) for design in zip(*family)]
            archived = any(score.estimate.influence is None for cell in family for score in cell)
            freedom: float = sums[0].reps - 1 if len(sums) == 1 else len(sums) - 1
            if len(sums) == 1:
                se, bound = sums[0].se, archived and len(family) > 1
            elif not archived:
                between = between_designs(sums)
                se, bound, freedom = len(sums) * between.mean.se, False, between.freedom
            else:
                kept = [self._archived_error(cell, estimator, metric) for cell in family]
                se = len(sums) * sum(error for error, _ in kept)
                bound = len(family) > 1 or kept[0][1]
            errors.append(_Error(se / len(scores), bound, max(freedom, 1)))
        return _of_sum(errors)

    def _archived_error(self, cell: list[Score], estimator: EstimatorEntry, metric: MetricEntry) -> tuple[float, bool]:
        """Of one cell's mean over its designs: that of designs.csv if it is the same mean, or else a bound."""
        values = [score.value for score in cell]
        if any(map(math.isnan, values)):
            return math.nan, False
        kept = self.row(cell[0].cell.labels | {AXIS: "mean"}, estimator, metric)
        same_reps = kept is not None and kept.value.reps == sum(score.estimate.reps for score in cell)
        if kept is not None and same_reps and math.isclose(kept.value.value, fmean(values)):
            return kept.value.se, False
        return math.hypot(stdev(values) / math.sqrt(len(values)), fmean(score.estimate.se for score in cell)), True

    def tied(self, ranking: Ranking, standings: list[Standing]) -> list[Standing]:
        """The placed standings, with their ties to the leader."""
        ranked = [one for one in standings if one.rank]
        if len(ranked) < 2:
            return standings
        return [
            replace(one, tied=one.rank == 1 or not self._behind(ranking, one, ranked[0], len(ranked) - 1))
            if one.rank
            else one
            for one in standings
        ]

    def _behind(self, ranking: Ranking, one: Standing, leader: Standing, rivals: int) -> bool:
        """Beyond chance both across designs and across replications, so that the larger uncertainty decides."""
        sign = -1 if ranking.aim == "high" else 1
        gaps = [
            own._replace(estimate=turned(difference(own.estimate, best.estimate), sign))
            for own, best in zip(one.scores, leader.scores)
        ]
        values, rounding = [gap.value for gap in gaps], ROUNDING * abs(leader.mean)
        mean, reps = fmean(values), min(gap.estimate.reps for gap in gaps)
        tests: list[tuple[Value, float]] = [
            (Value(mean, ranking.designs.error(values), reps), ranking.designs.number - 1)
        ]
        if self._outline.simulated:
            if any(gap.archived for gap in gaps):
                error = _of_sum([self.error(side.scores, side.estimator, ranking.metric) for side in (one, leader)])
            else:
                error = self.error(gaps, one.estimator, ranking.metric)
            tests.append((gaps[0].estimate if len(gaps) == 1 else Value(mean, error.se, reps), error.freedom))
        known = [(gap, freedom) for gap, freedom in tests if not math.isnan(gap.se)]
        if not known:
            return not self._outline.simulated and mean > rounding
        return all(beyond_chance(gap, freedom, rivals, rounding) for gap, freedom in known)

    def mean(self, cells: list[Cell], estimator: EstimatorEntry, metric: MetricEntry | None) -> float:
        """Over the cells in which the metric was taken."""
        rows = (self.row(cell.labels, estimator, metric) for cell in cells) if metric else ()
        values = [row.value.value for row in rows if row and not math.isnan(row.value.value)]
        return fmean(values) if values else math.nan


def _place(cell: Cell, held: bool) -> object:
    """The same for all the draws that `hold` makes of one cell."""
    return tuple(item for item in cell.labels.items() if item[0] != AXIS) if held else cell.position


def _designs(cells: list[Cell], detail: list[str], held: bool) -> Designs:
    """The values of the first axis of `detail` along which the cells differ, or else the DGPs, or else the cells."""
    axis = next((axis for axis in (*detail, "dgp") if len({cell.labels.get(axis) for cell in cells}) > 1), None)
    keys = [cell.labels.get(axis) if axis else _place(cell, held) for cell in cells]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    return Designs(axis, [numbers[key] for key in keys])


def _families(scores: list[Score], held: bool) -> list[list[list[Score]]]:
    """The scores by family, cell and design. A family's cells share their draws, and so do a cell's designs."""
    cells: dict[object, list[Score]] = {}
    for score in scores:
        cells.setdefault(_place(score.cell, held), []).append(score)
    families: dict[str, list[list[Score]]] = {}
    for designs in cells.values():
        families.setdefault(designs[0].cell.group, []).append(designs)
    return list(families.values())


def _loss(value: float, aim: str | float) -> float:
    """Lower is better, and a missing value is worst. Rounding keeps equal means tied."""
    return math.inf if math.isnan(value) else float(f"{-value if aim == 'high' else value:.10g}")


def _placed(standings: list[Standing], aim: str | float, oracles: bool) -> list[Standing]:
    """Best first. Equal means share a rank."""
    ordered = sorted(standings, key=lambda one: _loss(one.mean, aim))
    ranked = [one for one in ordered if not math.isnan(one.mean) and (oracles or not one.estimator.infeasible)]
    losses = [_loss(one.mean, aim) for one in ranked]
    ranks = {one.estimator.position: 1 + losses.index(loss) for one, loss in zip(ranked, losses)}
    return [replace(one, rank=ranks.get(one.estimator.position)) for one in ordered]


def _fields(estimators: list[EstimatorEntry]) -> dict[Counted | None, list[EstimatorEntry]]:
    """The estimators by what they count. One that does not say joins the only kind, or else the static factors."""
    kinds = {estimator.counts for estimator in estimators} - {None}
    usual: Counted | None = "static" if len(kinds) > 1 else next(iter(kinds), None)
    fields: dict[Counted | None, list[EstimatorEntry]] = {}
    for estimator in estimators:
        fields.setdefault(estimator.counts or usual, []).append(estimator)
    return fields


def _rankings(spec: RankingSpec, metric: MetricEntry, outline: Outline, values: _Values) -> Iterator[Ranking]:
    aim, own = ranked_aim(spec, metric, outline.config), outline.spec(metric)
    assert aim is not None
    costs = (one for one in outline.metrics if (one.label == spec.cost if spec.cost else one.kind == "duration"))
    cost = next(costs, None)
    entrants = [
        one
        for one in outline.estimators
        if selects(spec.where, one.axes | {"estimator": one.label})
        and selects(own.only_where, one.axes)
        and (one.label == own.relative_to or (one.shown and one.label in (own.only or [one.label])))
    ]
    parts: dict[tuple[tuple[str, Label], ...], list[Cell]] = {}
    for cell in outline.cells:
        if selects(spec.where, cell.labels) and selects(own.only_where, cell.labels):
            parts.setdefault(tuple(item for item in cell.labels.items() if item[0] in spec.by), []).append(cell)
    for among, cells in parts.items():
        designs = _designs(cells, spec.detail, held=outline.config.hold is not None)
        for counts, field in _fields(entrants).items():
            labels = dict(among) | metric.axes
            ranking = Ranking(metric, aim, counts, labels, cells, designs, cost.label if cost else None, [])
            standings = [values.standing(ranking, one, cost, spec.detail) for one in field]
            placed = _placed(standings, aim, oracles=all(one.infeasible for one in field))
            yield replace(ranking, standings=values.tied(ranking, placed))


def rank(outline: Outline, summary: Summary, pooled: Summary | None = None) -> list[Ranking]:
    """Those that the config asks for, as far as the run's selection has their metrics and cells."""
    rankings: list[Ranking] = []
    if not outline.config.ranking:
        return rankings
    values = _Values(outline, summary, pooled)
    for spec in outline.config.ranking:
        if first := ranked_metric(spec, outline.metrics):
            for metric in outline.metrics:
                if metric.label == first.label and selects(spec.where, metric.axes):
                    rankings += _rankings(spec, metric, outline, values)
    return rankings
