"""Which axes of a study go where in a figure, and one facet as lines, boxes, a histogram, a heat map or loops."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from factorsim.arrays import Floats
from factorsim.config.display import FigureSpec
from factorsim.report.figures.fitting import SMALL, inches, wrapped
from factorsim.report.figures.style import DASHES, HATCHES, Lettering, line_style
from factorsim.report.names import Heading, Names, Phrase, in_order, joined, varying
from factorsim.report.summary import Row, Summary
from factorsim.report.tables.layout import decimals, fixed
from factorsim.study.labels import selects
from factorsim.study.outline import Outline

MOST_MARKERS = 16  # on one line
MOST_STEP_MARKERS = 48  # on one line of a nested-loop plot
MOST_TICKS = 30  # more numbers than this are labelled only here and there
MOST_CELLS = 600  # of a heat map that shows its values
LONGEST_TICK = 1.8  # inches

Level = tuple[object, ...]


@dataclass(frozen=True)
class Arrangement:
    """The rows that a figure shows, and the axes in each role. Axes that move together share a role."""

    names: Names
    rows: list[Row]
    x: list[str]
    y: list[str]
    loops: list[list[str]]
    color: list[str]
    down: list[str]
    across: list[str]

    def split(self, rows: list[Row], axes: list[str]) -> dict[Heading, list[Row]]:
        groups: dict[Heading, list[Row]] = {}
        for row in rows:
            heading = tuple(self.names.heading(axis, row.labels.get(axis, "")) for axis in axes)
            groups.setdefault(heading, []).append(row)
        return {heading: groups[heading] for heading in in_order(groups)}

    def levels(self, axes: list[str]) -> list[Level]:
        """The values that these axes take together, in the rows that have the first."""
        return list(dict.fromkeys(level(row, axes) for row in self.rows if axes[0] in row.labels))


def level(row: Row, axes: list[str]) -> Level:
    return tuple(row.labels.get(axis, "") for axis in axes)


def _follows(rows: list[Row], axis: str, others: list[str]) -> bool:
    """Do the other axes determine this one?"""
    return len({level(row, [*others, axis]) for row in rows}) == len({level(row, others) for row in rows})


def arrange(spec: FigureSpec, summary: Summary, outline: Outline) -> Arrangement:
    """An axis that the config leaves out joins those that it moves with, or else gets loops, colours or facets."""
    rows = [row for row in summary.rows if selects(spec.where, row.labels)]
    x, y = ([axis] if axis else [] for axis in (spec.x, spec.y))
    loops, color, down, across = [[axis] for axis in spec.loops], [*spec.color], [*spec.rows], [*spec.columns]
    design = {axis for cell in outline.cells for axis in cell.labels}
    # Only a distribution pools a vector's entries.
    of_scores = spec.kind in ("box", "histogram")
    axes = outline.axes if of_scores else summary.axes
    for axis in varying(rows, [*axes, "estimator", "metric"]):
        roles = [down, across, x, y, *loops, color]
        placed = [each for role in roles for each in role]
        if axis in placed:
            continue
        if axis in design and _follows(rows, axis, placed):
            partner = next((role for role in roles if _follows(rows, axis, role)), None)
            if partner is not None:
                partner.append(axis)
            elif _follows(rows, axis, down + across):
                across.append(axis)
        elif axis in design and spec.kind == "nested":
            loops.append([axis])
        elif axis == "metric" or spec.kind == "heatmap":
            across.append(axis)
        else:
            color.append(axis)
    return Arrangement(Names(outline, of_scores), rows, x, y, loops, color, down, across)


def scores(rows: Iterable[Row]) -> Floats:
    pooled = np.concatenate([np.empty(0), *(row.scores / row.unit for row in rows if row.scores is not None)])
    return pooled[~np.isnan(pooled)]


@dataclass
class Plot:
    """What a figure's facets share. Drawing fills `legend`. `estimators` are the study's labels, in order."""

    spec: FigureSpec
    parts: Arrangement
    estimators: list[str]
    letter: Lettering
    legend: dict[Heading, Any]

    @cached_property
    def styles(self) -> dict[Heading, dict[str, Any]]:
        """An estimator has its own colour and marker in every figure of a study, and its variants differ in dashes."""
        color = self.parts.color
        groups = {key: rows[0] for key, rows in self.parts.split(self.parts.rows, color).items()}
        others = [axis for axis in color if axis != "estimator"]
        variants = list(dict.fromkeys(level(row, others) for row in groups.values()))
        several = len({row.labels["estimator"] for row in self.parts.rows}) > 1
        dashed = several and self.spec.kind in ("line", "nested") and len(variants) <= len(DASHES)
        if (several and "estimator" not in color) or (others and not dashed):
            return {key: line_style(i) for i, key in enumerate(groups)}
        return {
            key: line_style(self.estimators.index(str(row.labels["estimator"])))
            | ({"linestyle": DASHES[variants.index(level(row, others))]} if len(variants) > 1 else {})
            for key, row in groups.items()
        }

    def coloured(self, rows: list[Row]) -> Iterator[tuple[Heading, dict[str, Any], list[Row]]]:
        for key, members in self.parts.split(rows, self.parts.color).items():
            yield key, self.styles[key], members

    def fill(self, key: Heading) -> dict[str, Any]:
        """For an area, which takes a hatch where a line has a marker."""
        color, (rounds, i) = self.styles[key]["color"], divmod(list(self.styles).index(key), len(HATCHES))
        return {"facecolor": color + ("99" if rounds % 2 else "33"), "edgecolor": color, "hatch": HATCHES[i]}

    def tick(self, axes: list[str], values: Level) -> str:
        text = self.letter(joined(self.parts.names.value(axis, value) for axis, value in zip(axes, values)))
        return wrapped(re.sub(r"^-(?=\d)", "\N{MINUS SIGN}", text), LONGEST_TICK)

    def label_ticks(self, axis: Any, axes: list[str], levels: list[Level]) -> None:
        """One position per level."""
        shown = range(0, len(levels), len(levels) // 8 if are_many_numbers(levels) else 1)
        axis.set_ticks(shown, [self.tick(axes, levels[i]) for i in shown])

    @cached_property
    def cell_texts(self) -> dict[int, str]:
        """What a heat map writes in each row's cell, by the row's id. One of too many cells has only colours."""
        parts, texts = self.parts, dict[int, str]()
        if len(parts.levels(parts.x)) * len(parts.levels(parts.y)) > MOST_CELLS:
            return {}
        for rows in parts.split(parts.rows, ["metric"]).values():
            values = [row.value.value for row in rows]
            digits = 1 if any(abs(value) >= 10 for value in values) else decimals(values, usual=2)
            texts |= {id(row): in_cell(row.value.value, digits) for row in rows if not np.isnan(row.value.value)}
        return texts


def are_many_numbers(levels: list[Level]) -> bool:
    return len(levels) > MOST_TICKS and not any(isinstance(value, str) for one in levels for value in one)


def in_cell(value: float, digits: int) -> str:
    text = fixed(value, digits)
    return text if len(text) <= 6 else f"{value:.2g}"


def _heights(ax: Axes, rows: list[Row]) -> Floats:
    """The values, with a gap for those that a logarithmic axis cannot show."""
    values = np.array([row.value.value for row in rows])
    return np.where(values > 0, values, np.nan) if ax.get_yscale() == "log" else values


def _uncover(ax: Axes, lines: list[Line2D]) -> None:
    """Where lines run together, each has larger markers than the one above it, which show around that one's."""
    ax.autoscale_view()
    scale = ax.yaxis.get_transform()
    near = 0.015 * np.ptp(scale.transform(np.array(ax.get_ylim())))
    paths = [
        {x: y for x, y in zip(np.array(one.get_xdata()), scale.transform(np.array(one.get_ydata()))) if np.isfinite(y)}
        for one in lines
    ]
    depths = [0] * len(lines)
    for i in reversed(range(len(lines))):
        for j in range(i + 1, len(lines)):
            if all(abs(paths[j].get(x, np.inf) - y) <= near for x, y in paths[i].items()):
                depths[i] = max(depths[i], depths[j] + 1)
    for one, depth in zip(lines, depths):
        one.set_markersize(one.get_markersize() + depth * min(2.5, 8 / max(*depths, 1)))


def _benchmark(plot: Plot, ax: Axes, key: Heading, height: float) -> None:
    """A level line, with its markers where no other has them."""
    shift = (list(plot.styles).index(key) + 0.5) / len(plot.styles)
    drawn = ax.axhline(height, markevery=[1, 2, 3], **plot.styles[key])
    drawn.set_data([0, *((i + shift) / 3 for i in range(3)), 1], [height] * 5)


def line(plot: Plot, ax: Axes, rows: list[Row]) -> None:
    axes, band = plot.parts.x, plot.spec.band
    levels = plot.parts.levels(axes)
    numeric = len(axes) == 1 and all(type(value) in (int, float) for (value,) in levels)
    position: dict[Any, Any] = {one: one[0] if numeric else i for i, one in enumerate(levels)}
    lines = []
    for key, style, members in plot.coloured(rows):
        plot.legend[key] = Line2D([], [], **style)
        placed = sorted((row for row in members if axes[0] in row.labels), key=lambda row: position[level(row, axes)])
        if not placed:  # an estimator without this axis
            _benchmark(plot, ax, key, _heights(ax, members)[0])
            continue
        x = [position[level(row, axes)] for row in placed]
        y, se = _heights(ax, placed), np.array([row.value.se for row in placed])
        lines += ax.plot(x, y, markevery=math.ceil(len(x) / MOST_MARKERS), **style)
        low, high = y - 2 * se, y + 2 * se
        if band:
            samples = (scores([row]) for row in placed)
            low, high = np.array([np.quantile(one, band) if len(one) else [np.nan, np.nan] for one in samples]).T
        if band or plot.spec.se:
            ax.fill_between(x, low, high, color=style["color"], alpha=0.15, linewidth=0)
    _uncover(ax, lines)
    ticks = sorted(position.values())
    if not numeric:
        plot.label_ticks(ax.xaxis, axes, levels)
    elif (np.diff(ticks) > np.ptp(ticks) / 6).all():  # few, and far enough apart
        ax.set_xticks(ticks, [plot.tick(axes, (tick,)) for tick in ticks])
    elif all(isinstance(value, int) for value in position.values()):
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))


def box(plot: Plot, ax: Axes, rows: list[Row]) -> None:
    axes, width = plot.parts.x, 0.8 / len(plot.styles)
    levels = plot.parts.levels(axes)
    for key, style, members in plot.coloured(rows):
        drawn = ax.boxplot(
            [scores(row for row in members if level(row, axes) == one) for one in levels],
            positions=np.arange(len(levels)) - 0.4 + (list(plot.styles).index(key) + 0.5) * width,
            widths=0.75 * width,
            patch_artist=True,
            manage_ticks=False,
            boxprops=plot.fill(key),
            medianprops={"color": style["color"], "linewidth": 2},
            flierprops={"marker": style["marker"], "markersize": 2, "markeredgecolor": style["color"], "alpha": 0.5},
        )
        plot.legend[key] = drawn["boxes"][0]
    plot.label_ticks(ax.xaxis, axes, levels)


def histogram(plot: Plot, ax: Axes, rows: list[Row]) -> None:
    """Counts get bars side by side, and other scores outlines that differ in their dashes."""
    pooled, width = scores(rows), 0.8 / len(plot.styles)
    counts = len(pooled) and (pooled % 1 == 0).all() and np.ptp(pooled) <= 40
    bins = min(max(math.isqrt(len(pooled)), 10), 40)  # jagged outlines are hard to tell apart
    for key, style, members in plot.coloured(rows):
        if counts:
            values, heights = np.unique(scores(members), return_counts=True)
            offset = (list(plot.styles).index(key) + 0.5) * width - 0.4
            if bars := ax.bar(values + offset, heights, width, linewidth=0.7, **plot.fill(key)):
                plot.legend[key] = bars[0]
            ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
        else:
            heights, edges = np.histogram(scores(members), np.histogram_bin_edges(pooled, bins))
            rounds, i = divmod(list(plot.styles).index(key), len(DASHES))
            look = {"color": style["color"], "linestyle": DASHES[i], "linewidth": 1.1 + 0.7 * rounds}
            ax.stairs(heights, edges, **look)
            plot.legend[key] = Line2D([], [], **look)


def heatmap(plot: Plot, ax: Axes, rows: list[Row]) -> None:
    x, y = plot.parts.x, plot.parts.y
    present = {level(row, x) for row in rows}
    xs = {one: i for i, one in enumerate(one for one in plot.parts.levels(x) if one in present)}
    ys = {one: i for i, one in enumerate(plot.parts.levels(y))}
    metrics = {row.labels["metric"] for row in rows}  # one metric has one scale, in all of its facets
    values = [one.value.value for one in plot.parts.rows if one.labels["metric"] in metrics]
    low, high = (bound((value for value in values if np.isfinite(value)), default=0) for bound in (min, max))
    high = high if high > low else low + (abs(low) or 1)
    grid = np.full((len(ys), len(xs)), np.nan)
    for row in rows:
        i, j = ys[level(row, y)], xs[level(row, x)]
        grid[i, j] = row.value.value
        if text := plot.cell_texts.get(id(row)):
            color = "white" if grid[i, j] > low + 0.6 * (high - low) else "black"
            ax.text(j, i, text, ha="center", va="center", size=SMALL, color=color, in_layout=False)
    ax.imshow(grid, cmap="Blues", vmin=low, vmax=high, aspect="auto", interpolation="none")
    plot.label_ticks(ax.xaxis, x, list(xs))
    plot.label_ticks(ax.yaxis, y, list(ys))


def loop_share(loops: int) -> float:
    """How much of a facet's height the steps take."""
    return 0.11 * loops / (0.75 + 0.11 * loops)


def _ranks(plot: Plot, row: Row, levels: list[list[Level]]) -> tuple[int, ...]:
    """The row's step in each loop; -1 where its cell lacks that axis."""
    found = (level(row, axes) for axes in plot.parts.loops)
    return tuple(known.index(one) if one in known else -1 for one, known in zip(found, levels))


def _loop_title(plot: Plot, axes: list[str], levels: list[Level], width: float) -> str:
    """As in 'T: 50, 100' or '(n, T): (50, 50), (100, 200)', with as many values as fit."""

    def grouped(parts: list[Phrase]) -> Phrase:
        return Phrase("(", joined(parts), ")") if len(parts) > 1 else parts[0]

    names = plot.parts.names
    values = [grouped([names.value(axis, value) for axis, value in zip(axes, one)]) for one in levels]
    abridged = ([*values[:first], Phrase("…"), values[-1]] for first in (3, 1) if first + 2 < len(values))
    heading = grouped([names.axis(axis) for axis in axes])
    titles = [plot.letter(Phrase(heading, ": ", joined(shown))) for shown in (values, *abridged)]
    return next((title for title in titles if inches(title, SMALL) <= width), plot.letter(heading))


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
    """Every cell of a factorial grid along one axis, over steps that say which cell is which."""
    loops = plot.parts.loops
    levels = [plot.parts.levels(axes) for axes in loops]
    cells = {ranks: i for i, ranks in enumerate(sorted({_ranks(plot, row, levels) for row in plot.parts.rows}))}
    # Each step is a cell wide, with its marker in the middle.
    x = (np.arange(len(cells))[:, None] + [0, 0.5, 1]).ravel()
    every = math.ceil(len(cells) / MOST_STEP_MARKERS)
    lines = []
    for i, (key, style, members) in enumerate(plot.coloured(rows)):
        y = np.full(len(cells), np.nan)
        y[[cells[_ranks(plot, row, levels)] for row in members]] = _heights(ax, members)
        lines += ax.plot(x, y.repeat(3), markevery=(1 + 3 * (i % every), 3 * every), **style)
        plot.legend[key] = Line2D([], [], **style)
    _uncover(ax, lines)
    ax.set(xlim=(0, len(cells)), xticks=[])
    ax.spines["bottom"].set_visible(False)
    share = loop_share(len(loops))
    _make_room(ax, share)
    for depth, (axes, known) in enumerate(zip(loops, levels)):
        height, floor = share / len(loops), share * (1 - (depth + 1) / len(loops))
        rises = np.array([ranks[depth] if ranks[depth] >= 0 else np.nan for ranks in cells]) / max(len(known) - 1, 1)
        below: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "clip_on": False}
        ax.plot(x, (floor + 0.38 * height * rises).repeat(3), color="0.35", linewidth=0.8, **below)
        title = _loop_title(plot, axes, known, ax.bbox.width / ax.figure.dpi)
        ax.text(0.005 * len(cells), floor + 0.45 * height, title, size=SMALL, va="bottom", in_layout=False, **below)
