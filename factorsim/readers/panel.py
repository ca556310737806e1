"""A real panel with its names and dates, and the checks that every one passes."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from factorsim.errors import InputError
from factorsim.readers.labels import Labels
from factorsim.text import counted, listed, one_line, quoted

MIN_PERIODS = 3
MIN_SERIES = 2
UNKNOWN_CODE = 0
MAX_MAGNITUDE = 1e100  # sums of squares stay finite
MIN_MAGNITUDE = 1e-145  # and do not vanish


@dataclass(frozen=True, eq=False)
class Panel:
    """`frame` is T x n with NaN for gaps, under the user's own period labels and series names.

    `dates` has the ISO day on which each label starts, `codes` the FRED transformation codes still to be
    applied, `notes` a sentence for everything recognised or changed, and `source` the name for messages.
    `other_codes` has Stock and Watson's further codes by kind and series. `imputed` marks the cells that EM filled in.
    """

    frame: pd.DataFrame
    dates: tuple[str, ...] | None = None
    codes: dict[str, int] | None = None
    notes: tuple[str, ...] = ()
    source: str = "the data"
    other_codes: dict[str, dict[str, float]] = field(default_factory=dict)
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
    span = one_line(f"{frame.index[0]} to {frame.index[-1]}")
    return f"{counted(len(frame), 'period')} ({span}), {frame.shape[1]:,} series, {holes}"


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
    huge = np.abs(values) > MAX_MAGNITUDE
    if huge.any():
        t, k = np.argwhere(huge)[0]
        problem = "infinite" if np.isinf(values[t, k]) else f"beyond {MAX_MAGNITUDE:g}"
        raise InputError(f"{place(t, k)} (series '{names[k]}'): the value is {problem}. Correct it or leave it empty.")
    sizes = np.fmax.reduce(np.abs(values))
    tiny = (sizes > 0) & (sizes < MIN_MAGNITUDE)
    if tiny.any():
        k = int(tiny.argmax())
        raise InputError(f"{source}: series {quoted(names[k])} is below {MIN_MAGNITUDE:g} throughout. Rescale it.")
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
