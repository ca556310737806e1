"""A real panel with its names and dates, and the checks that every one passes."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from factorsim.errors import InputError
from factorsim.readers.labels import Labels, find_labels
from factorsim.readers.numbers import number
from factorsim.readers.options import ReadOptions
from factorsim.readers.wording import counted, listed, quoted

MIN_PERIODS = 3
MIN_SERIES = 2
MAX_MAGNITUDE = 1e100  # sums of squares stay finite


@dataclass(frozen=True, eq=False)
class Panel:
    """`frame` is T x n with NaN for gaps, under the user's own period labels and series names.

    `dates` has the ISO day on which each label starts, `codes` the FRED transformation codes still to be
    applied, `notes` a sentence for everything recognised or changed, and `source` the name for messages.
    `imputed` marks the cells that EM filled in.
    """

    frame: pd.DataFrame
    dates: tuple[str, ...] | None = None
    codes: dict[str, int] | None = None
    notes: tuple[str, ...] = ()
    source: str = "the data"
    imputed: np.ndarray | None = None

    def noting(self, note: str) -> "Panel":
        return replace(self, notes=(*self.notes, note))

    def with_values(self, values: np.ndarray) -> "Panel":
        return replace(self, frame=pd.DataFrame(values, self.frame.index, self.frame.columns))

    def periods(self, rows: np.ndarray | slice) -> "Panel":
        """The periods picked by a slice or a mask."""
        dates = self.dates and tuple(np.array(self.dates)[rows].tolist())
        return replace(self, frame=self.frame.iloc[rows], dates=dates)

    def without(self, names: Sequence[str]) -> "Panel":
        frame = self.frame.drop(columns=list(names))
        codes = self.codes and {name: code for name, code in self.codes.items() if name in frame}
        return replace(self, frame=frame, codes=codes)


def describe(panel: Panel) -> str:
    """One line: periods, their range, series and gaps."""
    frame = panel.frame
    gaps = frame.isna().sum()
    holes = f"{counted(gaps.sum(), 'gap')} in {np.count_nonzero(gaps):,} series" if gaps.any() else "no gaps"
    span = f"{frame.index[0]} to {frame.index[-1]}"
    return f"{counted(len(frame), 'period')} ({span}), {frame.shape[1]:,} series, {holes}"


def from_data(data: pd.DataFrame | np.ndarray) -> Panel:
    """A panel from a DataFrame or a T x n array, under the rules that apply to files."""
    source = "the data"
    frame = data if isinstance(data, pd.DataFrame) else _array_frame(data)
    require_size(frame.shape, source)
    indexed = frame.index.name is not None or not frame.index.equals(pd.RangeIndex(len(frame)))
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)] if indexed else []
    columns = [*map(pd.Series, levels), *(column for _, column in frame.items())]
    names = ["" if column.name is None else str(column.name).strip() for column in columns]

    def place(t: int, j: int) -> str:
        return f"{source}, row {t + 1}, " + (f"column {j - len(levels) + 1}" if j >= len(levels) else "index")

    first_row = [_text(column.iloc[0]) for column in columns]
    if any(cell.lower().rstrip(":") in ("transform", "factors") for cell in first_row):
        raise InputError(f"{source}, row 1: these are FRED's codes, not a period. Pass the file's path instead.")
    labels = find_labels(names, first_row, lambda j: list(map(_text, columns[j])), place, ReadOptions(), indexed)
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


def default_names(n: int) -> list[str]:
    return [f"x{k}" for k in range(1, n + 1)]


def require_size(
    shape: tuple[int, ...], source: str, fix: str = "Give each period a row and each series a column."
) -> None:
    periods, series = shape
    if periods < MIN_PERIODS or series < MIN_SERIES:
        raise InputError(
            f"{source}: {counted(periods, 'period')} of {series} series is too few; a panel needs at least "
            f"{MIN_PERIODS} periods and {MIN_SERIES} series. {fix}"
        )


def assemble(
    values: np.ndarray, names: list[str], labels: Labels, place: Callable[[int, int], str], source: str
) -> Panel:
    """Check what was read and put it in time order. `place(t, k)` says where `values[t, k]` came from."""
    require_size(values.shape, source)
    positions: dict[str, int] = {}
    for k, name in enumerate(names):
        if not name:
            raise InputError(f"{place(0, k)}: this series has no name. Name it, or delete it.")
        if positions.setdefault(name, k) != k:
            raise InputError(f"{place(0, k)}: the series name {quoted(name)} is a duplicate. Rename or delete one.")
    for t, k in np.argwhere(np.abs(values) > MAX_MAGNITUDE)[:1]:
        problem = "infinite" if np.isinf(values[t, k]) else f"beyond {MAX_MAGNITUDE:g}"
        raise InputError(f"{place(t, k)} (series '{names[k]}'): the value is {problem}. Correct it or leave it empty.")
    frame = pd.DataFrame(values, pd.Index(labels.texts, name=labels.name or None), names)
    dates = tuple(date.date().isoformat() for date in labels.dates) if labels.dates else None
    panel = Panel(frame, dates, None, labels.notes, source)
    if labels.dates and labels.dates[0] > labels.dates[-1]:
        panel = panel.periods(slice(None, None, -1)).noting("Reversed the periods, which ran newest first.")
    return _noting_jumps(panel)


def _noting_jumps(panel: Panel) -> Panel:
    """Monthly, quarterly and yearly dates show when a period has no row at all."""
    steps = [b - a for a, b in pairwise(12 * int(date[:4]) + int(date[5:7]) for date in panel.dates or ())]
    if not steps or 0 in steps:
        return panel
    usual = Counter(steps).most_common(1)[0][0]
    jumps = [label for label, step in zip(panel.frame.index, steps) if step > usual]
    if not jumps:
        return panel
    return panel.noting(f"Periods are absent after {listed(jumps)}; the rows are treated as consecutive.")
