"""Running studies: plan what is missing, compute it, and store each chunk as it arrives."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from factorsim.errors import InputError
from factorsim.runner import dask as cluster
from factorsim.runner import memory, plan, pool, preflight
from factorsim.runner.plan import Plan, Redo, Shard
from factorsim.runner.progress import Progress
from factorsim.runner.signals import stoppable
from factorsim.runner.work import Name, Task
from factorsim.store.chunks import write_chunk
from factorsim.store.files import ensure_writable, locked, remove, replace_files
from factorsim.store.folder import Fresh, Store, end_fresh
from factorsim.store.manifest import begin, folder_for, is_latest, new_manifest, refuse_newer, report_files
from factorsim.study.study import Study
from factorsim.text import say


@dataclass(frozen=True)
class Run:
    """A study, its folder, and the tasks that it still needs; with `precision`, those of its next round."""

    study: Study
    folder: Path
    plan: Plan
    redo: Redo
    fresh: Fresh
    warning: str | None = None

    @property
    def tasks(self) -> list[Task]:
        return self.plan.tasks


def prepare(
    study: Study, out: Path, shard: Shard | None = None, memory_limit: float | None = None, redo: Redo | None = None
) -> Run:
    """Check and plan, without writing anything."""
    shard, redo = shard or Shard(), redo or Redo()
    folder, warning = folder_for(out, study.outline.name, study.request.arguments())
    if shard.count > 1:
        plan.refuse_rounds(study, "--shard")
    refuse_newer(folder)
    memory.workers_that_fit(study, memory_limit)
    preflight.check_designs(study)
    plan.refuse_too_many_files(study)
    shares = plan.shares(study, shard.count)
    todo = plan.missing(study, folder, shares.get(shard.index, {}), redo)
    return Run(study, folder, todo, redo, Fresh(folder, study.outline, shares, shard.index), warning)


def _claim(run: Run) -> None:
    """Make the folder this run's. Its reports go if they are of another invocation, or of results to be replaced."""
    outline = run.study.outline
    manifest = new_manifest(outline, run.study.request.arguments())
    if run.plan.stale or run.redo.stored == "all" or not is_latest(run.folder, manifest):
        with locked(run.folder):
            begin(run.folder, manifest)
            if run.plan.stale or run.redo.stored == "all":
                replace_files(run.folder, {}, report_files(outline))
    if run.redo.stored == "all":
        run.fresh.withdraw()


def _discard(run: Run) -> None:
    outline, store = run.study.outline, Store(run.folder)
    for path in run.plan.damaged:
        say(f"{path} is damaged; its replications are computed again.")
        remove(path)
    for path in run.plan.stale:
        store.discard(path, outline.stored[path.parent.name].keys(), outline.config.reps)
    for path in run.plan.withdrawn:
        store.discard(path)
    if len(run.fresh.shares) == 1:  # there is no other shard to wait for
        end_fresh(run.folder)


def open_folders(runs: list[Run]) -> None:
    """The last checks, and then the first writes."""
    for folder, count in Counter(run.folder for run in runs).items():
        if count > 1:
            raise InputError(f"two of the configs would write into {folder}. Rename one, or run them apart.")
    for run in runs:
        if run.tasks:
            preflight.try_one(run.study)
    for run in runs:
        ensure_writable(run.folder / "chunks")
        if run.warning:
            say(run.warning)
        _claim(run)
    for run in runs:
        _discard(run)


def _fused(runs: list[Run]) -> dict[Name, tuple[Task, list[tuple[Run, Task]]]]:
    """Studies that want the same draws share them, with every decomposition and estimate."""
    owners: dict[Name, list[tuple[Run, Task]]] = {}
    for run in runs:
        for task in run.tasks:
            owners.setdefault(task.name, []).append((run, task))
    fused = {}
    for name, sharing in owners.items():
        wanted = {item.key: item for _, task in sharing for item in task.wanted}
        by_view = tuple(sorted(wanted.values(), key=lambda item: repr(item.view)))
        fused[name] = replace(sharing[0][1], wanted=by_view), sharing
    return fused


def _stranded(study: Study) -> str | None:
    """Why an object from Python cannot be sent to a worker, if one cannot."""
    for live in study.objects:
        try:
            _ = live.packed
        except Exception as error:
            return f"{live.name} cannot travel to a worker ({type(error).__name__}: {error})."
    return None


def _jobs(runs: list[Run], asked: int | None, dask: str | None) -> int:
    wanted = pool.job_count(asked)
    problems = (_stranded(run.study) for run in runs if run.tasks and (wanted > 1 or dask))
    if problem := next(filter(None, problems), None):
        if asked is not None or dask:
            raise InputError(f"{problem} Create that object inside the function, or use jobs=1.")
        say(f"Using one job: {problem}")
        return 1
    jobs = min([wanted, *(memory.workers_that_fit(run.study) for run in runs if not dask)])
    if jobs < wanted:
        say(f"Using {jobs} of {wanted} jobs: there is no memory for more.")
    return jobs


def _next_round(run: Run) -> Run:
    study = run.study
    if study.outline.config.precision is None:
        return replace(run, plan=Plan())
    tried = {cell: max(used, run.redo.tried.get(cell, 0)) for cell, used in run.plan.used.items()}
    redo = Redo(run.redo.failed, tried=tried)
    memory.refuse_too_many_scores(study, tried)
    return replace(run, plan=plan.missing(study, run.folder, run.fresh.shares[0], redo), redo=redo)


def _heading(runs: list[Run], number: int) -> str:
    """What a line of progress is about."""
    names = [run.folder.name for run in runs]
    heading = ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} more studies"
    if all(run.study.outline.config.precision is None for run in runs):
        return heading
    cells = {(run.folder, task.group.key, item.view) for run in runs for task in run.tasks for item in task.wanted}
    return f"{heading}, round {number} ({len(cells):,} {'cell' if len(cells) == 1 else 'cells'} left)"


def execute(
    runs: list[Run], finished: Callable[[Run], None], jobs: int | None, dask: str | None = None, quiet: bool = False
) -> None:
    """Compute the runs' tasks, calling `finished` as each run completes. Only this process writes.

    With `jobs` None it uses every CPU, once the work proves long enough for that to pay.
    """
    count = _jobs(runs, jobs, dask)

    def finish(run: Run) -> None:
        run.fresh.done()
        finished(run)

    with stoppable():
        for run in runs:
            if not run.tasks:
                finish(run)
        number = 0
        while runs := [run for run in runs if run.tasks]:
            number += 1
            fused, left, later = _fused(runs), {run.folder: len(run.tasks) for run in runs}, []
            tasks = [task for task, _ in fused.values()]
            chunks = cluster.chunks_of(tasks, dask) if dask else pool.chunks_of(tasks, count, jobs is not None)
            with Progress(_heading(runs, number), tasks, quiet) as progress, chunks as results:
                for name, chunk in results:
                    task, owners = fused[name]
                    for run, own_task in owners:
                        own = {item.key: chunk.quantities[item.key] for item in own_task.wanted}
                        write_chunk(run.folder, replace(chunk, quantities=own))
                    progress.advance(task)
                    for run, _ in owners:
                        left[run.folder] -= 1
                        if not left[run.folder]:
                            later.append(_next_round(run))
                            if not later[-1].tasks:
                                with progress.paused():
                                    finish(run)
            runs = later
