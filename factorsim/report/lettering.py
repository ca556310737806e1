"""Labels in figures. Plain text stays as written, and a TeX form goes through matplotlib's own typesetting."""

import re
import textwrap
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.mathtext import MathTextParser

from factorsim.report.names import Phrase

_MATH = re.compile(r"((?<!\\)\$.*?(?<!\\)\$)")
_OUTSIDE_MATH = {"---": "—", "--": "\N{EN DASH}", "~": " ", "\\ ": " ", "\\,": " "} | {f"\\{c}": c for c in "%&#_"}


@cache
def _from_tex(tex: str) -> str | None:
    """None if it takes LaTeX itself: matplotlib knows the usual mathematics, and no commands outside it."""
    parts = _MATH.split(re.sub(r"\\[()]", "$", tex))
    for i in range(0, len(parts), 2):
        for source, glyph in _OUTSIDE_MATH.items():
            parts[i] = parts[i].replace(source, glyph)
        if re.search(r"\\(?!\$)|[{}]", parts[i]):
            return None
    try:
        MathTextParser("path").parse("".join(parts))
    except ValueError:
        return None
    return "".join(parts)


class Lettering:
    """Turns labels into what matplotlib is given, and remembers what could not be set."""

    def __init__(self) -> None:
        self.untypeset: dict[str, None] = {}
        self.missing: list[str] = []
        self._font = get_font(findfont(FontProperties()))

    def __call__(self, label: str) -> str:
        parts = []
        for text, tex in Phrase(label).pieces:
            typeset = None if tex is None else _from_tex(tex)
            if typeset is None:
                self.untypeset |= {tex: None} if tex else {}
                self.missing += [char for char in text if not self._font.get_char_index(ord(char))]
            parts.append(text.replace("$", r"\$") if typeset is None else typeset)
        return "".join(parts)

    def wrapped(self, label: str, inches: float) -> str:
        """In lines of about this width. Mathematics is kept whole, by hiding its spaces meanwhile."""
        text = _MATH.sub(lambda math: math[0].replace(" ", "\0"), self(label))
        markup = len(text) - len(re.sub(r"\\[A-Za-z]+(?=[A-Za-z])|[${}^_]", "", text)) if _MATH.search(text) else 0
        width = max(int(14 * inches), 10) + markup
        return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False).replace("\0", " ")
