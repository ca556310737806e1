"""CSV files whose labels stay text in a spreadsheet."""

import csv
import io
import math
from collections.abc import Iterable
from pathlib import Path

from factorsim.config.document import scalar
from factorsim.errors import InputError
from factorsim.metrics.statistics import Value
from factorsim.report.summary import STATISTICS, Row, Summary
from factorsim.text import spreadsheet_safe


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value))
    return spreadsheet_safe(value) if isinstance(value, str) else str(value)


def to_csv(records: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(value) for value in record] for record in records)
    return text.getvalue()


def read_records(path: Path) -> list[dict[str, str]]:
    """The rows of a file that `to_csv` wrote, with its guards against formulas taken off."""

    def plain(cell: str) -> str:
        return cell[1:] if cell and spreadsheet_safe(cell[1:]) == cell else cell

    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = [[plain(cell) for cell in row] for row in csv.reader(file)]
    return [dict(zip(header, row, strict=True)) for row in rows]


def read_summary(path: Path) -> Summary:
    try:
        rows = []
        for record in (records := read_records(path)):
            value, se, reps, failed = (float(record.pop(name) or "nan") for name in STATISTICS)
            labels = {
                axis: text if axis in ("estimator", "metric") else scalar(text) for axis, text in record.items() if text
            }
            rows.append(Row(labels, Value(value, se, int(reps)), int(failed)))
        return Summary(list(records[0])[:-2], rows)
    except (ValueError, KeyError, IndexError):
        raise InputError(
            f"{path} is damaged, and the run has no chunks to rebuild it from. Run the study again."
        ) from None
