"""Joining runs of one study into one folder."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from factorsim.errors import InputError
from factorsim.store.chunks import read_chunks, write_chunk
from factorsim.store.files import ensure_writable
from factorsim.store.manifest import NAME, Manifest, begin, read_manifest
from factorsim.study.outline import Cell, EstimatorEntry, MetricEntry

P = TypeVar("P", Cell, EstimatorEntry, MetricEntry)
SELECTIONS = ("--where", "--estimators", "--reps")


def _union(lists: Sequence[list[P]]) -> list[P]:
    # An estimator that any run shows is shown, so those come last and win.
    parts = sorted((part for one in lists for part in one), key=lambda part: getattr(part, "shown", True))
    return sorted({part.position: part for part in parts}.values(), key=lambda part: part.position)


def _command(manifests: list[Manifest], reps: int) -> list[str]:
    """The first run's command, without the selections that the runs do not share."""
    if not manifests[0].command:
        return []
    config, *words = [word for word in manifests[0].command if word != "--quick"]
    kept = [config]
    for flag, value in zip(words[::2], words[1::2]):
        shared = all((flag, value) in zip(one.command, one.command[1:]) for one in manifests)
        if flag != "--reps" and (shared or flag not in SELECTIONS):
            kept += [flag, value]
    return [*kept, "--reps", str(reps), *["--quick"] * all("--quick" in one.command for one in manifests)]


def merge(runs: list[Path], out: Path) -> tuple[Path, list[Path]]:
    """The merged folder, which asks for all that any run asked for, and the damaged chunks left behind."""
    first = read_manifest(runs[0])
    target = out / first.study.name
    sources = [*runs, *([target] if (target / NAME).exists() else [])]
    manifests = [read_manifest(run) for run in sources]
    for run, manifest in zip(sources, manifests):
        if (manifest.study.name, manifest.study.identity) != (first.study.name, first.study.identity):
            raise InputError(
                f"{runs[0]} and {run} are runs of different studies: their name, seed, design or estimators differ. "
                "Merge runs of one config, or choose another --out."
            )
    outlines = [manifest.study for manifest in manifests]
    reps = max(outline.config.reps for outline in outlines)
    printed = {tuple(row.items()): row for outline in outlines for row in outline.published}
    joined = first.study.model_copy(
        update={
            "config": first.study.config.model_copy(update={"reps": reps}),
            "cells": _union([outline.cells for outline in outlines]),
            "estimators": _union([outline.estimators for outline in outlines]),
            "metrics": _union([outline.metrics for outline in outlines]),
            "published": list(printed.values()),
        }
    )
    ensure_writable(target / "chunks")
    damaged: list[Path] = []
    for run in runs:
        if run.resolve() != target.resolve():
            for chunk in read_chunks(sorted(run.glob("chunks/*/*.npz")), damaged.append):
                write_chunk(target, chunk)
    begin(target, first.model_copy(update={"study": joined, "command": _command(manifests, reps)}))
    return target, damaged
