"""From Python: running a study, and going back to its results and its draws."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from factorsim import workflow
from factorsim.api.arguments import plain, selection, several
from factorsim.api.replays import Replay
from factorsim.api.results import Results
from factorsim.config.loader import Request
from factorsim.dgps.draw import Draw
from factorsim.report.run import read_report
from factorsim.runner.execute import execute, open_folders, prepare
from factorsim.runner.plan import Redo
from factorsim.runner.pool import job_count

ConfigLike = str | Path | Mapping[str, Any]


def _config(config: ConfigLike) -> str | Mapping[str, Any]:
    return config if isinstance(config, Mapping) else str(config)


def run(
    config: ConfigLike,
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
    precision: float | Mapping[str, float] | None = None,
    time_limit: float | None = None,
    retry_failed: bool = False,
    fresh: bool = False,
) -> Results:
    """Run a study as `factorsim run` does. `settings` maps dotted keys to values, as `--set`.

    `config` is a file, a shipped config's name, or a dict, in which a function may stand wherever a method's name
    does. The results go to a folder in `out` that the key `name` names; else the file's name, or "study".
    """
    job_count(jobs)
    request = Request(
        _config(config),
        plain(reps),
        plain(seed),
        selection(where),
        several(estimators),
        plain(settings or {}),
        reading,
        None if data is None else str(data),
        precision=plain(precision),
        time_limit=plain(time_limit),
    )
    study, reports = workflow.load_study(request), []
    runs = [prepare(study, Path(out), redo=Redo(retry_failed, "all" if fresh else "none"))]
    open_folders(runs)
    execute(runs, lambda one: reports.append(workflow.finish(one)), jobs, quiet=not progress)
    for live in study.objects:
        live.ran()
    return Results(reports[0], study)


def load(folder: str | Path) -> Results:
    """The results stored in a run's folder."""
    return Results(read_report(Path(folder)))


def replay(folder: str | Path, rep: int = 0, *, where: Mapping[str, Any] | None = None) -> Replay:
    """One replication of a stored run again, under its study's own settings: the draw, and each estimate."""
    return load(folder).replay(rep, where=where)


def draw(
    config: ConfigLike,
    rep: int = 0,
    *,
    where: Mapping[str, Any] | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    reading: str | None = None,
) -> Draw:
    """One replication of one cell, with its truth."""
    request = Request(
        _config(config), seed=plain(seed), where=selection(where), settings=plain(settings or {}), reading=reading
    )
    return workflow.draw_one(request, rep)
