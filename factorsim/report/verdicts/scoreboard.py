"""Verdict counts per paper, over many runs."""

import math

from factorsim.report.run import Report
from factorsim.report.verdicts.check import median_gap, verdict_counts
from factorsim.report.verdicts.compare import VERDICTS, Comparison


def heading(report: Report) -> str:
    """Runs are grouped by paper. A named reading stands apart, so that it does not dilute the paper's counts."""
    paper = report.outline.config.paper or "Other studies"
    if report.outline.reading:
        return f"{paper}, reading '{report.outline.reading}'"
    return paper if report.outline.simulated else f"{paper}, real panels"


def sections(reports: list[Report]) -> dict[str, list[Report]]:
    grouped: dict[str, list[Report]] = {}
    by_name = sorted(reports, key=lambda one: (heading(one), one.outline.name))
    for report in sorted(by_name, key=lambda one: (bool(one.outline.reading), not one.outline.config.paper)):
        grouped.setdefault(heading(report), []).append(report)
    return grouped


def pooled(reports: list[Report]) -> list[Comparison]:
    return [one for report in reports for one in report.comparisons]


def _check(reports: list[Report]) -> str:
    """A run with nothing comparable earns no pass."""
    judged = [one for one in reports if one.comparable or one.objections()]
    if failing := [one for one in judged if one.objections()]:
        return f"fails in {len(failing)} of {len(judged)}"
    return "passes" if judged else "nothing to check"


def scoreboard(reports: list[Report]) -> list[list[str]]:
    rows = [["paper", "replications", *VERDICTS, "median gap", "check"]]
    for name, members in sections(reports).items():
        if comparisons := pooled(members):
            gap = median_gap(comparisons)
            reps = sorted({one.outline.config.reps for one in members if one.comparisons})
            counts = map(str, verdict_counts(comparisons).values())
            shown_gap = "" if math.isnan(gap) else f"{gap:.1%}"
            rows.append([name, ", ".join(map(str, reps)), *counts, shown_gap, _check(members)])
    return rows
