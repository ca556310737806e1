"""A study's figures: those that its config describes, each as a grid of facets, and one of its rankings."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from factorsim.config.display import FigureSpec
from factorsim.report.figures import plots
from factorsim.report.figures.plots import MOST_TICKS, Arrangement, Plot, arrange, loop_share, scores
from factorsim.report.figures.style import Lettering, canvas, legend_below, log_scale
from factorsim.report.names import Names, Phrase, joined, worded
from factorsim.report.ranking import Ranking
from factorsim.report.run import Report
from factorsim.report.summary import Row, Summary
from factorsim.report.tables import ranking as league
from factorsim.report.tables.notes import warn, with_code_points
from factorsim.study.outline import Outline

MOST_FACETS = 100
MOST_ROWS = 300  # of rankings
TEXT_WIDTH = 6.5  # inches
ROW, COLUMN, MARGIN = 0.185, 0.44, 1.4  # of a ranking, in inches
KINDS = {plot.__name__: plot for plot in (plots.line, plots.box, plots.histogram, plots.heatmap, plots.nested)}


def _size(spec: FigureSpec, parts: Arrangement, height: int, width: int) -> tuple[float, float]:
    """In inches, without the legend: the width of a page's text, if the facets fit in that."""
    wide, high = (5.2, 3.3) if height * width == 1 else (max(TEXT_WIDTH / width, 2.1), 2.2)
    if spec.kind == "nested":
        wide, high = TEXT_WIDTH, 2.3 / (1 - loop_share(len(parts.loops)))
    if spec.kind == "heatmap" and len(parts.levels(parts.x)) <= MOST_TICKS:
        wide = max(wide, 1 + 0.4 * len(parts.levels(parts.x)))
        high = max(high, 1 + min(0.22 * len(parts.levels(parts.y)), 12))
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
        draw_line = ax.axvline if spec.kind == "histogram" else ax.axhline
        draw_line(spec.reference, color="0.4", linestyle=":", lw=1)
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
    width = len(acrosses)
    if spec.kind == "nested" and not spec.columns:
        width = 1
    elif width > 3 and not spec.rows:
        width = 2 if width == 4 else 3
    height = math.ceil(len(facets) / width)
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
    for tex in plot.letter.untypeset:
        warn(f"{where}: matplotlib cannot set '{tex}', so the figure has its plain form. Keep to mathematics in $...$.")
    if plot.letter.missing:
        warn(f"{where}: the font lacks {with_code_points(plot.letter.missing)}. Give a TeX form, or other letters.")
    return figure


def _ranking_facet(ax: Axes, ranking: Ranking, outline: Outline, width: float) -> None:
    names, letter, standings = Names(outline), Lettering(), ranking.standings
    detail = list(standings[0].detail)
    values = np.array([[one.mean, one.worst.value, *one.detail.values()] for one in standings])
    finite = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    # One estimator's huge loss must not leave all the others in one colour.
    low, high = np.quantile(finite, [0.05, 0.85])
    if outline.kind(ranking.metric) == "share" and ranking.aim == "high":
        low, high = 0, 1
    merit = np.clip((values - low) / (high - low or 1), 0, 1)
    merit = merit if ranking.aim == "high" else 1 - merit
    ax.imshow(merit, cmap="Blues", vmin=0, vmax=1.15, aspect="auto")
    for (i, j), value in np.ndenumerate(values):
        text = f"{value:.{league.digits(ranking, outline)}f}"
        if np.isnan(value):
            text = "n/a"
        elif len(text) > 6:
            text = f"{value:.2g}"
        shade = "white" if merit[i, j] > 0.65 else "black"
        weight = "normal" if j else "bold"
        ax.text(j, i, text, ha="center", va="center", size=7, color=shade, weight=weight, in_layout=False)

    axes = ["", "", *(axis for axis, _ in detail)]
    for j in range(1, len(axes)):
        if axes[j] != axes[j - 1]:
            ax.axvline(j - 0.5, color="white", linewidth=5)
    columns = ["mean", "worst", *(letter(names.heading(*key)) for key in detail)]
    ax.set_xticks(range(len(columns)), columns, rotation=40, ha="left", rotation_mode="anchor")
    ax.set_yticks(range(len(standings)), [letter(league.entrant(one, names)) for one in standings])
    ax.tick_params(length=0, labeltop=True, labelbottom=False, labelsize=8)
    ax.spines[:].set_visible(False)
    ax.set_title(letter.wrapped(league.title(ranking, names), width - MARGIN), loc="left", weight="bold")


def _draw_rankings(rankings: list[Ranking], outline: Outline) -> Figure:
    """A heat map of each, darker for better. Rankings after the first few hundred rows are left to the tables."""
    ends = np.cumsum([len(ranking.standings) + MARGIN / ROW for ranking in rankings])
    rankings = rankings[: max(1, int((ends <= MOST_ROWS).sum()))]
    heights = [len(ranking.standings) for ranking in rankings]
    width = max(5, 2.2 + COLUMN * max(2 + len(ranking.standings[0].detail) for ranking in rankings))
    with canvas(min(width, 40), min(ROW * ends[len(rankings) - 1], 60), math=True) as figure:
        for ax, ranking in zip(figure.subplots(len(rankings), squeeze=False, height_ratios=heights).flat, rankings):
            _ranking_facet(ax, ranking, outline, width)
        return figure


def draw_all(report: Report) -> dict[str, Figure]:
    """The config's figures by name, and its rankings as one more."""
    drawn = {spec.name: draw(spec, report.values_for(spec), report.outline) for spec in report.outline.config.figures}
    if report.rankings:
        drawn["ranking"] = _draw_rankings(report.rankings, report.outline)
    return {name: figure for name, figure in drawn.items() if figure is not None}
