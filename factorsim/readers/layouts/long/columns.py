"""A long file's rows, found below its header and read into compact columns, a batch at a time."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
import pandas as pd

from factorsim.readers.layouts.rows import is_word
from factorsim.readers.numbers import any_number, is_number
from factorsim.readers.sheet import SEPARATOR, Record, Sheet, TextRow

_SEARCHED = 40
_CELLS_AT_ONCE = 100_000
_LONGEST_FOOTER = 100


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
    """Of the first rows that are about as full as any, the header is that of words with the most distinct cells."""
    top = sheet.rows[:_SEARCHED]
    filled = [sum(map(bool, row.cells)) for row in top]
    if max(filled, default=0) < 3:
        return None
    full = [i for i, count in enumerate(filled) if count >= max(2, 0.6 * max(filled))]
    words = [i for i in full[:3] if stated != "no" and all(map(is_word, top[i].filled))]
    if not words:
        start = next(i for i, count in enumerate(filled) if count >= 3)
        return Body(sheet, [f"column {j + 1}" for j in range(top[start].width)], None, start)
    at = max(words, key=lambda i: len(set(top[i].cells) - {""}))
    start = next((i for i in range(at + 1, len(top)) if not all(map(has_no_digits, top[i].cells))), at + 1)
    below = sheet.rows[start : start + 200]
    names = top[at].cells[: max([top[at].extent, *(row.extent for row in below)])]
    if below and below[0].extent == below[0].width == top[at].width + 1:
        names = ["", *names]  # R's write.table does not name its column of row names
    return Body(sheet, [name or f"column {j + 1}" for j, name in enumerate(names)], top[at], start)


def has_no_digits(cell: str) -> bool:
    return not any(map(str.isdigit, cell))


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


class Gatherer:
    """What does not fit is set aside rather than refused, since the sheet may yet turn out not to be long."""

    def __init__(self, body: Body) -> None:
        self.body = body
        self.skipped: list[TextRow] = body.sheet.rows[: body.start]
        self.misfit: TextRow | None = None

    def gather(
        self, coded: Sequence[int], whole: bool, each: Callable[[list[int], list[str]], None] | None = None
    ) -> tuple[np.ndarray, dict[int, Column]]:
        """The rows' lines and the `coded` columns, of the `whole` file or its head. `each` sees every batch."""
        width, none = len(self.body.names), np.empty(0, np.int32)
        lines, codes = [none], {j: [none] for j in coded}
        known: dict[int, dict[str, int]] = {j: {} for j in coded}
        for numbers, cells in self._batches(whole):
            lines.append(np.array(numbers, np.int32))
            for j, seen in known.items():
                local, texts = pd.factorize(np.array(cells[j::width], object))
                codes[j].append(np.array([seen.setdefault(text.strip(), len(seen)) for text in texts], np.int32)[local])
            if each:
                each(numbers, cells)
        columns = {j: Column(self.body.names[j], np.concatenate(codes.pop(j)), [*known[j]]) for j in coded}
        return np.concatenate(lines), columns

    def _batches(self, whole: bool) -> Iterator[tuple[list[int], list[str]]]:
        """Lines, and their cells in one flat list. A list for each row would keep the garbage collector busy."""
        width, header = len(self.body.names), self.body.header
        again = header.text.split(SEPARATOR) if header else None  # as in files that were strung together
        lines: list[int] = []
        flat: list[str] = []
        for line, cells in self._above_footer(whole):
            if cells == again:
                self.skipped = [*self.skipped[:99], _row((line, cells))]
            elif len(cells) == width or (len(cells) > width and not "".join(cells[width:]).strip()):
                lines.append(line)
                flat += cells[:width]
                if len(flat) >= _CELLS_AT_ONCE:
                    yield lines, flat
                    lines, flat = [], []
            else:
                self.misfit = self.misfit or _row((line, cells))
        if lines:
            yield lines, flat

    def _above_footer(self, whole: bool) -> Iterator[Record]:
        body = self.body
        head = ((row.line, row.text.split(SEPARATOR)) for row in body.rows)
        held: deque[Record] = deque()
        for record in chain(head, (whole and body.sheet.rest) or ()):
            if "".join(record[1]).strip():
                held.append(record)
                if len(held) > _LONGEST_FOOTER:
                    yield held.popleft()
        footer = []
        while held and _is_footnote(_row(held[-1]), len(body.names)):
            footer.append(_row(held.pop()))
        yield from held
        self.skipped = self.skipped + footer[::-1]


def _row(record: Record) -> TextRow:
    return TextRow(record[0], SEPARATOR.join(record[1]))


def _is_footnote(row: TextRow, width: int) -> bool:
    first, *rest = row.filled
    wordy = all(map(has_no_digits, row.filled))
    short = is_word(first) and (not rest or (row.width < width and " " in first))
    return wordy or short or first.lower().rstrip(":") in ("total", "grand total", "source", "note", "notes")
