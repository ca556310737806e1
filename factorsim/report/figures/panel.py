"""The figures of one real panel: the scree, the rules' criteria, and a fit's factors, loadings and R²."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

from factorsim.report.figures.fitting import LINE, PAGE, SMALL, fit, inches, line_count, wrapped
from factorsim.report.figures.style import COLORS, canvas, entitle, figure_files, in_blocks, legend_below, log_scale
from factorsim.text import one_line

MOST_FACTORS = 12
MOST_NAMES = 260  # series beyond this number are placed by position
NAME_HEIGHT = 0.12  # inches


def _short(name: object, most: int = 28) -> str:
    text = one_line(str(name))
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def scree(eigenvalues: pd.Series) -> Figure:
    with canvas(6, 3.6) as figure:
        ax = figure.add_subplot(xlabel="k", ylabel="eigenvalue")
        entitle(figure, "Scree plot")
        ax.plot(eigenvalues, "o-", markersize=4, color=COLORS[0])
        ax.set_ylim(bottom=0)
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        return figure


def criteria(curves: pd.DataFrame, counts: pd.Series, thresholds: pd.Series) -> Figure:
    """A facet per rule, with its count as an upright line and its threshold, if it has one, as a dashed one."""
    columns = min(curves.shape[1], 3 if curves.shape[1] <= 12 else 4)
    rows, wide = math.ceil(curves.shape[1] / columns), min(PAGE / columns, 3.2)
    with canvas(wide * columns, 1) as figure:
        figure.set_layout_engine("none")  # solving for forty facets takes seconds, so the margins are fixed
        titles = [wrapped(one_line(f"{rule}: {counts[rule]}"), wide - 0.2) for rule in curves]
        left, below, above = 0.68, 0.4, 0.2 + LINE * max(map(line_count, titles))
        high = below + 0.75 + above
        figure.set_figheight(high * rows + 0.3)
        inch = figure.dpi_scale_trans + figure.transFigure.inverted()
        figure.supxlabel("The count is solid, and a threshold dashed.", y=0.05 / figure.get_figheight(), size=SMALL)
        for i, (rule, curve) in enumerate(curves.items()):
            row, column = divmod(i, columns)
            box = Bbox.from_bounds(column * wide + left, (rows - 1 - row) * high + below + 0.3, wide - left - 0.1, 0.75)
            ax = figure.add_axes(box.transformed(inch).bounds, xlim=(-0.5, curves.index[-1] + 0.5))
            ax.set_title(titles[i], loc="right", y=1, pad=12)
            ax.set(xlabel="k", ylabel="criterion")
            ax.ticklabel_format(axis="y", scilimits=(-2, 4))
            ax.plot(curve.dropna(), "o-", markersize=3, color=COLORS[0])
            ax.axvline(counts[rule], color=COLORS[1], linewidth=1)
            ax.xaxis.set_major_locator(MaxNLocator(4, integer=True))
            ax.yaxis.set_major_locator(MaxNLocator(3))
            ax.tick_params(labelsize=SMALL)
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
    with canvas(PAGE, 0.5 + min(1.05 * shown.shape[1], 8)) as figure:
        axes = figure.subplots(shown.shape[1], sharex=True, squeeze=False)[:, 0]
        x = _time_axis(axes[-1], factors.index, dates)
        for ax, (name, path) in zip(axes, shown.items()):
            ax.axhline(0, color=COLORS[-1], linewidth=0.6)
            ax.plot(x, path.to_numpy(), color=COLORS[0], linewidth=0.8)
            ax.set(ylabel=name, xmargin=0.005)
        figure.align_ylabels()
        axes[-1].set_xlabel("period" + _cut(factors))
        entitle(figure, "Factors")
        fit(figure, 1)
        return figure


def _cut(table: pd.DataFrame) -> str:
    return f" (the first {MOST_FACTORS} of {table.shape[1]} factors)" if table.shape[1] > MOST_FACTORS else ""


def _by_series(table: pd.DataFrame, title: str, measure: str) -> Figure:
    """A facet of bars per column, the series running down in the panel's order."""
    n, names = len(table), [*map(_short, table.index)]
    named = n <= MOST_NAMES
    with canvas(PAGE, 1) as figure:
        margin = 0.2 + max(inches(name, SMALL) for name in names) if named else 0.7
        lines = in_blocks(range(min(table.shape[1], MOST_FACTORS)), int((PAGE - margin) / 0.85))
        height = 0.8 + max(NAME_HEIGHT * n, 0.5) if named else 8 / len(lines)
        figure.set_size_inches(min(PAGE, margin + 3.5 * len(lines[0])), height * len(lines))
        places = figure.add_gridspec(len(lines), len(lines[0]), hspace=0)
        for i, line in enumerate(lines):
            for j, k in enumerate(line):
                ax = figure.add_subplot(places[i, j], sharex=figure.axes[0] if k else None)
                thickness = 5.5 if named else 550 / n / len(lines)
                ax.hlines(range(1, n + 1), 0, table.iloc[:, k].to_numpy(), COLORS[0], linewidth=thickness)
                ax.axvline(0, color="black", linewidth=0.6)
                ax.set(title=table.columns[k], xlabel=measure, ylim=(n + 0.7, 0.3), yticks=[])
                ax.grid(axis="x", color="#e5e5e5")
                ax.set_axisbelow(True)
                ax.spines["left"].set_visible(False)
                ax.tick_params(labelsize=SMALL)
                if j == 0 and named:
                    ax.set_yticks(range(1, n + 1), names)
                    ax.tick_params(axis="y", length=0)
                elif j == 0:
                    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
                    ax.set_ylabel("series, by position")
        if cut := _cut(table):
            figure.supxlabel(cut.strip(), size=SMALL)
        entitle(figure, title)
        fit(figure, len(lines))
        return figure


def panel_figures(tables: Mapping[str, Any], dates: Sequence[str] | None) -> dict[str, Figure]:
    """Those that an analysis's tables allow, under the names of their files."""
    figures = {"scree": scree(tables["eigenvalues"])}
    if not tables["criteria"].empty:
        figures["criteria"] = criteria(tables["criteria"], tables["counts"]["count"], tables["rules"]["threshold"])
    if "factors" in tables and not tables["factors"].empty:
        figures["factors"] = factor_paths(tables["factors"], dates)
    if "loadings" in tables and not tables["loadings"].empty:
        figures["loadings"] = _by_series(tables["loadings"], "Loadings", "loading")
    if "r2" in tables:
        r2 = tables["r2"]
        figures["r2"] = _by_series(r2.to_frame(f"mean {r2.mean():.2f}"), "R² of the common component", "R²")
    return figures


SIMULATED, OUTSIDE = COLORS[:2]


def _facet(ax: Axes, band: pd.DataFrame) -> None:
    j, seen = band.index, band["panel"]
    inside = seen.between(band["low"], band["high"])
    ax.fill_between(j, band["low"], band["high"], color=SIMULATED, alpha=0.25, linewidth=0, label="the world's band")
    ax.plot(j, band["centre"], color=SIMULATED, linewidth=0.8, label="its centre")
    ax.plot(seen[inside], "o", color="black", markersize=3, label="the panel")
    ax.plot(seen[~inside], "X", color=OUTSIDE, markersize=5, markeredgewidth=0, label="the panel, outside the band")


def worlds_figure(worlds: pd.DataFrame, bands: pd.DataFrame) -> Figure:
    """One facet per world. Those that are not plausible are greyed."""
    width = min(len(worlds), 3 if len(worlds) <= 15 else 4)
    height = math.ceil(len(worlds) / width)
    low, high = bands.min().min(), bands.max().max()
    with canvas(min(3.2 * width, PAGE), 1.6 * height) as figure:
        for k, world in worlds.iterrows():
            ax = figure.add_subplot(height, width, k + 1, facecolor="white" if world.plausible else "#F2F2F2")
            _facet(ax, bands.loc[k])
            log_scale(ax.yaxis)
            ax.set(xlabel="rank", ylabel="eigenvalue")
            ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
            ax.set_ylim(low / 1.1, high * 1.1)
            title = f"r = {k}, weight {world.weight:.2f}{', plausible' if world.plausible else ''}"
            ax.set_title(title, fontweight="bold" if world.plausible else "normal")
        handles, labels = ax.get_legend_handles_labels()
        legend_below(figure, dict(zip(labels, handles)))
        entitle(figure, "Eigenvalues of the correlation matrix, in each world")
        fit(figure, height)
        return figure


def picture_files(worlds: pd.DataFrame, bands: pd.DataFrame, name: str) -> dict[str, bytes]:
    return figure_files(worlds_figure(worlds, bands), name)
