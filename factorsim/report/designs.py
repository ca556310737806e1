"""A study with `hold`, pooled over its designs."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from factorsim.errors import InputError
from factorsim.metrics.designs import Between, between_designs
from factorsim.metrics.statistics import Value
from factorsim.report.csvfiles import read_records, take_numbers
from factorsim.report.summary import Row, RowKey, Summary, row_key
from factorsim.study.labels import Label
from factorsim.study.outline import Outline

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
