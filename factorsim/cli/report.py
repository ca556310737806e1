"""`factorsim report`: a run's tables and figures again, and a page that shows them."""

import os
import shutil
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from factorsim.cli import options as o

if TYPE_CHECKING:
    from factorsim.report.run import Report


def run_folders(runs: list[Path]) -> list[Path]:
    """A glob such as results/* also catches report.html and its kin, which are not runs."""
    return [run for run in runs if not run.is_file() and run.name != "report_files"] or runs


def show(report: "Report", written: Path | None = None) -> None:
    from factorsim.report.tables.plain import for_terminal

    width = shutil.get_terminal_size((160, 0)).columns
    print(for_terminal(report.layout, width), end="\n\n")
    for layout in report.ranking_tables:
        print(for_terminal(layout, width, "ranking.csv"), end="\n\n")
    verdicts = [report.verdict_line()] if report.comparisons else []
    print(*report.notes, *verdicts, *(f"Claim: {claim}" for claim in report.claims), sep="\n")
    print(f"Written to {written or report.folder}\n", flush=True)


def _home(folders: list[Path]) -> Path:
    """Where the page on these runs goes: into the only one, or else beside them all."""
    from factorsim.store.files import link_to

    if len(folders) == 1:
        return folders[0]
    try:
        return Path(link_to(Path(os.path.commonpath([folder.resolve().parent for folder in folders])), Path()))
    except ValueError:  # they lie on several of Windows' drives
        return Path()


def report(
    runs: o.Runs,
    out: Annotated[
        Path | None, Option(help="Write everything here, and leave the runs' folders as they are.", metavar="DIR")
    ] = None,
) -> None:
    """Write tables and figures again from the store, with one HTML page and one LaTeX document of them all."""
    from tabulate import tabulate

    from factorsim.report.document import write_document
    from factorsim.report.outputs import write_copies, write_report
    from factorsim.report.run import read_report
    from factorsim.report.verdicts.scoreboard import scoreboard
    from factorsim.store.files import ensure_writable, locked
    from factorsim.store.manifest import require_run

    folders = list({run.resolve(): run for run in run_folders(runs)}.values())
    for folder in folders:
        require_run(folder)
    with ExitStack() as locks:
        if out:
            ensure_writable(out)
        for folder in [out] if out else sorted(folders, key=Path.resolve):  # in one order, so that none waits forever
            locks.enter_context(locked(folder))
        reports = [read_report(folder) for folder in folders]
        files = write_copies(reports, out) if out else {one.folder: one.folder for one in reports}
        for one in reports:
            if not out:
                write_report(one)
            show(one, files[one.folder])
        header, *rows = scoreboard(reports)
        if rows and (out or len(reports) > 1):
            print(tabulate(rows, header, "github", disable_numparse=True), end="\n\n")
        print("Written:", *write_document(reports, files, out or _home(folders)))
