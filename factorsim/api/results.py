"""A run's results as Python objects: DataFrames, figures, and a table that shows itself in a notebook."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from factorsim.api.replays import Replay, replay_of, stored_study
from factorsim.config.display import FigureSpec
from factorsim.config.document import Document, plain, several
from factorsim.config.loader import selection, validate
from factorsim.errors import InputError, suggest
from factorsim.report.run import Report
from factorsim.report.summary import STATISTICS
from factorsim.report.tables import html
from factorsim.report.tables.plain import for_terminal
from factorsim.report.tables.ranking import ranking_records
from factorsim.report.verdicts.claims import claim_records
from factorsim.report.verdicts.compare import comparison_records
from factorsim.study.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _frame(records: list[list[object]]) -> pd.DataFrame:
    return pd.DataFrame(records[1:], columns=records[0])


class Results:
    """A run's results, as `factorsim.run` and `factorsim.load` return them. It prints as the study's table.

    Attributes
    ----------
    folder : pathlib.Path
        Where the run is stored.
    summary : pandas.DataFrame
        One row per value: its axes, `estimator` and `metric`, then `value`, its Monte Carlo standard error `se`,
        the replications `reps` that it rests on, and those that `failed`.
    table : pandas.DataFrame
        The config's table as text, rounded as in print.
    comparison : pandas.DataFrame
        One row per printed value, with ours and a verdict. It is empty unless the config has `published`.
    claims : pandas.DataFrame
        For each of the config's `claims`, the number of cells in which it holds, is reversed or is undecided.
    ranking : pandas.DataFrame
        One row per estimator in each of the config's rankings.
    notes : list of str
        The sentences under the table: how it was made, and what went wrong on the way.

    Examples
    --------
    >>> study = {"dgp": {"name": "e1", "r": 2, "n": 40}, "grid": {"T": [40, 80]}, "reps": 10}
    >>> study |= {"estimators": ["er", "gr"], "metrics": ["mean"]}
    >>> results = factorsim.run(study, jobs=1)
    >>> list(results.summary.columns)
    ['T', 'estimator', 'metric', 'value', 'se', 'reps', 'failed']
    >>> results.summary["reps"].tolist()
    [10, 10, 10, 10]
    """

    def __init__(self, report: Report, study: Study | None = None) -> None:
        self._report, self._study = report, study
        self.folder: Path = report.folder
        self.notes: list[str] = [str(note) for note in report.notes]
        self.summary = _frame(report.summary.records())
        self._axes = [axis for axis in self.summary if axis not in STATISTICS]
        self.table = _frame(report.layout.records())
        self.comparison = _frame(comparison_records(report.comparisons))
        self.comparison["printed"] = pd.to_numeric(self.comparison["printed"])
        self.claims = _frame(claim_records(report.claims))
        self.ranking = _frame(ranking_records(report.rankings))

    def __repr__(self) -> str:
        tables = (for_terminal(layout, 160) for layout in (self._report.layout, *self._report.ranking_tables))
        return "\n\n".join([*tables, "\n".join(self.notes)])

    def _repr_html_(self) -> str:
        standings = (html.fragment(layout, []) for layout in self._report.ranking_tables)
        return "".join([html.fragment(self._report.layout, self._report.notes), *standings])

    def scores(self) -> pd.DataFrame:
        """Each replication's scores, before any baseline is applied.

        Returns
        -------
        pandas.DataFrame
            One row per replication of each value: the summary's labels, `rep` (from 0) and `score`, which is NaN
            where the replication failed. A folder that has lost its chunks has no scores, and raises `InputError`.

        Examples
        --------
        >>> study = {"dgp": {"name": "e1", "r": 2, "n": 40}, "grid": {"T": [40, 80]}, "reps": 10}
        >>> study |= {"estimators": ["er", "gr"], "metrics": ["mean"]}
        >>> results = factorsim.run(study, jobs=1)
        >>> scores = results.scores()
        >>> list(scores.columns), len(scores)
        (['T', 'estimator', 'metric', 'rep', 'score'], 40)
        """
        scores = [row.scores for row in self._report.summary.rows if row.scores is not None]
        if len(scores) < len(self.summary):
            raise InputError(f"{self.folder} keeps no chunks, so it has no scores. Run the study again.")
        labels = self.summary.drop(columns=STATISTICS).loc[self.summary.index.repeat([len(one) for one in scores])]
        reps = np.concatenate([np.arange(len(one)) for one in scores])
        return labels.reset_index(drop=True).assign(rep=reps, score=np.concatenate(scores))

    def pivot(
        self, values: str = "value", rows: Iterable[str] | None = None, columns: Iterable[str] | None = None
    ) -> pd.DataFrame:
        """One column of the summary as a table of numbers. Nothing is averaged.

        Parameters
        ----------
        values : {"value", "se", "reps", "failed"}, default "value"
            The column to show.
        rows, columns : str or list of str, optional
            The axes that go down and across. By default estimators and metrics go across, and the other axes down.
            An axis that varies and is in neither is added, so that no value is hidden.

        Returns
        -------
        pandas.DataFrame
            Its rows and columns are in the study's order.

        Examples
        --------
        >>> study = {"dgp": {"name": "e1", "r": 2, "n": 40}, "grid": {"T": [40, 80]}, "reps": 10}
        >>> study |= {"estimators": ["er", "gr"], "metrics": ["mean"]}
        >>> results = factorsim.run(study, jobs=1)
        >>> table = results.pivot("se", rows="estimator", columns="T")
        >>> table.index.tolist(), table.columns.tolist()
        (['er', 'gr'], [40, 80])
        """
        down = [] if rows is None else list(several(rows))
        across = [] if columns is None else list(several(columns))
        for name, known in [(values, STATISTICS), *((axis, self._axes) for axis in down + across)]:
            if name not in known:
                raise InputError(f"pivot: there is no '{name}'. {suggest(name, known)}")
        varying = [axis for axis in self._axes if self.summary[axis].nunique() > 1 and axis not in down + across]
        if columns is None:
            usual = [axis for axis in ("metric", "estimator") if axis in varying and varying != ["estimator", "metric"]]
            across = varying if rows is not None else usual or ["metric"]
        down += [axis for axis in varying if axis not in across]
        spare = [axis for axis in ("estimator", "metric") if axis not in down + across]
        down, across = down or spare[:1], across or spare[-1:]
        if not down or not across or set(down) & set(across):
            axes = ", ".join(self._axes)
            raise InputError(f"pivot: give rows and columns different axes, at least one each, of {axes}.")
        table = self.summary.pivot(index=down, columns=across, values=values).astype(float)
        index, heads = (self.summary.set_index(side).index.unique() for side in (down, across))
        return table.reindex(index=index, columns=heads)

    def figures(self) -> dict[str, "Figure"]:
        """Draw the figures that the config describes.

        Returns
        -------
        dict of str to matplotlib.figure.Figure
            By name, with "ranking" if the config has one. A figure that the run has no values for is left out.

        Examples
        --------
        >>> study = {"dgp": {"name": "e1", "r": 2, "n": 40}, "grid": {"T": [40, 80]}, "reps": 10}
        >>> study |= {"estimators": ["er", "gr"], "metrics": ["mean"]}
        >>> study["figures"] = [{"name": "by_T", "kind": "line", "x": "T"}]
        >>> results = factorsim.run(study, jobs=1)
        >>> list(results.figures())
        ['by_T']
        """
        from factorsim.report.figures.study import draw_all

        return draw_all(self._report)

    def figure(self, kind: str = "line", **keys: Any) -> "Figure":
        """Draw one figure, which need not be in the config.

        Parameters
        ----------
        kind : {"line", "box", "histogram", "heatmap", "nested"}, default "line"
            The kind of plot.
        **keys
            The other keys of one of a config's `figures`, such as `x`, `color`, `where` and `title`.

        Returns
        -------
        matplotlib.figure.Figure
            A notebook shows it, and its `savefig` writes it to a file.

        Examples
        --------
        >>> study = {"dgp": {"name": "e1", "r": 2, "n": 40}, "grid": {"T": [40, 80]}, "reps": 10}
        >>> study |= {"estimators": ["er", "gr"], "metrics": ["mean"]}
        >>> results = factorsim.run(study, jobs=1)
        >>> figure = results.figure(x="T")
        >>> figure.axes[0].get_xlabel()
        '$T$'
        """
        from factorsim.report.figures.study import draw

        spec = validate(FigureSpec, {"name": "figure", "kind": kind, **plain(keys)}, Document("Results.figure"))
        if spec.lacking:
            raise InputError(f"Results.figure: {spec.lacking} Name one of {', '.join(self._axes)}.")
        for axis in filter(None, (spec.x, spec.y, *spec.loops, *spec.color, *spec.rows, *spec.columns, *spec.where)):
            if axis not in self._axes:
                raise InputError(f"Results.figure: the study has no axis '{axis}'. {suggest(axis, self._axes)}")
        figure = draw(spec, self._report.values_for(spec), self._report.outline)
        if figure is None:
            raise InputError("Results.figure: this leaves nothing to draw. Check `where`, and the axes that it names.")
        return figure

    def replay(self, rep: int = 0, *, where: Mapping[str, Any] | None = None) -> Replay:
        """Compute one replication again, under the study's own settings, to look inside it.

        Parameters
        ----------
        rep : int, default 0
            The replication's index, as in `scores`.
        where : dict, optional
            The values of the axes that select one cell. A study of one cell needs none.

        Returns
        -------
        Replay
            Its `draw`, and by label the `estimates`, or the `errors` of the estimators that failed.

        Examples
        --------
        >>> study = {"dgp": {"name": "e1", "r": 2, "n": 40}, "grid": {"T": [40, 80]}, "reps": 10}
        >>> study |= {"estimators": ["er", "gr"], "metrics": ["mean"]}
        >>> results = factorsim.run(study, jobs=1)
        >>> replay = results.replay(3, where={"T": 80})
        >>> replay.draw.panel.shape, list(replay.estimates)
        ((80, 40), ['er', 'gr'])
        """
        self._study = self._study or stored_study(self.folder, self._report.outline)
        return replay_of(self._study, plain(rep), selection(where))
