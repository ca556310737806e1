"""One row per value, with its Monte Carlo standard error."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from factorsim.arrays import Floats
from factorsim.metrics.statistics import Value, relative, summarise
from factorsim.store.collect import Collected
from factorsim.store.status import Status, scan
from factorsim.study.labels import Labels
from factorsim.study.outline import Outline, Quantity

STATISTICS = ["value", "se", "reps", "failed"]


@dataclass(frozen=True)
class Row:
    """`scores` has one entry per replication, or is None where only the summary was kept."""

    labels: Labels
    value: Value
    failed: int
    scores: Floats | None = None
    unit: float = 1.0  # what the value is relative to


@dataclass
class Summary:
    axes: list[str]
    rows: list[Row]
    status: Status = field(default_factory=Status)
    flags: dict[tuple[str, str], tuple[float, float]] = field(default_factory=dict)  # share: overall, worst cell

    def records(self) -> list[list[object]]:
        """The header and rows of summary.csv."""
        columns = [*self.axes, "estimator", "metric"]
        body: list[list[object]] = [
            [*(row.labels.get(axis, "") for axis in columns), row.value.value, row.value.se, row.value.reps, row.failed]
            for row in self.rows
        ]
        return [[*columns, *STATISTICS], *body]


def _rows(outline: Outline, quantity: Quantity, stored: dict[str, Collected]) -> Iterator[Row]:
    own, statistic = stored[quantity.key], outline.spec(quantity.metric).statistic
    base = stored[baseline.key] if (baseline := outline.baseline(quantity)) else None
    done = own.done & base.done if base else own.done
    shape = own.values.shape[1:]
    for entry in np.ndindex(shape):
        scores = own.values[:, *entry]
        if shape and np.isnan(scores).all():
            continue  # a criterion that is not defined at this k
        value, unit = summarise(scores, statistic), 1.0
        if base is not None:
            against = base.values[:, *entry] if base.values.shape[1:] == shape else np.nan * scores
            value, unit = relative(scores, against, statistic), summarise(against, statistic).value or np.nan
        index = {axis: quantity.metric.first + i for axis, i in zip(quantity.metric.index or ("k",), entry)}
        failed = sum(bool(done[rep]) for rep in own.failures.keys() | (base.failures.keys() if base else set()))
        yield Row(quantity.labels | index, value, failed, scores, unit)


def summarise_run(run: Path, outline: Outline) -> Summary:
    status, stored = Status(), {}
    for group in scan(run, outline, status):
        stored.update(group)
    rows: list[Row] = []
    raised: dict[tuple[str, str], dict[tuple[int, int], float]] = {}
    variants: dict[str, set[tuple[int, int]]] = {}
    for cell in outline.cells:
        for quantity in outline.reported(cell):
            rows += _rows(outline, quantity, stored)
            own, place = stored[quantity.key], (cell.position, quantity.estimator.position)
            variants.setdefault(quantity.estimator.label, set()).add(place)
            for name, flagged in own.flags.items():
                if flagged.any():
                    raised.setdefault((quantity.estimator.label, name), {})[place] = flagged.sum() / own.done.sum()
    flags = {
        key: (sum(shares.values()) / len(variants[key[0]]), max(shares.values())) for key, shares in raised.items()
    }
    seen = Counter(axis for row in rows for axis in row.labels if axis not in ("estimator", "metric"))
    return Summary(list(dict.fromkeys([*outline.axes, *seen])), rows, status, flags)
