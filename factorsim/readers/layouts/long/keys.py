"""Telling the columns that name a long file's series from those that measure something."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from factorsim.readers.labels import REMARK
from factorsim.readers.layouts.long.columns import Column, combinations, joined
from factorsim.readers.layouts.long.periods import IDENTIFIER
from factorsim.readers.numbers import any_number

VALUE = re.compile(r"obs.?value(:.*)?|value|(mth|dly)?ret|adj.?close|adjusted|close", re.IGNORECASE)
_UNIQUE_ID = re.compile(r"l?permno|gvkey", re.IGNORECASE)


def may_be_key(column: Column) -> bool:
    if REMARK.fullmatch(column.name) or VALUE.fullmatch(column.name):
        return False
    codes = not column.is_numeric or column.is_whole or bool(IDENTIFIER.fullmatch(column.name))
    return codes and len(column.texts) <= 0.6 * len(column.codes)


def choose_keys(candidates: Mapping[int, Column], period: Column) -> list[int]:
    """Few columns that tell apart the rows of each period: identifiers first, then text, then whole numbers."""

    def rows(keys: Sequence[int]) -> int:
        return combinations(period, *(candidates[j] for j in keys))

    def doubtful(j: int) -> bool:
        return candidates[j].is_numeric and not IDENTIFIER.fullmatch(candidates[j].name)

    def rank(j: int) -> tuple[object, ...]:
        column = candidates[j]
        return (
            not _UNIQUE_ID.fullmatch(column.name),
            doubtful(j),
            -rows([j]),
            len(column.texts),
            len("".join(column.texts)),
        )

    keys: list[int] = []
    told_apart = len(period.texts)
    for j in sorted((j for j, column in candidates.items() if len(column.texts) > 1), key=rank):
        if told_apart == len(period.codes) or any(_UNIQUE_ID.fullmatch(candidates[k].name) for k in keys):
            break
        more = rows([*keys, j])
        # Any variable in whole numbers tells rows apart. A key tells many apart, and leaves the panel well filled.
        filled = more / len(period.texts) / combinations(*(candidates[k] for k in [*keys, j]))
        if more > told_apart and (not doubtful(j) or (filled > 0.4 and more > 1.5 * told_apart)):
            keys, told_apart = [*keys, j], more
    for j in keys[:-1]:
        if rows([k for k in keys if k != j]) == told_apart:
            keys.remove(j)
    return sorted(keys)


def find_measures(columns: Mapping[int, Column], keys: Sequence[Column], period: Column) -> dict[int, Column]:
    """The numeric columns that vary over both the series and the periods, and do not just count the rows."""
    series = joined(keys, " ")

    def is_measure(column: Column) -> bool:
        if not column.is_numeric or REMARK.fullmatch(column.name) or (column.is_whole and _counts(column)):
            return False
        varies = all(combinations(other, column) > len(other.texts) for other in (series, period))
        return bool(VALUE.fullmatch(column.name)) or (varies and not IDENTIFIER.fullmatch(column.name))

    return {j: column for j, column in columns.items() if is_measure(column)}


def _counts(column: Column) -> bool:
    """Whether these are row numbers, perhaps shuffled or with some rows taken out."""
    if len(column.texts) < max(2, len(column.codes)):
        return False
    numbers = np.array([any_number(text) for text in column.texts], dtype=float)
    return bool(np.mean(np.diff(np.sort(numbers)) == 1) > 0.8)
