"""Counts and lists as they appear in notes and messages."""

from collections.abc import Iterable
from shlex import quote


def counted(number: int, noun: str) -> str:
    """'1 period', '2 periods', '2 series'."""
    return f"{number:,} {noun}{'' if number == 1 or noun.endswith('s') else 's'}"


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    texts = [printable(str(item)) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def printable(text: str) -> str:
    """A file's text with its control characters spelt out, so that a terminal shows them rather than obeys them."""
    return text if text.isprintable() else repr(text)[1:-1]


def quoted(cell: str) -> str:
    """A cell's text, cut to a length that a message can carry."""
    return repr(cell if len(cell) <= 60 else cell[:57] + "...")


def flag(name: str, *values: str) -> str:
    """An option as it would be typed, so that advice can be pasted."""
    value = ",".join(values)
    return f"--{name}{'=' if value.startswith('-') else ' '}{quote(value) if value.isprintable() else repr(value)}"
