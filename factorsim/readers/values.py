"""A table's cells as numbers, under one decimal mark and one set of markers for gaps."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from math import nan

import numpy as np

from factorsim.errors import InputError
from factorsim.readers.numbers import MISSING, any_number, decimal_mark, is_number, number, unflagged
from factorsim.readers.options import ReadOptions, split_list
from factorsim.readers.sheet import SEPARATOR
from factorsim.text import counted, flag, listed, quoted

_FRENCH_MISSING = (-99.99, -999.0)


class ValueReader:
    """`sample` has texts of one or more cells, which decide the decimal mark."""

    def __init__(self, sample: Sequence[str], options: ReadOptions, source: str) -> None:
        commas = any("," in text for text in sample)
        self.decimal: str = options.decimal
        if self.decimal == "auto":
            cells = (cell.strip() for text in sample for cell in text.split(SEPARATOR))
            self.decimal = decimal_mark(cells, source) if commas else "."
        # Where numbers have commas, '-99,9' is one marker and not a list of two.
        self.markers = split_list(options.na, [item for item in options.na if commas and is_number(item)])
        self.blanks = MISSING | {*self.markers, *options.na}
        readings = [x for marker in self.markers for x in (any_number(marker), number(marker, self.decimal))]
        self.gap_numbers = [x for x in readings if x is not None]
        self._flags: Counter[str] = Counter()
        # Swapping the marks lets plain numbers through float() and makes any others fail.
        self._plain = str.maketrans(",._", ".,?") if self.decimal == "," else str.maketrans("_", "?")

    def read(self, cells: Sequence[str]) -> tuple[list[float], list[int]]:
        """The values, and the positions of the cells that are not numbers."""
        joined, blanks = SEPARATOR.join(cells), self.blanks
        plain = joined.translate(self._plain).split(SEPARATOR) if self.decimal == "," or "_" in joined else cells
        with suppress(ValueError):
            return [nan if cell in blanks else float(text) for cell, text in zip(cells, plain)], []
        values = [*map(self._one, cells, plain)]
        return [nan if x is None else x for x in values], [k for k, x in enumerate(values) if x is None]

    def _one(self, cell: str, plain: str) -> float | None:
        cell = cell.strip()
        if cell in self.blanks:
            return nan
        try:
            return float(plain)
        except ValueError:
            bare = unflagged(cell)
        value = number(bare, self.decimal)
        if value is not None and bare != cell:
            self._flags[cell[len(bare) :].strip()] += 1
        return value

    def error(self, cell: str, place: str, series: str) -> InputError:
        cell = cell.strip()
        hint = f"pass {flag('na', cell[:60])} if it marks a gap"
        if any_number(cell) is not None:
            hint = f"pass --decimal if '{self.decimal}' is not the decimal mark"
        return InputError(
            f"{place} (series {quoted(series)}): {quoted(cell)} is not a number. Correct it, {hint}, or leave the "
            f"series out with {flag('drop', series)}."
        )

    def finish(self, values: np.ndarray, french: bool) -> list[str]:
        """Turn the numbers that stand for a gap into NaN, and point out those that probably do."""
        notes = ["Read commas as decimal marks."] if self.decimal == "," else []
        if self._flags:
            flags = listed(map(repr, self._flags))
            notes.append(f"Ignored the flags after {counted(self._flags.total(), 'value')}: {flags}.")
        values[np.isin(values, self.gap_numbers)] = nan
        for sentinel in (*_FRENCH_MISSING, -9999.0):
            found = values == sentinel
            cells = f"{counted(found.sum(), 'cell')} of {sentinel:g}"
            if found.any() and french and sentinel in _FRENCH_MISSING:
                values[found] = nan
                notes.append(f"Read {cells} as missing, as in Kenneth French's files.")
            elif found.any():
                notes.append(f"Read {cells} as data; if that marks a gap, pass --na={sentinel:g}.")
        return notes
