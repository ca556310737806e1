"""Where a wide table is among a sheet's rows: titles, header, codes, data and footnotes."""

from dataclasses import dataclass
from statistics import mode

from factorsim.errors import InputError
from factorsim.readers.layouts.codes import code_kind, is_stock_watson
from factorsim.readers.layouts.frequencies import of_frequency
from factorsim.readers.layouts.header import find_header, lacks_label_name
from factorsim.readers.layouts.rows import data_range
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
