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
    """What `analyze` found, under the panel's own dates and names.

    Attributes
    ----------
    headline : dict or None
        The `low` and `high` ends of the likely number of factors; None if the panel is too small for its two rules.
    answer : str
        The headline as a sentence, with any caveat.
    data : DataFrame
        The panel as it was analysed.
    notes, advice : tuple of str
        What was done to the panel, and what to look at next.
    r_max : int
        The largest count tried.
    counts : DataFrame
        For each rule, its `count` and any `warning`.
    rules : DataFrame
        For each rule, what it `counts`, its `preprocess`, its criterion's `threshold`, its `family` and its `source`.
    skipped : dict
        The rules that gave no count, and why.
    left_out : dict
        Those of `skipped` that run on request, each with a word on why.
    criteria : DataFrame
        Each rule's criterion by the number of factors.
    eigenvalues : Series
        The leading eigenvalues of the preprocessed panel's covariance.
    factors, loadings : DataFrame or None
        With a method: its fit to the preprocessed panel.
    common : DataFrame or None
        With a method: the common component, in the units of `data`.
    r2 : Series or None
        With a method: the share of each series' variance that the common component explains.
    extras : dict of DataFrame
        What else the method gives, such as intervals or a covariance matrix.
    method_preprocess : str or None
        The preprocessing under which the method ran.
    dates : tuple of str or None
        The ISO day on which each period starts.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
    >>> factorsim.analyze(x, rules="er", r=2).factors.columns.tolist()
    ['factor1', 'factor2']
    """

    def _table(self) -> pd.DataFrame:
        return self.counts.assign(of=self.rules["counts"].map(COUNTED))[["count", "of", "warning"]]

    def _lines(self) -> list[str]:
        T, n = self.data.shape
        fit = [] if self.r2 is None else [f"The common component explains {self.r2.mean():.1%} of a series' variance."]
        size = f"{T:,} periods of {n:,} series, r_max = {self.r_max}."
        no_count = [f"{rule} gave no count: {why}" for rule, why in self.skipped.items() if rule not in self.left_out]
        on_request = [f"Name these under `rules` to run them: {', '.join(self.left_out)}."] if self.left_out else []
        return [size, *fit, *no_count, *on_request, *self.notes, *self.advice]

    def __repr__(self) -> str:
        return printable("\n".join([self.answer, "", self._table().to_string(), "", *self._lines()]))

    def _repr_html_(self) -> str:
        # The classes keep Jupyter from reading dollar signs in series' names as mathematics.
        under = "<br>".join(map(escape, self._lines()))
        body = f"<p><b>{escape(self.answer)}</b></p>{self._table().to_html()}<p>{under}</p>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'

    def pivot(self) -> pd.DataFrame:
        """Arrange the counts by what they count.

        Returns
        -------
        DataFrame
            A row for each rule, and a column for each kind of count, such as static factors or dynamic shocks.

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
        >>> factorsim.analyze(x, rules="er").pivot().to_dict()
        {'static factors': {'er': 2.0}}
        """
        return self._table().pivot(columns="of", values="count").reindex(self.counts.index).astype(float)

    def figures(self) -> dict[str, "Figure"]:
        """Draw every figure that the results allow.

        Returns
        -------
        dict of matplotlib Figure
            "scree" and "criteria", and with a method "factors", "loadings" and "r2".

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
        >>> list(factorsim.analyze(x, rules="er").figures())
        ['scree', 'criteria']
        """
        from factorsim.report.figures.panel import panel_figures

        return panel_figures(self.tables(), self.dates)

    def figure(self, name: str = "scree") -> "Figure":
        """Draw one figure.

        Parameters
        ----------
        name : str, default "scree"
            One of the names that `figures` gives.

        Returns
        -------
        matplotlib Figure

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
        >>> factorsim.analyze(x, rules="er").figure("scree").savefig("scree.png")
        """
        figures = self.figures()
        if name not in figures:
            raise InputError(f"this analysis has no figure '{name}'. {suggest(name, figures)}")
        return figures[name]
