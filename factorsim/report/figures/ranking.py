"""League tables as one picture: a heat map of each, the best estimator on top."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from factorsim.report.figures.style import Lettering, canvas
from factorsim.report.names import Names
from factorsim.report.ranking import Ranking
from factorsim.report.tables.ranking import digits, entrant, title
from factorsim.study.outline import Outline

ROW, COLUMN, MARGIN = 0.185, 0.44, 1.4  # inches
MOST_ROWS = 300


def _facet(ax: Axes, ranking: Ranking, outline: Outline, width: float) -> None:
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
        text = f"{value:.{digits(ranking, outline)}f}"
        text = "n/a" if np.isnan(value) else text if len(text) < 7 else f"{value:.2g}"
        shade = "white" if merit[i, j] > 0.65 else "black"
        ax.text(
            j, i, text, ha="center", va="center", size=7, color=shade, weight="normal" if j else "bold", in_layout=False
        )

    axes = ["", "", *(axis for axis, _ in detail)]
    for j in range(1, len(axes)):
        if axes[j] != axes[j - 1]:
            ax.axvline(j - 0.5, color="white", linewidth=5)
    columns = ["mean", "worst", *(letter(names.heading(*key)) for key in detail)]
    ax.set_xticks(range(len(columns)), columns, rotation=40, ha="left", rotation_mode="anchor")
    ax.set_yticks(range(len(standings)), [letter(entrant(one, names)) for one in standings])
    ax.tick_params(length=0, labeltop=True, labelbottom=False, labelsize=8)
    ax.spines[:].set_visible(False)
    ax.set_title(letter.wrapped(title(ranking, names), width - MARGIN), loc="left", weight="bold")


def draw_rankings(rankings: list[Ranking], outline: Outline) -> Figure:
    """Darker is better. Rankings after the first few hundred rows are left to the tables."""
    ends = np.cumsum([len(ranking.standings) + MARGIN / ROW for ranking in rankings])
    rankings = rankings[: max(1, int((ends <= MOST_ROWS).sum()))]
    heights = [len(ranking.standings) for ranking in rankings]
    width = max(5, 2.2 + COLUMN * max(2 + len(ranking.standings[0].detail) for ranking in rankings))
    with canvas(min(width, 40), min(ROW * ends[len(rankings) - 1], 60), math=True) as figure:
        for ax, ranking in zip(figure.subplots(len(rankings), squeeze=False, height_ratios=heights).flat, rankings):
            _facet(ax, ranking, outline, width)
        return figure
