"""The commands that start from a config: run and draw."""

import gc
import os
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from factorsim.cli import options as o
from factorsim.cli.report import show
from factorsim.cli.streams import prints_aside
from factorsim.errors import RunError

if TYPE_CHECKING:
    from factorsim.runner.execute import Run


def _start_lean() -> None:
    """Set up a process of the command's own for a study. A caller's, which has numpy already, is left alone."""
    if "numpy" in sys.modules:
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # a study uses one, and the others would spin while it starts
    gc.disable()  # imports make no garbage, and searching them for it is a tenth of a small run
    import scipy.linalg  # noqa: F401

    from factorsim import workflow  # noqa: F401
    from factorsim.runner.memory import keep_freed_memory

    gc.freeze()
    gc.enable()
    keep_freed_memory()


def _describe(run: "Run", jobs: int) -> None:
    from factorsim.runner.progress import duration
    from factorsim.runner.trial import budget

    outline, cost = run.study.outline, budget(run.tasks)
    left = sum(len(task.reps) * len({item.view for item in task.wanted}) for task in run.tasks)
    jobs = max(1, min(jobs, len(run.tasks)))
    print(f"{outline.name}: {len(outline.cells):,} cells x {outline.config.reps:,} replications, into {run.folder}")
    scope = "" if outline.config.precision is None else " in the next round"
    print(f"  to compute{scope}: {left:,} replications in {len(run.tasks):,} chunks")
    print(f"  time: about {duration(cost.cpu_seconds)} of CPU, {duration(cost.cpu_seconds / jobs)} with --jobs {jobs}")
    print(f"  memory: about {cost.worker_bytes / 1e6:,.0f} MB a job")


def run(
    configs: o.Configs,
    reps: o.Reps = None,
    seed: o.Seed = None,
    jobs: Annotated[
        int | None, Option(help="Worker processes. Default: all available CPUs, or one for a short run.", metavar="J")
    ] = None,
    out: o.Out = Path("results"),
    where: o.Where = None,
    estimators: o.Estimators = None,
    changes: o.Set = None,
    reading: o.Reading = None,
    shard: Annotated[str | None, Option(help="Compute share I of N, with I from 0.", metavar="I/N")] = None,
    data: o.Data = None,
    quick: o.Quick = False,
    precision: o.Precision = None,
    time_limit: o.TimeLimit = None,
    retry_failed: o.RetryFailed = False,
    fresh: o.Fresh = False,
    fresh_if_changed: o.FreshIfChanged = False,
    dask: Annotated[str | None, Option(help="Compute on this Dask scheduler.", metavar="ADDRESS")] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Estimate time and memory, and write nothing.")] = False,
) -> None:
    """Compute what is missing of each study, and write its tables."""
    _start_lean()
    from factorsim import workflow
    from factorsim.runner import pool, preflight
    from factorsim.runner.execute import execute, open_folders, prepare
    from factorsim.runner.plan import Redo, Shard
    from factorsim.runner.signals import stoppable

    if jobs is not None:
        pool.job_count(jobs)
    share = Shard() if shard is None else Shard.parse(shard)
    sizes = {"reps": reps, "seed": seed, "precision": precision, "time_limit": time_limit}
    requests = o.requests(configs, where, estimators, changes, reading=reading, data=data, quick=quick, **sizes)
    redo, failed = Redo(retry_failed, "all" if fresh else "changed" if fresh_if_changed else "none"), []

    def finished(one: "Run") -> None:
        if share.count > 1:  # a thousand shards must not each read the whole store
            print(f"Shard {shard} is done. When all are: factorsim report {shlex.quote(str(one.folder))}")
            return
        report = workflow.finish(one)
        show(report)
        failed.append(report.all_failed)

    done = set()  # flags whose work needs no repeating
    try:
        with stoppable():
            runs = [prepare(workflow.load_study(request), out, share, redo=redo) for request in requests]
            if dry_run:
                for one in runs:
                    preflight.try_one(one.study)
                    _describe(one, pool.job_count(jobs))
                return
            open_folders(runs)
            done.add("--fresh")
            execute(runs, finished, jobs, dask)
    except RunError as error:
        again = shlex.join(["factorsim", *(word for word in sys.argv[1:] if word not in done)])
        raise RunError(f"{error}\nFinished chunks are kept. To resume: {again}") from None
    if any(failed):
        raise RunError("some value failed in every replication. The messages are above, and in notes.txt.")


def draw(
    config: Annotated[str, Argument(help="A YAML file, or the name of a shipped config.", metavar="CONFIG")],
    where: o.Where = None,
    rep: Annotated[int, Option(help="The replication, from 0.", metavar="K")] = 0,
    seed: o.Seed = None,
    changes: o.Set = None,
    reading: o.Reading = None,
    data: o.Data = None,
    out: Annotated[Path | None, Option(help="Write here instead of to standard output.", metavar="FILE")] = None,
) -> None:
    """Print one replication's panel as CSV, T rows by n columns."""
    from factorsim import workflow
    from factorsim.report.csvfiles import to_csv
    from factorsim.store.files import ensure_writable, write_atomically

    [request] = o.requests([config], where, None, changes, seed=seed, reading=reading, data=data)
    with prints_aside():
        panel = workflow.draw_one(request, rep).panel
    assert panel is not None
    text = to_csv([[f"x{i + 1}" for i in range(panel.shape[1])], *panel.tolist()])
    if out is None:
        typer.echo(text, nl=False)
    else:
        ensure_writable(out.parent)
        write_atomically(out, text)
