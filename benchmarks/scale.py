"""Whole commands: workers, growth with size, the store, and start-up. All but `jobs` are in CPU time."""

import json
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.core import Rows
from benchmarks.measure import CONFIG, command
from factorsim.config.loader import Request
from factorsim.runner.execute import execute, open_folders, prepare
from factorsim.runner.plan import Shard
from factorsim.workflow import load_study


def jobs() -> Rows:
    """Barigozzi-Cho's Table 1 at 160 replications, start-up and report included."""
    one, two = (command("run", "barigozzi_table1", "--reps", 160, "--jobs", count) for count in (1, 2))
    yield {
        "one job, s": one[0],
        "two jobs, s": two[0],
        "speed-up": one[0] / two[0],
        "largest process, MB": round(max(one[1], two[1])),
    }


def growth() -> Rows:
    """One cell of IC_p2 and PCA on one job, with each size in turn ten times larger."""
    base = None
    for reps, T, n in [(500, 400, 200), (5000, 400, 200), (500, 4000, 200), (500, 400, 2000)]:
        seconds, memory = command(
            "run", CONFIG, "--reps", reps, "--jobs", 1, "--set", f"dgp.T={T}", "--set", f"dgp.n={n}", cpu=True
        )
        base = base or (seconds, memory)
        yield {
            "reps": reps,
            "T": T,
            "n": n,
            "s": seconds,
            "MB": round(memory),
            "time ratio": seconds / base[0],
            "memory ratio": memory / base[1],
        }


def store() -> Rows:
    """A million replications of a 12 x 10 cell: run whole on two jobs, and as 1,000 shards in one folder."""
    settings = {"dgp.T": 12, "dgp.n": 10, "estimators.pca": {"method": "er", "r_max": 4}, "metrics": ["mean"]}
    request = Request(CONFIG, reps=10**6, settings=settings)
    with tempfile.TemporaryDirectory() as whole, tempfile.TemporaryDirectory() as sharded:
        seconds, memory = command("run", *request.arguments(), "--jobs", 2, "--out", whole, cpu=True)
        yield {"step": "run", "s": seconds, "MB": round(memory)}
        study, started = load_study(request), time.process_time()
        for index in range(1000):
            runs = [prepare(study, Path(sharded), Shard(index, 1000))]
            open_folders(runs)
            execute(runs, lambda _: None, jobs=1, quiet=True)
        yield {"step": "1,000 shards, one after another", "s": time.process_time() - started}
        for name, out in (("whole", whole), ("sharded", sharded)):
            folder = Path(out, study.outline.name)
            files = list(folder.rglob("*.npz"))
            for step in ("status", "report"):
                seconds, memory = command(step, folder, cpu=True)
                disk = sum(file.stat().st_size for file in files) / 1e6
                yield {
                    "step": f"{step}, {name}",
                    "s": seconds,
                    "MB": round(memory),
                    "files": len(files),
                    "MB on disk": disk,
                }


def _many_cells(folder: str, count: int) -> Path:
    """Tiny panels, so that the cost is that of the cells; each has a draw of its own."""
    config = {
        "reps": 2,
        "dgp": {"name": "bai_ng", "T": 12, "n": 12, "r": 1},
        "grid": {"rho": [i / count / 2 for i in range(count)]},
        "estimators": {"er": {"r_max": 3}, "gr": {"r_max": 3}},
        "metrics": ["mean"],
    }
    path = Path(folder, f"cells{count}.yaml")
    path.write_text(json.dumps(config))
    return path


def cells() -> Rows:
    """`run` and `report` on 2,000 cells and on 20,000."""
    base = {}
    with tempfile.TemporaryDirectory() as folder:
        for count in (2000, 20000):
            config = _many_cells(folder, count)
            steps = {"run": [config, "--jobs", 1, "--out", folder], "report": [config.with_suffix("")]}
            for step, words in steps.items():
                seconds, memory = command(step, *words, cpu=True)
                ratio = seconds / base.setdefault(step, seconds)
                yield {"step": step, "cells": count, "s": seconds, "MB": round(memory), "time ratio": ratio}


def merge() -> Rows:
    """2,000 cells, run as 2 shards and as 200, each into a folder of its own, and then merged."""
    with tempfile.TemporaryDirectory() as folder:
        study = load_study(Request(str(_many_cells(folder, 2000))))
        for count in (2, 200):
            runs = [prepare(study, Path(folder, f"{count}-{index}"), Shard(index, count)) for index in range(count)]
            for run in runs:
                open_folders([run])
                execute([run], lambda _: None, jobs=1, quiet=True)
            seconds, memory = command(
                "merge", *(run.folder for run in runs), "--out", Path(folder, str(count)), cpu=True
            )
            yield {"shards": count, "s": seconds, "MB": round(memory)}


def estimate() -> Rows:
    """`factorsim estimate` on a CSV file of FRED-MD's size, and on ones ten times longer and wider."""
    rng, base = np.random.default_rng(0), None
    with tempfile.TemporaryDirectory() as folder:
        for T, n in [(720, 128), (7200, 128), (720, 1280)]:
            x = rng.normal(size=(T, 7)) @ rng.normal(size=(7, n)) + 2 * rng.normal(size=(T, n))
            np.savetxt(
                path := Path(folder, "panel.csv"),
                x,
                "%.5f",
                ",",
                header=",".join(f"x{i}" for i in range(n)),
                comments="",
            )
            seconds, memory = command("estimate", path, cpu=True)
            operations = T * n * min(T, n) + 4 / 3 * min(T, n) ** 3
            base = base or (seconds, memory, operations)
            ratios = {
                "time ratio": seconds / base[0],
                "memory ratio": memory / base[1],
                "ratio of Gram and eigen work": operations / base[2],
            }
            yield {"T": T, "n": n, "s": seconds, "MB": round(memory), **ratios}


def startup() -> Rows:
    """CPU seconds until a command has answered, best of three."""
    for word in ("--help", "list"):
        yield {"command": word, "s": min(command(word, cpu=True)[0] for _ in range(3))}
