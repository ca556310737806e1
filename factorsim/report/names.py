"""Axes and their values as a reader sees them."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from factorsim.config.display import Wording, as_text
from factorsim.report.glossary import uses
from factorsim.report.summary import Row
from factorsim.study.labels import as_label, values_by_axis
from factorsim.study.outline import Outline, all_labels
from factorsim.text import one_line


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


def _usual(outline: Outline, of_scores: bool) -> dict[str, Phrase]:
    """The glossary's names, for print only. A word stays if it has two meanings, or its name would be another's."""
    meanings: dict[str, set[str | None]] = {}
    for word, name in uses(outline, of_scores):
        meanings.setdefault(word, set()).add(name)
    labels = outline.config.labels
    named = {word: name for word, (name, *others) in meanings.items() if name and not others and word not in labels}
    own = (worded(labels.get(word, word), word).typeset(str) for word in meanings.keys() - named.keys())
    shown = Counter(map(_look, [*named.values(), *own]))
    return {word: Phrase(Piece(word, name)) for word, name in named.items() if shown[_look(name)] == 1}


def _look(tex: str) -> str:
    """What is left to tell two names apart, without their fonts and the lengths of their dashes."""
    return re.sub(r"-+|\N{EN DASH}", "-", re.sub(r"\\mathrm|[${} ]", "", tex))


def _numbers(values: set[float]) -> dict[float, Phrase]:
    """One axis's numbers without the noise of arithmetic. In print, endless ones have the digits that part them."""
    largest, straddles = max(map(abs, values)), min(values) < 0 < max(values)
    clean = {one: 0 if straddles and abs(one) < 1e-14 * largest else float(f"{one:.12g}") for one in values}
    alike = Counter(clean.values())
    digits = next(k for k in range(3, 18) if len({f"{one:.{k}g}" for one in values}) == len(values) or k == 17)
    phrases = {}
    for one, short in clean.items():
        if isinstance(one, int) or (alike[short] > 1 and float(f"{one:.12g}") != one):
            phrases[one] = Phrase(str(one))
        elif float(f"{short:.8g}") == short:
            phrases[one] = Phrase(str(as_label(short)))
        else:
            phrases[one] = Phrase(Piece(str(one), re.sub("^-", "$-$", f"{one:.{digits}g}")))
    return phrases


class Names:
    """Applies a config's `labels` over the glossary, and marks the estimators that use the truth."""

    def __init__(self, outline: Outline, of_scores: bool = False) -> None:
        self._names = _usual(outline, of_scores) | {
            word: worded(one, word) for word, one in outline.config.labels.items()
        }
        numbers: dict[str, set[float]] = {}
        for labels in all_labels(outline.cells, outline.estimators, outline.metrics):
            for axis, value in labels.items():
                if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
                    numbers.setdefault(axis, set()).add(value)
        self._part_twins(outline)
        self._numbers = {axis: _numbers(values) for axis, values in numbers.items()}
        self.infeasible = {estimator.label for estimator in outline.estimators if estimator.infeasible}
        # With r: truth throughout, the mark would tell nothing apart.
        if all(estimator.infeasible for estimator in outline.estimators) and len(self.infeasible) > 1:
            self.infeasible = set()

    def _part_twins(self, outline: Outline) -> None:
        """Labels may give two values of an axis one TeX form. In print, each then has its own text after it."""
        labelled = all_labels(outline.cells, outline.estimators, outline.metrics)
        labelled += [{"estimator": one.label} for one in outline.estimators]
        labelled += [{"metric": one.label} for one in outline.metrics]
        for values in values_by_axis(labelled).values():
            shown = {value: self.axis(value) for value in values}
            twins = Counter(name.typeset(str) for name in shown.values())
            for value, name in shown.items():
                if twins[name.typeset(str)] > 1 and name.typeset(str) != name:
                    self._names[value] = Phrase(Piece("", f"{name.typeset(str)}, "), str(name))

    def axis(self, axis: str) -> Phrase:
        return self._names.get(axis, Phrase(axis))

    def _written(self, axis: str, value: object) -> Phrase:
        return (
            self._numbers.get(axis, {}).get(value, Phrase(str(value)))
            if isinstance(value, float)
            else Phrase(str(value))
        )

    def value(self, axis: str, value: object) -> Phrase:
        written = self._written(axis, value)
        name = self._names.get(str(value), self._names.get(written, written))
        unmarked = axis == "estimator" and value in self.infeasible and "infeasible" not in name
        return Phrase(name, " (infeasible)") if unmarked else name

    def heading(self, axis: str, value: object) -> Phrase:
        """A value that must stand without its axis."""
        return (
            self.value(axis, value)
            if isinstance(value, str)
            else Phrase(self.axis(axis), " = ", self._written(axis, value))
        )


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
