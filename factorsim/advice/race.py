"""The race of the rules: an ordinary study on the `fitted` design, run in memory."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from factorsim.config.loader import Request, load
from factorsim.dgps.draw import Observed
from factorsim.readers.panel import Panel
from factorsim.runner import memory, plan, pool
from factorsim.runner.progress import Progress
from factorsim.store.chunks import Chunk
from factorsim.store.collect import collect
from factorsim.study.study import Study, build
from factorsim.text import counted

PANEL_FILE = "prepared_panel.csv"
CHUNK = 25


@dataclass(frozen=True)
class Race:
    """`rules` maps labels to estimators as a config gives them, and `counts` lists the worlds."""

    panel: Panel
    rules: Mapping[str, Mapping[str, Any]]
    counts: Sequence[int]
    reps: int
    seed: int

    def config(self) -> dict[str, Any]:
        return {
            "title": "P(r̂ = r) in panels like the prepared one",
            "seed": self.seed,
            "reps": self.reps,
            "chunk": CHUNK,
            "dgp": {"name": "fitted", "panel": PANEL_FILE, "layout": "wide", "header": "yes", "labels": "first"},
            "grid": {"r": list(self.counts)},
            "preprocess": "standardize",
            "estimators": {label: dict(rule) for label, rule in self.rules.items()},
            "metrics": ["p_correct"],
            "table": {"rows": ["estimator"], "columns": ["r"], "digits": 2},
        }

    @cached_property
    def _study(self) -> Study:
        request, observed = Request(self.config()), Observed(self.panel.frame.to_numpy(float))
        return build(load(request), request, lambda *_: observed)

    def _chunks(self, jobs: int, quiet: bool) -> list[Chunk]:
        study, chunks = self._study, []
        with TemporaryDirectory() as nothing_stored:
            planned = plan.missing(study, Path(nothing_stored), plan.shares(study, 1)[0], plan.Redo()).tasks
        tasks = {task.name: task for task in planned}
        with (
            Progress(f"Racing {counted(len(self.rules), 'rule')}", planned, quiet) as progress,
            pool.chunks_of(planned, min(jobs, memory.workers_that_fit(study)), insist=True) as results,
        ):
            for name, chunk in results:
                chunks.append(chunk)
                progress.advance(tasks[name])
        return chunks

    def run(self, jobs: int, quiet: bool) -> tuple[pd.DataFrame, dict[str, list[str]]]:
        """Each rule's share of right answers by world, and the messages of its failures, which count as wrong."""
        outline = self._study.outline
        quantities = [one for cell in outline.cells for one in outline.reported(cell)]
        scores, _ = collect(self._chunks(jobs, quiet), (one.key for one in quantities), self.reps)
        right = pd.DataFrame(0.0, list(self.rules), list(self.counts))
        failures: dict[str, list[str]] = {label: [] for label in self.rules}
        for one in quantities:
            right.loc[one.estimator.label, one.cell.labels["r"]] = np.nansum(scores[one.key].values) / self.reps
            failures[one.estimator.label] += scores[one.key].failures.values()
        return right, failures
