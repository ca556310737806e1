"""A study's rankings as heat maps, darker for better."""

from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from factorsim.arrays import Floats
from factorsim.report.figures.fitting import LINE, PAGE, SMALL, inches, line_count, wrapped
from factorsim.report.figures.plots import LONGEST_TICK, in_cell
from factorsim.report.figures.style import SCALE, Lettering, canvas, colour_scale, in_blocks
from factorsim.report.names import Names
from factorsim.report.ranking import Ranking
from factorsim.report.tables import ranking as league
from factorsim.study.outline import Outline

TALLEST = 60  # inches; the rankings that would follow are left to the tables
SHADES = colormaps["Blues"](np.linspace(0, 0.87, 256))


@dataclass(frozen=True)
class _Map:
    """One ranking, lettered. `axes` has each column's axis of the study, by which columns are set apart."""

    title: str
    scale: str
    entrants: list[str]
    tied: list[bool]
    columns: list[str]
    axes: list[str]
    values: Floats
    texts: list[list[str]]
    norm: Normalize
    high_is_better: bool

    def blocks(self, room: float) -> list[list[int]]:
        """The columns, in as many maps as the page needs."""
        widest = max(inches(text, SMALL) for line in self.texts for text in line)
        means = max(inches(line[0], SMALL, bold=True) for line in self.texts)
        column = max(0.03 + max(widest, LINE * max(map(line_count, self.columns))), 0.01 + means)
        return in_blocks(range(len(self.columns)), int(room / column))

    @property
    def height(self) -> float:
        return len(self.entrants) * (0.01 + LINE * max(map(line_count, self.entrants)))


def _short(share: str) -> str:
    """.85 for 0.85 and 1 for 1.00, so that some 25 columns fit across the page."""
    return "1" if share.rstrip("0") == "1." else share.replace("0.", ".", 1) if share.startswith("0.") else share


def _lettered(ranking: Ranking, outline: Outline) -> _Map:
    names, letter, standings = Names(outline), Lettering(), ranking.standings
    detail, digits = list(standings[0].detail), league.digits(ranking, outline)
    values = np.array([[one.mean, one.worst.value, *one.detail.values()] for one in standings])
    finite = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    # One estimator's huge loss must not leave all the others in one colour.
    low, high = np.quantile(finite, [0.05, 0.85])
    texts = [[in_cell(value, digits) for value in line] for line in values]
    if outline.kind(ranking.metric) == "share" and ranking.aim == "high":
        low, high = 0, 1
        texts = [[_short(text) for text in line] for line in texts]
    scale = letter(names.value("metric", ranking.metric.label))
    scale = scale if isinstance(ranking.aim, str) else f"distance from {ranking.aim:g}"
    tied = [bool(one.tied) for one in standings]
    return _Map(
        letter(league.title(ranking, names)),
        f"{scale}; bold marks the leader and those tied with it" if any(tied) else scale,
        [wrapped(letter(league.entrant(one, names)), LONGEST_TICK) for one in standings],
        tied,
        ["mean", "worst", *(wrapped(letter(names.heading(*key)), 1.1, SMALL) for key in detail)],
        ["", "", *(axis for axis, _ in detail)],
        values,
        texts,
        Normalize(low, high if high > low else low + (abs(low) or 1)),
        ranking.aim == "high",
    )


def _block(ax: Axes, one: _Map, columns: list[int]) -> None:
    shades = ListedColormap(SHADES if one.high_is_better else SHADES[::-1])
    ax.imshow(one.values[:, columns], cmap=shades, norm=one.norm, aspect="auto", interpolation="none")
    for place, j in enumerate(columns):
        for i, value in enumerate(one.values[:, j]):
            merit = one.norm(value) if one.high_is_better else 1 - one.norm(value)
            weight = "bold" if j == 0 and one.tied[i] else "normal"
            look = {"color": "white" if merit > 0.65 else "black", "weight": weight}
            ax.text(place, i, one.texts[i][j], look, ha="center", va="center", size=SMALL, in_layout=False)
        if place and one.axes[j] != one.axes[j - 1]:
            ax.axvline(place - 0.5, color="white", linewidth=2)
    ax.set_xticks(range(len(columns)), [one.columns[j] for j in columns], rotation=90, size=SMALL)
    ax.set_yticks(range(len(one.entrants)), one.entrants)
    for label, tied in zip(ax.get_yticklabels(), one.tied):
        label.set_fontweight("bold" if tied else "normal")
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)


def draw_rankings(rankings: list[Ranking], outline: Outline) -> Figure:
    with canvas(PAGE, 1, math=True) as figure:
        maps = [_lettered(ranking, outline) for ranking in rankings]
        room = PAGE - 0.25 - max(inches(name, bold=tied) for one in maps for name, tied in zip(one.entrants, one.tied))
        shown, height = list[_Map](), 0.0
        for one in maps:
            title = LINE * line_count(wrapped(one.title, room, bold=True))
            above = sum(0.2 + max(inches(one.columns[j], SMALL) for j in block) for block in one.blocks(room))
            needed = len(one.blocks(room)) * one.height + above + title + 0.15 + SCALE
            if shown and height + needed > TALLEST:
                break
            shown.append(one)
            height += needed
        figure.set_figheight(height)
        heights = [one.height for one in shown for _ in one.blocks(room)]
        places = iter(
            figure.subplots(len(heights), squeeze=False, height_ratios=heights, gridspec_kw={"hspace": 0}).flat
        )
        for one in shown:
            for block in one.blocks(room):
                ax = next(places)
                _block(ax, one, block)
                if block[0] == 0:
                    ax.set_title(wrapped(one.title, room, bold=True), weight="bold")
            clipped = (abs(one.norm(one.values) - 0.5) > 0.5).any()
            colour_scale(figure, [ax], wrapped(one.scale, room), "both" if clipped else "neither")
        return figure
