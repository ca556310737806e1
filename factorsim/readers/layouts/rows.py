"""Telling rows of data from the titles, headers and footnotes around them."""

import re
from collections.abc import Iterable

from factorsim.errors import InputError
from factorsim.readers.dates import is_date
from factorsim.readers.labels import are_dates, names_periods
from factorsim.readers.numbers import MISSING, any_number, is_number
from factorsim.readers.sheet import Sheet, TextRow
from factorsim.text import listed, quoted

_SUMMARY = re.compile(r"((grand )?totals?|sum|mean|average):?", re.IGNORECASE)
_TALLEST_HEADER = 40


def is_data(row: TextRow) -> bool:
    first, *rest = row.filled
    if not rest:
        return is_date(first) or any_number(first) is not None
    if is_date(first) or is_number(first):
        return not all(map(is_date, rest[:3])) and (is_date(first) or any(any_number(c) is not None for c in rest))
    return 2 * sum(any_number(cell) is not None for cell in rest) > len(rest)


def has_numbers(row: TextRow) -> bool:
    """Whether a row is surely data, unlike 'Vintage,2019' or a period with no values."""
    return sum(map(is_number, row.filled)) >= 2 and is_data(row)


def is_word(cell: str) -> bool:
    return cell not in MISSING and any_number(cell) is None and not is_date(cell)


def is_footer(row: TextRow, above: TextRow) -> bool:
    first, *rest = row.filled
    apart = row.line > above.line + 1 or not any(map(is_number, [first, *rest]))
    return bool(_SUMMARY.fullmatch(first)) or (apart and not is_data(row))


def data_range(rows: list[TextRow], sheet: Sheet) -> tuple[int, int]:
    start = next((i for i, row in enumerate(rows) if i >= sheet.header_rows and has_numbers(row)), None)
    if start is None:
        raise InputError(
            f"{sheet.source} has no table of numbers. A panel has a column for each of at least two series, or a "
            "row for each series and period; if this file does, pass --delimiter."
        )
    while start and _continues_upward(rows[start - 1], rows[start]):
        start -= 1
    label = _label_column(rows[start:])
    if sheet.header_rows:
        start = sheet.header_rows
    elif label is not None:
        start += _header_rows(rows[start : start + _TALLEST_HEADER], label)
    stop = len(rows)
    while stop > start + 1 and (is_footer(rows[stop - 1], rows[stop - 2]) or _is_stray(rows, stop - 1, label)):
        stop -= 1
    return start, stop


def _continues_upward(row: TextRow, below: TextRow) -> bool:
    """Whether a row is data with gaps or typing errors, rather than a header or the dashes under one."""
    if is_data(row):
        return any(is_number(cell) or is_date(cell) for cell in row.filled)
    fraction = any(is_number(cell) and not cell.isdigit() for cell in row.filled)
    return fraction and row.extent == below.extent and not names_periods(row.cell(0))


def _label_column(rows: list[TextRow]) -> int | None:
    """The first column in use, if it holds dates or counts the periods."""
    middle = [row for row in rows[len(rows) // 2 :][:12] if is_data(row)] or rows
    column = next(j for j, cell in enumerate(middle[0].cells) if cell)
    cells = [row.cell(column) for row in middle]
    digits = [int(cell) for cell in cells if re.fullmatch(r"\d{1,9}", cell)]
    counts = len(digits) > 3 and digits == list(range(digits[0], digits[0] + len(cells)))
    # A year among other text is a date in a form that is not known here, such as 'janv. 1960'.
    spelt = all(is_word(cell) and re.search(r"(?<!\d)(19|20)\d\d(?!\d)", cell) for cell in cells)
    return column if counts or spelt or are_dates(cells) else None


def _header_rows(rows: list[TextRow], label: int) -> int:
    """Above the periods, a row under a word such as 'Multiplier:' describes the series, whatever it holds."""
    count = 0
    for i, row in enumerate(rows[:-1]):
        cell = row.cell(label)
        if is_word(cell) and not re.search(r"\d\d", cell):  # neither a mistyped date, nor a foreign one
            count = i + 1
        elif cell not in MISSING:
            break
        elif not any(map(is_number, row.filled)):
            count = i + 1
    return count


def _is_stray(rows: list[TextRow], i: int, label: int | None) -> bool:
    """Scribbles in a few cells below the last period."""
    if label is None or rows[i].cell(label):
        return False
    cells = rows[i].cells
    return 4 * sum(map(bool, cells)) <= len(cells) or rows[i].line > rows[i - 1].line + 1


def spread(cells: Iterable[str]) -> list[str]:
    """A merged cell has its text in its first column only. Give it to the others."""
    found: list[str] = []
    for cell in cells:
        found.append(cell or "".join(found[-1:]))
    return found


def skipping(rows: list[TextRow], unit: str) -> list[str]:
    shown = listed((f"{unit} {row.line} ({quoted(row.filled[0])})" for row in rows), most=6)
    return [f"Skipped as neither names nor data: {shown}."] if rows else []
