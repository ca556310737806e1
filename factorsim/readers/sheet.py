"""Rows of text cells: what every container gives, and every layout takes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import islice
from typing import Any, NamedTuple

from factorsim.errors import InputError
from factorsim.readers import limits
from factorsim.text import counted

SEPARATOR = "\x1f"  # counts as white space, so a row of empty cells strips to nothing

Record = tuple[int, Sequence[str]]  # a line's number and its cells


class TextRow(NamedTuple):
    """A row's cells, held as one string: a third of the memory of a string for each."""

    line: int
    text: str

    @property
    def cells(self) -> list[str]:
        return [cell.strip() for cell in self.text.split(SEPARATOR)]

    @property
    def filled(self) -> list[str]:
        """Enough of the non-empty cells to judge the row by."""
        return list(islice(filter(None, map(str.strip, self.text.split(SEPARATOR))), 30))

    @property
    def width(self) -> int:
        return self.text.count(SEPARATOR) + 1

    @property
    def extent(self) -> int:
        """The width without trailing empty cells."""
        return self.text.rstrip().count(SEPARATOR) + 1

    def cell(self, column: int) -> str:
        cells = self.text.split(SEPARATOR, column + 1)
        return cells[column].strip() if column < len(cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows of a file that are not empty.

    `rest` streams the rows beyond the limits of a wide table, which only the long layout reads.
    `header_rows` is how many rows hold names, where the container knows it.
    """

    source: str
    rows: list[TextRow]
    notes: tuple[str, ...] = ()
    unit: str = "line"
    rest: Iterator[Record] | None = None
    header_rows: int = 0
    transposed_lines: tuple[int, ...] = ()

    def place(self, row: TextRow, column: int) -> str:
        """Where a cell is, as the user sees the file."""
        if self.transposed_lines:
            return f"{self.source}, {self.unit} {self.transposed_lines[column]}, column {row.line}"
        return f"{self.source}, {self.unit} {row.line}, column {column + 1}"

    @property
    def row_word(self) -> str:
        return "column" if self.transposed_lines else self.unit

    def noting(self, *notes: str) -> "Sheet":
        return replace(self, notes=(*self.notes, *notes))

    def fitted(self, row: TextRow, width: int) -> TextRow:
        """The row without trailing separators. A cell too many or too few would shift the others."""
        if row.width == width:
            return row
        if row.width > width >= row.extent:
            return TextRow(row.line, row.text.rsplit(SEPARATOR, row.width - width)[0])
        cells = counted(row.width if row.width < width else row.extent, "cell")
        raise InputError(
            f"{self.source}, {self.row_word} {row.line}: {cells} where the table has {width} columns. "
            "Give every column a name and every row a cell for each, or pass --delimiter."
        )

    def require_whole(self) -> None:
        if self.rest is not None:
            limits.require_within(limits.MAX_ROWS, len(self.rows), "rows", self.source)
            limits.limit_cells(limits.MAX_CELLS + 1, self.source)


Sheets = dict[str, Callable[[], Sheet]]  # by title; a sheet is read only when it is wanted


def sheet_of(records: Iterable[Record], source: str, unit: str = "line") -> Sheet:
    records, rows, cells = iter(records), [], 0
    for line, record in records:
        text = SEPARATOR.join(record)
        if text.strip():
            rows.append(TextRow(line, text))
            cells += len(record)
            if cells > limits.MAX_CELLS or len(rows) > limits.MAX_ROWS:
                return Sheet(source, rows, unit=unit, rest=records)
    return Sheet(source, rows, unit=unit)


def worksheet(values: Iterable[Iterable[Any]], source: str) -> Sheet:
    """A spreadsheet's rows, which stop at their last cell, made equally wide."""
    sheet = sheet_of(enumerate(([*map(cell_text, row)] for row in values), 1), source, "row")
    width = max((row.width for row in sheet.rows), default=0)
    if sheet.rest is None:
        limits.limit_cells(width * len(sheet.rows), source)
    rows = [TextRow(row.line, row.text + SEPARATOR * (width - row.width)) for row in sheet.rows]
    rest = sheet.rest and ((line, [*cells, *[""] * (width - len(cells))]) for line, cells in sheet.rest)
    return replace(sheet, rows=rows, rest=rest)


def cell_text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))  # years and identifiers, which some formats can only store as reals
    return "" if value is None else str(value)
