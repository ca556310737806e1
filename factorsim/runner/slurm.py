"""Sending a run to Slurm through submitit: an array of shards, then a job that writes the report."""

import os
import re
import shutil
import sys
from dataclasses import dataclass, field
from typing import Any

from factorsim.errors import InputError, RunError
from factorsim.runner import plan
from factorsim.runner.execute import Run


@dataclass(frozen=True)
class Resources:
    """What each shard asks for. `extra` holds further sbatch options by their long names."""

    time: str = "1:00:00"
    cpus: int = 1
    memory: str | None = None
    partition: str | None = None
    extra: dict[str, str | bool] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not re.fullmatch(r"(\d+-)?\d+(:\d+){0,2}", self.time):
            raise InputError(f"--time {self.time}: write minutes, HH:MM:SS or D-HH:MM:SS.")
        if self.memory and not re.fullmatch(r"\d+([KMGT]B?)?", self.memory.upper()):
            raise InputError(f"--mem {self.memory}: write a whole number and a unit, such as 500M or 4G.")

    @property
    def bytes(self) -> float | None:
        if not self.memory:
            return None
        number, unit = re.findall(r"(\d+)(\D?)", self.memory.upper())[0]
        return int(number) * 1024 ** (1 + "KMGT".index(unit or "M"))

    @property
    def options(self) -> dict[str, Any]:
        named = {"time": self.time, "cpus_per_task": self.cpus, "mem": self.memory, "partition": self.partition}
        extra = {name.replace("-", "_"): value for name, value in self.extra.items()}
        return {name: value for name, value in named.items() if value is not None} | extra


@dataclass(frozen=True)
class Submission:
    shards: list[list[str]]
    report: list[str]


def submission(run: Run, count: int, cpus: int) -> Submission:
    """The commands of the shards that still have work, and that of the report."""
    factorsim = [sys.executable, "-m", "factorsim"]
    base = [*factorsim, "run", *run.study.request.arguments(), "--out", str(run.folder.parent.resolve())]
    base += ["--retry-failed"] * run.plan.retries
    starts: dict[str, list[int]] = {}
    for task in run.tasks:
        starts.setdefault(task.group.key, []).append(task.reps.start)
    busy = [
        index
        for index, spans in sorted(plan.shares(run.study, count).items())
        if any(start in span for key, ranges in spans.items() for span in ranges for start in starts.get(key, []))
    ]
    shards = [[*base, "--jobs", str(cpus), "--shard", f"{index}/{count}"] for index in busy]
    return Submission(shards, [*factorsim, "report", str(run.folder.resolve())])


def require_slurm() -> Any:
    try:
        import submitit
    except ImportError:
        raise InputError('submit needs the slurm extra. In a checkout of factorsim: pip install ".[slurm]"') from None
    if not (shutil.which("sbatch") and shutil.which("srun")):
        raise InputError("sbatch is not on the PATH. Submit from a login node, or see --dry-run and `run --shard`.")
    return submitit


def send(run: Run, what: Submission, resources: Resources) -> tuple[str, str]:
    """The ids of the array and of the report's job. Nothing here asks Slurm about a job's state."""
    submitit = require_slurm()

    def submit(name: str, commands: list[list[str]], **options: Any) -> str:
        executor = submitit.SlurmExecutor(run.folder.resolve() / "slurm", max_num_timeout=0)
        executor.update_parameters(
            job_name=f"{run.folder.name}-{name}",
            signal_delay_s=1,  # submitit would otherwise give up 90 s early, to requeue; shards resume instead
            array_parallelism=len(commands),
            stderr_to_stdout=True,
            # srun does not inherit this from sbatch in Slurm 22.05 to 23.02.
            srun_args=[f"--cpus-per-task={(resources.options | options)['cpus_per_task']}"],
            additional_parameters=resources.options | options,
        )
        try:
            # `exec` makes factorsim the task itself, so it is the one that Slurm's SIGTERM reaches.
            jobs = executor.map_array(os.execv, [sys.executable] * len(commands), commands)
        except submitit.core.utils.FailedJobError as error:
            raise RunError(f"Slurm refused the job: {str(error).strip()}") from None
        return str(jobs[0].job_id).partition("_")[0]

    array = submit("shards", what.shards)
    return array, submit("report", [what.report], dependency=f"afterany:{array}", cpus_per_task=1)
