"""`factorsim advise`: what it costs, and what its simulated accuracies are worth."""

import os
import resource
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

import factorsim
from benchmarks.measure import command
from factorsim.catalogue.adapters import truth_of
from factorsim.config.loader import Request
from factorsim.workflow import load_study, sample_of

Rows = Iterator[dict[str, Any]]
FRED_MD = "fred_md_2019-10.csv"
BEST_KNOWN = ["ic_p2", "er", "gr", "ed"]


def _cpu_seconds_and_megabytes(*words: object) -> tuple[float, float]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    _, megabytes = command(*words)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, megabytes


def cost() -> Rows:
    """`advise` against `estimate` on FRED-MD, start-up included; the least CPU time of two turns each."""
    path = Path(os.environ.get("FACTORSIM_DATA", "."), FRED_MD).resolve()
    if not path.is_file():
        yield {"skipped": f"set FACTORSIM_DATA to a folder that holds {FRED_MD}"}
        return
    turns = [[_cpu_seconds_and_megabytes(name, path) for name in ("estimate", "advise")] for _ in range(2)]
    least = [min(each) for each in zip(*turns)]
    for name, (seconds, megabytes) in zip(("estimate", "advise"), least):
        yield {"command": name, "CPU s": seconds, "MB": round(megabytes), "time ratio": seconds / least[0][0]}


def marks() -> Rows:
    """How often rules are really right, by their simulated accuracy: 96 panels of advise_evidence's designs."""
    study, tables = load_study(Request("advise_evidence", where={"T": [60, 200]})), []
    for cell in study.outline.cells:
        for rep in range(2):
            truth = truth_of(sample_of(study, cell, rep), 0)
            rules = factorsim.advise(truth.panel).rules
            winners = rules["accuracy"] == rules["accuracy"].max()
            tables.append(rules.assign(right=rules["count"] == truth.r, winner=winners / winners.sum()))
    table = pd.concat(tables)
    accuracy, known = table["accuracy"], table.index.isin(BEST_KNOWN)
    weights = {
        "below 0.5 (unreliable)": accuracy < 0.5,
        f"below 0.5, among {', '.join(BEST_KNOWN)}": (accuracy < 0.5) & known,
        "0.5 to 0.95": accuracy.between(0.5, 0.95, "left"),
        "from 0.95": accuracy >= 0.95,
        "the panel's highest": table["winner"],  # rules that tie share the panel
    }
    for name, weight in weights.items():
        claimed, right = ((weight * table[column]).sum() / weight.sum() for column in ("accuracy", "right"))
        yield {"simulated accuracy": name, "cases": round(weight.sum()), "its mean": claimed, "really right": right}
