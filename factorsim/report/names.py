"""Axes and their values as a reader sees them."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from factorsim.config.display import Tex, Wording, as_text
from factorsim.report.summary import Row
from factorsim.study.outline import Outline
from factorsim.text import one_line

USUAL: dict[str, Wording] = {"r_hat": Tex(tex=r"$\hat r$")}


class Piece(NamedTuple):
    text: str
    tex: str | None = None


class Phrase(str):
    """Plain text to whoever treats it as a string. Some of its pieces also have a TeX form."""

    pieces: tuple[Piece, ...]

    def __new__(cls, *parts: str | Piece) -> "Phrase":
        pieces = [piece for part in parts for piece in _pieces(part)]
        phrase = super().__new__(cls, "".join(piece.text for piece in pieces))
        phrase.pieces = tuple(pieces)
        return phrase

    def typeset(self, escape: Callable[[str], str]) -> str:
        return "".join(escape(text) if tex is None else tex for text, tex in self.pieces)


Heading = tuple[str, ...]


def _pieces(part: str | Piece) -> tuple[Piece, ...]:
    if isinstance(part, Phrase):
        return part.pieces
    text, tex = part if isinstance(part, Piece) else (part, None)
    return (Piece(one_line(text), tex),)


def worded(wording: Wording, otherwise: str | None = None) -> Phrase:
    return Phrase(Piece(as_text(wording, otherwise), None if isinstance(wording, str) else wording.tex))


def joined(parts: Iterable[str], separator: str = ", ") -> Phrase:
    """The parts that are not empty."""
    separated = [each for part in parts if part for each in (separator, part)]
    return Phrase(*separated[1:])


class Names:
    """Applies a config's `labels`, and marks the estimators that use the truth."""

    def __init__(self, outline: Outline) -> None:
        self._labels = USUAL | outline.config.labels
        self.infeasible = {estimator.label for estimator in outline.estimators if estimator.infeasible}
        # With r: truth throughout, the mark would tell nothing apart.
        if all(estimator.infeasible for estimator in outline.estimators) and len(self.infeasible) > 1:
            self.infeasible = set()

    def axis(self, axis: str) -> Phrase:
        return worded(self._labels.get(axis, axis), axis)

    def value(self, axis: str, value: object) -> Phrase:
        name = self.axis(str(value))
        unmarked = axis == "estimator" and value in self.infeasible and "infeasible" not in name
        return Phrase(name, " (infeasible)") if unmarked else name

    def heading(self, axis: str, value: object) -> Phrase:
        """A value that must stand without its axis."""
        return self.value(axis, value) if isinstance(value, str) else Phrase(self.axis(axis), " = ", str(value))


def in_order(keys: Iterable[Heading]) -> list[Heading]:
    """Distinct keys, grouped level by level in order of first appearance."""
    distinct = list(dict.fromkeys(keys))
    rank: dict[Heading, int] = {}
    for key in distinct:
        for length in range(len(key)):
            rank.setdefault(key[: length + 1], len(rank))
    return sorted(distinct, key=lambda key: [rank[key[: length + 1]] for length in range(len(key))])


def varying(rows: Sequence[Row], axes: Iterable[str]) -> list[str]:
    return [axis for axis in axes if len({row.labels.get(axis, "") for row in rows}) > 1]
