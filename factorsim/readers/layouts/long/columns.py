"""A long file's rows as compact columns, gathered a batch at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice

import numpy as np
import pandas as pd

from factorsim.readers.layouts.rows import is_word
from factorsim.readers.numbers import any_number, is_number
from factorsim.readers.sheet import SEPARATOR, Record, Sheet, TextRow

_CELLS_AT_ONCE = 100_000
_LONGEST_FOOTER = 100
_SEARCHED = 40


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


@dataclass(frozen=True)
class Body:
    """A sheet below its header. `names` are made up if it has none."""

    sheet: Sheet
    names: list[str]
    header: TextRow | None
    start: int

    @property
    def rows(self) -> list[TextRow]:
        return self.sheet.rows[self.start :]


def find_body(sheet: Sheet, stated: str) -> Body | None:
    """The header is the first row of words that is about as full as the rows below it."""
    top = sheet.rows[:_SEARCHED]
    filled = [sum(map(bool, row.cells)) for row in top]
    if max(filled, default=0) < 3:
        return None
    full = [i for i, count in enumerate(filled) if count >= max(2, 0.6 * max(filled))]
    words = [i for i in full[:3] if not any(is_number(cell) for cell in top[i].cells) and is_word(top[i].filled[-1])]
    words = [i for i in words if all(is_word(cell) for cell in top[i].filled)] if stated != "no" else []
    if not words:
        start = next(i for i, count in enumerate(filled) if count >= 3)
        return Body(sheet, [f"column {j + 1}" for j in range(top[start].width)], None, start)
    at = max(words, key=lambda i: len(set(top[i].cells) - {""}))
    start = next((i for i in range(at + 1, len(top)) if not all(map(_is_wordy, top[i].cells))), at + 1)
    below = sheet.rows[start : start + 200]
    names = top[at].cells[: max([top[at].extent, *(row.extent for row in below)])]
    if below and all(row.extent == row.width == top[at].width + 1 for row in below[:1]):
        names = ["", *names]  # R's write.table does not name its column of row names
    return Body(sheet, [name or f"column {j + 1}" for j, name in enumerate(names)], top[at], start)


def _is_wordy(cell: str) -> bool:
    return not any(map(str.isdigit, cell))


class Gatherer:
    """Reads a body's rows. What does not fit is set aside, since the sheet may yet turn out not to be long."""

    def __init__(self, body: Body) -> None:
        self.body = body
        self.skipped: list[TextRow] = body.sheet.rows[: body.start]
        self.misfit: TextRow | None = None

    def gather(
        self, coded: Sequence[int], whole: bool, each: Callable[[np.ndarray, list[tuple[str, ...]]], None] | None = None
    ) -> tuple[np.ndarray, dict[int, Column]]:
        """The rows' lines and the `coded` columns, of the `whole` file or its head. `each` sees every batch."""
        lines: list[np.ndarray] = [np.empty(0, np.int32)]
        known: dict[int, dict[str, int]] = {j: {} for j in coded}
        codes: dict[int, list[np.ndarray]] = {j: [*lines] for j in coded}
        for batch in self._batches(whole):
            numbers, records = zip(*batch)
            cells = [*zip(*records)]
            lines.append(np.array(numbers, np.int32))
            for j, seen in known.items():
                local, texts = pd.factorize(np.array(cells[j], object))
                codes[j].append(np.array([seen.setdefault(text.strip(), len(seen)) for text in texts], np.int32)[local])
            if each:
                each(lines[-1], cells)
        columns = {j: Column(self.body.names[j], np.concatenate(codes.pop(j)), [*known[j]]) for j in coded}
        return np.concatenate(lines), columns

    def _batches(self, whole: bool) -> Iterator[list[Record]]:
        body = self.body
        head = ((row.line, row.text.split(SEPARATOR)) for row in body.rows)
        records: Iterator[Record] = chain(head, body.sheet.rest or ()) if whole else head
        size = _LONGEST_FOOTER + _CELLS_AT_ONCE // len(body.names)
        held: list[Record] = []
        while batch := [*islice(records, size)]:
            held += [record for record in batch if "".join(record[1]).strip()]
            if ready := self._fitting(held[:-_LONGEST_FOOTER]):
                yield ready
            held = held[-_LONGEST_FOOTER:]
        footer: list[TextRow] = []
        while held and _is_footnote(row := _row(held[-1]), len(body.names)):
            footer.insert(0, row)
            held.pop()
        if ready := self._fitting(held):
            yield ready
        self.skipped = self.skipped + footer

    def _fitting(self, batch: list[Record]) -> list[Record]:
        width, header = len(self.body.names), self.body.header
        again = header.text.split(SEPARATOR) if header else None  # as in files that were strung together
        kept = []
        for record in batch:
            cells = record[1]
            if cells == again:
                self.skipped = [*self.skipped[:99], _row(record)]
            elif len(cells) == width or (len(cells) > width and not "".join(cells[width:]).strip()):
                kept.append(record)
            else:
                self.misfit = self.misfit or _row(record)
        return kept


def _row(record: Record) -> TextRow:
    return TextRow(record[0], SEPARATOR.join(record[1]))


def _is_footnote(row: TextRow, width: int) -> bool:
    first, *rest = row.filled
    wordy = all(map(_is_wordy, row.filled))
    short = is_word(first) and (not rest or (row.width < width and " " in first))
    return wordy or short or first.lower().rstrip(":") in ("total", "grand total", "source", "note", "notes")
