"""One row per value, with its Monte Carlo standard error."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from factorsim.config.document import scalar
from factorsim.errors import InputError
from factorsim.metrics.statistics import Value
from factorsim.report.csvfiles import read_records, take_numbers
from factorsim.store.status import Status, scan
from factorsim.store.values import Row, counts_seen, rows_of
from factorsim.study.outline import Outline

STATISTICS = ["value", "se", "reps", "failed"]
RowKey = frozenset[tuple[str, str]]


def row_key(row: Row) -> RowKey:
    """A row's labels, to look it up by. They are spelt out, or else True and 1 would be one label."""
    return frozenset((axis, repr(value)) for axis, value in row.labels.items())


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


def summarise_run(run: Path, outline: Outline) -> Summary:
    status, stored = Status(), {}
    for group in scan(run, outline, status):
        stored.update(group)
    tallies = [one for group in outline.stored.values() for one in group.values() if one.metric.kind == "tally"]
    counts = counts_seen(stored[one.key].values for one in tallies)
    rows: list[Row] = []
    raised: dict[tuple[str, str], dict[tuple[int, int], float]] = {}
    variants: dict[str, set[tuple[int, int]]] = {}
    for cell in outline.cells:
        for quantity in outline.reported(cell):
            rows += rows_of(outline, quantity, stored, counts)
            for one in filter(None, [quantity, outline.baseline(quantity)]):  # a baseline has flags, if no row
                own, place = stored[one.key], (cell.position, one.estimator.position)
                variants.setdefault(one.estimator.label, set()).add(place)
                for name, flagged in own.flags.items():
                    if flagged.any():
                        raised.setdefault((one.estimator.label, name), {})[place] = flagged.sum() / own.done.sum()
    flags = {
        key: (sum(shares.values()) / len(variants[key[0]]), max(shares.values())) for key, shares in raised.items()
    }
    seen = Counter(axis for row in rows for axis in row.labels if axis not in ("estimator", "metric"))
    return Summary(list(dict.fromkeys([*outline.axes, *seen])), rows, status, flags)


def read_summary(path: Path) -> Summary:
    try:
        records, rows = read_records(path), []
        for record in records:
            value, se, reps, failed = take_numbers(record, STATISTICS)
            labels = {
                axis: text if axis in ("estimator", "metric") else scalar(text) for axis, text in record.items() if text
            }
            rows.append(Row(labels, Value(value, se, int(reps)), int(failed)))
        return Summary(list(records[0])[:-2], rows)
    except (ValueError, KeyError, IndexError):
        problem = f"{path} is damaged, and the run has no chunks to rebuild it from. Run the study again."
        raise InputError(problem) from None
