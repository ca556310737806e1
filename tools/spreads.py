"""The runs of a shipped study over many designs: its reading `designs`, or `text-designs` for the reading `text`.

They have a row for each design, which is too much to keep. What they say of the spread goes into a folder
`designs` inside the archive of the run that they belong to.
"""

import json
import shutil
from pathlib import Path

from factorsim.catalogue.keys import digest
from factorsim.report.csvfiles import read_records
from factorsim.report.outputs import write_report
from factorsim.report.run import Report
from factorsim.study.outline import Outline

FOLDER = "designs"
KEPT = ("designs.csv", "claims.csv", "notes.txt")


def is_designs(outline: Outline) -> bool:
    return (outline.reading or "").rpartition("-")[2] == FOLDER


def description(outline: Outline) -> dict[str, object]:
    """Enough to tell whether the config and the methods still ask for this run."""
    config = outline.config
    keys = sorted(key for group in outline.stored.values() for key in group)
    hold = config.hold.model_dump() if config.hold else None
    return {"reading": outline.reading, "hold": hold, "reps": config.reps, "seed": config.seed, "digest": digest(keys)}


def archive(report: Report, root: Path) -> None:
    target = root / report.outline.name.removesuffix(f"-{FOLDER}") / FOLDER
    if not (report.folder / "designs.csv").is_file():  # shards leave the report to be written
        write_report(report)
    shutil.rmtree(target, ignore_errors=True)
    target.mkdir(parents=True)
    for name in KEPT:
        if (report.folder / name).is_file():
            shutil.copy(report.folder / name, target)
    (target / "run.json").write_text(json.dumps(description(report.outline), indent=1) + "\n", "utf-8")


def read(run: Path) -> list[dict[str, str]]:
    return read_records(path) if (path := run / FOLDER / "designs.csv").is_file() else []
