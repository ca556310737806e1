"""One row per value, with its Monte Carlo standard error."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from factorsim.arrays import Floats
from factorsim.config.display import statistic_parts
from factorsim.errors import DesignError, InputError
from factorsim.metrics.statistics import Value, outcomes, relative, summarise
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
    statistic, given = statistic_parts(outline.spec(quantity.metric).statistic)
    argument = float(quantity.labels[given] if isinstance(given, str) else given)
    own = stored[quantity.key]
    base = stored[baseline.key] if (baseline := outline.baseline(quantity)) else None
    done = own.done & base.done if base else own.done
    try:
        values, base_values = (outcomes(each.values, statistic, argument) for each in (own, base or own))
    except DesignError as error:
        raise InputError(f"{outline.name}: metric '{quantity.metric.label}': {error}, or change `statistic`.") from None
    shape = values.shape[1:]
    for entry in np.ndindex(shape):
        scores = values[:, *entry]
        if shape and np.isnan(scores).all():
            continue  # a criterion that is not defined at this k
        value, unit = summarise(scores, statistic, argument), 1.0
        if base is not None:
            against = base_values[:, *entry] if base_values.shape[1:] == shape else np.nan * scores
            value = relative(scores, against, statistic, argument)
            unit = summarise(against, statistic, argument).value or np.nan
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
