"""A study with `hold`, pooled over its designs: their mean, and how much they vary without Monte Carlo error."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from factorsim.errors import InputError
from factorsim.metrics.statistics import Value, error_terms
from factorsim.report.csvfiles import read_records, take_numbers
from factorsim.report.summary import Row, RowKey, Summary, row_key
from factorsim.study.labels import Label
from factorsim.study.outline import Outline


class Between(NamedTuple):
    """`mean` is over the designs. Its standard error counts the draw of the designs and that of the replications."""

    mean: Value
    spread: float  # the standard deviation of the designs' true values
    within: float  # that of one replication, given the design
    freedom: float = np.nan  # the degrees of freedom of the mean's standard error, by Satterthwaite's formula


def between_designs(values: Sequence[Value]) -> Between:
    """The variance components of a crossed layout: replication r has the same other draws in every design.

    spread² = max(0, the variance of the designs' values - MSE / R), where MSE is the residual mean square after
    removing the means of designs and of replications. It is taken on the values' error terms, so it holds for a
    ratio or a quantile as for a mean. Designs that share nothing only cost it precision.
    """
    points, total = np.array([one.value for one in values]), sum(one.reps for one in values)
    mean = float(points.mean()) if values else np.nan
    if len(values) < 2 or any(one.influence is None or np.isnan(one.se) for one in values):
        return Between(Value(mean, np.nan, total), np.nan, np.nan)

    errors = error_terms(values)
    designs, seen = len(values), points.var(ddof=1)
    apart = errors.var(0, ddof=1).sum()
    shared = max(np.sum(errors.mean(0) ** 2) - apart / designs, 0)
    within = np.mean([one.se**2 * one.reps for one in values])
    se, spread = np.sqrt([seen / designs + shared, max(seen - apart, 0)])
    scatter = (seen / designs) ** 2 / (designs - 1) + shared**2 / (total / designs - 1)
    freedom = se**4 / scatter if scatter else designs - 1
    return Between(Value(mean, float(se), total), float(spread), float(np.sqrt(within)), float(freedom))


AXIS = "design"


@dataclass(frozen=True)
class Pooled(Row):
    """A value's mean over the designs. `designs` has their own values, without those that gave none."""

    spread: float = math.nan
    within: float = math.nan
    designs: dict[Label, Value] = field(default_factory=dict)


def design_count(outline: Outline) -> int:
    """Without `hold`, an axis of this name is the user's own."""
    return len({cell.labels[AXIS] for cell in outline.cells}) if outline.config.hold else 1


def _kept(path: Path, groups: int) -> list[Between]:
    """The standard errors of an archived run, which cannot be rebuilt without the replications."""
    try:
        records = [take_numbers(record, ["value", "se", "reps", "spread", "within"]) for record in read_records(path)]
    except (OSError, ValueError, KeyError):
        records = []
    if len(records) != groups:
        raise InputError(f"{path} is missing or damaged, and the run has no chunks to rebuild it. Run the study again.")
    return [Between(Value(value, se, int(reps)), spread, within) for value, se, reps, spread, within in records]


def pool(summary: Summary, archive: Path | None = None) -> Summary:
    """One `Pooled` row for each set of rows that differ only in their design."""
    groups: dict[tuple[tuple[str, object], ...], list[Row]] = {}
    for row in summary.rows:
        groups.setdefault(tuple(item for item in row.labels.items() if item[0] != AXIS), []).append(row)
    known = [
        {row.labels[AXIS]: row.value for row in rows if not math.isnan(row.value.value)} for rows in groups.values()
    ]
    found = _kept(archive, len(groups)) if archive else [between_designs([*values.values()]) for values in known]
    pooled: list[Row] = []
    for rows, values, between in zip(groups.values(), known, found):
        labels, failed = rows[0].labels | {AXIS: "mean"}, sum(row.failed for row in rows)
        each = [row.scores / row.unit for row in rows if row.scores is not None]
        scores = np.concatenate(each) if each else None
        pooled.append(
            Pooled(labels, between.mean, failed, scores, spread=between.spread, within=between.within, designs=values)
        )
    return replace(summary, rows=pooled)


def with_spreads(pooled: Summary) -> Summary:
    """For a table: each mean, and under it the spread."""
    rows: list[Row] = []
    for row in pooled.rows:
        assert isinstance(row, Pooled)
        rows += [row, Row(row.labels | {AXIS: "spread"}, Value(row.spread, math.nan, row.value.reps), row.failed)]
    return replace(pooled, rows=rows)


def design_records(pooled: Summary, printed: dict[RowKey, str]) -> list[list[object]]:
    """The header and rows of designs.csv."""
    columns = [*(axis for axis in pooled.axes if axis != AXIS), "estimator", "metric"]
    statistics = ["value", "se", "reps", "designs", "spread", "within", "lowest", "highest", "printed", "share_below"]
    records: list[list[object]] = [[*columns, *statistics]]
    for row in pooled.rows:
        assert isinstance(row, Pooled)
        each = [one.value for one in row.designs.values()] or [math.nan]
        theirs = float(printed.get(row_key(row)) or "nan")
        below = math.nan if math.isnan(theirs + each[0]) else sum(value < theirs for value in each) / len(each)
        mean = [row.value.value, row.value.se, row.value.reps]
        between = [len(row.designs), row.spread, row.within, min(each), max(each)]
        records.append([*(row.labels.get(axis, "") for axis in columns), *mean, *between, theirs, below])
    return records
