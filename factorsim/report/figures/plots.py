"""Which axes of a study go where in a figure, and one facet as lines, boxes, a histogram, a heat map or loops."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from factorsim.arrays import Floats
from factorsim.config.display import FigureSpec
from factorsim.report.figures.style import DASHES, HATCHES, Lettering, line_style
from factorsim.report.names import Heading, Names, Phrase, in_order, joined, varying
from factorsim.report.summary import Row, Summary
from factorsim.study.labels import selects
from factorsim.study.outline import Outline

MOST_MARKERS = 16  # on one line
MOST_STEP_MARKERS = 48  # on one line of a nested-loop plot
MOST_TICKS = 30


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

    def levels(self, axes: list[str]) -> list[tuple[object, ...]]:
        """The values that these axes take together, in the rows that have the first."""
        return list(dict.fromkeys(level(row, axes) for row in self.rows if axes[0] in row.labels))


def level(row: Row, axes: list[str]) -> tuple[object, ...]:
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
    axes = outline.axes if spec.kind in ("box", "histogram") else summary.axes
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
    return Arrangement(Names(outline), rows, x, y, loops, color, down, across)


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
        color, hatch = self.styles[key]["color"], HATCHES[list(self.styles).index(key) % len(HATCHES)]
        return {"facecolor": color + "44", "edgecolor": color, "hatch": hatch}

    def tick(self, axes: list[str], values: tuple[object, ...]) -> str:
        return self.letter(joined(self.parts.names.value(axis, value) for axis, value in zip(axes, values)))

    def label_ticks(self, axis: Any, axes: list[str]) -> None:
        """One position per level. Labels slant where they would run together."""
        levels = self.parts.levels(axes)
        shown = range(0, len(levels), 1 if len(levels) <= MOST_TICKS else len(levels) // 8)
        labels = [self.tick(axes, levels[i]) for i in shown]
        inches = axis.axes.get_position().width * axis.axes.figure.bbox.width / axis.axes.figure.dpi
        crowded = axis.axis_name == "x" and len(labels) * (max(map(len, labels)) + 1) > 15 * inches
        axis.set_ticks(shown, labels, **({"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}))


def line(plot: Plot, ax: Axes, rows: list[Row]) -> None:
    axes, band = plot.parts.x, plot.spec.band
    levels = plot.parts.levels(axes)
    numeric = len(axes) == 1 and all(type(value) in (int, float) for (value,) in levels)
    position: dict[Any, Any] = {one: one[0] if numeric else i for i, one in enumerate(levels)}
    for key, style, members in plot.coloured(rows):
        placed = sorted((row for row in members if axes[0] in row.labels), key=lambda row: position[level(row, axes)])
        if not placed:  # an estimator without this axis is a benchmark
            dashes = "--" if style["linestyle"] == "-" else style["linestyle"]
            plot.legend[key] = ax.axhline(members[0].value.value, color=style["color"], linestyle=dashes)
            continue
        x = [position[level(row, axes)] for row in placed]
        y, se = np.array([(row.value.value, row.value.se) for row in placed]).T
        (plot.legend[key],) = ax.plot(x, y, markevery=math.ceil(len(x) / MOST_MARKERS), **style)
        low, high = y - 2 * se, y + 2 * se
        if band:
            samples = (scores([row]) for row in placed)
            low, high = np.array([np.quantile(one, band) if len(one) else [np.nan, np.nan] for one in samples]).T
        if band or plot.spec.se:
            ax.fill_between(x, low, high, color=style["color"], alpha=0.15, linewidth=0)
    ticks = sorted(position.values())
    if not numeric:
        plot.label_ticks(ax.xaxis, axes)
    elif (np.diff(ticks) > np.ptp(ticks) / 6).all():  # few, and far enough apart
        ax.set_xticks(ticks, [re.sub("^-", "\N{MINUS SIGN}", plot.tick(axes, (tick,))) for tick in ticks])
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
    plot.label_ticks(ax.xaxis, axes)


def histogram(plot: Plot, ax: Axes, rows: list[Row]) -> None:
    """Counts get bars side by side, and other scores outlines."""
    pooled, width = scores(rows), 0.8 / len(plot.styles)
    counts = len(pooled) and (pooled % 1 == 0).all() and np.ptp(pooled) <= 40
    for key, style, members in plot.coloured(rows):
        if counts:
            values, heights = np.unique(scores(members), return_counts=True)
            offset = (list(plot.styles).index(key) + 0.5) * width - 0.4
            if bars := ax.bar(values + offset, heights, width, linewidth=0.7, **plot.fill(key)):
                plot.legend[key] = bars[0]
            ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
        else:
            heights, edges = np.histogram(scores(members), np.histogram_bin_edges(pooled, 40))
            ax.stairs(heights, edges, fill=True, color=style["color"], alpha=0.15)
            plot.legend[key] = ax.stairs(heights, edges, color=style["color"], linestyle=style["linestyle"])


def heatmap(plot: Plot, ax: Axes, rows: list[Row]) -> None:
    x, y = plot.parts.x, plot.parts.y
    xs, ys = ({one: i for i, one in enumerate(plot.parts.levels(axes))} for axes in (x, y))
    grid = np.full((len(ys), len(xs)), np.nan)
    for row in rows:
        if x[0] in row.labels and y[0] in row.labels:
            grid[ys[level(row, y)], xs[level(row, x)]] = row.value.value
    metrics = {row.labels["metric"] for row in rows}  # one metric has one scale, in all of its facets
    values = [one.value.value for one in plot.parts.rows if one.labels["metric"] in metrics]
    low, high = (bound((value for value in values if not np.isnan(value)), default=0) for bound in (min, max))
    image = ax.imshow(grid, cmap="Blues", vmin=low, vmax=high, aspect="auto", interpolation="none")
    plot.label_ticks(ax.xaxis, x)
    plot.label_ticks(ax.yaxis, y)
    if grid.size > 600:
        ax.figure.colorbar(image, ax=ax)
        return
    digits = 2 if high < 10 else 1
    for (i, j), value in np.ndenumerate(grid):
        text = "" if np.isnan(value) else f"{value:.{digits}f}"
        color = "white" if value > low + 0.6 * (high - low) else "black"
        ax.text(j, i, text, ha="center", va="center", fontsize=7, color=color, in_layout=False)


def loop_share(loops: int) -> float:
    """How much of a facet's height the steps take."""
    return 0.11 * loops / (0.75 + 0.11 * loops)


def _ranks(plot: Plot, row: Row, levels: list[list[tuple[object, ...]]]) -> tuple[int, ...]:
    """The row's step in each loop; -1 where its cell lacks that axis."""
    found = (level(row, axes) for axes in plot.parts.loops)
    return tuple(known.index(one) if one in known else -1 for one, known in zip(found, levels))


def _loop_title(plot: Plot, axes: list[str], levels: list[tuple[object, ...]]) -> Phrase:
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
    """Every cell of a factorial grid along one axis, over steps that say which cell is which."""
    loops = plot.parts.loops
    levels = [plot.parts.levels(axes) for axes in loops]
    cells = {ranks: i for i, ranks in enumerate(sorted({_ranks(plot, row, levels) for row in plot.parts.rows}))}
    # Each step is a cell wide, with its marker in the middle.
    x = (np.arange(len(cells))[:, None] + [0, 0.5, 1]).ravel()
    every = math.ceil(len(cells) / MOST_STEP_MARKERS)
    for i, (key, style, members) in enumerate(plot.coloured(rows)):
        y = np.full(len(cells), np.nan)
        y[[cells[_ranks(plot, row, levels)] for row in members]] = [row.value.value for row in members]
        (plot.legend[key],) = ax.plot(x, y.repeat(3), markevery=(1 + 3 * (i % every), 3 * every), **style)
    ax.set(xlim=(0, len(cells)), xticks=[])
    ax.spines["bottom"].set_visible(False)
    share = loop_share(len(loops))
    _make_room(ax, share)
    for depth, (axes, known) in enumerate(zip(loops, levels)):
        height, floor = share / len(loops), share * (1 - (depth + 1) / len(loops))
        rises = np.array([ranks[depth] if ranks[depth] >= 0 else np.nan for ranks in cells]) / max(len(known) - 1, 1)
        below: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "clip_on": False}
        ax.plot(x, (floor + 0.38 * height * rises).repeat(3), color="0.35", linewidth=0.8, **below)
        title = plot.letter(_loop_title(plot, axes, known))
        ax.text(0.005 * len(cells), floor + 0.45 * height, title, fontsize=8, va="bottom", in_layout=False, **below)
