"""Writing a reference run's values to configs/reference/, from where they ship with the package."""

import math
from collections.abc import Sequence

from factorsim.report.csvfiles import to_csv
from factorsim.report.run import Report
from factorsim.report.verdicts.compare import STATISTICS, identifying, place, reference_path
from factorsim.store.files import write_atomically


def _short(number: float) -> float:
    return float(f"{number:.6g}")


def write_values(report: Report, designs: Sequence[dict[str, str]] = ()) -> None:
    """One row for each printed value that can be compared. `designs` has the rows of the study's designs.csv."""
    compared = [one for one in report.comparisons if one.row and one.verdict != "not comparable"]
    if not compared:
        return
    spreads = {
        place({axis: record[axis] for axis in compared[0].labels}): float(record["spread"] or "nan") / abs(mean)
        for record in designs
        if (mean := float(record["value"] or "nan"))
    }
    records: list[list[object]] = [[*identifying(report.outline, compared[0].labels, ""), *STATISTICS]]
    for one in compared:
        assert one.row is not None
        value, spread = one.row.value, spreads.get(place(one.labels), math.nan)
        names = identifying(report.outline, one.labels, one.printed).values()
        records.append([*names, _short(value.value), _short(value.se), value.reps, _short(spread)])
    write_atomically(reference_path(report.outline), to_csv(records))
