"""The panel's eigenvalues against those of each world."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from factorsim.report.figures.style import COLORS, canvas, figure_files, legend_below, log_scale

SIMULATED, OUTSIDE = COLORS[:2]


def _facet(ax: Axes, band: pd.DataFrame) -> None:
    j, seen = band.index, band["panel"]
    inside = seen.between(band["low"], band["high"])
    ax.fill_between(j, band["low"], band["high"], color=SIMULATED, alpha=0.25, linewidth=0, label="the world's band")
    ax.plot(j, band["centre"], color=SIMULATED, linewidth=0.8, label="its centre")
    ax.plot(seen[inside], "o", color="black", markersize=3, label="the panel")
    ax.plot(seen[~inside], "X", color=OUTSIDE, markersize=5, markeredgewidth=0, label="the panel, outside the band")


def picture_files(worlds: pd.DataFrame, bands: pd.DataFrame, name: str) -> dict[str, bytes]:
    """One facet per world. Those that are not plausible are greyed."""
    width = min(len(worlds), 3 if len(worlds) <= 9 else 4)
    height = -(-len(worlds) // width)
    low, high = bands.min().min(), bands.max().max()
    with canvas(2.7 * width + 0.3, 1.9 * height + 0.3) as figure:
        for k, world in worlds.iterrows():
            ax = figure.add_subplot(height, width, k + 1, facecolor="white" if world.plausible else "#F2F2F2")
            _facet(ax, bands.loc[k])
            log_scale(ax.yaxis)
            ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 4 * low else "all"))
            ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
            ax.set_ylim(low / 1.1, high * 1.1)
            title = f"r = {k}, weight {world.weight:.2f}{', plausible' if world.plausible else ''}"
            ax.set_title(title, fontweight="bold" if world.plausible else "normal")
        figure.supylabel("eigenvalue of the correlation matrix", fontsize=9)
        for ax in figure.axes[-width:]:
            ax.set_xlabel("rank of the eigenvalue")
        handles, labels = ax.get_legend_handles_labels()
        legend_below(figure, dict(zip(labels, handles)))
        return figure_files(figure, name)
