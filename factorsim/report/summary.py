"""One row per value, with its Monte Carlo standard error."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from factorsim.arrays import Floats
from factorsim.config.display import statistic_parts
from factorsim.errors import DesignError, InputError, require
from factorsim.metrics.statistics import Value, outcomes, relative, summarise
from factorsim.store.collect import Collected
from factorsim.store.status import Status, scan
from factorsim.study.labels import Labels
from factorsim.study.outline import MetricEntry, Outline, Quantity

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


def _entries(metric: MetricEntry, values: Floats, counts: Sequence[int] | None) -> dict[tuple[int, ...], Floats]:
    """Each reported value's scores, by its index: a vector's entries, or whether a tally takes each count."""
    if metric.kind == "tally" and values.ndim == 1:
        seen = _counts([values]) if counts is None else counts
        return {(count,): np.where(np.isnan(values), np.nan, values == count) for count in seen} or {(): values}
    entries = {tuple(metric.first + i for i in entry): values[:, *entry] for entry in np.ndindex(values.shape[1:])}
    # A criterion need not be defined at every k.
    return {index: scores for index, scores in entries.items() if not (index and np.isnan(scores).all())}


def _counts(scores: Iterable[Floats]) -> list[int]:
    return sorted({int(count) for each in scores for count in np.unique(each[~np.isnan(each)])})


def _rows(
    outline: Outline, quantity: Quantity, stored: dict[str, Collected], counts: Sequence[int] | None = None
) -> Iterator[Row]:
    """A tally has a row for each of `counts`, or else for each that it takes."""
    metric = quantity.metric
    statistic, given = statistic_parts(outline.spec(metric).statistic)
    own = stored[quantity.key]
    base = stored[baseline.key] if (baseline := outline.baseline(quantity)) else None
    done = own.done & base.done if base else own.done
    failed = sum(bool(done[rep]) for rep in own.failures.keys() | (base.failures.keys() if base else set()))
    try:
        require(not isinstance(given, str) or given in quantity.labels, f"{quantity.estimator.label} has no '{given}'")
        argument = float(quantity.labels[given] if isinstance(given, str) else given)
        values, base_values = (outcomes(each.values, statistic, argument) for each in (own, base or own))
    except DesignError as error:
        raise InputError(f"{outline.name}: metric '{metric.label}': {error}, or change `statistic`.") from None
    bases = _entries(metric, base_values, counts) if base and base_values.shape == values.shape else {}
    for index, scores in _entries(metric, values, counts).items():
        value, unit = summarise(scores, statistic, argument), 1.0
        if base is not None:
            against = bases.get(index, np.nan * scores)
            value = relative(scores, against, statistic, argument)
            unit = summarise(against, statistic, argument).value or np.nan
        yield Row(quantity.labels | dict(zip(metric.index or ("k",), index)), value, failed, scores, unit)


def summarise_run(run: Path, outline: Outline) -> Summary:
    status, stored = Status(), {}
    for group in scan(run, outline, status):
        stored.update(group)
    tallies = [one for group in outline.stored.values() for one in group.values() if one.metric.kind == "tally"]
    counts = _counts(stored[one.key].values for one in tallies)
    rows: list[Row] = []
    raised: dict[tuple[str, str], dict[tuple[int, int], float]] = {}
    variants: dict[str, set[tuple[int, int]]] = {}
    for cell in outline.cells:
        for quantity in outline.reported(cell):
            rows += _rows(outline, quantity, stored, counts)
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
