"""Numbers as people and their spreadsheets write them."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice
from math import isnan, nan

from factorsim.errors import InputError

_WORDS = ["NA", "N/A", "N.A.", "#N/A", "#NA", "#N/A N/A", "#NV", "<NA>", "NaN", "NaT", "NULL", "None", "ND"]
MISSING = frozenset(
    ["", ".", "..", "...", "-", "--", ":", "\N{EN DASH}", "\N{EM DASH}", "missing"]
    + [spelling for word in _WORDS for spelling in (word, word.lower(), word.upper())]
)

_THOUSANDS = " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
_UNSIGNED = {
    mark: re.compile(
        rf"(?:(?:[1-9]\d{{0,2}}(?:[{other}{_THOUSANDS}]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?|(?i:inf|infinity)"
    )
    for mark, other in (".,", ",.")
}
_TO_PLAIN = {mark: str.maketrans(mark, ".", other + _THOUSANDS) for mark, other in (".,", ",.")}
_ORNAMENTS = str.maketrans("\N{MINUS SIGN}\N{FULLWIDTH HYPHEN-MINUS}\N{FULLWIDTH FULL STOP}", "--.", "$€£¥")
# Eurostat's letters, and the marks of provisional, revised and estimated values. 'bn' and 'bp' are units.
_FLAG = re.compile(
    r"(?<=[\d:])(?: {1,3}(?!bn|bp|pp|pc)(?:[bcdefnprsuz]{1,3}|[EPR])|(?<=:) [m@]C?"
    r"| ?(?:\([a-zA-Z]{1,2}\)|\[[a-z]\]|\*{1,3})|[pr])$"
)
_VOTES = 1000


def number(cell: str, decimal: str) -> float | None:
    """The value of a cell such as -1.5, 1 234,5, (2.5), $3 or 4%; NaN if missing; None if it is text."""
    text = cell.translate(_ORNAMENTS).strip()
    if text in MISSING:
        return nan
    scale = 1
    if text.startswith("(") and text.endswith(")"):
        text, scale = text[1:-1], -1
    elif text.startswith(("-", "+")):
        text, scale = text[1:], -1 if text[0] == "-" else 1
    elif text.endswith("-"):
        text, scale = text[:-1], -1
    if text.endswith("%"):
        text, scale = text[:-1].rstrip(), 100 * scale
    return float(text.translate(_TO_PLAIN[decimal])) / scale if _UNSIGNED[decimal].fullmatch(text) else None


def any_number(cell: str) -> float | None:
    """The value of a cell under whichever decimal mark fits, for use before the mark is known."""
    cell = unflagged(cell)
    value = number(cell, ".")
    return number(cell, ",") if value is None else value


def unflagged(cell: str) -> str:
    return _FLAG.sub("", cell)


def is_number(cell: str) -> bool:
    value = any_number(cell)
    return value is not None and not isnan(value)


def decimal_mark(cells: Iterable[str], source: str) -> str:
    """The mark favoured by the cells that can be read in one way only."""
    doubtful: list[str] = []

    def vote(cell: str) -> str | None:
        marks = [mark for mark in ".," if number(unflagged(cell), mark) is not None]
        if len(marks) == 2 and "," in cell and not doubtful:
            doubtful.append(cell)
        return marks[0] if len(marks) == 1 else None

    votes = Counter(islice(filter(None, (vote(c) for c in cells if "," in c or "." in c)), _VOTES))
    if doubtful and not votes:
        raise InputError(
            f"{source}: the comma in '{doubtful[0]}' may mark decimals or thousands, and no other number "
            "settles it. Pass --decimal , or --decimal . to say which is the decimal mark."
        )
    return "," if votes[","] > votes["."] else "."
