"""A panel from a file: cells, then the table among them, then its labels and its numbers."""

from contextlib import suppress
from dataclasses import replace
from math import nan
from operator import itemgetter
from pathlib import Path

import numpy as np

from factorsim.errors import InputError
from factorsim.readers.dates import is_date, numeric_dates
from factorsim.readers.labels import Labels, find_labels
from factorsim.readers.layouts.wide import Table, find_table
from factorsim.readers.numbers import MISSING, any_number, decimal_mark, is_number, number
from factorsim.readers.options import ReadOptions
from factorsim.readers.panel import Panel, assemble, default_names, require_size
from factorsim.readers.sheet import SEPARATOR, read_cells
from factorsim.readers.wording import counted, quoted

_FRENCH_MISSING = (-99.99, -999.0)


def read_panel(path: Path, options: ReadOptions) -> Panel:
    """The panel as the file has it, gaps and all. `prepare` applies the remaining options."""
    table = find_table(read_cells(Path(path), options), options)
    sheet, body = table.sheet, table.body
    headers = table.names or [f"column {j + 1}" for j in range(body[0].width)]
    labels = find_labels(
        headers, body[0].cells, lambda j: [row.cell(j) for row in body], lambda t, j: sheet.place(body[t], j), options
    )
    columns = [j for j in range(len(headers)) if j not in labels.columns]
    require_size((len(body), len(columns)), sheet.source)
    names = [headers[j] for j in columns] if table.names else default_names(len(columns))
    if table.names and not labels.dates and not options.transpose and options.header == "auto":
        _refuse_dates_as_names(names, sheet.source)

    notes = [*sheet.notes, *table.notes]
    if not table.names:
        notes.append(f"Found no header: named the series x1 to x{len(names)}.")
        labels = replace(labels, name="")
    decimal = _decimal(table, options)
    if decimal == ",":
        notes.append("Read commas as decimal marks.")
    values = _values(table, columns, names, decimal, options)
    notes += _blank_sentinels(values, _is_french(table, labels), decimal, options)
    panel = assemble(values, names, labels, lambda t, k: sheet.place(body[t], columns[k]), sheet.source)
    codes = _codes(table, columns, names, options)
    if codes:
        notes.append("Recognised the FRED-MD/FRED-QD layout, with a transformation code for each series.")
    elif np.isin(values[0], range(1, 8)).all() and np.mean(values[1:] % 1 > 0) > 0.5:
        notes.append("Read the first row as data; if it holds transformation codes, label it 'Transform:'.")
    return replace(panel, codes=codes, notes=(*notes, *panel.notes))


def _refuse_dates_as_names(names: list[str], source: str) -> None:
    numbers = np.array([any_number(name) for name in names], dtype=float)
    dates = numeric_dates(numbers, named_as_dates=False) if len(names) > 2 else None
    if all(map(is_date, names[-3:])) or (dates and all(dates)):
        raise InputError(
            f"{source}: the header holds dates, such as {quoted(names[-1])}. Pass --transpose if each row "
            "is a series, or --header yes if these are the series' names."
        )


def _decimal(table: Table, options: ReadOptions) -> str:
    if options.decimal != "auto":
        return options.decimal
    if not any("," in row.text for row in table.body):
        return "."
    return decimal_mark((cell for row in table.body for cell in row.cells), table.sheet.source)


def _values(table: Table, columns: list[int], names: list[str], decimal: str, options: ReadOptions) -> np.ndarray:
    values = np.empty((len(table.body), len(columns)))
    pick = itemgetter(*columns)
    blanks = MISSING | set(options.na)
    # Swapping the marks lets plain numbers through float() and makes any others fail.
    plain = str.maketrans(",._", ".,?") if decimal == "," else str.maketrans("_", "?")
    for t, row in enumerate(table.body):
        with suppress(ValueError):
            cells = pick(row.text.translate(plain).split(SEPARATOR))
            values[t] = [nan if cell in blanks else float(cell) for cell in cells]
            continue
        for k, cell in enumerate(pick(row.cells)):
            value = nan if cell in blanks else number(cell, decimal)
            if value is None and names[k] not in options.drop:
                hint = f"pass --na {quoted(cell)} if it marks a gap"
                if any_number(cell) is not None:
                    hint = f"pass --decimal if '{decimal}' is not the decimal mark"
                raise InputError(
                    f"{table.sheet.place(row, columns[k])} (series '{names[k]}'): {quoted(cell)} is not a "
                    f"number. Correct it, {hint}, or leave the series out with --drop."
                )
            values[t, k] = nan if value is None else value
    # Nothing in a series that is about to be dropped should stop the reading.
    values[np.isinf(values) & np.isin(names, options.drop)] = nan
    return values


def _is_french(table: Table, labels: Labels) -> bool:
    """His files announce their markers, and date their rows like 196001 under an empty header."""
    compact = bool(labels.dates and table.names) and not labels.name and is_number(labels.texts[0])
    return compact or any("-99.99" in row.text for row in table.skipped)


def _blank_sentinels(values: np.ndarray, french: bool, decimal: str, options: ReadOptions) -> list[str]:
    """Turn numbers that stand for a gap into NaN, and point out those that probably do."""
    markers = {number(marker, decimal) for marker in options.na} | {any_number(marker) for marker in options.na}
    values[np.isin(values, [marker for marker in markers if marker is not None])] = nan
    notes = []
    for sentinel in (*_FRENCH_MISSING, -9999.0):
        found = values == sentinel
        cells = f"{counted(found.sum(), 'cell')} of {sentinel:g}"
        if found.any() and french and sentinel in _FRENCH_MISSING:
            values[found] = nan
            notes.append(f"Read {cells} as missing, as in Kenneth French's files.")
        elif found.any():
            notes.append(f"Read {cells} as data; if that marks a gap, pass --na={sentinel:g}.")
    return notes


def _codes(table: Table, columns: list[int], names: list[str], options: ReadOptions) -> dict[str, int] | None:
    if table.codes is None:
        return None
    cells, codes = table.codes.cells, {}
    for j, name in zip(columns, names):
        code = any_number(cells[j])
        if code is not None and code in range(1, 8):
            codes[name] = int(code)
        elif getattr(options, "transform", "") == "auto" and name not in options.drop:
            raise InputError(
                f"{table.sheet.place(table.codes, j)} (series '{name}'): {quoted(cells[j])} is not a "
                "transformation code. Write 1 to 7, or leave the series out with --drop."
            )
    return codes
