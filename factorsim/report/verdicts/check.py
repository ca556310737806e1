"""Whether a comparison as a whole is worse than chance explains."""

import math
from collections import Counter
from statistics import median

import numpy as np
import scipy

from factorsim.report.verdicts.compare import VERDICTS, Comparison
from factorsim.report.verdicts.tolerance import MATCH_WITHIN
from factorsim.study.outline import Outline

FALSE_ALARM = 0.001  # for each of the two tests, per study
LEAST_KEPT = 0.9  # of its replications, for a value to stand for them all
FAR = 3  # times its size: no standard error excuses a value that far off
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


def _thin(outline: Outline, comparisons: list[Comparison]) -> list[str]:
    """Replications do not fail at random, so the survivors' value is not the one that was printed."""
    if outline.config.compare.not_comparable:
        return []
    rows = [one.row for one in comparisons if one.row and one.printed]
    asked = [row.value.reps + row.failed if row.scores is None else len(row.scores) for row in rows]
    thin = sorted((row.value.reps, of) for row, of in zip(rows, asked) if row.value.reps < LEAST_KEPT * of)
    if not thin:
        return []
    fewest = f"the fewest: {thin[0][0]:,} of {thin[0][1]:,}"
    return [f"{len(thin)} compared values rest on under {LEAST_KEPT:.0%} of their replications ({fewest})"]


def _noise(judged: list[Comparison]) -> list[str]:
    """A value that cannot be told from print is no evidence against it, but neither is it a pass."""
    noisy = [one for one in judged if one.verdict == "too noisy"]
    found = []
    if far := sum(one.off > FAR for one in noisy):
        found.append(f"{far} values are far off, behind standard errors too wide to tell")
    # By estimator, not by metric: one outlying panel can make a heavy-tailed metric noisy in every cell that shares it.
    whole, unclear = (Counter(one.labels["estimator"] for one in some) for some in (judged, noisy))
    if blind := [estimator for estimator, count in unclear.items() if count > whole[estimator] / 2]:
        which = ", ".join(blind)
        found.append(f"most values of {which} are too noisy to check. Look for outlying scores, or raise --reps")
    return found


def _beyond_chance(outline: Outline, judged: list[Comparison]) -> list[str]:
    misses = [one for one in judged if one.verdict == "mismatch" and one.excess > MATCH_WITHIN]
    if not misses:
        return []
    if not outline.simulated:
        return [f"{len(misses)} values differ, and a real panel has no Monte Carlo error"]

    # Standard errors are estimated, so z follows Student's t.
    freedom = max(median(one.row.value.reps for one in judged if one.row) - 1, 1)
    limit = -scipy.special.stdtrit(freedom, FALSE_ALARM / 2 / len(judged))
    found = []
    if large := sum(one.excess > limit for one in misses):
        found.append(f"{large} mismatches lie beyond {limit:.1f} standard errors")

    # A cell's values come from the same draws and miss together, so cells are what is counted.
    def cell(one: Comparison) -> tuple[str | None, ...]:
        return tuple(one.labels.get(axis) for axis in outline.cells[0].labels)

    cells, missed = len(set(map(cell, judged))), len(set(map(cell, misses)))
    chance = 1 - (1 - 2 * scipy.special.stdtr(freedom, -MATCH_WITHIN)) ** (len(judged) / cells)
    allowed = int(np.sum(scipy.special.bdtrc(np.arange(cells), cells, chance) > FALSE_ALARM))
    if missed > allowed:
        found.append(f"{missed} of {cells} cells hold a mismatch, where chance explains up to {allowed}")
    return found


def objections(outline: Outline, comparisons: list[Comparison]) -> list[str]:
    """Why the check fails; empty if it passes."""
    judged = [one for one in comparisons if one.row and one.verdict != "not comparable"]
    unjoined = sum(one.row is None for one in comparisons)
    found = [f"{unjoined} printed values do not join the summary"] if unjoined else []
    return [*found, *_thin(outline, comparisons), *_noise(judged), *_beyond_chance(outline, judged)]
