"""The figures that a config describes: lines, box plots, heat maps and histograms, in a grid of panels."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from factorsim.arrays import Floats
from factorsim.config.display import FigureSpec, as_text
from factorsim.report.canvas import COLORS, canvas, log_scale, png
from factorsim.report.layout import Heading, Names, in_order, varying
from factorsim.report.summary import Row, Summary
from factorsim.study.labels import selects
from factorsim.study.outline import Outline

MOST_PANELS = 100


def _scores(rows: Iterable[Row]) -> Floats:
    pooled = np.concatenate([np.empty(0), *(row.scores / row.unit for row in rows if row.scores is not None)])
    return pooled[~np.isnan(pooled)]


@dataclass
class _Plot:
    """One figure's rows and settings. Each method named after a kind draws one panel."""

    spec: FigureSpec
    names: Names
    rows: list[Row]
    color: list[str]

    def split(self, rows: list[Row], axes: list[str]) -> dict[Heading, list[Row]]:
        groups: dict[Heading, list[Row]] = {}
        for row in rows:
            groups.setdefault(tuple(self.names.heading(axis, row.labels.get(axis, "")) for axis in axes), []).append(
                row
            )
        return {key: groups[key] for key in in_order(groups)}

    def __post_init__(self) -> None:
        self.series = list(self.split(self.rows, self.color))

    def coloured(self, rows: list[Row]) -> Iterable[tuple[int, dict[str, Any], list[Row]]]:
        for key, members in self.split(rows, self.color).items():
            i = self.series.index(key)
            yield i, {"color": COLORS[i % len(COLORS)], "label": ", ".join(filter(None, key))}, members

    def levels(self, axis: str | None) -> list[Any]:
        return list(dict.fromkeys(row.labels[axis] for row in self.rows if axis and axis in row.labels))

    def line(self, ax: Axes, rows: list[Row]) -> None:
        axis, levels = str(self.spec.x), self.levels(self.spec.x)
        numeric = all(isinstance(level, int | float) for level in levels)
        for i, style, members in self.coloured(rows):
            if axis not in members[0].labels:  # a method without this axis is a benchmark
                ax.axhline(members[0].value.value, linestyle="--", linewidth=1.2, **style)
                continue
            if numeric:
                members = sorted(members, key=lambda row: float(row.labels[axis]))
            x = [row.labels[axis] if numeric else self.names.value(axis, row.labels[axis]) for row in members]
            y, se = np.array([(row.value.value, row.value.se) for row in members]).T
            ax.plot(x, y, marker="osd^v<>p"[i % 8], markersize=3, linewidth=1.2, **style)
            low, high = y - 2 * se, y + 2 * se
            if self.spec.band:
                low, high = np.array(
                    [np.quantile(s, self.spec.band) if len(s := _scores([row])) else [np.nan] * 2 for row in members]
                ).T
            ax.fill_between(np.array(x), low, high, color=style["color"], alpha=0.18, linewidth=0)
        if all(isinstance(level, int) for level in levels):
            ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))

    def box(self, ax: Axes, rows: list[Row]) -> None:
        axis, levels, width = str(self.spec.x), self.levels(self.spec.x), 0.8 / len(self.series)
        for i, style, members in self.coloured(rows):
            colour = style["color"]
            ax.boxplot(
                [_scores(row for row in members if row.labels.get(axis) == level) for level in levels],
                positions=np.arange(len(levels)) - 0.4 + (i + 0.5) * width,
                widths=0.75 * width,
                patch_artist=True,
                manage_ticks=False,
                label=style["label"],
                boxprops={"facecolor": colour + "55", "edgecolor": colour},
                medianprops={"color": colour, "linewidth": 2},
                flierprops={"markersize": 2, "markeredgecolor": colour, "alpha": 0.5},
            )
        ax.set_xticks(range(len(levels)), [self.names.value(axis, level) for level in levels])

    def histogram(self, ax: Axes, rows: list[Row]) -> None:
        bins = list(np.histogram_bin_edges(_scores(rows), 40))
        for _, style, members in self.coloured(rows):
            ax.hist(_scores(members), bins, histtype="stepfilled", alpha=0.45, **style)

    def heatmap(self, ax: Axes, rows: list[Row]) -> None:
        xs, ys = self.levels(self.spec.x), self.levels(self.spec.y)
        grid = np.full((len(ys), len(xs)), np.nan)
        for row in rows:
            if self.spec.x in row.labels and self.spec.y in row.labels:
                grid[ys.index(row.labels[self.spec.y]), xs.index(row.labels[self.spec.x])] = row.value.value
        values = np.nan_to_num([row.value.value for row in self.rows])
        low, high = values.min(), values.max()
        image = ax.imshow(grid, cmap="Blues", vmin=low, vmax=high, aspect="auto")
        for axis, name, levels in ((ax.xaxis, self.spec.x, xs), (ax.yaxis, self.spec.y, ys)):
            shown = range(0, len(levels), 1 if len(levels) <= 30 else len(levels) // 8)
            axis.set_ticks(shown, [self.names.value(str(name), levels[i]) for i in shown])
        if any(isinstance(x, str) for x in xs):
            ax.set_xticks(ax.get_xticks(), [one.get_text() for one in ax.get_xticklabels()], rotation=45, ha="right")
        if grid.size > 600:
            ax.figure.colorbar(image, ax=ax)
            return
        for (i, j), value in np.ndenumerate(grid):
            text = "" if np.isnan(value) else f"{value:.2f}" if high < 10 else f"{value:.1f}"
            ax.text(
                j, i, text, ha="center", va="center", fontsize=7, color="white" if value > (low + high) / 2 else "black"
            )


def draw(spec: FigureSpec, summary: Summary, outline: Outline) -> bytes | None:
    """The figure as PNG, or None where the run has nothing that it shows."""
    rows, names = [row for row in summary.rows if selects(spec.where, row.labels)], Names(outline)
    placed = {spec.x, spec.y, *spec.color, *spec.rows, *spec.columns}
    # An axis that the config leaves out gets colours or panels. Only a distribution pools a vector's entries.
    axes = outline.axes if spec.kind in ("box", "histogram") else summary.axes
    loose = [axis for axis in varying(rows, [*axes, "estimator", "metric"]) if axis not in placed]
    panelled = [axis for axis in loose if axis == "metric" or spec.kind == "heatmap"]
    plot = _Plot(spec, names, rows, spec.color + [axis for axis in loose if axis not in panelled])
    across = spec.columns + panelled
    downs, acrosses = list(plot.split(rows, spec.rows)), list(plot.split(rows, across))
    if not rows or len(downs) * len(acrosses) > MOST_PANELS or not all(plot.levels(a) for a in (spec.x, spec.y) if a):
        return None

    panels = [(down, one) for down in downs for one in acrosses]
    width = len(acrosses) if spec.rows or len(acrosses) <= 4 else 3
    height = -(-len(panels) // width)
    size = (3.3, 2.4) if len(panels) > 1 else (6.4, 4.0)
    if spec.kind == "heatmap" and len(xs := plot.levels(spec.x)) <= 30:
        size = (
            max(size[0], 2 + 0.36 * len(xs)) if len(xs) > 8 else size[0],
            max(size[1], min(0.27 * len(plot.levels(spec.y)), 8)),
        )
    members = plot.split(rows, spec.rows + across)
    with canvas(size[0] * width, size[1] * height + 0.7) as figure:
        legend: dict[str, Any] = {}
        boxes: dict[str, Axes] = {}
        for i, (down, one) in enumerate(panels):
            if not (shown := members.get(down + one)):
                continue
            metrics = {names.value("metric", row.labels["metric"]) for row in shown}
            metric = metrics.pop() if len(metrics) == 1 else ""
            ax = figure.add_subplot(height, width, i + 1, sharey=boxes.get(metric))
            if spec.kind == "box":  # boxes are compared across panels, so one metric has one scale
                boxes.setdefault(metric, ax)
            getattr(plot, spec.kind)(ax, shown)
            x, y = {"histogram": (metric, "replications"), "heatmap": (spec.x, spec.y)}.get(spec.kind, (spec.x, metric))
            title = ", ".join(filter(None, down + one))
            ax.set(title=title, xlabel=names.axis(str(x)), ylabel="" if y == title else names.axis(str(y)))
            if spec.reference is not None:
                (ax.axvline if spec.kind == "histogram" else ax.axhline)(
                    spec.reference, color="0.4", linestyle=":", linewidth=1
                )
            if spec.log and (_scores(shown) > 0).any():
                log_scale(ax.yaxis)
            legend |= {label: handle for handle, label in zip(*ax.get_legend_handles_labels())}
        if len(legend) > 1:
            figure.legend(
                legend.values(), legend.keys(), loc="outside lower center", ncols=min(len(legend), 2 + 2 * width)
            )
        figure.suptitle(textwrap.fill(as_text(spec.title), int(12 * size[0] * width)), fontsize=10)
        return png(figure)
