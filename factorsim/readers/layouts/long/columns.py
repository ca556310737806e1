"""A column of a long file: its distinct cells, and a code for each row."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from factorsim.readers.numbers import any_number, is_number


@dataclass(frozen=True)
class Column:
    """Row i holds `texts[codes[i]]`."""

    name: str
    codes: np.ndarray
    texts: list[str]

    @cached_property
    def sample(self) -> list[str]:
        """Some of the distinct cells that are not gaps."""
        return [
            text for text in self.texts[:: 1 + len(self.texts) // 200] if is_number(text) or any_number(text) is None
        ]

    @property
    def is_numeric(self) -> bool:
        return 2 * sum(map(is_number, self.sample)) > len(self.sample)

    @property
    def is_whole(self) -> bool:
        return self.is_numeric and all(text.removesuffix(".0").lstrip("-").isdigit() for text in self.sample)

    def rows(self, kept: np.ndarray) -> "Column":
        codes, used = pd.factorize(self.codes[kept])
        return Column(self.name, codes, [self.texts[code] for code in used])


def together(columns: Sequence[Column]) -> np.ndarray:
    """A code for each combination of cells, numbered in order of appearance."""
    codes = columns[0].codes
    for column in columns[1:]:
        codes = pd.factorize(codes.astype(np.int64) * len(column.texts) + column.codes)[0]
    return codes


def combinations(*columns: Column) -> int:
    return int(together(columns).max()) + 1


def first_rows(codes: np.ndarray) -> np.ndarray:
    """Where each code first appears."""
    first = np.full(codes.max() + 1, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    return first


def joined(columns: Sequence[Column], between: str) -> Column:
    codes = together(columns)
    first = first_rows(codes)
    cells = [[column.texts[code].removesuffix(".0") for code in column.codes[first]] for column in columns]
    texts = [between.join(filter(None, parts)) for parts in zip(*cells)]
    return Column(",".join(column.name for column in columns), codes, texts)
