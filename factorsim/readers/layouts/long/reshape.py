"""A long file as a panel, in time and memory that are linear in its rows."""

import re
from dataclasses import dataclass, replace
from string import ascii_uppercase

import numpy as np

from factorsim.errors import InputError, suggest
from factorsim.readers import limits
from factorsim.readers.dates import of_frequency, refuse_mixed
from factorsim.readers.layouts.long.columns import Body, Column, Gatherer, first_rows, joined
from factorsim.readers.layouts.long.periods import in_order, period_column
from factorsim.readers.layouts.long.roles import Roles, choose_keys, named_columns
from factorsim.readers.layouts.rows import skipping
from factorsim.readers.options import ReadOptions, conditions, split_list
from factorsim.readers.panel import Panel, assemble
from factorsim.readers.sheet import Sheet
from factorsim.readers.values import ValueReader
from factorsim.text import counted, flag, listed, quoted

_CRSP_LETTERS = frozenset(ascii_uppercase)  # each is a reason why a return is missing


@dataclass(frozen=True)
class Observations:
    """`values` has a column for each of `Roles.values`. `faults` has the text that is no number, by line and column."""

    lines: np.ndarray
    keys: list[int]
    series: Column
    period: Column
    values: np.ndarray
    faults: dict[tuple[int, int], str]


def read_observations(gatherer: Gatherer, roles: Roles, reader: ValueReader, options: ReadOptions) -> Observations:
    sheet, names = gatherer.body.sheet, gatherer.body.names
    only = {named_columns([name], names, "only", sheet.source)[0]: a for name, a in conditions(options.only).items()}
    batches: list[np.ndarray] = []
    faults: dict[tuple[int, int], str] = {}
    size = 0

    def parse(lines: list[int], flat: list[str]) -> None:
        nonlocal size
        batches.append(np.empty((len(lines), len(roles.values))))
        for k, j in enumerate(roles.values):
            cells = flat[j :: len(names)]
            batches[-1][:, k], bad = reader.read(cells)
            faults.update({(lines[i], k): cells[i] for i in bad})
        size += batches[-1].size
        limits.limit_cells(size, sheet.source, "values")

    lines, columns = gatherer.gather(sorted({*roles.period, *roles.keys, *only}), whole=True, each=parse)
    if gatherer.misfit:
        sheet.fitted(gatherer.misfit, len(names))
    values, period = np.concatenate(batches), period_column([columns[j] for j in roles.period])

    kept = _wanted(columns, only, period, options, sheet.source)
    if not kept.all():
        lines, values, period = lines[kept], values[kept], period.rows(kept)
        columns = {j: column.rows(kept) for j, column in columns.items()}
    refuse_mixed(period.texts, sheet.source)
    keys = roles.keys if options.series else choose_keys({j: columns[j] for j in roles.keys}, period) or roles.keys[:1]
    return Observations(lines, keys, joined([columns[j] for j in keys], " "), period, values, faults)


def _wanted(
    columns: dict[int, Column], only: dict[int, list[str]], period: Column, options: ReadOptions, source: str
) -> np.ndarray:
    kept = np.ones(len(period.codes), bool)
    for j, items in only.items():
        column = columns[j]
        wanted = split_list(items, {*column.texts})
        absent = {*wanted} - {*column.texts}
        if absent:
            item = min(absent)
            raise InputError(f"{source}: no row has {column.name}={item} (--only). {suggest(item, column.texts)}")
        kept &= np.array([text in wanted for text in column.texts])[column.codes]
    if options.frequency:
        kept &= np.array(of_frequency(period.texts, options.frequency, source))[period.codes]
    if not kept.any():
        raise InputError(f"{source}: no row meets all of --only and --frequency. Ask for less.")
    return kept


def read_long(body: Body, roles: Roles, options: ReadOptions) -> Panel:
    sheet, measures = body.sheet, [body.names[j] for j in roles.values]
    reader = ValueReader([row.cell(j) for row in body.rows for j in roles.values], options, sheet.source)
    if any(map(_is_return, measures)):
        reader.blanks |= _CRSP_LETTERS
    gatherer = Gatherer(body)
    rows = read_observations(gatherer, roles, reader, options)
    n = len(rows.series.texts)
    names = [f"{key} {measure}" if len(measures) > 1 else key for measure in measures for key in rows.series.texts]

    def place(row: int, column: int) -> str:
        return f"{sheet.source}, {sheet.unit} {rows.lines[row]}, column {column + 1}"

    places = [place(row, roles.period[0]) for row in first_rows(rows.period.codes).tolist()]
    position, labels = in_order(rows.period, places, options.date_order)
    dropped = split_list(options.drop, {*names})
    for (line, k), cell in rows.faults.items():
        row = min(int(np.searchsorted(rows.lines, line)), len(rows.lines) - 1)
        if rows.lines[row] == line and (name := names[k * n + rows.series.codes[row]]) not in dropped:
            raise reader.error(cell, place(row, roles.values[k]), name)

    limits.limit_cells(len(labels.texts) * len(names), sheet.source, "cells when reshaped")
    origin = _origins(rows, position[rows.period.codes], sheet)
    notes = [*sheet.notes, *skipping([row for row in gatherer.skipped if row != body.header], sheet.unit)]
    notes += _reshaping(body, roles, rows, repeats=len(rows.lines) - int(np.count_nonzero(origin >= 0)))
    for values, measure in zip(rows.values.T, measures):
        notes += _apply_crsp_conventions(values, measure, rows.series.name)
    table = np.hstack([np.where(origin < 0, np.nan, values[origin]) for values in rows.values.T])
    notes += reader.finish(table, french=False)

    def cell_place(t: int, k: int) -> str:
        """A series without a name is shown at one of its rows, and a value at its own."""
        return place(origin[t, k % n], roles.values[k // n]) if names[k] else place(origin[:, k].max(), rows.keys[0])

    panel = assemble(table, names, labels, cell_place, sheet.source)
    return replace(panel, notes=(*notes, *panel.notes))


def _origins(rows: Observations, times: np.ndarray, sheet: Sheet) -> np.ndarray:
    """The row that gives each cell of the panel, or -1. A row may repeat another, but not contradict it."""
    series, numbers = rows.series, np.arange(len(times), dtype=np.int32)
    origin = np.full((times.max() + 1, len(series.texts)), len(times), np.int32)
    np.minimum.at(origin, (times, series.codes), numbers)
    origin[origin == len(times)] = -1
    first = origin[times, series.codes]
    repeats = np.flatnonzero(first != numbers)
    ours, theirs = rows.values[repeats], rows.values[first[repeats]]
    differs = ((ours != theirs) & ~(np.isnan(ours) & np.isnan(theirs))).any(axis=1)
    if differs.any():
        row = repeats[differs][0]
        name, period = (quoted(column.texts[column.codes[row]]) for column in (series, rows.period))
        raise InputError(
            f"{sheet.source}, {sheet.unit}s {rows.lines[first[row]]} and {rows.lines[row]}: {name} has two values for "
            f"{period}. Delete one row. If they are different series, add the column that tells them apart to "
            f"{flag('series', series.name)}, or choose by --only COLUMN=VALUE."
        )
    return origin


def _reshaping(body: Body, roles: Roles, rows: Observations, repeats: int) -> list[str]:
    notes = [
        f"Reshaped {counted(len(rows.lines), 'row')} from long format, as with {flag('series', rows.series.name)} "
        f"{flag('period', rows.period.name)} {flag('value', *(body.names[j] for j in roles.values))}."
    ]
    if unused := [name for j, name in enumerate(body.names) if j not in (*rows.keys, *roles.period, *roles.values)]:
        notes.append(f"Did not use {listed(map(quoted, unused), 20)}.")
    if repeats:
        notes.append(f"Skipped {counted(repeats, 'repeated row')}.")
    return notes


def _is_return(name: str) -> bool:
    return bool(re.fullmatch(r"(dl|mth|dly)?retx?", name, re.IGNORECASE))


def _apply_crsp_conventions(values: np.ndarray, name: str, key: str) -> list[str]:
    """CRSP writes codes in place of returns, and a minus sign on prices. Mend a column in place, and give the notes."""
    notes = [f"Read any single letter in {name} as a gap, as in CRSP's files."] if _is_return(name) else []
    if "permno" not in key.lower():
        return notes
    if _is_return(name) and (found := np.isin(values, (-44, -55, -66, -77, -88, -99))).any():
        values[found] = np.nan
        notes.append(f"Read {counted(found.sum(), 'return')} of -44 to -99 as missing, as in CRSP's files.")
    if name.lower() in ("prc", "altprc") and (found := values < 0).any():
        values[found] *= -1
        notes.append(f"Dropped the minus sign, CRSP's mark for a quote, from {counted(found.sum(), 'price')}.")
    return notes
