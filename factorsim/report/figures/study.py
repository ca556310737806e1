"""A study's figures: those that its config describes, each as a grid of facets, and one of its rankings."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from factorsim.arrays import Floats
from factorsim.config.display import FigureSpec
from factorsim.config.schema import label_of
from factorsim.errors import suggest
from factorsim.report.figures import plots
from factorsim.report.figures.fitting import LINE, PAGE, SMALL, fit, inches, line_count
from factorsim.report.figures.plots import Arrangement, Plot, are_many_numbers, arrange, level, loop_share, scores
from factorsim.report.figures.ranking import draw_rankings
from factorsim.report.figures.style import (
    SCALE,
    Lettering,
    canvas,
    colour_scale,
    entitle,
    in_blocks,
    legend_below,
    log_scale,
)
from factorsim.report.names import Heading, Phrase, joined, worded
from factorsim.report.run import Report
from factorsim.report.summary import Row, Summary
from factorsim.report.tables.notes import warn, with_code_points
from factorsim.study.outline import Outline

MOST_FACETS = 100
TALL = 8  # inches; facets are flattened a little to stay within this
KINDS = {plot.__name__: plot for plot in (plots.line, plots.box, plots.histogram, plots.heatmap, plots.nested)}

Facet = tuple[Heading, list[Row]]


@dataclass(frozen=True)
class Grid:
    """The facets line by line, and the size of one with its labels, in inches."""

    lines: list[list[Facet]]
    width: float
    height: float

    @property
    def columns(self) -> int:
        return max(map(len, self.lines))


def _lines(plot: Plot, most: int) -> list[list[Facet]]:
    """At most so many facets in a line. Each value of the config's `rows` starts a new one."""
    parts = plot.parts
    members = parts.split(parts.rows, parts.down + parts.across)
    downs, acrosses = parts.split(parts.rows, parts.down), parts.split(parts.rows, parts.across)
    groups = [[(down + across, members.get(down + across, [])) for across in acrosses] for down in downs]
    return [line for group in groups for line in in_blocks(group, most) if any(rows for _, rows in line)]


def _heat_grid(plot: Plot, page: float) -> Grid:
    """Cells have room for their text. A map that is then too wide continues underneath."""
    parts = plot.parts
    xs, ys = parts.levels(parts.x), parts.levels(parts.y)
    names = [plot.tick(parts.y, one) for one in ys]
    several = len({row.labels["metric"] for row in parts.rows}) > 1
    margin = 0.5 + max(map(inches, names))
    column = max((inches(text, SMALL) + 0.03 for text in plot.cell_texts.values()), default=0)
    if not are_many_numbers(xs):
        column = max(column, 0.02 + LINE * max(line_count(plot.tick(parts.x, one)) for one in xs))
    blocks = in_blocks(xs, int((page - margin) / column) if column and not plot.spec.size else len(xs))
    most = int(page / max(margin + column * len(blocks[0]), 2.1))
    lines = [
        [
            (heading, [row for row in rows if level(row, parts.x) in block and parts.y[0] in row.labels])
            for heading, rows in line
        ]
        for line in _lines(plot, most)
        for block in map(set, blocks)
    ]
    width = page / max(map(len, lines)) if len(lines[0]) > 1 else min(page, max(5.2, margin + 1.3 * column * len(xs)))
    height = 0.65 + max(0.8, len(ys) * (0.04 + LINE * max(map(line_count, names))))
    if are_many_numbers(ys) and not plot.cell_texts:
        height = 0.85 * width
    return Grid(lines, width, height + (SCALE if several else SCALE / len(lines)))


def _grid(plot: Plot) -> Grid:
    spec, parts = plot.spec, plot.parts
    page = spec.size[0] if spec.size else PAGE
    if spec.kind == "heatmap":
        return _heat_grid(plot, page)
    if spec.kind == "nested":
        lines = _lines(plot, int(page / 3.2) if spec.columns else 1)
        return Grid(lines, page / max(map(len, lines)), 2.5 / (1 - loop_share(len(parts.loops))))
    most = int(page / (1.6 if spec.rows else 2.1))
    if spec.kind == "box":  # a box needs about a tenth of an inch
        most = min(most, int(page / (0.6 + 0.09 * len(plot.styles) * len(parts.levels(parts.x)))))
    lines = _lines(plot, most)
    columns = max(map(len, lines))
    if len(lines) * columns == 1:
        return Grid(lines, 5.2 if most > 1 else page, 3.3)
    return Grid(lines, page / columns, min(2.2, max(TALL / len(lines), 1.5)))


def _metric(parts: Arrangement, rows: list[Row]) -> Phrase:
    metrics = {parts.names.value("metric", row.labels["metric"]) for row in rows}
    return metrics.pop() if len(metrics) == 1 else Phrase("value")


def _titles(spec: FigureSpec, parts: Arrangement, rows: list[Row]) -> tuple[Phrase, Phrase]:
    """Of a facet's horizontal and vertical axes."""
    metric = _metric(parts, rows)
    x, y = (joined(map(parts.names.axis, axes)) for axes in (parts.x, parts.y))
    if spec.kind == "nested":
        x = Phrase("cells of the grid")
    x, y = {"histogram": (metric, Phrase("replications")), "heatmap": (x, y)}.get(spec.kind, (x, metric))
    return x if spec.xlabel is None else worded(spec.xlabel), y if spec.ylabel is None else worded(spec.ylabel)


def _on_the_axis(spec: FigureSpec, rows: list[Row]) -> Floats:
    """The numbers that a logarithmic axis would have to show."""
    values = scores(rows) if spec.kind == "box" else np.array([row.value.value for row in rows])
    return values[~np.isnan(values)]


def _facet(plot: Plot, ax: Axes, rows: list[Row], heading: Heading) -> None:
    spec, letter = plot.spec, plot.letter
    if spec.log and spec.kind != "heatmap" and (spec.kind == "histogram" or (_on_the_axis(spec, rows) > 0).any()):
        log_scale(ax.yaxis)
    for at in _references(spec, rows):
        draw_line = ax.axvline if spec.kind == "histogram" else ax.axhline
        draw_line(at, color="0.3", linestyle=":", linewidth=1)
    KINDS[spec.kind](plot, ax, rows)
    x, y = _titles(spec, plot.parts, rows)
    title = joined(label for label in heading if label not in (x, y))
    ax.set(title=letter(title), xlabel=letter(x), ylabel=letter(y))


def _references(spec: FigureSpec, rows: list[Row]) -> list[float]:
    if not isinstance(spec.reference, dict):
        return [] if spec.reference is None else [spec.reference]
    return [at for metric, at in spec.reference.items() if any(row.labels["metric"] == metric for row in rows)]


def _remarks(plot: Plot, outline: Outline, drawn: dict[Axes, list[Row]]) -> Iterator[str]:
    """What the figure does not show as its config asks."""
    spec = plot.spec
    if spec.log and spec.kind in ("line", "box", "nested"):
        logarithmic = [row for ax, rows in drawn.items() if ax.get_yscale() == "log" for row in rows]
        if hidden := (_on_the_axis(spec, logarithmic) <= 0).sum():
            of_all = f"{len(_on_the_axis(spec, plot.parts.rows)):,} {'scores' if spec.kind == 'box' else 'values'}"
            yield f"{hidden:,} of its {of_all} are not positive, so they are not shown. Remove `log` to see them."
        if any(ax.get_yscale() != "log" for ax in drawn):
            yield "a facet has no positive value, so its axis is not logarithmic."
        if any(at <= 0 for at in _references(spec, logarithmic)):
            yield "its `reference` is not positive, so a logarithmic axis does not show it."
    if isinstance(spec.reference, dict):
        labels = [one.label or label_of(one.name) for one in outline.config.metrics]
        for metric in spec.reference:
            if metric not in labels:
                yield f"`reference` names '{metric}', but no metric has that label. {suggest(metric, labels)}"
    for tex in plot.letter.untypeset:
        yield f"matplotlib cannot set '{tex}', so the figure has its plain form. Keep to mathematics in $...$."
    if plot.letter.missing:
        yield f"the font lacks {with_code_points(plot.letter.missing)}. Give a TeX form, or other letters."


def _facets(plot: Plot, outline: Outline, figure: Figure, grid: Grid) -> dict[Axes, list[Row]]:
    spec, drawn, scales = plot.spec, {}, dict[object, Axes]()
    # Boxes, shares and counts are compared across facets, so such a metric has one scale.
    comparable = {one.label for one in outline.metrics if spec.kind == "box" or outline.kind(one) != "real"}
    places = figure.add_gridspec(len(grid.lines), grid.columns)
    for i, line in enumerate(grid.lines):
        for j, (heading, rows) in enumerate(line):
            if not rows:
                continue
            metric, *others = {row.labels["metric"] for row in rows}
            linear = spec.log and not (_on_the_axis(spec, rows) > 0).any()
            shares = metric in comparable and not others and not linear and spec.kind in ("line", "box")
            ax = figure.add_subplot(places[i, j], sharey=scales.get(metric) if shares else None)
            if shares:
                scales.setdefault(metric, ax)
            _facet(plot, ax, rows, heading)
            drawn[ax] = rows
    if spec.kind == "heatmap":
        one_scale = len({row.labels["metric"] for row in plot.parts.rows}) == 1
        for axes in [list(drawn)] if one_scale else [[ax] for ax in drawn]:
            colour_scale(figure, axes, plot.letter(_metric(plot.parts, drawn[axes[0]])))
    return drawn


def _drawable(spec: FigureSpec, parts: Arrangement) -> bool:
    """A selection of the study can leave a figure without its rows or its axes."""
    if spec.kind in ("box", "histogram") and all(row.scores is None for row in parts.rows):
        return False
    return bool(parts.rows) and all(parts.levels(axes) for axes in (parts.x, parts.y, *parts.loops) if axes)


def draw(spec: FigureSpec, summary: Summary, outline: Outline) -> Figure | None:
    """None where the run has nothing that the figure shows."""
    parts, where = arrange(spec, summary, outline), f"{outline.name}, figure {spec.name}"
    if not _drawable(spec, parts):
        return None
    if spec.kind == "nested" and not parts.loops:
        warn(f"{where}: not drawn, as no axis of the grid is left to loop over. Name one under `loops`.")
        return None
    facets = len(parts.split(parts.rows, parts.down)) * len(parts.split(parts.rows, parts.across))
    if facets > MOST_FACETS:
        warn(f"{where}: not drawn, as it has {facets} facets. Keep to {MOST_FACETS} with `where`.")
        return None

    estimators, grow = list(dict.fromkeys(one.label for one in outline.estimators)), spec.size is None
    with canvas(PAGE, TALL, math=True) as figure:
        plot = Plot(spec, parts, estimators, Lettering(), {})
        grid = _grid(plot)
        figure.set_size_inches(spec.size or (min(grid.width * grid.columns, PAGE), grid.height * len(grid.lines)))
        drawn = _facets(plot, outline, figure, grid)
        if len(plot.styles) > 1:
            entries = {
                plot.letter(joined(key)): plot.legend[key] for key in plot.styles if any(key) and key in plot.legend
            }
            legend_below(figure, entries, grow)
        if title := worded(spec.title):
            entitle(figure, plot.letter(title), grow)
        fit(figure, len(grid.lines), grow)
    for remark in _remarks(plot, outline, drawn):
        warn(f"{where}: {remark}")
    return figure


def draw_all(report: Report) -> dict[str, Figure]:
    """The config's figures by name, and its rankings as one more."""
    drawn = {spec.name: draw(spec, report.values_for(spec), report.outline) for spec in report.outline.config.figures}
    if report.rankings:
        drawn["ranking"] = draw_rankings(report.rankings, report.outline)
    return {name: figure for name, figure in drawn.items() if figure is not None}
