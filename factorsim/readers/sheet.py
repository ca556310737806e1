"""A text, Excel or Stata file as rows of text cells."""

import csv
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from factorsim.errors import InputError, suggest
from factorsim.readers.numbers import is_number
from factorsim.readers.options import ReadOptions
from factorsim.readers.wording import listed
from factorsim.text import decode

MAX_BYTES = 500_000_000
MAX_CELLS = 25_000_000
MAX_ROWS = 200_000
SEPARATOR = "\x1f"  # counts as white space, so a row of empty cells strips to nothing


class Row(NamedTuple):
    """A row's cells, held as one string: a third of the memory of a string for each."""

    line: int
    text: str

    @property
    def cells(self) -> list[str]:
        return [cell.strip() for cell in self.text.split(SEPARATOR)]

    @property
    def width(self) -> int:
        return self.text.count(SEPARATOR) + 1

    @property
    def extent(self) -> int:
        """The width without trailing empty cells."""
        return self.text.rstrip().count(SEPARATOR) + 1

    def cell(self, column: int) -> str:
        return self.text.split(SEPARATOR, column + 1)[column].strip()


@dataclass(frozen=True)
class Sheet:
    """The rows of a file that are not empty."""

    source: str
    rows: list[Row]
    notes: tuple[str, ...] = ()
    unit: str = "line"
    transposed_lines: tuple[int, ...] = ()

    def place(self, row: Row, column: int) -> str:
        """Where a cell is, as the user sees the file."""
        if self.transposed_lines:
            return f"{self.source}, {self.unit} {self.transposed_lines[column]}, column {row.line}"
        return f"{self.source}, {self.unit} {row.line}, column {column + 1}"

    @property
    def row_word(self) -> str:
        return "column" if self.transposed_lines else self.unit

    def transposed(self) -> "Sheet":
        columns = zip(*(row.text.split(SEPARATOR) for row in self.rows))
        lines = tuple(row.line for row in self.rows)
        return replace(self, rows=_rows(enumerate(columns, 1), self.source), transposed_lines=lines)


def read_cells(path: Path, options: ReadOptions) -> Sheet:
    source = str(path)
    try:
        with path.open("rb") as file:
            # A pipe reports no size, hence the bounded read as well.
            _limit(source, path.stat().st_size, MAX_BYTES, "bytes")
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{source}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}. Name a readable file.") from None
    _limit(source, len(data), MAX_BYTES, "bytes")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, source, next(iter(options.sheet), None))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old (.xls) or password-protected workbook. Save it as .xlsx or CSV.")
    if options.sheet:
        raise InputError(f"{source} is not an Excel workbook. Leave out --sheet.")
    if path.suffix.lower() == ".dta" or data.startswith(b"<stata_dta>"):
        return _stata(data, source)
    return _delimited(data, source, options)


def _limit(source: str, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise InputError(f"{source} is over the limit of {limit:,} {unit}. Save fewer periods or series.")


def _rows(records: Iterable[tuple[int, Iterable[str]]], source: str) -> list[Row]:
    rows, cells = [], 0
    for line, record in records:
        row = Row(line, SEPARATOR.join(record))
        if row.text.strip():
            rows.append(row)
            cells += row.width
            _limit(source, cells, MAX_CELLS, "cells")
            _limit(source, len(rows), MAX_ROWS, "rows")
    return rows


def _delimited(data: bytes, source: str, options: ReadOptions) -> Sheet:
    try:
        text, encoding = decode(data, source, options.encoding)
    except InputError as error:
        raise InputError(f"{error} A panel is CSV, .xlsx or .dta; --encoding names a code page.") from None
    lines = text.split("\n")
    delimiter = options.delimiter or _likeliest_delimiter(lines)
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    else:
        _limit(source, text.count(delimiter), MAX_CELLS, "cells")
    guessed = encoding == "windows-1252" and not options.encoding
    notes = ("Read the text as Windows-1252; if names look wrong, pass --encoding.",) if guessed else ()
    return Sheet(source, _rows(_records(lines, delimiter, source), source), notes)


def _records(lines: list[str], delimiter: str, source: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line on which it starts."""
    # The extra line lets a quote that is never closed show as a record that swallows it.
    reader = csv.reader([*lines, ""], delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if record and reader.line_num > len(lines):
                raise csv.Error
            yield line, record
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{source}, line {line}: a cell does not end. Close its quotation mark, or pass --delimiter."
        ) from None


def _likeliest_delimiter(lines: list[str]) -> str:
    """The one that cuts the most numbers out of a sample of lines."""
    sample = [line[:400].replace('"', "") for line in lines[:: 1 + len(lines) // 100]]

    def numbers(delimiter: str) -> int:
        return sum(is_number(cell.strip()) for line in sample for cell in line.split(delimiter))

    # Spaces come last and only without a rival, since they also pad cells and group thousands.
    best = max("\t;,|", key=lambda mark: numbers(mark) * any(mark in line for line in sample))
    padded = sum(bool(re.search(r"[;|]|,\s", line)) for line in sample) > len(sample) / 2
    return " " if not padded and numbers(" ") > 1.5 * numbers(best) else best


def _workbook(data: bytes, source: str, wanted: str | None) -> Sheet:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f'{source}: reading Excel files needs openpyxl. Run pip install ".[excel]" in a checkout of '
            "factorsim, or save the sheet as CSV."
        ) from None
    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(BytesIO(data)).infolist())
        _limit(source, unpacked, MAX_BYTES, "bytes when unpacked")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True)
            titles = [sheet.title for sheet in book.worksheets]
            for title in [_sheet_title(titles, wanted, source)] if wanted else titles:
                book[title].reset_dimensions()  # some programs declare the wrong size
                records = (map(_cell_text, values) for values in book[title].values)
                rows = _rows(enumerate(records, 1), source)
                if sum(sum(map(is_number, row.cells[:50])) > 1 for row in rows[:200]) > 2:
                    break  # past any cover sheet
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in many ways
        raise InputError(
            f"{source} is not a readable .xlsx workbook. Unzip it if it is an archive, or save it as CSV."
        ) from error
    width = max((row.width for row in rows), default=0)
    _limit(source, width * len(rows), MAX_CELLS, "cells")
    rows = [Row(row.line, row.text + SEPARATOR * (width - row.width)) for row in rows]
    if len(titles) == 1:
        return Sheet(source, rows, unit="row")
    note = f"Read the sheet '{title}'; --sheet chooses among {listed(titles)}."
    return Sheet(f"{source} (--sheet {title})", rows, (note,), "row")


def _sheet_title(titles: list[str], wanted: str, source: str) -> str:
    choices = {str(position): title for position, title in enumerate(titles, 1)} | dict(zip(titles, titles))
    if wanted not in choices:
        raise InputError(f"{source} has no sheet '{wanted}' (--sheet). {suggest(wanted, titles)}")
    return choices[wanted]


def _cell_text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def _stata(data: bytes, source: str) -> Sheet:
    try:
        with warnings.catch_warnings(action="ignore"):  # about Latin-1 names and unusual date formats
            frame = pd.read_stata(BytesIO(data), convert_categoricals=False)
    except Exception as error:  # a damaged file fails in many ways
        raise InputError(f"{source} is not a readable Stata file. Export it from Stata as CSV.") from error
    _limit(source, frame.size, MAX_CELLS, "cells")
    records = csv.reader(frame.to_csv(index=False).splitlines())
    return Sheet(source, _rows(enumerate(records), source), unit="observation")
