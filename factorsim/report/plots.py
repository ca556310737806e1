"""Drawing one facet as lines, box plots, a histogram or a heat map."""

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
from factorsim.report.canvas import DASHES, HATCHES, line_style
from factorsim.report.facets import Arrangement, level
from factorsim.report.lettering import Lettering
from factorsim.report.names import Heading, joined
from factorsim.report.summary import Row

MOST_MARKERS = 16  # on one line
MOST_TICKS = 30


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
        (plot.legend[key],) = ax.plot(x, y, markevery=-(-len(x) // MOST_MARKERS), **style)
        low, high = y - 2 * se, y + 2 * se
        if band:
            low, high = np.array(
                [np.quantile(s, band) if len(s := scores([row])) else [np.nan] * 2 for row in placed]
            ).T
        if band or plot.spec.se:
            ax.fill_between(x, low, high, color=style["color"], alpha=0.15, linewidth=0)
    if not numeric:
        plot.label_ticks(ax.xaxis, axes)
    elif (np.diff(ticks := sorted(position.values())) > np.ptp(ticks) / 6).all():  # few, and far enough apart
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
    for (i, j), value in np.ndenumerate(grid):
        text = "" if np.isnan(value) else f"{value:.2f}" if high < 10 else f"{value:.1f}"
        color = "white" if value > low + 0.6 * (high - low) else "black"
        ax.text(j, i, text, ha="center", va="center", fontsize=7, color=color, in_layout=False)
