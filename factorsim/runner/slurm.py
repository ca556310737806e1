"""Sending a run to Slurm: an array of shards, then a job that writes the report."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from factorsim.errors import InputError, RunError
from factorsim.runner import plan
from factorsim.runner.execute import Run
from factorsim.store.files import ensure_writable, write_atomically

Options = dict[str, str | bool]  # by sbatch's long names; True for one that takes no value

FACTORSIM = [sys.executable, "-m", "factorsim"]
# These say how to reach Slurm, and nothing about a job.
CONNECTION = {"SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_CLUSTERS", "SLURM_JWT"}


@dataclass(frozen=True)
class Resources:
    """What each shard asks for. `extra` holds further sbatch options."""

    time: str = "1:00:00"
    cpus: int = 1
    memory: str | None = None
    partition: str | None = None
    extra: Options = field(default_factory=dict)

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
    def options(self) -> Options:
        named = {"time": self.time, "cpus-per-task": str(self.cpus), "mem": self.memory, "partition": self.partition}
        given: Options = {name: value for name, value in named.items() if value is not None}
        return {"nodes": "1", "ntasks": "1"} | given | self.extra


@dataclass(frozen=True)
class Submission:
    """The commands of the shards that still have work, and the scripts that carry them and the report."""

    folder: Path
    shards: list[list[str]]
    resources: Resources

    @property
    def logs(self) -> Path:
        return self.folder / "slurm"

    def array_script(self) -> str:
        # Which tasks there are follows from the missing work. Of a user's `array`, only the throttle counts.
        _, mark, throttle = str(self.resources.extra.get("array", "")).partition("%")
        options = self.resources.options | {"array": f"0-{len(self.shards) - 1}{mark}{throttle}"}
        cases = [f"  {task}) set -- {shlex.join(command)} ;;" for task, command in enumerate(self.shards)]
        return self._script("shards", "%A_%a", options, ['case "$SLURM_ARRAY_TASK_ID" in', *cases, "esac"])

    def report_script(self, array: str) -> str:
        options = self.resources.options | {"cpus-per-task": "1", "dependency": f"afterany:{array}"}
        options.pop("array", None)
        return self._script("report", "%j", options, [f"set -- {shlex.join([*FACTORSIM, 'report', str(self.folder)])}"])

    def _script(self, name: str, log_id: str, options: Options, choose_command: list[str]) -> str:
        log = f"{str(self.logs).replace('%', '%%')}/{name}-{log_id}.out"
        options = {"job-name": f"{self.folder.name}-{name}", "output": log, "open-mode": "append"} | options
        header = [
            f"#SBATCH --{key}" if value is True else f"#SBATCH --{key}={shlex.quote(str(value))}"
            for key, value in options.items()
        ]
        # Without --ntasks, srun fills the CPUs granted with copies. Slurm 22.05 to 23.02 do not pass on the CPU count.
        srun = ["srun", "--unbuffered", "--ntasks=1", f"--cpus-per-task={options['cpus-per-task']}"]
        return "\n".join(["#!/bin/bash", *header, *choose_command, f'exec {shlex.join(srun)} "$@"', ""])


def submission(run: Run, count: int, resources: Resources) -> Submission:
    base = [*FACTORSIM, "run", *run.study.request.arguments(), "--out", str(run.folder.parent.resolve())]
    if run.plan.retries:
        base.append("--retry-failed")
    starts: dict[str, list[int]] = {}
    for task in run.tasks:
        starts.setdefault(task.group.key, []).append(task.reps.start)
    busy = [
        index
        for index, spans in sorted(plan.shares(run.study, count).items())
        if any(start in span for key, ranges in spans.items() for span in ranges for start in starts.get(key, []))
    ]
    shards = [[*base, "--jobs", str(resources.cpus), "--shard", f"{index}/{count}"] for index in busy]
    return Submission(run.folder.resolve(), shards, resources)


def require_slurm() -> None:
    if not (shutil.which("sbatch") and shutil.which("srun")):
        raise InputError("sbatch is not on the PATH. Submit from a login node, or see --dry-run and `run --shard`.")


def _environment() -> dict[str, str]:
    """Ours, without what describes a job that we are running in: srun would take that for the new job's request."""
    if "SLURM_JOB_ID" not in os.environ:
        return dict(os.environ)
    return {
        name: value
        for name, value in os.environ.items()
        if name in CONNECTION or not name.startswith(("SLURM_", "SLURMD_", "SRUN_"))
    }


def _sbatch(path: Path, script: str, if_refused: str = "") -> str:
    """Send a script, and return its job's id."""
    ensure_writable(path.parent)
    write_atomically(path, script)
    try:
        done = subprocess.run(["sbatch", path], env=_environment(), capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise RunError(f"sbatch could not be started: {error}.") from None
    said = (done.stdout + done.stderr).strip()
    if done.returncode:
        raise RunError(f"Slurm refused {path}: {said}{if_refused}")
    # With --parsable, which some sites' wrappers add, the answer is only "ID" or "ID;CLUSTER".
    found = re.search(r"batch job (\d+)", done.stdout) or re.search(r"^(\d+)(;\S+)?\s*$", done.stdout, re.MULTILINE)
    if not found:
        raise RunError(f"sbatch took {path}, but its answer has no job id: {said!r}. See squeue before you resend it.")
    return found[1]


def send(what: Submission) -> tuple[str, str]:
    """The ids of the array and of the report's job. Nothing here asks Slurm about a job's state."""
    hint = f"\nIf this cluster allows fewer than {len(what.shards)} tasks in an array or a queue, lower --shards."
    array = _sbatch(what.logs / "shards.sh", what.array_script(), hint if len(what.shards) > 1 else "")
    try:
        return array, _sbatch(what.logs / "report.sh", what.report_script(array))
    except RunError as error:
        raise RunError(
            f"{error}\nThe shards are queued as job {array}, so do not submit them again. "
            f"When they have ended: factorsim report {shlex.quote(str(what.folder))}"
        ) from None
