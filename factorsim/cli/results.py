"""The commands that start from a run's folder: check, status and merge."""

import math
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from factorsim.cli import options as o
from factorsim.cli.report import run_folders, show

if TYPE_CHECKING:
    from factorsim.report.verdicts.compare import Comparison

MOST_LISTED = 15


def _missed(miss: "Comparison") -> str:
    at = " ".join(f"{axis}={value}" for axis, value in miss.labels.items() if value)
    if math.isnan(miss.ours):
        return f"{at}: {miss.reason}"
    figures = [f"ours {miss.ours:.4g}", f"printed {miss.printed}"]
    if not math.isnan(miss.reference):
        figures.append(f"reference {miss.reference:.4g}")
    if not math.isnan(miss.z):
        figures.append(f"z = {miss.z:.1f}")
    return f"{at}: {', '.join(figures)}" + (f"; {miss.reason}" if miss.reason else "")


def check(runs: o.Runs) -> None:
    """Compare with the printed numbers. Fails when they differ by more than chance explains."""
    from factorsim.report.run import read_report

    failed = False
    for one in [read_report(run) for run in run_folders(runs)]:
        objections = one.objections()
        failed |= bool(objections)
        print(f"{'FAIL' if objections else 'ok  '} {one.outline.name}: {one.verdict_line()}")
        misses = [c for c in one.comparisons if c.verdict in ("mismatch", "too noisy")]
        misses.sort(key=lambda c: (c.verdict != "mismatch", -(c.excess if c.verdict == "mismatch" else c.off)))
        lines = [f"{objection}." for objection in objections] + one.notes_of("failures", "cause")
        lines += map(_missed, misses[:MOST_LISTED])
        if len(misses) > MOST_LISTED:
            lines.append(f"and {len(misses) - MOST_LISTED} more in comparison.csv.")
        sys.stdout.writelines(f"     {line}\n" for line in lines)
    raise typer.Exit(int(failed))


def status(runs: o.Runs) -> None:
    """Say what is done, missing and failed, from the files alone."""
    from factorsim.report.run import is_archived
    from factorsim.report.tables.notes import status_notes
    from factorsim.store.manifest import read_manifest
    from factorsim.store.status import read_status

    for run, manifest in [(run, read_manifest(run)) for run in run_folders(runs)]:
        if is_archived(run):
            print(f"{run}: the tables are kept, but not the chunks.")
            continue
        found = read_status(run, manifest.study)
        print(
            f"{run}: {found.done} of {found.total} replications done, {found.missing} missing, {found.failed} failed."
        )
        sys.stdout.writelines(f"  {note.worded()}\n" for note in status_notes(found))
        if found.missing and not manifest.command:
            print("  To finish, run the study again from Python.")
        elif found.missing:
            command = ["factorsim", "run", *manifest.command, "--out", str(run.resolve().parent)]
            print(f"  To finish: {shlex.join(command)}")


def merge(
    runs: o.Runs, out: Annotated[Path, Option(help="The runs are joined in DIR/<config name>.", metavar="DIR")]
) -> None:
    """Join runs of one study, such as shards in separate folders, and write the tables."""
    from factorsim.store import merge as merging
    from factorsim.workflow import publish

    folder, manifest, damaged = merging.merge(run_folders(runs), out)
    merged = publish(folder, manifest)
    warnings = [f"{path} is damaged and is left out." for path in damaged]
    sys.stderr.writelines(f"{line}\n" for line in warnings + merged.notes_of("warning"))
    show(merged)
