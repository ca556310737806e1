"""The command that sends studies to Slurm."""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Option

from factorsim.cli import options as o


def submit(
    configs: o.Configs,
    shards: Annotated[int, Option(min=1, help="Tasks in the array.", metavar="N")] = 10,
    partition: Annotated[str | None, Option(help="Slurm partition.", metavar="NAME")] = None,
    time: Annotated[str, Option(help="Time limit of a shard.", metavar="HH:MM:SS")] = "1:00:00",
    cpus: Annotated[int, Option(min=1, help="CPUs of a shard.", metavar="N")] = 1,
    mem: Annotated[str | None, Option(help="Memory of a shard, such as 4G.", metavar="SIZE")] = None,
    sbatch: Annotated[
        list[str] | None, Option(help="Another sbatch option, as in account=econ. Repeatable.", metavar="KEY[=VALUE]")
    ] = None,
    reps: o.Reps = None,
    seed: o.Seed = None,
    out: o.Out = Path("results"),
    where: o.Where = None,
    estimators: o.Estimators = None,
    changes: o.Set = None,
    reading: o.Reading = None,
    data: o.Data = None,
    precision: Annotated[float | None, Option(hidden=True)] = None,
    time_limit: o.TimeLimit = None,
    retry_failed: o.RetryFailed = False,
    fresh: o.Fresh = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Show what would be sent, and send nothing.")] = False,
) -> None:
    """Send what is missing to Slurm as an array, and then a job that writes the report."""
    from factorsim import workflow
    from factorsim.config.loader import Request
    from factorsim.runner import slurm
    from factorsim.runner.execute import open_folders, prepare
    from factorsim.runner.plan import Redo, refuse_rounds

    extra = (option.lstrip("-").partition("=") for option in sbatch or [])
    resources = slurm.Resources(time, cpus, mem, partition, {name: value or True for name, _, value in extra})
    chosen = (reps, seed, o.selection(where), o.names(estimators), o.settings(changes), reading, data)
    limit = resources.bytes or float("inf")  # the nodes' memory counts, not this machine's
    studies = [workflow.load_study(Request(config, *chosen, False, precision, time_limit)) for config in configs]
    for study in studies:
        refuse_rounds(study, "a Slurm array")
    redo = Redo(retry_failed, "all" if fresh else "none")
    runs = [prepare(study, out, memory_limit=limit, redo=redo) for study in studies]
    if not dry_run:
        if any(one.tasks for one in runs):
            slurm.require_slurm()
        open_folders(runs)
    for one in runs:
        what, folder = slurm.submission(one, shards, cpus), shlex.quote(str(one.folder))
        if not what.shards:
            print(f"{one.folder.name}: nothing is missing, so nothing is sent. See: factorsim report {folder}")
        elif dry_run:
            flags = [
                f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
                for name, value in resources.options.items()
            ]
            print(f"{one.folder.name}: an sbatch array of {len(what.shards)} shards, each with {' '.join(flags)}")
            print(*(f"  {shlex.join(command)}" for command in what.shards), sep="\n")
            print(f"then, with --dependency=afterany on the array:\n  {shlex.join(what.report)}")
        else:
            array, report = slurm.send(one, what, resources)
            print(f"{one.folder.name}: sent {len(what.shards)} shards as job {array}, and the report as job {report}.")
            print(f"Follow it with: factorsim status {folder}")
