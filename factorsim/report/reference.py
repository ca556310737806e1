"""Our own full run of a shipped study, which a run of it is held to where print cannot hold it.

The files are in configs/reference/, named after the printed table and the reading. `python -m tools.reference`
writes them. Like printed numbers, they are only ever compared with.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from factorsim.config.loader import shipped_folder
from factorsim.metrics.statistics import Value
from factorsim.report.csvfiles import read_records
from factorsim.study.labels import label_text
from factorsim.study.outline import Outline

STATISTICS = ("value", "se", "reps", "spread")
Place = frozenset[tuple[str, str]]


@dataclass(frozen=True)
class Reference:
    """`spread` is the standard deviation between designs, as a share of the value."""

    value: Value
    spread: float = math.nan


def reference_path(outline: Outline) -> Path:
    name = Path(outline.config.published or "").stem + (f"-{outline.reading}" if outline.reading else "")
    return shipped_folder() / "reference" / f"{name}.csv"


def identifying(outline: Outline, labels: Mapping[str, str], printed: str) -> dict[str, str]:
    """What a reference belongs to: one printed value, and on real data only the very panel that we ran."""
    panel = {} if outline.config.data is None else {"panel": outline.cells[0].group}
    return {**labels, "printed": printed, **panel}


def place(columns: Mapping[str, str]) -> Place:
    return frozenset((column, label_text(text)) for column, text in columns.items())


def read_references(outline: Outline) -> dict[Place, Reference]:
    path, found = reference_path(outline), {}
    for record in read_records(path) if path.is_file() else []:
        value, se, reps, spread = (float(record.pop(name) or "nan") for name in STATISTICS)
        found[place(record)] = Reference(Value(value, se, int(reps)), spread)
    return found
