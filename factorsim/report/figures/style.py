"""The look that all figures share, their lettering, and their way to files."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import Locator, LogLocator, MaxNLocator
from matplotlib.transforms import Bbox

from factorsim.report.figures.fitting import LINE, NORMAL, line_count, wrapped
from factorsim.report.names import Phrase

V = TypeVar("V")

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLORS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
# Markers and dashes tell lines apart in greyscale.
MARKERS = "os^DvPX<>*ph+xd"
DASHES = ["-", (0, (5, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (3, 1, 1, 1, 1, 1))]
HATCHES = ["", "////", "....", "\\\\\\\\", "xxxx", "----", "||||", "oo"]
DPI = 150
TITLE = 9  # points
SCALE = 0.6  # inches, for a colour scale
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
    "font.size": NORMAL,
    "axes.titlesize": NORMAL,
    "axes.formatter.limits": (-4, 6),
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
        yield Picture(figsize=(width, height), dpi=DPI, layout="constrained")


def _saved(figure: Figure, form: str) -> bytes:
    buffer = io.BytesIO()
    with _styled():
        figure.savefig(buffer, format=form, dpi=DPI, metadata=UNDATED[form])
    return buffer.getvalue()


def png(figure: Figure) -> bytes:
    return _saved(figure, "png")


def entitle(figure: Figure, title: str, grow: bool = True) -> None:
    text = wrapped(title, figure.get_figwidth() - 0.2, TITLE)
    figure.suptitle(text, size=TITLE, gid="title")
    if grow:
        figure.set_figheight(figure.get_figheight() + 0.1 + LINE * line_count(text))


@contextmanager
def untitled(figure: Figure) -> Iterator[None]:
    """The figure as it goes above a caption."""
    titles = [text for text in figure.texts if text.get_gid() == "title"]
    for title in titles:
        title.set(visible=False, in_layout=False)
    try:
        yield
    finally:
        for title in titles:
            title.set(visible=True, in_layout=True)


def figure_files(figure: Figure, name: str, svg: bool = False) -> dict[str, bytes]:
    """NAME.png and NAME.pdf, and NAME.svg if asked. The PDF leaves its title to the caption."""
    files = {f"{name}.{form}": _saved(figure, form) for form in (["png", "svg"] if svg else ["png"])}
    if not figure.get_suptitle():
        figure.set_layout_engine("none")  # the layout is slow to find, and would be the same
    with untitled(figure):
        return files | {f"{name}.pdf": _saved(figure, "pdf")}


def line_style(i: int) -> dict[str, Any]:
    """The i-th line's colour, marker and dashes. No two of the first 120 have all three alike."""
    return {
        "color": COLORS[i % len(COLORS)],
        "marker": MARKERS[i % len(MARKERS)],
        "linestyle": DASHES[i % len(DASHES)],
        "markersize": 4,
        "markerfacecolor": "none",
        "markeredgewidth": 0.8,
        "linewidth": 1.1,
    }


def legend_below(figure: Figure, entries: Mapping[str, Any], grow: bool = True) -> None:
    """One legend for the figure, from labels to handles, in as many columns as fit. `grow` adds room for it."""
    width, height = figure.get_size_inches()
    columns = len(entries)
    while entries:
        legend = figure.legend(entries.values(), [""] * len(entries), loc="outside lower center", ncols=columns)
        for text, label in zip(legend.get_texts(), entries):
            text.set_text(wrapped(label, width - 0.7))  # given directly, a label that starts with _ can be left out
        wide, high = (pixels / figure.dpi for pixels in legend.get_window_extent().size)
        if wide <= width - 0.1 or columns == 1:
            figure.set_figheight(height + (high if grow else 0))
            return
        legend.remove()
        fewer = max(1, min(columns - 1, int(columns * width / wide) + 1))
        columns = math.ceil(len(entries) / math.ceil(len(entries) / fewer))  # rows of even length


def colour_scale(figure: Figure, axes: list[Axes], label: str, extend: str = "neither") -> None:
    """Under heat maps that share it. It takes SCALE inches."""
    box = Bbox.union([ax.bbox for ax in axes])
    width, height = box.width / figure.dpi, box.height / figure.dpi
    length = min(width, 2.6)
    bar: dict[str, Any] = {"shrink": length / width, "aspect": length / 0.09, "fraction": 0.15 / height}
    figure.colorbar(axes[0].images[0], ax=axes, location="bottom", label=label, extend=extend, pad=0.06 / height, **bar)


def in_blocks(items: Sequence[V], most: int) -> list[list[V]]:
    """As few as will do, of even length."""
    length = math.ceil(len(items) / math.ceil(len(items) / max(most, 1)))
    return [list(items[i : i + length]) for i in range(0, len(items), length)]


class _RoundLogs(Locator):
    """A few round numbers, whether the axis spans many powers of ten or a part of one."""

    def __call__(self) -> Any:
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        if high < 5 * low:
            return [tick for tick in MaxNLocator(4).tick_values(low, high) if tick > 0]
        subs = (1, 2, 5) if high < 50 * low else (1, 3) if high < 1000 * low else (1,)
        return LogLocator(subs=subs, numticks=7).tick_values(low, high)


def log_scale(axis: Any) -> None:
    """Logarithmic, with plain numbers: the default tick labels are mathematics, which is switched off."""
    getattr(axis.axes, f"set_{axis.axis_name}scale")("log")
    axis.set_major_locator(_RoundLogs())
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
