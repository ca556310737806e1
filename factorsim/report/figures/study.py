"""The figures that a config describes, each as a grid of facets."""

from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from factorsim.config.display import FigureSpec
from factorsim.report.figures import plots
from factorsim.report.figures.plots import MOST_TICKS, Arrangement, Plot, arrange, loop_share, nested, scores
from factorsim.report.figures.style import Lettering, canvas, legend_below, log_scale
from factorsim.report.names import Phrase, joined, worded
from factorsim.report.run import Report
from factorsim.report.summary import Row, Summary
from factorsim.report.tables.notes import named, warn
from factorsim.study.outline import Outline

MOST_FACETS = 100
TEXT_WIDTH = 6.5  # inches
KINDS: dict[str, Callable[[Plot, Axes, list[Row]], None]] = {
    "line": plots.line,
    "box": plots.box,
    "histogram": plots.histogram,
    "heatmap": plots.heatmap,
    "nested": nested,
}


def _size(spec: FigureSpec, parts: Arrangement, height: int, width: int) -> tuple[float, float]:
    """In inches, without the legend: the width of a page's text, if the facets fit in that."""
    wide, high = (5.2, 3.3) if height * width == 1 else (max(TEXT_WIDTH / width, 2.1), 2.2)
    if spec.kind == "nested":
        wide, high = TEXT_WIDTH, 2.3 / (1 - loop_share(len(parts.loops)))
    if spec.kind == "heatmap" and len(xs := parts.levels(parts.x)) <= MOST_TICKS:
        wide, high = max(wide, 1 + 0.4 * len(xs)), max(high, 1 + min(0.22 * len(parts.levels(parts.y)), 12))
    return wide * width, high * height + (0.3 if spec.title else 0)


def _titles(spec: FigureSpec, parts: Arrangement, rows: list[Row]) -> tuple[Phrase, Phrase]:
    """Of a facet's horizontal and vertical axes."""
    metrics = {parts.names.value("metric", row.labels["metric"]) for row in rows}
    metric = metrics.pop() if len(metrics) == 1 else Phrase("value")
    x, y = (joined(map(parts.names.axis, axes)) for axes in (parts.x, parts.y))
    x, y = {"histogram": (metric, Phrase("replications")), "heatmap": (x, y)}.get(spec.kind, (x, metric))
    return x if spec.xlabel is None else worded(spec.xlabel), y if spec.ylabel is None else worded(spec.ylabel)


def _facet(plot: Plot, ax: Axes, rows: list[Row], heading: tuple[str, ...], inches: tuple[float, float]) -> None:
    spec, letter = plot.spec, plot.letter
    if spec.log and spec.kind != "heatmap" and (any(row.value.value > 0 for row in rows) or (scores(rows) > 0).any()):
        log_scale(ax.yaxis)
    if spec.reference is not None:
        (ax.axvline if spec.kind == "histogram" else ax.axhline)(spec.reference, color="0.4", linestyle=":", lw=1)
    KINDS[spec.kind](plot, ax, rows)
    x, y = _titles(spec, plot.parts, rows)
    title = joined(label for label in heading if label not in (x, y))
    wide, high = inches
    ax.set(title=letter.wrapped(title, wide), xlabel=letter.wrapped(x, wide), ylabel=letter.wrapped(y, high))


def _drawable(spec: FigureSpec, parts: Arrangement) -> bool:
    """A selection of the study can leave a figure without its rows or its axes."""
    if spec.kind in ("box", "histogram") and all(row.scores is None for row in parts.rows):
        return False
    return bool(parts.rows) and all(parts.levels(axes) for axes in (parts.x, parts.y, *parts.loops) if axes)


def _proofread(letter: Lettering, where: str) -> None:
    for tex in letter.untypeset:
        warn(f"{where}: matplotlib cannot set '{tex}', so the figure has its plain form. Keep to mathematics in $...$.")
    if letter.missing:
        warn(f"{where}: the font lacks {named(letter.missing)}. Give a TeX form, or other letters.")


def draw(spec: FigureSpec, summary: Summary, outline: Outline) -> Figure | None:
    """None where the run has nothing that the figure shows."""
    parts, where = arrange(spec, summary, outline), f"{outline.name}, figure {spec.name}"
    if not _drawable(spec, parts):
        return None
    if spec.kind == "nested" and not parts.loops:
        warn(f"{where}: not drawn, as no axis of the grid is left to loop over. Name one under `loops`.")
        return None
    downs, acrosses = list(parts.split(parts.rows, parts.down)), list(parts.split(parts.rows, parts.across))
    facets = [down + across for down in downs for across in acrosses]
    if len(facets) > MOST_FACETS:
        warn(f"{where}: not drawn, as it has {len(facets)} facets. Keep to {MOST_FACETS} with `where`.")
        return None
    width = len(acrosses) if spec.rows or len(acrosses) <= 3 else 2 if len(acrosses) == 4 else 3
    width = 1 if spec.kind == "nested" and not spec.columns else width
    height = -(-len(facets) // width)
    wide, high = spec.size or _size(spec, parts, height, width)

    estimators = list(dict.fromkeys(one.label for one in outline.estimators))
    members = parts.split(parts.rows, parts.down + parts.across)
    # Boxes, shares and counts are compared across facets, so such a metric has one scale.
    comparable = {one.label for one in outline.metrics if spec.kind == "box" or outline.kind(one) != "real"}
    with canvas(wide, high, math=True) as figure:
        plot, scales = Plot(spec, parts, estimators, Lettering(), {}), dict[object, Axes]()
        for i, heading in enumerate(facets, 1):
            if rows := members.get(heading):
                metric, *others = {row.labels["metric"] for row in rows}
                ax = figure.add_subplot(height, width, i, sharey=None if others else scales.get(metric))
                if metric in comparable and not others and spec.kind in ("line", "box"):
                    scales.setdefault(metric, ax)
                _facet(plot, ax, rows, heading, (wide / width, high / height))
        if len(plot.styles) > 1:
            entries = {
                plot.letter(joined(key)): plot.legend[key] for key in plot.styles if any(key) and key in plot.legend
            }
            legend_below(figure, entries, grow=spec.size is None)
        if title := worded(spec.title):
            figure.suptitle(plot.letter.wrapped(title, 0.9 * wide), fontsize=10)
    _proofread(plot.letter, where)
    return figure


def draw_all(report: Report) -> dict[str, Figure]:
    """The config's figures by name."""
    drawn = {spec.name: draw(spec, report.values_for(spec), report.outline) for spec in report.outline.config.figures}
    return {name: figure for name, figure in drawn.items() if figure is not None}
