"""The commands that start from a run's folder: report, check, status and merge."""

import os
import shlex
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from factorsim.cli import options as o

if TYPE_CHECKING:
    from factorsim.report.run import Report

MOST_LISTED = 15


def _folders(runs: list[Path]) -> list[Path]:
    """A glob such as results/* also catches report.html and its kin, which are not runs."""
    return [run for run in runs if not run.is_file()] or runs


def show(report: "Report") -> None:
    from factorsim.report import terminal

    print(terminal.render(report.layout, shutil.get_terminal_size((160, 0)).columns), end="\n\n")
    verdicts = [report.verdict_line()] if report.comparisons else []
    print(*report.notes, *verdicts, *(f"Claim: {claim}" for claim in report.claims), sep="\n")
    print(f"Written to {report.folder}\n", flush=True)


def report(
    runs: o.Runs,
    out: Annotated[
        Path | None, Option(help="Where report.html and report.tex go; beside the runs unless given.", metavar="DIR")
    ] = None,
) -> None:
    """Write tables and figures again from the store; for several runs, also one HTML page and one LaTeX document."""
    from tabulate import tabulate

    from factorsim.report.outputs import write_report
    from factorsim.report.run import read_report
    from factorsim.report.scoreboard import scoreboard

    reports = [read_report(run) for run in _folders(runs)]
    for one in reports:
        write_report(one)
        show(one)
    if len(reports) > 1 or out:
        from factorsim.report.book import write_book

        folder = out or Path(os.path.relpath(os.path.commonpath([one.folder.resolve().parent for one in reports])))
        header, *rows = scoreboard(reports)
        if rows:
            print(tabulate(rows, header, "github", disable_numparse=True), end="\n\n")
        print("Written:", *write_book(reports, folder))


def check(runs: o.Runs) -> None:
    """Compare with the printed numbers. Fails when they differ by more than chance explains."""
    from factorsim.report.run import read_report

    failed = False
    for one in [read_report(run) for run in _folders(runs)]:
        objections = one.objections()
        failed |= bool(objections)
        print(f"{'FAIL' if objections else 'ok  '} {one.outline.name}: {one.verdict_line()}")
        misses = sorted((c for c in one.comparisons if c.verdict == "mismatch"), key=lambda c: -c.excess)
        lines = [f"{objection}." for objection in objections] + [note for note in one.notes if " failed" in note]
        for miss in misses[:MOST_LISTED]:
            at = " ".join(f"{axis}={value}" for axis, value in miss.labels.items() if value)
            lines.append(f"{at}: " + (miss.reason or f"ours {miss.ours:.4g}, printed {miss.printed}, z = {miss.z:.1f}"))
        if len(misses) > MOST_LISTED:
            lines.append(f"and {len(misses) - MOST_LISTED} more in comparison.csv.")
        sys.stdout.writelines(f"     {line}\n" for line in lines)
    raise typer.Exit(int(failed))


def status(runs: o.Runs) -> None:
    """Say what is done, missing and failed, from the files alone."""
    from factorsim.report.notes import status_notes
    from factorsim.store.manifest import read_manifest
    from factorsim.store.status import read_status

    for run, manifest in [(run, read_manifest(run)) for run in _folders(runs)]:
        if not (run / "chunks").exists() and (run / "summary.csv").exists():
            print(f"{run}: the tables are kept, but not the chunks.")
            continue
        found = read_status(run, manifest.study)
        print(
            f"{run}: {found.done} of {found.total} replications done, {found.missing} missing, {found.failed} failed."
        )
        sys.stdout.writelines(f"  {note}\n" for note in status_notes(found))
        if found.missing:
            command = ["factorsim", "run", *manifest.command, "--out", str(run.resolve().parent)]
            print(f"  To finish: {shlex.join(command)}")


def merge(
    runs: o.Runs, out: Annotated[Path, Option(help="The runs are joined in DIR/<config name>.", metavar="DIR")]
) -> None:
    """Join runs of one study, such as shards in separate folders, and write the tables."""
    from factorsim.report.outputs import write_report
    from factorsim.report.run import read_report
    from factorsim.store import merge as merging

    folder, damaged = merging.merge(_folders(runs), out)
    merged = read_report(folder)
    warnings = [f"{path} is damaged and is left out." for path in damaged]
    sys.stderr.writelines(
        f"{line}\n" for line in warnings + [note for note in merged.notes if note.startswith("Warning")]
    )
    write_report(merged)
    show(merged)
