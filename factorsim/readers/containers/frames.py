"""What the statistical formats share: their libraries give DataFrames, and a file may hold several."""

import csv
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from io import BytesIO, StringIO
from itertools import chain

import pandas as pd

from factorsim.errors import InputError, suggest
from factorsim.readers import limits
from factorsim.readers.containers.libraries import contained
from factorsim.readers.sheet import Record, Sheet, cell_text, sheet_of
from factorsim.text import flag, listed

_CELLS_AT_ONCE = 200_000


def is_indexed(frame: pd.DataFrame) -> bool:
    return frame.index.name is not None or not frame.index.equals(pd.RangeIndex(len(frame)))


def frame_sheet(frame: pd.DataFrame, source: str, more: Iterable[pd.DataFrame] = ()) -> Sheet:
    """A frame, and any that continue it, as text with every digit. Each level of its columns is a row of names."""
    indexed, levels = is_indexed(frame), frame.columns.nlevels
    corner = [*map(cell_text, frame.index.names)] if indexed else []
    header = [(0, [*corner, *map(cell_text, frame.columns.get_level_values(k))]) for k in range(levels)]
    records: Iterable[Record] = enumerate(_rows(chain([frame], more), indexed, source), 1)
    return replace(sheet_of(chain(header, records), source, "observation"), header_rows=levels)


def _rows(frames: Iterable[pd.DataFrame], indexed: bool, source: str) -> Iterator[list[str]]:
    rows = 0
    for frame in frames:
        rows += len(frame)
        limits.limit_cells(rows, source, "rows")
        step = 1 + _CELLS_AT_ONCE // (1 + frame.shape[1])
        for start in range(0, len(frame), step):
            text = frame.iloc[start : start + step].to_csv(index=indexed, header=False, na_rep="NA")
            try:
                yield from csv.reader(StringIO(text, newline=""))
            except csv.Error:
                raise InputError(f"{source} has a cell of very long text. Save it without that column.") from None


def chosen_variable(shapes: Mapping[str, tuple[int, ...]], wanted: str | None, source: str) -> str:
    """The variable that is wanted, or else the only one that could be a panel."""
    if wanted in shapes:
        return str(wanted)
    if wanted:
        raise InputError(f"{source} has no matrix or table '{wanted}' (--variable). {suggest(wanted, shapes)}")
    panels = {name: shape for name, shape in shapes.items() if min(shape) > 1}
    if not panels:
        raise InputError(f"{source} holds no matrix of numbers or table. Save the panel as one matrix, or as CSV.")
    largest = max(panels, key=lambda name: panels[name][0] * panels[name][1])
    if len(panels) > 1:
        menu = listed((f"{name!r} ({rows} x {columns})" for name, (rows, columns) in panels.items()), 20)
        raise InputError(f"{source} holds several tables: {menu}. Pass {flag('variable', largest)}, or another.")
    return largest


def is_stata(data: bytes, name: str) -> bool:
    return data.startswith(b"<stata_dta>") or name.lower().endswith(".dta")  # old versions have no signature


def read_stata(data: bytes, source: str) -> Sheet:
    frame = contained(lambda: pd.read_stata(BytesIO(data), convert_categoricals=False), len(data), source, "Stata")
    return frame_sheet(frame, source)
