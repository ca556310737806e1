"""A run's results as Python objects: DataFrames, figures, and a table that shows itself in a notebook."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from factorsim.api.arguments import several
from factorsim.api.replays import Replay, replay_of, stored_study
from factorsim.config.display import FigureSpec
from factorsim.config.document import Document, plain
from factorsim.config.loader import selection, validate
from factorsim.errors import InputError, suggest
from factorsim.report.run import Report
from factorsim.report.summary import STATISTICS
from factorsim.report.tables import html, terminal
from factorsim.report.tables.ranking import ranking_records
from factorsim.report.verdicts.claims import claim_records
from factorsim.report.verdicts.compare import comparison_records
from factorsim.study.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _frame(records: list[list[object]]) -> pd.DataFrame:
    return pd.DataFrame(records[1:], columns=records[0])


class Results:
    """A run's results. `summary`, `table`, `comparison`, `claims` and `ranking` are its CSV files as DataFrames."""

    def __init__(self, report: Report, study: Study | None = None) -> None:
        self._report, self._study = report, study
        self.folder: Path = report.folder
        self.notes: list[str] = [str(note) for note in report.notes]
        self.summary = _frame(report.summary.records())
        self.table = _frame(report.layout.records())
        self.comparison = _frame(comparison_records(report.comparisons))
        self.comparison["printed"] = pd.to_numeric(self.comparison["printed"])
        self.claims = _frame(claim_records(report.claims))
        self.ranking = _frame(ranking_records(report.rankings))

    def __repr__(self) -> str:
        tables = (terminal.render(layout, 160) for layout in (self._report.layout, *self._report.standings))
        return "\n\n".join([*tables, "\n".join(self.notes)])

    def _repr_html_(self) -> str:
        standings = (html.fragment(layout, []) for layout in self._report.standings)
        return "".join([html.fragment(self._report.layout, self._report.notes), *standings])

    def scores(self) -> pd.DataFrame:
        """One row per replication of each value, before any baseline is applied. Failed ones are NaN."""
        scores = [row.scores for row in self._report.summary.rows if row.scores is not None]
        if len(scores) < len(self.summary):
            raise InputError(f"{self.folder} keeps no chunks, so it has no scores. Run the study again.")
        labels = self.summary.drop(columns=STATISTICS).loc[self.summary.index.repeat([len(one) for one in scores])]
        reps = np.concatenate([np.arange(len(one)) for one in scores])
        return labels.reset_index(drop=True).assign(rep=reps, score=np.concatenate(scores))

    def pivot(
        self, values: str = "value", rows: Iterable[str] | None = None, columns: Iterable[str] | None = None
    ) -> pd.DataFrame:
        """The summary's `value`, `se`, `reps` or `failed` as a table of numbers. Nothing is averaged.

        Estimators and metrics go across and the other axes down, unless `rows` or `columns` say otherwise.
        """
        axes = [axis for axis in self.summary if axis not in STATISTICS]
        down, across = (None if given is None else list(several(given)) for given in (rows, columns))
        for name, known in ((values, STATISTICS), *((axis, axes) for axis in (down or []) + (across or []))):
            if name not in known:
                raise InputError(f"pivot: there is no '{name}'. {suggest(name, known)}")
        varying = [
            axis for axis in axes if self.summary[axis].nunique() > 1 and axis not in (down or []) + (across or [])
        ]
        if across is None:
            usual = [axis for axis in ("metric", "estimator") if axis in varying and varying != ["estimator", "metric"]]
            across = varying if down is not None else usual or ["metric"]
        down = [*(down or []), *(axis for axis in varying if axis not in across)]
        spare = [axis for axis in ("estimator", "metric") if axis not in down + across]
        down, across = down or spare[:1], across or spare[-1:]
        if not down or not across or set(down) & set(across):
            raise InputError(f"pivot: give rows and columns different axes, at least one each, of {', '.join(axes)}.")
        table = self.summary.pivot(index=down, columns=across, values=values).astype(float)
        index, heads = (self.summary.set_index(side).index.unique() for side in (down, across))
        return table.reindex(index=index, columns=heads)

    def figures(self) -> dict[str, "Figure"]:
        """The config's figures by name, as matplotlib figures."""
        from factorsim.report.figures.ranking import draw_rankings
        from factorsim.report.figures.study import draw_all

        report = self._report
        return draw_all(report) | (
            {"ranking": draw_rankings(report.rankings, report.outline)} if report.rankings else {}
        )

    def figure(self, kind: str = "line", **keys: Any) -> "Figure":
        """A matplotlib figure from the keys of one of a config's `figures`, as in `figure(x="T")`."""
        from factorsim.report.figures.study import draw

        spec = validate(FigureSpec, {"name": "figure", "kind": kind, **plain(keys)}, Document("Results.figure"))
        axes = [axis for axis in self.summary if axis not in STATISTICS]
        if spec.lacking:
            raise InputError(f"Results.figure: {spec.lacking} Name one of {', '.join(axes)}.")
        for axis in filter(None, (spec.x, spec.y, *spec.loops, *spec.color, *spec.rows, *spec.columns, *spec.where)):
            if axis not in axes:
                raise InputError(f"Results.figure: the study has no axis '{axis}'. {suggest(axis, axes)}")
        if (figure := draw(spec, self._report.values_for(spec), self._report.outline)) is None:
            raise InputError("Results.figure: this leaves nothing to draw. Check `where`, and the axes that it names.")
        return figure

    def replay(self, rep: int = 0, *, where: Mapping[str, Any] | None = None) -> Replay:
        """Replication `rep` of one cell again, under the study's own settings: the draw, and each estimate."""
        self._study = self._study or stored_study(self.folder, self._report.outline)
        return replay_of(self._study, plain(rep), selection(where))
