"""The working tree against a git revision, which the environment variable AGAINST names."""

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import factorsim
from benchmarks.core import Rows

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "70fae0a"  # 0.1.0
# Every cell and estimator of each table, at this many replications.
TABLES = {"gao_table2": 4, "caner_table4": 30, "barigozzi_table2": 60}


@contextmanager
def _trees() -> Iterator[tuple[list[Path], list[Path]]]:
    """The revision's code and today's, both with their bytecode, and an empty folder for each to run in."""
    revision = os.environ.get("AGAINST", RELEASE)
    archive = subprocess.run(["git", "archive", revision], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"git cannot read the revision '{revision}': {archive.stderr.decode().strip()}")
    with tempfile.TemporaryDirectory() as scratch:
        old, *folders = (Path(tempfile.mkdtemp(dir=scratch)) for _ in range(3))
        subprocess.run(["tar", "-x"], cwd=old, input=archive.stdout, check=True)
        for tree in (old, ROOT):
            compileall.compile_dir(tree / "factorsim", quiet=1)
        yield [old, ROOT], folders


def _side_by_side(trees: list[Path], folders: list[Path], *words: object) -> np.ndarray:
    """One command's CPU seconds in each tree, workers included. They start together, so they meet the same load."""
    command = [sys.executable, "-m", "factorsim", *map(str, words)]
    children = []
    for tree, folder in zip(trees, folders):
        with (folder / "log").open("w") as log:
            environment = os.environ | {"PYTHONPATH": str(tree)}
            children.append(subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log))
    ends = [os.wait4(child.pid, 0) for child in children]
    for (_, status, _), folder in zip(ends, folders):
        if status:
            raise RuntimeError((folder / "log").read_text())
    return np.array([usage.ru_utime + usage.ru_stime for *_, usage in ends])


def _agreement(runs: list[Path]) -> dict[str, object]:
    """Replication by replication. Counts are scores too."""
    old, new = (factorsim.load(run).scores() for run in runs)
    both = old.merge(new, on=[label for label in old if label in new and label != "score"])
    same = np.isclose(both["score_x"], both["score_y"], rtol=1e-6, atol=0, equal_nan=True)
    differing = both["estimator"][~same].value_counts()
    return {
        "scores compared": f"{len(both):,} of {len(old):,}",
        "differ by over 1e-6": ", ".join(f"{count} of {name}" for name, count in differing.items()) or "none",
    }


def _row(name: str, seconds: np.ndarray) -> dict[str, object]:
    return {"run": name, "revision, s": seconds[0], "working tree, s": seconds[1], "speed-up": seconds[0] / seconds[1]}


def tables() -> Rows:
    """Three tables on one job against a revision; CPU seconds, less those of the same command with nothing to do."""
    with _trees() as (trees, folders):
        for name, reps in TABLES.items():
            # One chunk a cell comes nearest to the stacks of a full run, and a shard writes no report.
            words = ["run", name, "--reps", reps, "--set", f"chunk={reps}", "--jobs", 1, "--shard", "0/1"]
            whole, idle = (_side_by_side(trees, folders, *words) for _ in range(2))
            runs = [folder / "results" / name for folder in folders]
            yield _row(f"{name}, {reps} replications", whole - idle) | _agreement(runs)


def example() -> Rows:
    """`run example` with no options against a revision; CPU seconds of the whole command, the median of three."""
    with _trees() as (trees, folders):
        seconds = [_side_by_side(trees, folders, "run", "example", "--out", attempt) for attempt in "abc"]
        yield _row("example", np.median(seconds, 0)) | _agreement([folder / "a" / "example" for folder in folders])
