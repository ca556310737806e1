"""Which columns of a long file name the series, give the period, and hold the values."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from factorsim.errors import InputError, suggest
from factorsim.readers.labels import REMARK
from factorsim.readers.layouts.long.columns import Body, Column, Gatherer, combinations, joined
from factorsim.readers.layouts.long.periods import IDENTIFIER, YEARS, may_be_periods, names_time, period_candidates
from factorsim.readers.layouts.rows import is_word
from factorsim.readers.numbers import any_number, is_number
from factorsim.readers.options import ReadOptions, split_list
from factorsim.text import flag, listed

_COLUMNS_SAMPLED = 100
_MOST_PERIODS = 0.75  # for each row; two series give 0.5, and a wide table 1
VALUE = re.compile(r"obs.?value(:.*)?|value|(mth|dly)?ret|adj.?close|adjusted|close", re.IGNORECASE)
_UNIQUE_ID = re.compile(r"l?permno|gvkey", re.IGNORECASE)


@dataclass(frozen=True)
class Roles:
    """Columns by position. `keys` could name the series; which of them do is settled on the whole file."""

    period: tuple[int, ...]
    keys: list[int]
    values: list[int]


def named_columns(items: Sequence[str], names: list[str], option: str, source: str) -> list[int]:
    """Columns by name, or by number from 1."""
    positions = {str(j + 1): j for j in range(len(names))} | {name: names.index(name) for name in names}
    wanted = split_list(items, names)
    for name in wanted:
        if name not in positions:
            raise InputError(f"{source} has no column '{name}' (--{option}). {suggest(name, names)}")
    return [positions[name] for name in wanted]


def find_roles(body: Body, options: ReadOptions) -> Roles | None:
    """Judged on the file's head. None if it is not long: its periods do not repeat, or nothing tells its rows apart."""
    source, names = body.sheet.source, body.names
    possible, guessed = _possible_periods(body)
    if not (possible or options.says_long):
        return None
    lines, columns = Gatherer(body).gather(range(len(names)), whole=False)
    if not len(lines):
        return None
    series = named_columns(options.series, names, "series", source)
    values = named_columns(options.value, names, "value", source)
    groups = period_candidates(columns, [j for j in possible if j not in series + values])
    if options.period:
        groups = [tuple(named_columns(options.period, names, "period", source))]

    readings = [_reading(columns, group, series, values) for group in groups]
    if not options.says_long:
        if not guessed and any(len(reading.period.texts) > _MOST_PERIODS * len(lines) for reading in readings):
            return None
        readings = [r for r in readings if (series or r.tells_rows_apart()) and (not guessed or r.is_grid())]
    best = min((reading for reading in readings if reading.keys), key=_Reading.cells, default=None)
    if best is None:
        return None
    measures = find_measures(best.others, [*best.keys.values()], best.period)
    values = values or _only_value(measures, [names[j] for j in best.keys], best.period, source)
    spare = [j for j, column in best.others.items() if j not in (*measures, *values) and may_be_key(column)]
    return Roles(best.group, series or sorted([*best.keys, *spare]), values)


@dataclass(frozen=True)
class _Reading:
    """The file as it is if the columns of `group` give the period."""

    group: tuple[int, ...]
    period: Column
    keys: dict[int, Column]
    others: dict[int, Column]

    def cells(self) -> int:
        """The panel's size, gaps included."""
        return len(self.period.texts) * combinations(*self.keys.values())

    def tells_rows_apart(self) -> bool:
        """A few rows may be repeats, which are dealt with later."""
        distinct = combinations(self.period, *self.keys.values())
        return len(self.period.texts) > 1 and distinct >= 0.9 * len(self.period.codes)

    def is_grid(self) -> bool:
        """Whether numbers that nothing calls periods behave as such: evenly spaced, and shared by the series."""
        steps = np.diff(np.sort(np.array([any_number(text) for text in self.period.texts], float)))
        if not self.keys or len(steps) < 4 or np.mean(np.isclose(steps, np.median(steps), rtol=0.05)) <= 0.6:
            return False
        if all(map(YEARS.fullmatch, self.period.sample)):
            return self.cells() <= 2 * len(self.period.codes)
        plain = all(IDENTIFIER.fullmatch(key.name) or not key.is_numeric for key in self.keys.values())
        return plain and self.cells() <= 1.25 * len(self.period.codes)


def _reading(columns: Mapping[int, Column], group: tuple[int, ...], series: list[int], values: list[int]) -> _Reading:
    period = joined([columns[j] for j in group], "-")
    free = {j: column for j, column in columns.items() if j not in (*group, *values) and not names_time(column.name)}
    keys = series or choose_keys({j: column for j, column in free.items() if may_be_key(column)}, period)
    return _Reading(group, period, {j: columns[j] for j in keys}, {j: free[j] for j in free if j not in keys})


def _possible_periods(body: Body) -> tuple[list[int], bool]:
    """Columns of dates or named for time, or else a guess at columns of whole numbers; and whether it is a guess.

    A look at a few rows, so that a wide file is not gathered in vain.
    """
    rows = [row.cells for row in body.rows[:12] if row.width >= len(body.names)]
    sample = dict(enumerate([*zip(*rows)][: min(len(body.names), _COLUMNS_SAMPLED)]))
    codes = [j for j, cells in sample.items() if any(cells) and all(map(_is_code, cells))]
    possible = [j for j, cells in sample.items() if may_be_periods(body.names[j], cells)]
    if possible:
        first = [row.cell(possible[0]) for row in body.rows]
        repeats = len({*first}) <= _MOST_PERIODS * len(first)
        return possible if repeats and {*codes} - {possible[0]} else [], False
    keyed = any(IDENTIFIER.fullmatch(body.names[j]) or is_word(sample[j][0]) for j in codes)
    numbers = [j for j in sample if j < 12 and all(map(is_number, sample[j])) and not VALUE.fullmatch(body.names[j])]
    numbers = [j for j in numbers if not IDENTIFIER.fullmatch(body.names[j])]
    return [j for j in numbers if (keyed and j in codes) or all(map(YEARS.fullmatch, sample[j]))], True


def _is_code(cell: str) -> bool:
    value = any_number(cell)
    return value is None or not value % 1 > 0


def _only_value(measures: Mapping[int, Column], keys: list[str], period: Column, source: str) -> list[int]:
    sdmx = [j for j, column in measures.items() if column.name.lower().startswith("obs_value")]
    if len(sdmx or measures) == 1:
        return sdmx or [*measures]
    names = [column.name for column in measures.values()]
    start = f"{source} has a row for each series and period (long format)"
    columns = f"{flag('series', *keys)} {flag('period', period.name)}"
    if not names:
        raise InputError(f"{start}, but no column of numbers that vary. Pass {columns} and name one with --value.")
    likeliest = next(filter(VALUE.fullmatch, names), names[0])
    raise InputError(
        f"{start}, and several columns of values: {listed(names, 30)}. Pass {columns} {flag('value', likeliest)}, or "
        "name another, or several. If each row is a period of its own, pass --layout wide."
    )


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
