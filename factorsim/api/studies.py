"""From Python: running a study, and going back to its results and its draws."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from factorsim import workflow
from factorsim.api.replays import Replay
from factorsim.api.results import Results
from factorsim.config.document import several
from factorsim.config.loader import Request
from factorsim.dgps.draw import Draw
from factorsim.report.run import read_report
from factorsim.runner.execute import execute, open_folders, prepare
from factorsim.runner.plan import Redo
from factorsim.runner.pool import job_count

ConfigLike = str | Path | Mapping[str, Any]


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
    """Run a study as `factorsim run` does: compute what is missing, store it, and write the tables.

    Parameters
    ----------
    config : str, Path or dict
        A YAML file, the name of a shipped study, or a dict with a config's keys. In a dict, a function may stand
        wherever a method's name does.
    reps, seed : int, optional
        The number of replications for each point of the grid, and the seed, in place of the config's.
    jobs : int, optional
        Worker processes. The default is all available CPUs, or one for a short run.
    out : str or Path
        The results go to a folder in this one, named by the config's `name`, its file, or else "study".
    where : dict, optional
        Keep only these values of the axes, as in ``{"T": [100, 200]}``.
    estimators : iterable of str
        Keep only the estimators with these labels.
    settings : dict, optional
        Changes to the config by dotted keys, as in ``{"dgp.r": 3}``.
    reading : str, optional
        One of the config's named variants, such as "text".
    data : str or Path, optional
        The file of the real panel, for a study that needs one.
    progress : bool
        Show progress on standard error.
    precision : float or dict, optional
        Stop each cell once its standard errors are this small: one number, or one for each metric's label.
    time_limit : float, optional
        Seconds after which an estimate is recorded as a failure.
    retry_failed : bool
        Compute the stored failures again, on the same draws.
    fresh : bool
        Discard this run's stored results first.

    Returns
    -------
    Results
        The values, tables and figures.

    Examples
    --------
    >>> def always_two(x):
    ...     return 2
    >>> config = {
    ...     "dgp": {"name": "bai_ng", "T": 60, "n": 40, "r": 3},
    ...     "estimators": {"mine": always_two, "ic_p2": {}},
    ...     "metrics": ["mean"],
    ... }
    >>> factorsim.run(config, reps=10, jobs=1).summary[["estimator", "value"]]
      estimator  value
    0      mine    2.0
    1     ic_p2    3.0
    """
    job_count(jobs)
    request = Request(
        config,
        reps=reps,
        seed=seed,
        where=where or {},
        estimators=several(estimators),
        settings=settings or {},
        reading=reading,
        data=data,
        precision=precision,
        time_limit=time_limit,
    )
    study, reports = workflow.load_study(request), []
    runs = [prepare(study, Path(out), redo=Redo(retry_failed, "all" if fresh else "none"))]
    open_folders(runs)
    execute(runs, lambda one: reports.append(workflow.finish(one)), jobs, quiet=not progress)
    for held in study.objects:
        held.ran()
    return Results(reports[0], study)


def load(folder: str | Path) -> Results:
    """Read the results that are stored in a run's folder. Nothing is computed.

    Parameters
    ----------
    folder : str or Path
        A folder that `run` or `factorsim run` wrote, such as "results/example".

    Returns
    -------
    Results
        The values, tables and figures of its latest run.

    Examples
    --------
    >>> config = {"reps": 5, "dgp": {"name": "bai_ng", "T": 60, "n": 40, "r": 2}, "estimators": "er", "metrics": "mean"}
    >>> _ = factorsim.run(config, jobs=1)
    >>> factorsim.load("results/study").summary["reps"].tolist()
    [5]
    """
    return Results(read_report(Path(folder)))


def replay(folder: str | Path, rep: int = 0, *, where: Mapping[str, Any] | None = None) -> Replay:
    """Compute one replication of a stored run again, under its study's own settings, to look inside it.

    Parameters
    ----------
    folder : str or Path
        The run's folder.
    rep : int
        The replication, counted from 0.
    where : dict, optional
        Values of the axes that select one cell, as in ``{"T": 100}``.

    Returns
    -------
    Replay
        The draw, and each estimator's estimate or error.

    Examples
    --------
    >>> config = {"reps": 5, "dgp": {"name": "bai_ng", "T": 60, "n": 40, "r": 2}, "estimators": "er", "metrics": "mean"}
    >>> _ = factorsim.run(config, jobs=1)
    >>> factorsim.replay("results/study", 3).estimates["er"].count
    2
    """
    return load(folder).replay(rep, where=where)


def draw(
    config: ConfigLike,
    rep: int = 0,
    *,
    where: Mapping[str, Any] | None = None,
    seed: int | None = None,
    settings: Mapping[str, Any] | None = None,
    reading: str | None = None,
    data: str | Path | None = None,
) -> Draw:
    """Draw one replication of one cell of a study: the very panel that `run` gives its estimators.

    Parameters
    ----------
    config : str, Path or dict
        The study, as for `run`.
    rep : int
        The replication, counted from 0.
    where : dict, optional
        Values of the axes that select one cell, as in ``{"T": 100}``.
    seed, settings, reading, data : optional
        As for `run`.

    Returns
    -------
    Draw
        The panel before any preprocessing, with its true factors, loadings and noise.

    Examples
    --------
    >>> draw = factorsim.draw("example", rep=2, where={"T": 100, "rho": 0})
    >>> np.allclose(draw.panel, draw.factors @ draw.loadings.T + draw.noise)
    True
    """
    request = Request(config, seed=seed, where=where or {}, settings=settings or {}, reading=reading, data=data)
    return workflow.draw_one(request, rep)
