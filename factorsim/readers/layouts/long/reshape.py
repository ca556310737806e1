"""A long file as a panel, in time and memory that are linear in its rows."""

from dataclasses import replace

import numpy as np

from factorsim.errors import InputError
from factorsim.readers import limits
from factorsim.readers.layouts.long import crsp
from factorsim.readers.layouts.long.body import Body
from factorsim.readers.layouts.long.columns import first_rows
from factorsim.readers.layouts.long.gathering import Gatherer
from factorsim.readers.layouts.long.observations import Observations, read_observations
from factorsim.readers.layouts.long.periods import in_order
from factorsim.readers.layouts.long.roles import Roles
from factorsim.readers.layouts.rows import skipping
from factorsim.readers.options import ReadOptions, split_list
from factorsim.readers.panel import Panel, assemble
from factorsim.readers.sheet import Sheet
from factorsim.readers.values import ValueReader
from factorsim.text import counted, flag, listed, quoted


def read_long(body: Body, roles: Roles, options: ReadOptions) -> Panel:
    sheet, measures = body.sheet, [body.names[j] for j in roles.values]
    reader = ValueReader([row.cell(j) for row in body.rows for j in roles.values], options, sheet.source)
    if any(map(crsp.is_return, measures)):
        reader.blanks |= crsp.LETTERS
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
        notes += crsp.apply_conventions(values, measure, rows.series.name)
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
    for row in repeats[((ours != theirs) & ~(np.isnan(ours) & np.isnan(theirs))).any(axis=1)][:1]:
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
