"""Joining runs of one study into one folder."""

from itertools import pairwise
from pathlib import Path
from typing import TypeVar

from factorsim.errors import InputError
from factorsim.store.chunks import write_chunk
from factorsim.store.files import ensure_writable
from factorsim.store.folder import Store, end_fresh
from factorsim.store.manifest import NAME, Manifest, read_manifest
from factorsim.study.outline import Cell, EstimatorEntry, MetricEntry, Outline

P = TypeVar("P", Cell, EstimatorEntry, MetricEntry)
SELECTIONS = ("--where", "--estimators", "--reps")


def _union(first: list[P], second: list[P]) -> list[P]:
    # An estimator that any run shows is shown, so those come last and win.
    parts = sorted(first + second, key=lambda part: getattr(part, "shown", True))
    return sorted({part.position: part for part in parts}.values(), key=lambda part: part.position)


def _joined(first: Outline, second: Outline) -> Outline:
    printed = {tuple(row.items()): row for row in (*first.published, *second.published)}
    return first.model_copy(
        update={
            "config": first.config.model_copy(update={"reps": max(first.config.reps, second.config.reps)}),
            "cells": _union(first.cells, second.cells),
            "estimators": _union(first.estimators, second.estimators),
            "metrics": _union(first.metrics, second.metrics),
            "published": list(printed.values()),
        }
    )


def _command(commands: list[list[str]], reps: int) -> list[str]:
    """The first run's command, without the selections that the runs do not share."""
    if not commands[0]:
        return []
    config, *words = [word for word in commands[0] if word != "--quick"]
    kept = [config]
    for flag, value in zip(words[::2], words[1::2]):
        shared = all((flag, value) in pairwise(command) for command in commands)
        if flag != "--reps" and (shared or flag not in SELECTIONS):
            kept += [flag, value]
    kept += ["--reps", str(reps)]
    if all("--quick" in command for command in commands):
        kept.append("--quick")
    return kept


def _manifest(first: Manifest, runs: list[Path]) -> Manifest:
    """It asks for all that any run asked for. The manifests are read one at a time, since each has every cell."""
    outline, commands = first.study, [first.command]
    for run in runs[1:]:
        other = read_manifest(run)
        if (other.study.name, other.study.identity) != (outline.name, outline.identity):
            raise InputError(
                f"{runs[0]} and {run} are runs of different studies: their name, seed, design or estimators differ. "
                "Merge runs of one config, or choose another --out."
            )
        outline = _joined(outline, other.study)
        commands.append(other.command)
    return first.model_copy(update={"study": outline, "command": _command(commands, outline.config.reps)})


def merge(runs: list[Path], out: Path) -> tuple[Path, Manifest, list[Path]]:
    """Copy the runs' chunks. Returns the merged folder, its manifest to be, and the damaged chunks left behind."""
    first = read_manifest(runs[0])
    target = out / first.study.name
    manifest = _manifest(first, [*runs, target] if (target / NAME).exists() else runs)
    ensure_writable(target / "chunks")
    end_fresh(target)  # or the copy of a withdrawn chunk would be withdrawn too
    damaged = []
    for run in runs:
        if run.resolve() != target.resolve():
            source = Store(run)
            for path in sorted(run.glob("chunks/*/*.npz")):
                for chunk in source.read(path):
                    write_chunk(target, chunk)
            damaged += source.damaged
    return target, manifest, damaged
