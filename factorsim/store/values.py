"""From a quantity's stored scores to its values, each with its Monte Carlo standard error."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from factorsim.arrays import Floats, widened
from factorsim.config.display import statistic_parts
from factorsim.errors import DesignError, InputError, require
from factorsim.metrics.statistics import Value, outcomes, relative, summarise
from factorsim.store.collect import Collected
from factorsim.study.labels import Labels
from factorsim.study.outline import MetricEntry, Outline, Quantity


@dataclass(frozen=True)
class Row:
    """`scores` has one entry per replication, or is None where only the summary was kept."""

    labels: Labels
    value: Value
    failed: int
    scores: Floats | None = None
    unit: float = 1.0  # what the value is relative to
    against: Floats | None = None  # the baseline's scores


def _entries(metric: MetricEntry, values: Floats, counts: Sequence[int] | None) -> dict[tuple[int, ...], Floats]:
    """Each reported value's scores, by its index: a vector's entries, or whether a tally takes each count."""
    if metric.kind == "tally" and values.ndim == 1:
        seen = counts_seen([values]) if counts is None else counts
        return {(count,): np.where(np.isnan(values), np.nan, values == count) for count in seen} or {(): values}
    entries = {tuple(metric.first + i for i in entry): values[:, *entry] for entry in np.ndindex(values.shape[1:])}
    # A criterion need not be defined at every k.
    return {index: scores for index, scores in entries.items() if not (index and np.isnan(scores).all())}


def counts_seen(scores: Iterable[Floats]) -> list[int]:
    return sorted({int(count) for each in scores for count in np.unique(each[~np.isnan(each)])})


def rows_of(
    outline: Outline, quantity: Quantity, stored: Mapping[str, Collected], counts: Sequence[int] | None = None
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
    if np.isinf(values).any() or np.isinf(base_values).any():  # an interval's unbounded end has no mean
        values, base_values = (np.where(np.isinf(each).any(0), np.nan, each) for each in (values, base_values))
    bases = _entries(metric, widened(base_values, values.shape[1:]), counts) if base else {}
    for index, scores in _entries(metric, values, counts).items():
        labels = quantity.labels | dict(zip(metric.index or ("k",), index))
        if base is None:
            yield Row(labels, summarise(scores, statistic, argument), failed, scores)
        else:
            against = bases.get(index, np.nan * scores)
            unit = summarise(against, statistic, argument).value or np.nan
            yield Row(labels, relative(scores, against, statistic, argument), failed, scores, unit, against)
