"""Making a figure's text fit its place: by wrapping, turning and thinning it, and never by shrinking it."""

import math
import re
from functools import cache
from itertools import pairwise
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.cbook import is_math_text
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FixedLocator

PAGE = 6.5  # the width of a page's text; all lengths are in inches
SMALL, NORMAL = 7, 8  # points
LINE = 0.14  # the height of a line of text
_UNBROKEN = r"\\\$|\$(?:\\.|[^$\\])*\$|\S"  # a character, or a whole formula


@cache
def _inches(line: str, size: float, bold: bool, math: bool) -> float:
    font = FontProperties(size=size, weight="bold" if bold else "normal")
    width, _, _ = text_to_path.get_text_width_height_descent(line, font, math and is_math_text(line))
    return 1.05 * width / 72  # letters on a grid of pixels can be a little wider


def inches(text: str, size: float = NORMAL, bold: bool = False) -> float:
    return max(_inches(line, size, bold, matplotlib.rcParams["text.parse_math"]) for line in text.split("\n"))


def line_count(text: str) -> int:
    return text.count("\n") + 1


def wrapped(text: str, width: float, size: float = NORMAL, bold: bool = False) -> str:
    """Lines break between words, after a comma if all parts then fit, and inside a word only if it is too long."""
    if inches(text, size, bold) <= width:
        return text
    words = re.findall(f"(?:{_UNBROKEN})+", text)
    clauses = "".join(word + ("\n" if word.endswith(",") else " ") for word in words).strip()
    lines: list[str] = []
    for word in clauses.split("\n") if inches(clauses, size, bold) <= width else words:
        pieces = [word] if inches(word, size, bold) <= width else re.findall(_UNBROKEN, word)
        for i, piece in enumerate(pieces):
            longer = f"{lines[-1]}{'' if i else ' '}{piece}" if lines else ""
            if longer and inches(longer, size, bold) <= width:
                lines[-1] = longer
            else:
                lines.append(piece)
    return "\n".join(lines)


def _wrap(text: Text, width: float) -> float:
    """Returns the height that this adds."""
    before = text.get_text()
    text.set_text(wrapped(before, width, float(text.get_fontsize()), text.get_fontweight() == "bold"))
    return LINE * (line_count(text.get_text()) - line_count(before))


def _ticks(axis: Any) -> dict[float, Text]:
    """The labels that are drawn, by their place."""
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    labelled = zip(axis.get_majorticklocs(), axis.get_majorticklabels())
    return {at: label for at, label in labelled if label.get_text() and low - slack <= at <= high + slack}


def _crowded(axis: Any, labels: list[Text]) -> bool:
    gap = 0.02 * axis.axes.figure.dpi if axis.axis_name == "x" and labels and not labels[0].get_rotation() else 0
    return any(one.overlaps(other) for one, other in pairwise(text.get_window_extent().padded(gap) for text in labels))


def _turn(ax: Axes, labels: list[Text]) -> float:
    """Returns the height that this adds."""
    if not labels or labels[0].get_rotation():
        return 0
    ax.tick_params(axis="x", labelrotation=90)
    return max(inches(label.get_text()) for label in labels) - LINE


def _untangle(axis: Any) -> float:
    """Named places along the bottom are turned upright. If labels still touch, only every k-th stays."""
    ticks, added = _ticks(axis), 0.0
    labels, named = list(ticks.values()), isinstance(axis.get_major_locator(), FixedLocator)
    if named and axis.axis_name == "x" and _crowded(axis, labels):
        added = _turn(axis.axes, labels)
    step = next(step for step in range(1, len(labels) + 2) if not _crowded(axis, labels[::step]))
    if step > 1:
        axis.set_ticks(list(ticks)[::step], [label.get_text() for label in labels[::step]] if named else None)
    return added


def fit(figure: Figure, rows: int, grow: bool = True) -> None:
    """Fit the text of `rows` rows of facets. With `grow`, the figure gains the height that this takes from them."""
    layout = figure.get_layout_engine()
    assert layout is not None

    def make_room(added: list[float]) -> None:
        if grow:
            figure.set_figheight(figure.get_figheight() + rows * max(added, default=0))

    def side(ax: Axes, which: int) -> float:
        return ax.bbox.size[which] / figure.dpi

    # Labels that are far too long would leave the first layout no room for the facets.
    along = {
        ax: list(_ticks(ax.xaxis).values()) for ax in figure.axes if isinstance(ax.xaxis.major.locator, FixedLocator)
    }
    needed = {ax: math.fsum(inches(label.get_text()) for label in labels) for ax, labels in along.items()}
    make_room([_turn(ax, labels) for ax, labels in along.items() if needed[ax] > 1.3 * side(ax, 0)])
    layout.execute(figure)
    if sum(_wrap(ax.yaxis.label, side(ax, 1) + 0.25) for ax in figure.axes):
        layout.execute(figure)
    added = []
    for ax in figure.axes:
        _untangle(ax.yaxis)
        width = side(ax, 0) + 0.05
        added.append(_untangle(ax.xaxis) + _wrap(ax.title, width) + _wrap(ax.xaxis.label, width))
    make_room(added)
