"""The figures of one real panel: the scree, the rules' criteria, and a fit's factors, loadings and R²."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from factorsim.report.figures.style import COLORS, canvas, figure_files, legend_below, log_scale
from factorsim.text import one_line

MOST_FACTORS = 12
MOST_NAMES = 260  # series beyond this number are placed by position
NAME_HEIGHT = 0.115  # inches


def _short(name: object, most: int = 28) -> str:
    text = one_line(str(name))
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def scree(eigenvalues: pd.Series) -> Figure:
    with canvas(6, 3.6) as figure:
        ax = figure.add_subplot(title="Scree plot", xlabel="k", ylabel="eigenvalue")
        ax.plot(eigenvalues, "o-", markersize=4, color=COLORS[0])
        ax.set_ylim(bottom=0)
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        return figure


def criteria(curves: pd.DataFrame, counts: pd.Series, thresholds: pd.Series) -> Figure:
    """A facet per rule, with its count as an upright line and its threshold, if it has one, as a dashed one."""
    columns = min(curves.shape[1], 4 if curves.shape[1] <= 16 else 6)
    rows = math.ceil(curves.shape[1] / columns)
    width, height = max(2.1 * columns, 4.2), 1.55 * rows + 0.55
    with canvas(width, height) as figure:
        figure.set_layout_engine("none")  # solving for forty facets takes seconds
        margins = {"left": 0.6 / width, "right": 1 - 0.15 / width, "bottom": 0.35 / height, "top": 1 - 0.65 / height}
        grid = figure.add_gridspec(rows, columns, wspace=0.42, hspace=0.55, **margins)
        figure.suptitle("Criteria by k: the count is solid, a threshold dashed", y=1 - 0.1 / height, size=10)
        for i, (rule, curve) in enumerate(curves.items()):
            ax = figure.add_subplot(grid[i], xlim=(-0.5, curves.index[-1] + 0.5))
            ax.set_title(f"{_short(rule, 22)}: {counts[rule]}", y=1)
            ax.plot(curve.dropna(), "o-", markersize=3, color=COLORS[0])
            ax.axvline(counts[rule], color=COLORS[1], linewidth=1)
            ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
            ax.yaxis.set_major_locator(MaxNLocator(4))
            ax.tick_params(labelsize=8)
            level = thresholds[rule]
            if not np.isnan(level):
                ax.axhline(level, color="black", linewidth=0.8, linestyle="--")
                if curve.min() > 1e-3 * level and 10 * level < curve.max() < 1e4 * level:  # or the crossing is lost
                    log_scale(ax.yaxis)
        return figure


def _time_axis(ax: Axes, periods: pd.Index, dates: Sequence[str] | None) -> np.ndarray:
    """Where the periods lie. Without dates they are evenly spaced, under their own labels."""
    if dates:
        locator = AutoDateLocator()
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))
        days = np.array(dates, "datetime64[D]")
        if len(np.unique(days)) == len(days):  # or else the periods are shorter than a day
            return days
    ticks = np.unique(np.linspace(0, len(periods) - 1, 6).round().astype(int))
    ax.set_xticks(ticks, [_short(periods[t], 19) for t in ticks])
    return np.arange(len(periods))


def factor_paths(factors: pd.DataFrame, dates: Sequence[str] | None = None) -> Figure:
    shown = factors.iloc[:, :MOST_FACTORS]
    with canvas(7.5, 0.6 + 1.05 * shown.shape[1]) as figure:
        axes = figure.subplots(shown.shape[1], sharex=True, squeeze=False)[:, 0]
        x = _time_axis(axes[-1], factors.index, dates)
        for ax, (name, path) in zip(axes, shown.items()):
            ax.axhline(0, color=COLORS[-1], linewidth=0.6)
            ax.plot(x, path.to_numpy(), color=COLORS[0], linewidth=0.8)
            ax.set(ylabel=name, xmargin=0.005)
        figure.align_ylabels()
        figure.suptitle("Factors" + _cut(factors), size=10)
        return figure


def _cut(table: pd.DataFrame) -> str:
    return f" (the first {MOST_FACTORS} of {table.shape[1]})" if table.shape[1] > MOST_FACTORS else ""


def _by_series(table: pd.DataFrame, title: str, width: float) -> Figure:
    """A facet of bars per column, the series running down in the panel's order."""
    n = len(table)
    with canvas(1.3 + width * table.shape[1], 1.1 + NAME_HEIGHT * n if n <= MOST_NAMES else 8) as figure:
        axes = figure.subplots(1, table.shape[1], sharex=True, squeeze=False)[0]
        for ax, (name, values) in zip(axes, table.items()):
            thickness = min(5.5, 550 / n) if n > MOST_NAMES else 5.5
            ax.hlines(range(1, n + 1), 0, values.to_numpy(), COLORS[0], linewidth=thickness)
            ax.axvline(0, color="black", linewidth=0.6)
            ax.set(title=name, ylim=(n + 0.7, 0.3), yticks=[])
            ax.grid(axis="x", color="#e5e5e5")
            ax.set_axisbelow(True)
            ax.spines["left"].set_visible(False)
        if n <= MOST_NAMES:
            axes[0].set_yticks(range(1, n + 1), [*map(_short, table.index)], size=6.5)
            axes[0].tick_params(axis="y", length=0)
        else:
            axes[0].yaxis.set_major_locator(MaxNLocator(integer=True))
            axes[0].set_ylabel("series, by position")
        figure.suptitle(title, size=10)
        return figure


def panel_figures(tables: Mapping[str, Any], dates: Sequence[str] | None) -> dict[str, Figure]:
    """Those that an analysis's tables allow, under the names of their files."""
    figures = {"scree": scree(tables["eigenvalues"])}
    if not tables["criteria"].empty:
        figures["criteria"] = criteria(tables["criteria"], tables["counts"]["count"], tables["rules"]["threshold"])
    if "factors" in tables and not tables["factors"].empty:
        figures["factors"] = factor_paths(tables["factors"], dates)
    if "loadings" in tables and not tables["loadings"].empty:
        loadings = tables["loadings"]
        width = max(1.2, 3 / loadings.shape[1])
        figures["loadings"] = _by_series(loadings.iloc[:, :MOST_FACTORS], "Loadings" + _cut(loadings), width)
    if "r2" in tables:
        r2 = tables["r2"]
        figures["r2"] = _by_series(r2.to_frame(f"mean {r2.mean():.2f}"), "R² of the common component", 3.5)
    return figures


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
