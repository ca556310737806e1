"""Which estimators a table sets in bold: the best, and those that a paired test cannot tell from it."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from factorsim.config.display import Aim, aim_of
from factorsim.metrics.statistics import Value, absolute, difference
from factorsim.report.names import Names, Phrase, joined
from factorsim.report.summary import Row
from factorsim.study.outline import Outline

LEVEL = 0.05
ROUNDING = 1e-9  # two routes to one estimate differ by this much, in every replication alike


@dataclass(frozen=True)
class Winners:
    ids: set[int]  # of rows
    notes: list[Phrase]


def _loss(row: Row, aim: Aim) -> Value:
    """The row's value, turned so that lower is better."""
    if aim == "high":
        return _negated(row.value)
    return row.value if aim == "low" else absolute(row.value, float(row.labels[aim] if isinstance(aim, str) else aim))


def _negated(value: Value) -> Value:
    influence, over = value.influence, value.over
    return replace(
        value,
        value=-value.value,
        influence=None if influence is None else -influence,
        over=over and (lambda kept: _negated(over(kept))),
    )


def _worse(a: Value, b: Value, exact: bool) -> bool:
    """Is a's loss above b's beyond chance, by a two-sided t test on the replications that both have?"""
    from scipy.special import stdtrit

    gap = difference(a, b)
    margin = 0 if exact else stdtrit(gap.reps - 1, 1 - LEVEL / 2) * gap.se
    return bool(gap.value > margin + ROUNDING * abs(b.value))


def _leading(losses: list[Value], exact: bool) -> Iterator[bool]:
    leader, *others = sorted(losses, key=lambda loss: loss.value)
    for other in others:  # the lowest value may owe its place to failing on the hard panels
        leader = other if _worse(leader, other, exact) else leader
    return (not _worse(loss, leader, exact) for loss in losses)


def _contests(outline: Outline, rows: list[Row], along: Collection[str]) -> list[list[Row]]:
    """Rows that differ only in the estimator.

    An estimator's parameter gives more rivals, unless all have it and the table lays it across the estimators.
    """
    own = {axis for estimator in outline.estimators for axis in estimator.axes}
    free = {"estimator", *(axis for axis in own if axis in along or any(axis not in row.labels for row in rows))}
    contests: dict[frozenset[object], list[Row]] = {}
    for row in rows:
        contests.setdefault(frozenset(item for item in row.labels.items() if item[0] not in free), []).append(row)
    return [contest for contest in contests.values() if len(contest) > 1]


def _in_words(aim: Aim, names: Names) -> Phrase:
    if aim in ("low", "high"):
        return Phrase(f"{aim}est")
    return Phrase("nearest to ", names.axis(aim) if isinstance(aim, str) else f"{aim:g}")


def winners(outline: Outline, rows: list[Row], along: Collection[str]) -> Winners:
    """`along` are the axes on the estimators' side of the table."""
    names, exact = Names(outline), outline.config.data is not None and outline.config.dgp is None
    best = outline.config.table.best
    aims = {one.label: aim_of(best, one.label, outline.spec(one).statistic, one.best) for one in outline.metrics}
    rivals = [
        row
        for row in rows
        if aims[str(row.labels["metric"])] is not False
        and row.labels["estimator"] not in names.infeasible
        and row.labels.get("design") != "spread"
        and not math.isnan(row.value.value)
    ]
    ids, judged = set(), {}
    for contest in _contests(outline, rivals, along):
        metric = str(contest[0].labels["metric"])
        judged[metric] = aim = aims[metric]
        ids |= {id(row) for row, leads in zip(contest, _leading([_loss(row, aim) for row in contest], exact)) if leads}
    if not judged:
        return Winners(ids, [])

    which = "best feasible" if any(row.labels["estimator"] in names.infeasible for row in rows) else "best"
    criteria = joined((Phrase(names.value("metric", m), " ", _in_words(aim, names)) for m, aim in judged.items()), "; ")
    test = "an unpaired" if any(row.value.influence is None for row in rivals) else "a paired"
    ties = "" if exact else f", and those that {test} test at {LEVEL:.0%} cannot tell from it"
    return Winners(ids, [Phrase(f"Bold marks the {which} estimator (", criteria, f"){ties}.")])
