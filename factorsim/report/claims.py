"""A paper's qualitative claims: in how many cells is one value below another, beyond Monte Carlo error?"""

import math
from collections.abc import Iterator
from dataclasses import astuple, dataclass, fields
from functools import cache
from itertools import product

from factorsim.config.evidence import Claim
from factorsim.config.fields import Where
from factorsim.metrics.statistics import Value, absolute, difference
from factorsim.report.summary import Row
from factorsim.study.labels import label_text, selects

BEYOND = 2  # standard errors of the paired difference


@dataclass(frozen=True)
class Outcome:
    claim: str
    cells: int
    holds: int
    reversed: int
    undecided: int

    def __str__(self) -> str:
        rest = f"reversed in {self.reversed}, undecided in {self.undecided}"
        return f"{self.claim}: holds in {self.holds} of {self.cells}, {rest}."


def _pairs(claim: Claim, rows: list[Row]) -> Iterator[tuple[Value, Value]]:
    """Each smaller value with the larger ones that agree with it on every other axis that both have."""
    named = {axis for side in (claim.smaller, claim.larger) if isinstance(side, dict) for axis in side}

    def side(where: Where | float) -> list[Row]:
        if not isinstance(where, dict):
            return [Row({}, Value(where, 0, 0), 0)]
        return [row for row in rows if selects(claim.where | where, row.labels) and where.keys() <= row.labels.keys()]

    larger: dict[tuple[str, ...], list[Row]] = {}
    for high in side(claim.larger):
        larger.setdefault(tuple(high.labels), []).append(high)

    @cache
    def partners(axes: tuple[str, ...], shared: tuple[str, ...]) -> dict[tuple[str, ...], list[Row]]:
        index: dict[tuple[str, ...], list[Row]] = {}
        for high in larger[axes]:
            index.setdefault(tuple(label_text(high.labels[axis]) for axis in shared), []).append(high)
        return index

    for low, axes in product(side(claim.smaller), larger):
        shared = tuple(axis for axis in axes if axis in low.labels and axis not in named)
        for high in partners(axes, shared).get(tuple(label_text(low.labels[axis]) for axis in shared), []):
            yield (absolute(low.value), absolute(high.value)) if claim.absolute else (low.value, high.value)


def judge(claim: Claim, rows: list[Row], exact: bool) -> Outcome:
    """`exact` is for a real panel, whose values have no Monte Carlo error."""
    gaps = [gap for low, high in _pairs(claim, rows) if not math.isnan((gap := difference(high, low)).value)]
    margins = [1e-12 + (0 if exact else BEYOND * gap.se) for gap in gaps]
    holds = sum(gap.value > margin for gap, margin in zip(gaps, margins))
    against = sum(gap.value < -margin for gap, margin in zip(gaps, margins))
    return Outcome(claim.text, len(gaps), holds, against, len(gaps) - holds - against)


def claim_records(outcomes: list[Outcome]) -> list[list[object]]:
    return [[field.name for field in fields(Outcome)], *(list(astuple(one)) for one in outcomes)]
