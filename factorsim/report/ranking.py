"""League tables: each estimator's mean and worst case over a study's cells, its failures and its cost."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean
from typing import NamedTuple

from factorsim.config.ranking import RankingSpec
from factorsim.declare import Counted
from factorsim.metrics.statistics import Value
from factorsim.report.summary import Row, Summary
from factorsim.study.labels import Label, Labels, label_text, selects
from factorsim.study.outline import Cell, EstimatorEntry, MetricEntry, Outline
from factorsim.study.rankings import ranked_aim, ranked_metric


class Score(NamedTuple):
    """An estimator's value in one cell."""

    cell: Cell
    value: float
    se: float
    failed: int
    tried: int


@dataclass(frozen=True)
class Standing:
    """`rank` is None for an estimator that uses the truth or lacks a value in some cell. `failed` is a share."""

    estimator: EstimatorEntry
    mean: float
    se: float
    worst: Score
    failed: float
    cost: float
    detail: dict[tuple[str, Label], float]
    rank: int | None = None


@dataclass(frozen=True)
class Ranking:
    """`among` holds the values of the axes that are ranked separately. With a number as `aim`, values are distances."""

    metric: MetricEntry
    aim: str | float
    counts: Counted | None
    among: Labels
    cells: list[Cell]
    cost: str | None
    standings: list[Standing]


def failures_are_misses(outline: Outline, metric: MetricEntry, aim: str | float) -> bool:
    """For a share of successes, so that no estimator gains by failing on the hard panels."""
    return aim == "high" and metric.kind == "share" and outline.kind(metric) == "share"


class _Values:
    """A summary's rows, by cell, estimator and metric."""

    def __init__(self, outline: Outline, summary: Summary) -> None:
        self._outline, self._axes = outline, [*summary.axes, "estimator", "metric"]
        self._rows = {self._key(row.labels): row for row in summary.rows}

    def _key(self, labels: Labels) -> tuple[str, ...]:
        return tuple(label_text(labels.get(axis, "")) for axis in self._axes)

    def row(self, cell: Cell, estimator: EstimatorEntry, metric: MetricEntry) -> Row | None:
        if self._outline.spec(metric).relative_to == estimator.label:
            return Row({}, Value(1.0, 0.0, 0), 0)  # a baseline has no row, but it does compete
        names: Labels = {"estimator": estimator.label, "metric": metric.label}
        return self._rows.get(self._key(cell.labels | estimator.axes | metric.axes | names))

    def scores(
        self, cells: list[Cell], estimator: EstimatorEntry, metric: MetricEntry, aim: str | float
    ) -> list[Score]:
        misses, scores = failures_are_misses(self._outline, metric, aim), []
        for cell in cells:
            row = self.row(cell, estimator, metric) or Row({}, Value(math.nan, math.nan, 0), 0)
            value, se, tried = row.value.value, row.value.se, row.value.reps + row.failed
            if misses and row.failed:
                value = value * row.value.reps / tried if row.value.reps else 0.0
                se = math.sqrt(value * (1 - value) / (tried - 1)) if tried > 1 else math.nan
            scores.append(Score(cell, value if isinstance(aim, str) else abs(value - aim), se, row.failed, tried))
        return scores

    def mean(self, cells: list[Cell], estimator: EstimatorEntry, metric: MetricEntry | None) -> float:
        """Over the cells in which the metric was taken."""
        rows = (self.row(cell, estimator, metric) for cell in cells) if metric else ()
        values = [row.value.value for row in rows if row and not math.isnan(row.value.value)]
        return fmean(values) if values else math.nan


def _loss(value: float, aim: str | float) -> float:
    """Lower is better, and a missing value is worst. Rounding keeps equal means tied."""
    return math.inf if math.isnan(value) else float(f"{-value if aim == 'high' else value:.10g}")


def _standing(
    estimator: EstimatorEntry, scores: list[Score], aim: str | float, cost: float, axes: list[str]
) -> Standing:
    # Cells that share their draws are taken as perfectly correlated, which can only overstate the error.
    errors: dict[str, float] = {}
    detail: dict[tuple[str, Label], list[float]] = {}
    for score in scores:
        errors[score.cell.group] = errors.get(score.cell.group, 0) + score.se
    for axis in axes:
        for score in (score for score in scores if axis in score.cell.labels):
            detail.setdefault((axis, score.cell.labels[axis]), []).append(score.value)
    return Standing(
        estimator,
        fmean(score.value for score in scores),
        math.hypot(*errors.values()) / len(scores),
        max(scores, key=lambda score: _loss(score.value, aim)),
        sum(score.failed for score in scores) / max(sum(score.tried for score in scores), 1),
        cost,
        {key: fmean(values) for key, values in detail.items()},
    )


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
        for counts, field in _fields(entrants).items():
            standings = [
                _standing(one, values.scores(cells, one, metric, aim), aim, values.mean(cells, one, cost), spec.detail)
                for one in field
            ]
            standings = _placed(standings, aim, oracles=all(one.infeasible for one in field))
            yield Ranking(
                metric, aim, counts, dict(among) | metric.axes, cells, cost.label if cost else None, standings
            )


def rank(outline: Outline, summary: Summary) -> list[Ranking]:
    """Those that the config asks for, as far as the run's selection has their metrics and cells."""
    rankings: list[Ranking] = []
    values = _Values(outline, summary if outline.config.ranking else Summary([], []))
    for spec in outline.config.ranking:
        if first := ranked_metric(spec, outline.metrics):
            for metric in outline.metrics:
                if metric.label == first.label and selects(spec.where, metric.axes):
                    rankings += _rankings(spec, metric, outline, values)
    return rankings
