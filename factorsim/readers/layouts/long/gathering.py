"""Reading a long file's rows into compact columns, a batch at a time."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import numpy as np
import pandas as pd

from factorsim.readers.layouts.long.body import Body, has_no_digits
from factorsim.readers.layouts.long.columns import Column
from factorsim.readers.layouts.rows import is_word
from factorsim.readers.sheet import SEPARATOR, Record, TextRow

_CELLS_AT_ONCE = 100_000
_LONGEST_FOOTER = 100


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
