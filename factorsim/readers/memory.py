"""A panel from a DataFrame or an array, under the rules that apply to files."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from factorsim.errors import InputError
from factorsim.readers.containers.frames import frame_sheet, is_indexed
from factorsim.readers.labels import are_dates, find_labels
from factorsim.readers.layouts.long.periods import may_be_periods
from factorsim.readers.numbers import number
from factorsim.readers.options import ReadOptions
from factorsim.readers.panel import Panel, assemble, default_names, require_size
from factorsim.readers.reading import read_if_long, read_sheet
from factorsim.text import quoted

_SOURCE = "the data"


def from_data(data: pd.DataFrame | np.ndarray, options: ReadOptions | None = None) -> Panel:
    """A wide frame keeps its numbers as they are. Any other layout is found as in a file, from text."""
    options = options or ReadOptions()
    frame = data if isinstance(data, pd.DataFrame) else _array_frame(data)
    if options.transpose and not isinstance(data, pd.DataFrame):
        return _wide(_array_frame(frame.to_numpy().T), options)
    if frame.empty:
        require_size(frame.shape, _SOURCE)
    asked = options.transpose or options.says_long or options.series or options.value
    if asked or options.only or options.frequency or frame.columns.nlevels > 1 or _has_periods_across(frame, options):
        return read_sheet(frame_sheet(frame, _SOURCE), options)
    long = read_if_long(frame_sheet(frame, _SOURCE), options) if _may_be_long(frame) else None
    return long or _wide(frame, options)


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
    if any(cell.lower().rstrip(":") in ("transform", "factors") for cell in first_row):
        raise InputError(f"{source}, row 1: these are FRED's codes, not a period. Pass the file's path instead.")
    labels = find_labels(names, first_row, lambda j: list(map(_text, columns[j])), place, options, indexed)
    series = [j for j in range(len(levels), len(columns)) if j not in labels.columns]
    values = np.empty((len(frame), len(series)))
    for k, j in enumerate(series):
        values[:, k] = _floats(columns[j], j, place)
    return assemble(values, [names[j] for j in series], labels, lambda t, k: place(t, series[k]), source)


def _array_frame(data: Any) -> pd.DataFrame:
    try:
        array = np.asanyarray(data)
    except ValueError:
        raise InputError("the data: rows differ in length. Pass a T x n array or a DataFrame.") from None
    if array.ndim != 2:
        raise InputError(f"the data: shape {array.shape} is not periods by series. Pass a T x n array.")
    return pd.DataFrame(array, columns=default_names(array.shape[1]))


def _text(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    if isinstance(value, datetime) and value is not pd.NaT:
        return value.replace(tzinfo=None).isoformat(" ").removesuffix(" 00:00:00")
    return "" if pd.isna(value) is True else str(value).strip()


def _floats(column: pd.Series, j: int, place: Callable[[int, int], str]) -> np.ndarray:
    if column.dtype.kind in "biuf":
        return column.to_numpy(float, na_value=np.nan)
    values = [number(_text(cell), ".") for cell in column]
    if None in values:
        t = values.index(None)
        raise InputError(
            f"{place(t, j)} (series '{column.name}'): {quoted(_text(column.iloc[t]))} is not a number. "
            "Correct it, make it NaN, or drop the column."
        )
    return np.array(values, dtype=float)
