"""A panel from a DataFrame or an array, under the rules that apply to files."""

from dataclasses import replace
from datetime import datetime
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from factorsim.errors import InputError
from factorsim.readers.containers.frames import frame_sheet, is_indexed
from factorsim.readers.labels import are_dates, find_labels
from factorsim.readers.layouts.long.periods import may_be_periods
from factorsim.readers.options import ReadOptions, split_list
from factorsim.readers.panel import Panel, assemble, default_names, require_size
from factorsim.readers.reading import read_if_long, read_sheet
from factorsim.readers.sheet import Sheet
from factorsim.readers.values import ValueReader
from factorsim.text import listed

_SOURCE = "the data"
_FOR_FILES = ("member", "sheet", "variable", "block", "encoding", "delimiter")


def from_data(data: pd.DataFrame | np.ndarray, options: ReadOptions | None = None) -> Panel:
    """Every reading option is applied as to a file, or else named in a warning."""
    options = options or ReadOptions()
    unused = [f"--{name}" for name in _FOR_FILES if getattr(options, name)]
    if options.header == ("no" if isinstance(data, pd.DataFrame) else "yes"):
        unused.append("--header")  # a frame has names, and an array has none
        options = options.model_copy(update={"header": "auto"})
    if isinstance(data, pd.DataFrame):
        panel = _from_frame(data, options)
    else:
        panel = _from_frame(_array_frame(data, options.transpose), options.model_copy(update={"transpose": False}))
    return panel.noting(f"Warning: ignored {listed(unused)}, which only a file can use.") if unused else panel


def _from_frame(frame: pd.DataFrame, options: ReadOptions) -> Panel:
    """A plain wide frame keeps its numbers as they are. Any other layout is found as in a file, from text."""
    if frame.empty:
        require_size(frame.shape, _SOURCE)
    decimal = "," if options.decimal == "," else "."
    asked = options.transpose or options.says_long or options.series or options.value or options.only
    evident = frame.columns.nlevels > 1 or _has_periods_across(frame, options) or _has_codes(frame)
    if asked or options.frequency or evident:
        return read_sheet(_as_sheet(frame, decimal), options)
    long = read_if_long(_as_sheet(frame, decimal), options) if _may_be_long(frame) else None
    return long or _wide(frame, options.model_copy(update={"decimal": decimal}))


def _as_sheet(frame: pd.DataFrame, decimal: str) -> Sheet:
    if decimal != ".":
        frame = frame.apply(lambda column: column.map(lambda cell: _with_mark(cell, decimal)))
    return frame_sheet(frame, _SOURCE)


def _with_mark(cell: Any, decimal: str) -> str:
    """A cell as text. A number gets the decimal mark of the text around it."""
    return _text(cell).replace(".", decimal) if isinstance(cell, Real) else _text(cell)


def _has_codes(frame: pd.DataFrame) -> bool:
    """FRED's codes stand where the first period would."""
    return any(_text(cell).lower().rstrip(":") in ("transform", "factors") for cell in [frame.index[0], *frame.iloc[0]])


def _has_periods_across(frame: pd.DataFrame, options: ReadOptions) -> bool:
    return options.layout == "auto" and are_dates([*map(_text, frame.columns[-12:])])


def _may_be_long(frame: pd.DataFrame) -> bool:
    levels = [frame.index.get_level_values(k).to_series() for k in range(frame.index.nlevels)]
    columns = [*levels, *(column for _, column in frame.iloc[:, :100].items())]
    periods = [column for column in columns if may_be_periods(_text(column.name), [*map(_text, column.iloc[:3])])]
    # Without dates or a telling name, a column of text may still be the key of a long frame.
    periods = periods or [column for column in columns if column.dtype.kind == "O"]
    return bool(periods) and periods[0].astype(str).duplicated().any()


def _wide(frame: pd.DataFrame, options: ReadOptions) -> Panel:
    source, indexed = _SOURCE, is_indexed(frame)
    require_size(frame.shape, source)
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)] if indexed else []
    columns = [*map(pd.Series, levels), *(column for _, column in frame.items())]
    names = ["" if column.name is None else str(column.name).strip() for column in columns]

    def place(t: int, j: int) -> str:
        return f"{source}, row {t + 1}, " + (f"column {j - len(levels) + 1}" if j >= len(levels) else "index")

    first_row = [_text(column.iloc[0]) for column in columns]
    labels = find_labels(names, first_row, lambda j: list(map(_text, columns[j])), place, options, indexed)
    series = [j for j in range(len(levels), len(columns)) if j not in labels.columns]
    texts = [cell for j in series if columns[j].dtype.kind == "O" for cell in columns[j] if isinstance(cell, str)]
    reader, dropped = ValueReader(texts, options, source), split_list(options.drop, names)
    values = np.empty((len(frame), len(series)))
    for k, j in enumerate(series):
        values[:, k], faults = _floats(columns[j], reader)
        if names[j] in dropped:  # nothing in such a series should stop the reading
            values[np.isinf(values[:, k]), k] = np.nan
        elif faults:
            raise reader.error(_text(columns[j].iloc[faults[0]]), place(faults[0], j), names[j])
    notes = reader.finish(values, french=False)
    panel = assemble(values, [names[j] for j in series], labels, lambda t, k: place(t, series[k]), source)
    return replace(panel, notes=(*notes, *panel.notes))


def _array_frame(data: Any, transpose: bool) -> pd.DataFrame:
    try:
        array = np.asanyarray(data)
    except ValueError:
        raise InputError("the data: rows differ in length. Pass a T x n array or a DataFrame.") from None
    if array.ndim != 2:
        raise InputError(f"the data: shape {array.shape} is not periods by series. Pass a T x n array.")
    if transpose:
        array = array.T
    return pd.DataFrame(array, columns=default_names(array.shape[1]))


def _text(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    if isinstance(value, datetime) and value is not pd.NaT:
        return value.replace(tzinfo=None).isoformat(" ").removesuffix(" 00:00:00")
    return "" if pd.isna(value) is True else str(value).strip()


def _floats(column: pd.Series, reader: ValueReader) -> tuple[np.ndarray, list[int]]:
    """The values, and the positions of the cells that are not numbers."""
    if column.dtype.kind not in "biuf":
        numbers, faults = reader.read([_with_mark(cell, reader.decimal) for cell in column])
        return np.array(numbers), faults
    values = column.to_numpy(float, na_value=np.nan)
    if column.dtype.kind == "f" and column.dtype.itemsize == 4:  # where a mark such as -99.99 is rounded too
        with np.errstate(over="ignore"):
            values = np.where(np.isin(values, np.array(reader.gap_numbers, np.float32)), np.nan, values)
    return values, []
