"""The files of `factorsim estimate --out`: CSV tables, and figures as PNG and PDF."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from factorsim.report.csvfiles import to_csv
from factorsim.report.figures.panel import panel_figures
from factorsim.report.figures.style import figure_files
from factorsim.store.files import ensure_writable, replace_files


def write_panel_files(
    folder: Path, tables: Mapping[str, pd.DataFrame | pd.Series], dates: Sequence[str] | None = None
) -> list[str]:
    """Each of an analysis's tables as NAME.csv, and the figures that they allow. Returns the files' names."""
    ensure_writable(folder)
    files: dict[str, str | bytes] = {}
    for name, table in tables.items():
        frame = pd.DataFrame(table)
        files[f"{name}.csv"] = to_csv([[frame.index.name or "period", *frame.columns], *frame.itertuples(name=None)])
    for name, figure in panel_figures(tables, dates).items():
        files |= figure_files(figure, name)
    replace_files(folder, files)
    return list(files)
