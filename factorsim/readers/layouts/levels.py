"""Names that take several rows: a title broken over lines (Shiller), or levels such as field and ticker (yfinance)."""

from collections.abc import Mapping, Sequence
from itertools import takewhile

from factorsim.errors import InputError, suggest
from factorsim.readers.layouts.rows import spread
from factorsim.readers.options import ReadOptions, conditions, split_list
from factorsim.readers.sheet import TextRow
from factorsim.text import flag, listed

_PRICES = ("Adj Close", "Close")
Level = dict[int, str]  # a row's cells by column, for the series alone


def series_names(
    header: Level, rows: Sequence[TextRow], options: ReadOptions, source: str, stackable: bool
) -> tuple[Level, list[TextRow], list[str]]:
    """The series to read with their names, the `rows` that went into them, and notes.

    `header` has the names by the best single row, which stand unless they clash or options ask for levels.
    """
    asked = bool(options.series or options.value or options.only)
    if _distinct(header) and not asked:
        return header, [], []
    levels = {row: _level(row, header) for row in rows}
    levels = {row: level for row, level in levels.items() if any(level.values())}
    if stackable and not asked:
        stacked = _stacked([*levels.values()], header)
        if _distinct(stacked) and _ragged(levels):
            return stacked, [*levels], [f"Joined each name from up to {len(levels)} rows."]

    levels = {row: dict(zip(level, spread(level.values()))) if stackable else level for row, level in levels.items()}
    columns, notes = _selected(levels, [*header], options, source)
    titles = {row.cell(0): row for row in levels}
    naming = [titles[_known(name, titles, "series", source)] for name in split_list(options.series, titles)]
    naming = naming or _distinguishing(levels, columns)
    names = {j: " ".join(levels[row][j] for row in naming).strip() for j in columns}
    if not _distinct(names) and not asked:
        return header, [], []  # the clash is reported with its place
    if len(naming) > 1:
        example = levels[naming[0]][columns[0]]
        notes.append(f"Joined the names from {len(naming)} levels; {flag('value', example)} reads one group alone.")
    return names, naming, notes


def _level(row: TextRow, columns: Level) -> Level:
    cells = row.cells
    return {j: cells[j] if j < len(cells) else "" for j in columns}


def _distinct(names: Level) -> bool:
    return len(set(names.values()) - {""}) == len(names)


def _ragged(levels: Mapping[TextRow, Level]) -> bool:
    """Whether the bottom row is a list of names with a few clashes, and not one group repeated."""
    bottom = [*[*levels.values()][-1].values()]
    return 2 * len(set(bottom)) > len(bottom) and any("" in level.values() for level in levels.values())


def _stacked(levels: list[Level], columns: Level) -> Level:
    """Each column's words, from the bottom up to the first empty cell."""
    return {j: " ".join([*takewhile(bool, (level[j] for level in levels[::-1]))][::-1]) for j in columns}


def _selected(
    levels: Mapping[TextRow, Level], columns: list[int], options: ReadOptions, source: str
) -> tuple[list[int], list[str]]:
    titles = {row.cell(0): level for row, level in levels.items()}
    for title, items in conditions(options.only).items():
        level = titles[_known(title, titles, "only", source)]
        known = dict.fromkeys(level.values())
        wanted = {_known(item, known, "only", source) for item in split_list(items, known)}
        columns = [j for j in columns if level[j] in wanted]
    groups = dict.fromkeys(level[j] for level in levels.values() for j in columns if level[j])
    wanted = {_known(item, groups, "value", source) for item in split_list(options.value, groups)}
    notes = []
    for level in levels.values():
        fields = dict.fromkeys(level[j] for j in columns)
        if not wanted and len(fields) < len(columns) and (price := next((p for p in _PRICES if p in fields), None)):
            wanted = {price}
            notes.append(
                f"The header has two levels. Read the field {price!r}; --value chooses among {listed(fields)}."
            )
    return [j for j in columns if not wanted or any(level[j] in wanted for level in levels.values())], notes


def _known(name: str, known: Mapping[str, object], option: str, source: str) -> str:
    if name not in known:
        choices = f" {suggest(name, filter(None, known))}" if any(known) and len(known) > 1 else ""
        raise InputError(
            f"{source}: the header has no '{name}' for --{option}, which is for long files and for headers of "
            f"several levels.{choices} To leave series out, pass --drop."
        )
    return name


def _distinguishing(levels: Mapping[TextRow, Level], columns: list[int]) -> list[TextRow]:
    """Few rows that tell the columns apart: the most varied first, and of two alike the shorter."""

    def variety(rows: list[TextRow]) -> int:
        return len({tuple(levels[row][j] for row in rows) for j in columns})

    chosen: list[TextRow] = []
    for row in sorted(levels, key=lambda row: (-variety([row]), len(row.text))):
        if not chosen or variety([*chosen, row]) > variety(chosen):
            chosen.append(row)
    return [row for row in levels if row in chosen]
