"""The command that sends studies to Slurm."""

import re
import shlex
from pathlib import Path
from typing import Annotated

from typer import Option

from factorsim.cli import options as o
from factorsim.errors import InputError
from factorsim.text import say


def _sbatch_options(words: list[str]) -> dict[str, str | bool]:
    options: dict[str, str | bool] = {}
    for word in words:
        name, equals, value = word.lstrip("-").partition("=")
        if not re.fullmatch(r"\w[\w-]*", name) or "\n" in value:
            raise InputError(f"--sbatch {word!r}: write one option as KEY or KEY=VALUE, as in account=econ.")
        options[name.replace("_", "-")] = value if equals else True
    return options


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
    from factorsim.runner import slurm
    from factorsim.runner.execute import open_folders, prepare
    from factorsim.runner.plan import Redo, refuse_rounds

    resources = slurm.Resources(time, cpus, mem, partition, _sbatch_options(sbatch or []))
    if "array" in resources.extra and not str(resources.extra["array"]).startswith("%"):
        say("warning: --shards sets the array's size. Of --sbatch array, only a limit such as %2 is used.")
    sizes = {"reps": reps, "seed": seed, "precision": precision, "time_limit": time_limit}
    requests = o.requests(configs, where, estimators, changes, reading=reading, data=data, **sizes)
    limit = resources.bytes or float("inf")  # the nodes' memory counts, not this machine's
    studies = [workflow.load_study(request) for request in requests]
    for study in studies:
        refuse_rounds(study, "a Slurm array")
    redo = Redo(retry_failed, "all" if fresh else "none")
    runs = [prepare(study, out, memory_limit=limit, redo=redo) for study in studies]
    if not dry_run:
        if any(one.tasks for one in runs):
            slurm.require_slurm()
        open_folders(runs)
    for one in runs:
        what, folder = slurm.submission(one, shards, resources), shlex.quote(str(one.folder))
        if not what.shards:
            print(f"{one.folder.name}: nothing is missing, so nothing is sent. See: factorsim report {folder}")
        elif dry_run:
            print(f"{one.folder.name}: an sbatch array of {len(what.shards)} shards:\n\n{what.array_script()}")
            print(f"then the report, with the array's job id for ARRAY:\n\n{what.report_script('ARRAY')}")
        else:
            array, report = slurm.send(what)
            print(f"{one.folder.name}: sent {len(what.shards)} shards as job {array}, and the report as job {report}.")
            print(f"Follow it with: factorsim status {folder}")
