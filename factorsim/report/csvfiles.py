"""CSV files whose labels stay text in a spreadsheet."""

import csv
import io
import math
from collections.abc import Iterable
from pathlib import Path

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


def take_numbers(record: dict[str, str], columns: Iterable[str]) -> list[float]:
    """Remove these columns from a record, which leaves its labels. An empty one is NaN."""
    return [float(record.pop(column) or "nan") for column in columns]
