"""Where the table is among a file's rows: titles, header, FRED's code rows, data, footnotes, blocks."""

import re
from dataclasses import dataclass, replace
from itertools import islice
from statistics import mode

import numpy as np

from factorsim.errors import InputError
from factorsim.readers.dates import is_date, numeric_dates
from factorsim.readers.labels import names_periods
from factorsim.readers.numbers import MISSING, any_number, is_number
from factorsim.readers.options import ReadOptions
from factorsim.readers.sheet import SEPARATOR, Row, Sheet
from factorsim.readers.wording import counted, listed, quoted

_CODES = re.compile(r"(transform(ation)?s?|t.?codes?):?", re.IGNORECASE)
_FLAGS = re.compile(r"factors:?", re.IGNORECASE)
_SUMMARY = re.compile(r"((grand )?totals?|sum|mean|average):?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Rows of one width, and what stood around them."""

    sheet: Sheet
    names: list[str] | None
    codes: Row | None
    body: list[Row]
    skipped: list[Row]
    notes: tuple[str, ...]


def find_table(sheet: Sheet, options: ReadOptions) -> Table:
    rows, notes = _chosen_block(sheet, options.block)
    skipped: list[Row] = []
    if options.transpose:
        sheet, skipped = _transposed(replace(sheet, rows=rows))
        rows = sheet.rows
        notes += [*_skipping(skipped, sheet.unit), "Read one series from each row."]
    start, stop = _data_range(rows, sheet)
    above, body = rows[:start], rows[start:stop]
    header = _header(above, body, sheet, options.header)
    codes = next((row for row in body[:3] if _is_marked(row, _CODES)), None)
    around = [row for row in above if row != header]
    around += [row for row in body[:3] if _is_marked(row, _FLAGS)] + rows[stop:]
    excluded = {header, codes, *around}
    body = [row for row in body if row not in excluded]
    if not body:
        raise InputError(f"{sheet.source} has a header but no periods. Save the data below it.")

    extent = max(row.extent for row in body)
    names = header.cells[: max(header.extent, extent)] if header else None
    if header and names and _lacks_label_name(header, body):
        names = ["", *names]
    width = len(names) if names else min(mode(row.width for row in body), extent)
    body = [_fitted(row, width, sheet) for row in body]
    notes += _skipping(around, sheet.row_word)
    return Table(sheet, names, codes and _fitted(codes, width, sheet), body, skipped + around, tuple(notes))


def _filled(row: Row) -> list[str]:
    """Enough of a row's non-empty cells to judge it by."""
    return list(islice(filter(None, map(str.strip, row.text.split(SEPARATOR))), 30))


def _is_marked(row: Row, marker: re.Pattern[str]) -> bool:
    return any(map(marker.fullmatch, row.cells))


def _is_data(row: Row) -> bool:
    first, *rest = _filled(row)
    if not rest:
        return is_date(first) or any_number(first) is not None
    if is_date(first) or is_number(first):
        return not all(map(is_date, rest[:3])) and (is_date(first) or any(any_number(c) is not None for c in rest))
    return 2 * sum(any_number(cell) is not None for cell in rest) > len(rest)


def _has_numbers(row: Row) -> bool:
    """Whether a row is surely data, unlike 'Vintage,2019' or a period with no values."""
    return sum(map(is_number, _filled(row))) >= 2 and _is_data(row)


def _chosen_block(sheet: Sheet, wanted: str | None) -> tuple[list[Row], list[str]]:
    """Text after an empty line starts another table, if numbers follow it: Kenneth French's layout."""
    starts, has_data = [0], False
    for i, row in enumerate(sheet.rows):
        if not has_data:
            has_data = _has_numbers(row)
        elif row.line > sheet.rows[i - 1].line + 1 and not _is_data(row) and not is_date(_filled(row)[0]):
            starts.append(i)
            has_data = False
    if not has_data:
        starts = starts[:-1] or [0]
    blocks = [sheet.rows[start:stop] for start, stop in zip(starts, [*starts[1:], None])]
    if len(blocks) == 1 and wanted in (None, "1"):
        return blocks[0], []
    titles = [_title(block, sheet) for block in blocks]
    menu = listed((f"{k} {quoted(title)}" for k, title in enumerate(titles, 1)), most=12)
    wanted = wanted or "1"
    matches = [
        k
        for k, title in enumerate(titles)
        if (wanted == str(k + 1) if wanted.isdigit() else wanted.lower() in title.lower())
    ]
    if len(matches) != 1:
        raise InputError(f"{sheet.source}: --block {wanted} does not pick one table. Give a number: {menu}.")
    return blocks[matches[0]], [f"Read table {matches[0] + 1} of {len(blocks)}; --block chooses among {menu}."]


def _title(block: list[Row], sheet: Sheet) -> str:
    start, _ = _data_range(block, sheet)
    return " ".join(_filled(block[start - 2])) if start >= 2 else "untitled"


def _data_range(rows: list[Row], sheet: Sheet) -> tuple[int, int]:
    start = next((i for i, row in enumerate(rows) if _has_numbers(row)), None)
    if start is None:
        raise InputError(
            f"{sheet.source} has no table of numbers. A panel has a row for each period and a column for "
            "each of at least two series; if this file does, pass --delimiter."
        )
    stop = len(rows)
    while start and _continues_upward(rows[start - 1], rows[start]):
        start -= 1
    while stop > start + 1 and _is_footer(rows[stop - 1], rows[stop - 2]):
        stop -= 1
    return start, stop


def _continues_upward(row: Row, below: Row) -> bool:
    """Whether a row is data with gaps or typing errors, rather than a header or the dashes under one."""
    cells = _filled(row)
    if _is_data(row):
        return any(is_number(cell) or is_date(cell) for cell in cells)
    fraction = any(is_number(cell) and not cell.isdigit() for cell in cells)
    return fraction and row.extent == below.extent and not names_periods(row.cell(0))


def _is_footer(row: Row, above: Row) -> bool:
    first, *rest = _filled(row)
    apart = row.line > above.line + 1 or not any(map(is_number, [first, *rest]))
    return bool(_SUMMARY.fullmatch(first)) or (apart and not _is_data(row))


def _transposed(sheet: Sheet) -> tuple[Sheet, list[Row]]:
    """The table turned over, and the titles and footnotes that would not turn with it."""
    start, stop = _data_range(sheet.rows, sheet)
    if start and 2 * sheet.rows[start - 1].extent > sheet.rows[start].extent:
        start -= 1
    rows = sheet.rows[start:stop]
    if _lacks_label_name(rows[0], rows[1:]):
        rows[0] = Row(rows[0].line, SEPARATOR + rows[0].text)
    width = max(row.extent for row in rows)
    turned = replace(sheet, rows=[_fitted(row, width, sheet) for row in rows]).transposed()
    return turned, sheet.rows[:start] + sheet.rows[stop:]


def _header(above: list[Row], body: list[Row], sheet: Sheet, stated: str) -> Row | None:
    if stated == "no":
        return None
    width = max(row.extent for row in body[:20])
    candidates = [row for row in above if sum(c not in MISSING for c in row.cells) >= max(2, width / 2)]
    if not candidates:
        return body[0] if stated == "yes" or _numbers_are_names(body, sheet) else None

    def merit(row: Row) -> tuple[bool, int, bool]:
        """Rows of units and of group names repeat themselves, use brackets, or skip the label column."""
        names = {cell for cell in row.cells[1:] if cell and cell[0] not in "([" and not is_number(cell)}
        return row.extent <= width, len(names), bool(row.cell(0)) and names_periods(row.cell(0))

    return max(reversed(candidates), key=merit)


def _numbers_are_names(body: list[Row], sheet: Sheet) -> bool:
    """Whether a first row of numbers is a header: pandas' 0, 1, 2, or maturities, or security numbers."""
    if len(body) < 2 or _is_marked(body[0], _CODES):
        return False
    first, *rest = body[0].cells[: body[0].extent]
    if names_periods(first) and (first or (body[1].cell(0) and all(rest))):
        # An empty corner is a gap in the first series, unless labels stand below it.
        corner = [any_number(row.cell(0)) for row in body[1:20]]
        return bool(first) or None in corner or bool((np.diff(np.array(corner)) >= 1).all())
    if is_date(first) or len(rest) < 2 or not all(map(is_number, rest)):
        return False
    numbers = np.array([any_number(cell) for cell in rest])
    counts_up = first in ("0", "1") and rest == [str(int(first) + k) for k in range(1, len(rest) + 1)]
    if counts_up or (len(rest) > 3 and numeric_dates(numbers, named_as_dates=False)):
        return True
    if not all(cell.isdigit() for cell in rest) or len(set(rest)) < len(rest):
        return False
    if not is_number(first) and (is_number(body[1].cell(0)) or is_date(body[1].cell(0))):
        return True
    below = [cell for row in body[1:6] for cell in _filled(row)[1:] if cell not in MISSING]
    if sum(cell.lstrip("-").isdigit() for cell in below) < len(below) / 10:
        raise InputError(
            f"{sheet.place(body[0], 0)}: this row of whole numbers may be names or data. "
            "Pass --header yes or --header no."
        )
    return False


def _lacks_label_name(header: Row, body: list[Row]) -> bool:
    """R's write.table, and French's text files, name every column but the first."""
    width, extent = header.width, header.extent
    return 2 * sum(row.extent == extent + 1 and row.width > width for row in body) > len(body)


def _fitted(row: Row, width: int, sheet: Sheet) -> Row:
    """The row without trailing separators. A cell too many or too few would shift the others."""
    if row.width == width:
        return row
    if row.width > width >= row.extent:
        return Row(row.line, row.text.rsplit(SEPARATOR, row.width - width)[0])
    cells = counted(row.width if row.width < width else row.extent, "cell")
    raise InputError(
        f"{sheet.source}, {sheet.row_word} {row.line}: {cells} "
        f"where the table has {width} columns. Give every column a name and every row a cell for each, "
        "or pass --delimiter."
    )


def _skipping(rows: list[Row], unit: str) -> list[str]:
    shown = listed((f"{unit} {row.line} ({quoted(_filled(row)[0])})" for row in rows), most=4)
    return [f"Skipped as neither names nor data: {shown}."] if rows else []
