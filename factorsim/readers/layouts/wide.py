"""One row for each period and one column for each series."""

from dataclasses import replace
from operator import itemgetter

import numpy as np

from factorsim.errors import InputError
from factorsim.readers.dates import is_date, refuse_mixed
from factorsim.readers.labels import Labels, find_labels
from factorsim.readers.layouts.across import turned
from factorsim.readers.layouts.codes import unlabelled_codes, with_codes
from factorsim.readers.layouts.levels import series_names
from factorsim.readers.layouts.rows import data_range, has_numbers, is_data, skipping
from factorsim.readers.layouts.table import Table, find_table
from factorsim.readers.numbers import is_number
from factorsim.readers.options import ReadOptions, split_list
from factorsim.readers.panel import Panel, assemble, default_names, require_size
from factorsim.readers.sheet import SEPARATOR, Sheet, TextRow
from factorsim.readers.values import ValueReader
from factorsim.text import listed, quoted


def read_wide(sheet: Sheet, options: ReadOptions) -> Panel:
    sheet.require_whole()
    sheet = chosen_block(sheet, options.block)
    if options.transpose or (options.layout == "auto" and options.header == "auto" and options.labels != "none"):
        sheet = turned(sheet, options.transpose)
    table = find_table(sheet, options)
    body = table.body
    headers = table.names or [f"column {j + 1}" for j in range(body[0].width)]
    if sheet.transposed_lines and sheet.header_rows:
        headers = ["period", *headers[1:]]
    labels = _labels(headers, table, sheet, options)
    columns = [j for j in range(len(headers)) if j not in labels.columns]
    require_size((len(body), len(columns)), sheet.source)

    names = dict(zip(columns, [headers[j] for j in columns] if table.names else default_names(len(columns))))
    names, naming, notes = series_names(names, table.heads, options, sheet.source, not sheet.transposed_lines)
    require_size((len(body), len(names)), sheet.source, "Choose more with --value or --only.")
    notes = [*sheet.notes, *skipping([row for row in table.skipped if row not in naming], sheet.row_word), *notes]
    if not table.names:
        notes.append(f"Found no header: named the series x1 to x{len(names)}.")
        labels = replace(labels, name="")

    reader = ValueReader([row.text for row in body], options, sheet.source)
    values = _values(table, names, reader, sheet, options)
    notes += reader.finish(values, _is_french(table, labels))
    series = [*names]
    panel = assemble(values, [*names.values()], labels, lambda t, k: sheet.place(body[t], series[k]), sheet.source)
    panel = with_codes(replace(panel, notes=(*notes, *panel.notes)), table.codes, names)
    return panel if panel.codes else replace(panel, notes=(*panel.notes, *unlabelled_codes(table.skipped)))


def _labels(headers: list[str], table: Table, sheet: Sheet, options: ReadOptions) -> Labels:
    body = table.body
    try:
        return find_labels(
            headers,
            body[0].cells,
            lambda j: [row.cell(j) for row in body],
            lambda t, j: sheet.place(body[t], j),
            options,
        )
    except InputError:
        refuse_mixed([row.filled[0] for row in body], sheet.source)
        raise


def _values(table: Table, names: dict[int, str], reader: ValueReader, sheet: Sheet, options: ReadOptions) -> np.ndarray:
    columns, pick = [*names], itemgetter(*names)
    # Nothing in a series that is about to be dropped should stop the reading.
    dropped = np.isin([*names.values()], split_list(options.drop, {*names.values()}))
    values = np.empty((len(table.body), len(columns)))
    for t, row in enumerate(table.body):
        cells = pick(row.text.split(SEPARATOR))
        values[t], faults = reader.read(cells)
        for k in faults:
            if not dropped[k]:
                raise reader.error(cells[k], sheet.place(row, columns[k]), names[columns[k]])
    values[np.isinf(values) & dropped] = np.nan
    return values


def _is_french(table: Table, labels: Labels) -> bool:
    """His files announce their markers, and date their rows like 196001 under an empty header."""
    compact = bool(labels.dates and table.names) and not labels.name and is_number(labels.texts[0])
    return compact or any("-99.99" in row.text for row in table.skipped)


def chosen_block(sheet: Sheet, wanted: str | None) -> Sheet:
    """One of several titled tables that stand one under the other, as in Kenneth French's files."""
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
