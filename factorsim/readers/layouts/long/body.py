"""Where a long file's header and rows are. A row has too few numbers to be found as in a wide table."""

from dataclasses import dataclass

from factorsim.readers.layouts.rows import is_word
from factorsim.readers.sheet import Sheet, TextRow

_SEARCHED = 40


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
