"""Running studies: plan what is missing, compute it, and store each chunk as it arrives."""

import signal
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NoReturn

from factorsim.errors import InputError, RunError
from factorsim.runner import memory, plan, pool, preflight
from factorsim.runner.plan import Shard
from factorsim.runner.progress import Progress, say
from factorsim.runner.work import Name, Task
from factorsim.store.chunks import write_chunk
from factorsim.store.files import ensure_writable
from factorsim.store.manifest import begin, new_manifest, refuse_newer
from factorsim.study.study import Study


@dataclass(frozen=True)
class Run:
    """A study, its folder, and the tasks that it still needs."""

    study: Study
    folder: Path
    tasks: list[Task]
    damaged: list[Path]


def prepare(study: Study, out: Path, shard: Shard | None = None, memory_limit: float | None = None) -> Run:
    """Check and plan, without writing anything."""
    folder, shard, damaged = out / study.outline.name, shard or Shard(), list[Path]()
    refuse_newer(folder)
    memory.workers_that_fit(study, memory_limit)
    preflight.check_designs(study)
    spans = plan.shares(study, shard.count).get(shard.index, {})
    return Run(study, folder, plan.missing(study, folder, spans, damaged.append), damaged)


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
        for path in run.damaged:
            say(f"{path} is damaged; its replications are computed again.")
            path.unlink(missing_ok=True)
        begin(run.folder, new_manifest(run.study.outline, run.study.request.arguments()))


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


def _terminated(*_: Any) -> NoReturn:
    raise KeyboardInterrupt


def execute(
    runs: list[Run], finished: Callable[[Run], None], jobs: int, dask: str | None = None, quiet: bool = False
) -> None:
    """Compute the runs' tasks, calling `finished` as each run completes. Only this process writes."""
    fused = _fused(runs)
    tasks = [task for task, _ in fused.values()]
    wanted = jobs
    jobs = min([wanted, *(memory.workers_that_fit(run.study) for run in runs)])
    if jobs < wanted:
        say(f"Using {jobs} of {wanted} jobs: there is no memory for more.")
    left = {run.folder: len(run.tasks) for run in runs}
    try:
        with pool.handling(signal.SIGTERM, _terminated):
            for run in runs:
                if not run.tasks:
                    finished(run)
            with Progress(tasks, quiet) as progress, pool.chunks_of(tasks, jobs, dask) as results:
                for name, chunk in results:
                    progress.advance(fused[name][0])
                    for run, task in fused[name][1]:
                        write_chunk(
                            run.folder,
                            replace(chunk, quantities={item.key: chunk.quantities[item.key] for item in task.wanted}),
                        )
                        left[run.folder] -= 1
                        if not left[run.folder]:
                            with progress.paused():
                                finished(run)
    except KeyboardInterrupt:
        raise RunError("interrupted.") from None
    except MemoryError:
        raise RunError("out of memory. Use fewer --jobs, or leave out the largest cells with --where.") from None
