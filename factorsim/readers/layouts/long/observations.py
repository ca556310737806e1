"""The rows of a long file that are wanted, with their keys, periods and values."""

from dataclasses import dataclass

import numpy as np

from factorsim.errors import InputError, suggest
from factorsim.readers import limits
from factorsim.readers.layouts.frequencies import of_frequency, refuse_mixed
from factorsim.readers.layouts.long.columns import Column, joined
from factorsim.readers.layouts.long.gathering import Gatherer
from factorsim.readers.layouts.long.keys import choose_keys
from factorsim.readers.layouts.long.periods import period_column
from factorsim.readers.layouts.long.roles import Roles, named_columns
from factorsim.readers.options import ReadOptions, conditions, split_list
from factorsim.readers.values import ValueReader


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
        for item in {*wanted} - {*column.texts}:
            raise InputError(f"{source}: no row has {column.name}={item} (--only). {suggest(item, column.texts)}")
        kept &= np.array([text in wanted for text in column.texts])[column.codes]
    if options.frequency:
        kept &= np.array(of_frequency(period.texts, options.frequency, source))[period.codes]
    if not kept.any():
        raise InputError(f"{source}: no row meets all of --only and --frequency. Ask for less.")
    return kept
