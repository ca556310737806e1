"""The nested-loop plot: every cell of a factorial grid along one axis, over steps that say which cell is which."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from factorsim.report.facets import level
from factorsim.report.names import Phrase, joined
from factorsim.report.plots import Plot
from factorsim.report.summary import Row

MOST_MARKERS = 48  # on one line


def loop_share(loops: int) -> float:
    """How much of a facet's height the steps take."""
    return 0.11 * loops / (0.75 + 0.11 * loops)


def _ranks(plot: Plot, row: Row, levels: list[list[tuple[object, ...]]]) -> tuple[int, ...]:
    """The row's step in each loop; -1 where its cell lacks that axis."""
    found = (level(row, axes) for axes in plot.parts.loops)
    return tuple(known.index(one) if one in known else -1 for one, known in zip(found, levels))


def _title(plot: Plot, axes: list[str], levels: list[tuple[object, ...]]) -> Phrase:
    """As in 'T: 50, 100' or '(n, T): (50, 50), (100, 200)'."""

    def grouped(parts: list[Phrase]) -> Phrase:
        return Phrase("(", joined(parts), ")") if len(parts) > 1 else parts[0]

    names = plot.parts.names
    values = [grouped([names.value(axis, value) for axis, value in zip(axes, one)]) for one in levels]
    shown = values if len(values) <= 8 else [*values[:3], "…", values[-1]]
    return Phrase(grouped([names.axis(axis) for axis in axes]), ": ", joined(shown))


def _make_room(ax: Axes, share: float) -> None:
    """Extend the vertical axis downwards, with its ticks and spine kept to the data."""
    low, high = ax.get_ylim()
    ax.set_yticks([tick for tick in ax.get_yticks() if low <= tick <= high])
    ax.set_yticks([], minor=True)
    ax.spines["left"].set_bounds(low, high)
    scale = ax.yaxis.get_transform()
    bottom, top = scale.transform(np.array([low, high]))
    ax.set_ylim(scale.inverted().transform(np.array([bottom - (top - bottom) * share / (1 - share)]))[0], high)


def nested(plot: Plot, ax: Axes, rows: list[Row]) -> None:
    loops = plot.parts.loops
    levels = [plot.parts.levels(axes) for axes in loops]
    cells = {ranks: i for i, ranks in enumerate(sorted({_ranks(plot, row, levels) for row in plot.parts.rows}))}
    # Each step is a cell wide, with its marker in the middle.
    x = (np.arange(len(cells))[:, None] + [0, 0.5, 1]).ravel()
    every = -(-len(cells) // MOST_MARKERS)
    for i, (key, style, members) in enumerate(plot.coloured(rows)):
        y = np.full(len(cells), np.nan)
        y[[cells[_ranks(plot, row, levels)] for row in members]] = [row.value.value for row in members]
        (plot.legend[key],) = ax.plot(x, y.repeat(3), markevery=(1 + 3 * (i % every), 3 * every), **style)
    ax.set(xlim=(0, len(cells)), xticks=[])
    ax.spines["bottom"].set_visible(False)
    _make_room(ax, share := loop_share(len(loops)))
    for depth, (axes, known) in enumerate(zip(loops, levels)):
        height, floor = share / len(loops), share * (1 - (depth + 1) / len(loops))
        rises = np.array([ranks[depth] if ranks[depth] >= 0 else np.nan for ranks in cells]) / max(len(known) - 1, 1)
        below: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "clip_on": False}
        ax.plot(x, (floor + 0.38 * height * rises).repeat(3), color="0.35", linewidth=0.8, **below)
        title = plot.letter(_title(plot, axes, known))
        ax.text(0.005 * len(cells), floor + 0.45 * height, title, fontsize=8, va="bottom", in_layout=False, **below)
