"""The files of `factorsim estimate --out`: CSV tables, a scree plot and the rules' criteria."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from matplotlib.ticker import MaxNLocator

from factorsim.report.canvas import COLORS, canvas, png
from factorsim.report.csvfiles import to_csv
from factorsim.store.files import ensure_writable, write_atomically


def _scree(eigenvalues: pd.Series) -> bytes:
    with canvas(6, 3.6) as figure:
        ax = figure.add_subplot(title="Scree plot", xlabel="k", ylabel="eigenvalue")
        ax.plot(eigenvalues, "o-", markersize=4, color=COLORS[0])
        ax.set_ylim(bottom=0)
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        return png(figure)


def _criteria(criteria: pd.DataFrame, counts: pd.Series) -> bytes:
    width = min(criteria.shape[1], 4)
    height = -(-criteria.shape[1] // width)
    with canvas(2.5 * width, 1.8 * height) as figure:
        for i, (rule, curve) in enumerate(criteria.items(), 1):
            ax = figure.add_subplot(height, width, i, title=f"{rule}: {counts[rule]}", xlabel="k")
            ax.plot(curve.dropna(), "o-", markersize=3, color=COLORS[0])
            ax.axvline(counts[rule], color=COLORS[1], linewidth=1)
            ax.set_xlim(-0.5, max(criteria.index[-1], counts[rule]) + 0.5)
            ax.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        return png(figure)


def write_panel_files(folder: Path, tables: Mapping[str, pd.DataFrame | pd.Series]) -> list[str]:
    """Each table as NAME.csv. The plots come from those named `eigenvalues`, `criteria` and `counts`."""
    ensure_writable(folder)
    files: dict[str, str | bytes] = {}
    for name, table in tables.items():
        frame = pd.DataFrame(table)
        files[f"{name}.csv"] = to_csv([[frame.index.name or "period", *frame.columns], *frame.itertuples(name=None)])
    files["scree.png"] = _scree(tables["eigenvalues"])
    if not tables["criteria"].empty:
        files["criteria.png"] = _criteria(tables["criteria"], tables["counts"]["count"])
    for name, content in files.items():
        write_atomically(folder / name, content)
    return list(files)
