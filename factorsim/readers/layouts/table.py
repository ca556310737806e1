"""Where a wide table is among a sheet's rows: titles, header, codes, data and footnotes."""

from dataclasses import dataclass
from statistics import mode

import numpy as np

from factorsim.errors import InputError
from factorsim.readers.dates import is_date, numeric_dates, of_frequency
from factorsim.readers.labels import names_periods
from factorsim.readers.layouts.codes import code_kind, is_stock_watson
from factorsim.readers.layouts.rows import data_range
from factorsim.readers.numbers import MISSING, any_number, is_number
from factorsim.readers.options import ReadOptions
from factorsim.readers.sheet import Sheet, TextRow


@dataclass(frozen=True)
class Table:
    """Rows of one width, and what stood around them. `heads` are the rows above that could be names."""

    names: list[str] | None
    header: TextRow | None
    heads: list[TextRow]
    codes: dict[str, TextRow]
    body: list[TextRow]
    skipped: list[TextRow]


def find_table(sheet: Sheet, options: ReadOptions) -> Table:
    rows = sheet.rows
    start, stop = data_range(rows, sheet)
    coded = {row: kind for row in rows[max(0, start - 40) : min(start + 3, stop)] if (kind := code_kind(row))}
    codes = {kind: row for row, kind in coded.items()}
    heads, body = ([row for row in part if row not in coded] for part in (rows[:start], rows[start:stop]))
    header = None
    if body:
        header = find_header(heads, body, sheet, options.header, is_stock_watson(codes) and not sheet.transposed_lines)
        body = body[1:] if header == body[0] else body
    if not body:
        raise InputError(f"{sheet.source} has a header but no periods. Save the data below it.")
    if options.frequency:
        wanted = of_frequency([row.filled[0] for row in body], options.frequency, sheet.source)
        body = [row for row, keep in zip(body, wanted) if keep]

    extent = max(row.extent for row in body)
    names = header.cells[: max(header.extent, extent)] if header else None
    if header and names and lacks_label_name(header, body):
        names, heads = ["", *names], [header]
    width = len(names) if names else min(mode(row.width for row in body), extent)
    if "transform" not in codes:
        codes = {}
    codes = {kind: sheet.fitted(row, width) for kind, row in codes.items() if kind != "factors"}
    used = {row.line for row in codes.values()}
    skipped = [row for row in rows[:start] if row != header and row.line not in used]
    skipped += [row for row in rows[start : start + 3] if row in coded and row.line not in used] + rows[stop:]
    return Table(names, header, heads, codes, [sheet.fitted(row, width) for row in body], skipped)


def find_header(above: list[TextRow], body: list[TextRow], sheet: Sheet, stated: str, topmost: bool) -> TextRow | None:
    """The best of the rows `above`, or the first of the body if its numbers are names.

    `topmost` takes the highest full row instead, for a layout that is known to start with the names.
    """
    if stated == "no":
        return None
    width = max(row.extent for row in body[:20])
    candidates = [row for row in above if sum(c not in MISSING for c in row.cells) >= max(2, width / 2)]
    if not candidates:
        return body[0] if stated == "yes" or _numbers_are_names(body, sheet) else None
    if topmost:
        return candidates[0]

    def merit(row: TextRow) -> tuple[bool, int, bool, int]:
        """Rows of units and of group names repeat themselves, use brackets, or skip the label column."""
        cells = set(row.cells[1:]) - {""}
        names = {cell for cell in cells if cell[0] not in "([" and not is_number(cell)}
        return (
            row.extent <= width,
            len(names),
            bool(row.cell(0)) and names_periods(row.cell(0)),
            0 if names else len(cells),
        )

    return max(reversed(candidates), key=merit)


def _numbers_are_names(body: list[TextRow], sheet: Sheet) -> bool:
    """Whether a first row of numbers is a header: pandas' 0, 1, 2, or maturities, or security numbers."""
    if len(body) < 2:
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
    below = [cell for row in body[1:6] for cell in row.filled[1:] if cell not in MISSING]
    if sum(cell.lstrip("-").isdigit() for cell in below) < len(below) / 10:
        raise InputError(
            f"{sheet.place(body[0], 0)}: this row of whole numbers may be names or data. "
            "Pass --header yes or --header no."
        )
    return False


def lacks_label_name(header: TextRow, body: list[TextRow]) -> bool:
    """R's write.table, and French's text files, name every column but the first."""
    width, extent = header.width, header.extent
    return 2 * sum(row.extent == extent + 1 and row.width > width for row in body) > len(body)
