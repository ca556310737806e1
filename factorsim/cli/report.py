"""`factorsim report`: a run's tables and figures again, and a page that shows them."""

import os
import shutil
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
    from factorsim.report import terminal

    width = shutil.get_terminal_size((160, 0)).columns
    print(terminal.render(report.layout, width), end="\n\n")
    for layout in report.standings:
        print(terminal.render(layout, width, "ranking.csv"), end="\n\n")
    verdicts = [report.verdict_line()] if report.comparisons else []
    print(*report.notes, *verdicts, *(f"Claim: {claim}" for claim in report.claims), sep="\n")
    print(f"Written to {written or report.folder}\n", flush=True)


def report(
    runs: o.Runs,
    out: Annotated[
        Path | None, Option(help="Write everything here, and leave the runs' folders as they are.", metavar="DIR")
    ] = None,
) -> None:
    """Write tables and figures again from the store, with one HTML page and one LaTeX document of them all."""
    from tabulate import tabulate

    from factorsim.report.book import write_book
    from factorsim.report.outputs import write_copies, write_report
    from factorsim.report.run import read_report
    from factorsim.report.scoreboard import scoreboard

    reports = [read_report(run) for run in dict.fromkeys(run_folders(runs))]
    files = write_copies(reports, out) if out else {one.folder: one.folder for one in reports}
    for one in reports:
        if not out:
            write_report(one)
        show(one, files[one.folder])
    header, *rows = scoreboard(reports)
    if rows and (out or len(reports) > 1):
        print(tabulate(rows, header, "github", disable_numparse=True), end="\n\n")
    beside = Path(os.path.relpath(os.path.commonpath([one.folder.resolve().parent for one in reports])))
    print("Written:", *write_book(reports, files, out or (beside if len(reports) > 1 else reports[0].folder)))
