"""Warnings about text that will not look in print as its writer expects."""

import logging
import re
from collections.abc import Iterable

from factorsim.report.layout import Layout
from factorsim.report.names import Phrase
from factorsim.report.tex import unsettable

_LIKE_TEX = re.compile(r"\$[^$]*[\\_^][^$]*\$|\$[A-Za-z]\$")


def warn(problem: str) -> None:
    logging.getLogger("factorsim").warning("warning: %s", Phrase(problem))


def named(chars: Iterable[str]) -> str:
    return ", ".join(f"'{char}' (U+{ord(char[0]):04X})" for char in list(dict.fromkeys(chars))[:8])


def proofread(layout: Layout, notes: list[str], study: str) -> None:
    headings = (label for heading in (*layout.rows, *layout.columns) for label in heading)
    phrases = [layout.title, *layout.row_axes, *headings, *layout.notes, layout.spec.cell or ""]
    own = dict.fromkeys(piece for phrase in phrases for piece in Phrase(phrase).pieces)
    for text in (text for text, tex in own if tex is None and _LIKE_TEX.search(text)):
        fix = f"For mathematics write {{tex: '{text}'}}, under `labels` or as the table's `caption`."
        warn(f"{study}: '{text}' is set as text. {fix}")
    texts = [*(text for text, tex in own if tex is None), *map(Phrase, notes)]
    if missing := [char for text in texts for char in unsettable(text)]:
        fix = "Give a TeX form, as in {tex: '...'}, or other letters."
        warn(f"{study}: pdflatex cannot set {named(missing)}, so table.tex has the code points. {fix}")
