"""The Python interface. `factorsim` exports these names."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from factorsim import workflow
from factorsim.config.document import Document
from factorsim.config.loader import Request, validate
from factorsim.config.resolver import Resolver
from factorsim.dgps.draw import Draw
from factorsim.empirical.analysis import DEFAULT_R_MAX, Analysis, analyze_panel, method_spec
from factorsim.empirical.observed import load_panel
from factorsim.empirical.options import PanelOptions
from factorsim.errors import InputError, suggest
from factorsim.estimators.estimate import Estimate
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.params import Preprocess
from factorsim.report.claims import claim_records
from factorsim.report.compare import comparison_records
from factorsim.report.run import Report, read_report
from factorsim.runner.execute import execute, open_folders, prepare
from factorsim.runner.pool import job_count


def _frame(records: list[list[object]]) -> pd.DataFrame:
    return pd.DataFrame(records[1:], columns=records[0])


class Results:
    """A run's results. `summary`, `table`, `comparison` and `claims` are its CSV files as DataFrames."""

    def __init__(self, report: Report) -> None:
        self._rows = report.summary.rows
        self.folder: Path = report.folder
        self.notes: list[str] = report.notes
        self.summary = _frame(report.summary.records())
        self.table = _frame(report.layout.records())
        self.comparison = _frame(comparison_records(report.comparisons))
        self.comparison["printed"] = pd.to_numeric(self.comparison["printed"])
        self.claims = _frame(claim_records(report.claims))

    def scores(self) -> pd.DataFrame:
        """One row per replication of each value, before any baseline is applied. Failed ones are NaN."""
        if any(row.scores is None for row in self._rows):
            raise InputError(f"{self.folder} keeps no chunks, so it has no scores. Run the study again.")
        scores = np.array([row.scores for row in self._rows])
        labels = self.summary.iloc[:, :-4].loc[self.summary.index.repeat(scores.shape[1])].reset_index(drop=True)
        return labels.assign(rep=np.tile(np.arange(scores.shape[1]), len(scores)), score=scores.ravel())


def _plain(value: Any) -> Any:
    """numpy's numbers and any sequence as the plain values that a config would hold."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _where(where: Mapping[str, Any] | None) -> dict[str, list[Any]]:
    return {axis: value if isinstance(value, list) else [value] for axis, value in _plain(where or {}).items()}


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def _checked(preprocess: Preprocess) -> Preprocess:
    if preprocess not in get_args(Preprocess):
        raise InputError(f"unknown preprocess '{preprocess}'. {suggest(preprocess, get_args(Preprocess))}")
    return preprocess


def run(
    config: str | Path,
    *,
    reps: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    out: str | Path = "results",
    where: Mapping[str, Any] | None = None,
    estimators: Iterable[str] = (),
    settings: Mapping[str, Any] | None = None,
    reading: str | None = None,
    data: str | Path | None = None,
    progress: bool = False,
) -> Results:
    """Run a study as `factorsim run` does. `settings` maps dotted keys to values, as `--set`."""
    jobs = job_count(jobs)
    request = Request(
        str(config),
        _plain(reps),
        _plain(seed),
        _where(where),
        _names(estimators),
        _plain(settings or {}),
        reading,
        None if data is None else str(data),
    )
    runs, reports = [prepare(workflow.load_study(request), Path(out))], []
    open_folders(runs)
    execute(runs, lambda one: reports.append(workflow.finish(one)), jobs, quiet=not progress)
    return Results(reports[0])


def load(folder: str | Path) -> Results:
    """The results stored in a run's folder."""
    return Results(read_report(Path(folder)))


def draw(
    config: str | Path,
    rep: int = 0,
    *,
    where: Mapping[str, Any] | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    reading: str | None = None,
) -> Draw:
    """One replication of one cell, with its truth."""
    request = Request(
        str(config), seed=_plain(seed), where=_where(where), settings=_plain(settings or {}), reading=reading
    )
    return workflow.draw_one(request, rep)


def estimate(x: Any, method: str, *, preprocess: Preprocess = "standardize", **params: Any) -> Estimate:
    """Apply one estimator to a complete T x n array, as in `estimate(x, "capped", r="ic_p2")`."""
    try:
        array = np.array(x, dtype=float, order="C")
    except (TypeError, ValueError):
        raise InputError("x must hold numbers only. `factorsim.analyze` takes frames with dates and gaps.") from None
    if array.ndim != 2 or min(array.shape) < 2:
        raise InputError(f"x must be T x n with at least two periods and two series, but has shape {array.shape}.")
    for t, i in np.argwhere(~np.isfinite(array))[:1]:
        raise InputError(f"x[{t}, {i}] is {array[t, i]}. Fill or drop it, or use `factorsim.analyze`.")
    call = Resolver(Document("factorsim.estimate"), Path.cwd()).estimator({"method": method, **_plain(params)}, ())
    with np.errstate(all="ignore"):
        return call(Sample(Dense(array[None]), _checked(preprocess), direct=True)).single(0)


def analyze(
    panel: Any,
    *,
    r_max: int | None = None,
    preprocess: Preprocess = "standardize",
    rules: Iterable[str] = (),
    method: str | None = None,
    r: int | str | None = None,
    params: Mapping[str, Any] | None = None,
    **options: Any,
) -> Analysis:
    """Do what `factorsim estimate` does, on a DataFrame, an array or a file.

    `r` (a count or a rule) and `method` ask for factors too; `params` go to the method.
    `options` are those for reading and preparing a panel, such as `missing="em"`.
    """
    ready = load_panel(panel, validate(PanelOptions, options, Document("factorsim.analyze")), r_max or DEFAULT_R_MAX)
    return analyze_panel(
        ready, r_max, _checked(preprocess), _names(rules), method_spec(method, _plain(r), _plain(params or {}))
    )
