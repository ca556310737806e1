"""Whether a comparison as a whole is worse than chance explains."""

import math
from collections import Counter
from statistics import median

import numpy as np
import scipy

from factorsim.report.compare import MATCH_WITHIN, VERDICTS, Comparison
from factorsim.study.outline import Outline

FALSE_ALARM = 0.001  # for each of the two tests, per study
OCCASIONAL = ("within spread", "too noisy")  # a tally names them only where they occur


def verdict_counts(comparisons: list[Comparison]) -> dict[str, int]:
    counts = Counter(one.verdict for one in comparisons)
    return {verdict: counts[verdict] for verdict in VERDICTS}


def median_gap(comparisons: list[Comparison]) -> float:
    gaps = [one.gap for one in comparisons if one.verdict != "not comparable" and not math.isnan(one.gap)]
    return median(gaps) if gaps else math.nan


def tally(comparisons: list[Comparison]) -> str:
    shown = {name: count for name, count in verdict_counts(comparisons).items() if count or name not in OCCASIONAL}
    counts = ", ".join(f"{count} {verdict}" for verdict, count in shown.items())
    gap = median_gap(comparisons)
    return f"{len(comparisons)} printed values: {counts}." + ("" if math.isnan(gap) else f" Median gap {gap:.1%}.")


def objections(outline: Outline, comparisons: list[Comparison]) -> list[str]:
    """Why the check fails; empty if it passes."""
    judged = [one for one in comparisons if one.row and one.verdict != "not comparable"]
    mismatches = [one for one in judged if one.verdict == "mismatch"]
    unjoined = sum(one.row is None for one in comparisons)
    found = [f"{unjoined} printed values do not join the summary"] if unjoined else []
    if not mismatches:
        return found
    if outline.config.data is not None:
        return [*found, f"{len(mismatches)} values differ, and a real panel has no Monte Carlo error"]

    # Standard errors are estimated, so z follows Student's t.
    freedom = max(median(one.row.value.reps for one in judged if one.row) - 1, 1)
    limit = -scipy.special.stdtrit(freedom, FALSE_ALARM / 2 / len(judged))
    if large := sum(one.excess > limit for one in mismatches):
        found.append(f"{large} mismatches lie beyond {limit:.1f} standard errors")

    # A cell's values come from the same draws and miss together, so cells are what is counted.
    def cell(one: Comparison) -> tuple[str | None, ...]:
        return tuple(one.labels.get(axis) for axis in outline.cells[0].labels)

    cells, missed = len(set(map(cell, judged))), len(set(map(cell, mismatches)))
    chance = 1 - (1 - 2 * scipy.special.stdtr(freedom, -MATCH_WITHIN)) ** (len(judged) / cells)
    allowed = int(np.sum(scipy.special.bdtrc(np.arange(cells), cells, chance) > FALSE_ALARM))
    if missed > allowed:
        found.append(f"{missed} of {cells} cells hold a mismatch, where chance explains up to {allowed}")
    return found
