"""Several titled tables, one under the other: Kenneth French's layout."""

from dataclasses import replace

from factorsim.errors import InputError
from factorsim.readers.dates import is_date
from factorsim.readers.layouts.rows import data_range, has_numbers, is_data
from factorsim.readers.sheet import Sheet, TextRow
from factorsim.text import listed, quoted


def chosen_block(sheet: Sheet, wanted: str | None) -> Sheet:
    blocks = [sheet.rows] if sheet.header_rows else _blocks(sheet.rows)
    if len(blocks) == 1 and wanted in (None, "1"):
        return sheet
    titles = [_title(block, sheet) for block in blocks]
    menu = listed((f"{k} {quoted(title)}" for k, title in enumerate(titles, 1)), most=12)
    # A preamble may have a line or two of numbers.
    wanted = wanted or str(next((k for k, block in enumerate(blocks, 1) if sum(map(is_data, block[:99])) > 2), 1))
    matches = [
        k
        for k, title in enumerate(titles)
        if (wanted == str(k + 1) if wanted.isdigit() else wanted.lower() in title.lower())
    ]
    if len(matches) != 1:
        raise InputError(f"{sheet.source}: --block {wanted} does not pick one table. Give a number: {menu}.")
    note = f"Read table {matches[0] + 1} of {len(blocks)}; --block chooses among {menu}."
    return replace(sheet, rows=blocks[matches[0]]).noting(note)


def _blocks(rows: list[TextRow]) -> list[list[TextRow]]:
    """Text after an empty line starts another table, if numbers follow it."""
    starts, has_data = [0], False
    for i, row in enumerate(rows):
        if not has_data:
            has_data = has_numbers(row)
        elif row.line > rows[i - 1].line + 1 and not is_data(row) and not is_date(row.filled[0]):
            starts.append(i)
            has_data = False
    if not has_data:
        starts = starts[:-1] or [0]
    return [rows[start:stop] for start, stop in zip(starts, [*starts[1:], None])]


def _title(block: list[TextRow], sheet: Sheet) -> str:
    start, _ = data_range(block, sheet)
    return " ".join(block[start - 2].filled) if start >= 2 else "untitled"
