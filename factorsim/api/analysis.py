"""One panel's results as a notebook shows them."""

from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from factorsim.declare import COUNTED
from factorsim.empirical.analysis import Findings
from factorsim.errors import InputError, suggest
from factorsim.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Analysis(Findings):
    __doc__ = Findings.__doc__

    def _table(self) -> pd.DataFrame:
        return self.counts.assign(of=self.rules["counts"].map(COUNTED))[["count", "of", "warning"]]

    def _lines(self) -> list[str]:
        T, n = self.data.shape
        fit = [] if self.r2 is None else [f"The common component explains {self.r2.mean():.1%} of a series' variance."]
        size = f"{T:,} periods of {n:,} series, r_max = {self.r_max}."
        no_count = [f"{rule} gave no count: {why}" for rule, why in self.skipped.items() if rule not in self.left_out]
        on_request = [f"Name these under `rules` to run them: {', '.join(self.left_out)}."] * bool(self.left_out)
        return [size, *fit, *no_count, *on_request, *self.notes, *self.advice]

    def __repr__(self) -> str:
        return printable("\n".join([self._table().to_string(), "", *self._lines()]))

    def _repr_html_(self) -> str:
        # The classes keep Jupyter from reading dollar signs in series' names as mathematics.
        under = "<br>".join(map(escape, self._lines()))
        return f'<div class="tex2jax_ignore mathjax_ignore">{self._table().to_html()}<p>{under}</p></div>'

    def pivot(self) -> pd.DataFrame:
        """The counts as numbers: a row for each rule, under what it counts."""
        return self._table().pivot(columns="of", values="count").reindex(self.counts.index).astype(float)

    def figures(self) -> dict[str, "Figure"]:
        """As matplotlib figures: `scree` and `criteria`, and with a method `factors`, `loadings` and `r2`."""
        from factorsim.report.figures.panel import panel_figures

        return panel_figures(self.tables(), self.dates)

    def figure(self, name: str = "scree") -> "Figure":
        if name not in (figures := self.figures()):
            raise InputError(f"this analysis has no figure '{name}'. {suggest(name, figures)}")
        return figures[name]
