"""The look that all figures share, their lettering, and their way to files."""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import LogLocator

from factorsim.report.names import Phrase

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLORS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
# Markers and dashes tell lines apart in greyscale.
MARKERS = "os^DvPX<>*ph+xd"
DASHES = ["-", (0, (5, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (3, 1, 1, 1, 1, 1))]
HATCHES = ["", "////", "....", "\\\\\\\\", "xxxx", "----", "||||", "oo"]
DPI = 150
# Without dates or version stamps, the same figure is the same file.
UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
    "svg": {"Creator": None, "Date": None},
}
STYLE: dict[Any, Any] = {
    "text.usetex": False,
    "hatch.linewidth": 0.6,
    "axes.formatter.use_mathtext": False,
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "legend.columnspacing": 1.4,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "factorsim",
}


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return png(self)


@contextmanager
def _styled(math: bool = False) -> Iterator[None]:
    style: dict[Any, Any] = STYLE | {"text.parse_math": math}
    with matplotlib.rc_context(style), warnings.catch_warnings(action="ignore", category=UserWarning):
        yield


@contextmanager
def canvas(width: float, height: float, math: bool = False) -> Iterator[Figure]:
    """With `math`, text between dollar signs is mathematics, and labels must go through `Lettering`."""
    with _styled(math):
        yield Picture(figsize=(width, height), layout="constrained")


def _saved(figure: Figure, form: str) -> bytes:
    buffer = io.BytesIO()
    with _styled():
        figure.savefig(buffer, format=form, dpi=DPI, metadata=UNDATED[form])
    return buffer.getvalue()


def png(figure: Figure) -> bytes:
    return _saved(figure, "png")


def figure_files(figure: Figure, name: str, svg: bool = False) -> dict[str, bytes]:
    """NAME.png and NAME.pdf, and NAME.svg if asked."""
    files = {f"{name}.png": png(figure)}
    figure.set_layout_engine("none")  # every format gets the same layout, which is found once
    forms = ["pdf", "svg"] if svg else ["pdf"]
    return files | {f"{name}.{form}": _saved(figure, form) for form in forms}


def line_style(i: int) -> dict[str, Any]:
    """The i-th line's colour, marker and dashes. No two of the first 120 have all three alike."""
    return {
        "color": COLORS[i % len(COLORS)],
        "marker": MARKERS[i % len(MARKERS)],
        "linestyle": DASHES[i % len(DASHES)],
        "markersize": 4,
        "linewidth": 1.1,
    }


def legend_below(figure: Figure, entries: Mapping[str, Any], grow: bool = True) -> None:
    """One legend for the figure, from labels to handles, in as many columns as fit. `grow` adds room for it."""
    width, height = figure.get_size_inches()
    columns = len(entries)
    while entries:
        legend = figure.legend(entries.values(), [""] * len(entries), loc="outside lower center", ncols=columns)
        for text, label in zip(legend.get_texts(), entries):
            text.set_text(label)  # given directly, a label that starts with _ can be left out
        wide, high = (pixels / figure.dpi for pixels in legend.get_window_extent().size)
        if wide <= width - 0.1 or columns == 1:
            figure.set_size_inches(max(width, wide + 0.1), height + (high if grow else 0))
            return
        legend.remove()
        fewer = max(1, min(columns - 1, int(columns * width / wide) + 1))
        columns = math.ceil(len(entries) / math.ceil(len(entries) / fewer))  # rows of even length


def log_scale(axis: Any) -> None:
    """Logarithmic, with plain numbers: the default tick labels are mathematics, which is switched off."""
    getattr(axis.axes, f"set_{axis.axis_name}scale")("log")
    axis.set_major_locator(LogLocator(subs=(1, 3)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter("")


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
    """Turns labels into what matplotlib is given, and remembers what could not be set.

    Plain text stays as written, and a TeX form goes through matplotlib's own typesetting.
    """

    def __init__(self) -> None:
        self.untypeset: dict[str, None] = {}
        self.missing: list[str] = []
        self._font = get_font(findfont(FontProperties()))

    def __call__(self, label: str) -> str:
        parts = []
        for text, tex in Phrase(label).pieces:
            typeset = None if tex is None else _from_tex(tex)
            if typeset is None:
                if tex:
                    self.untypeset[tex] = None
                self.missing += [char for char in text if not self._font.get_char_index(ord(char))]
            parts.append(text.replace("$", r"\$") if typeset is None else typeset)
        return "".join(parts)

    def wrapped(self, label: str, inches: float) -> str:
        """In lines of about this width. Mathematics is kept whole, by hiding its spaces meanwhile."""
        text = _MATH.sub(lambda math: math[0].replace(" ", "\0"), self(label))
        markup = len(text) - len(re.sub(r"\\[A-Za-z]+(?=[A-Za-z])|[${}^_]", "", text)) if _MATH.search(text) else 0
        width = max(int(14 * inches), 10) + markup
        return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False).replace("\0", " ")
