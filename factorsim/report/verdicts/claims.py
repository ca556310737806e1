"""A paper's qualitative claims: in how many cells is one value below another, beyond Monte Carlo error?"""

import math
from collections.abc import Iterator
from dataclasses import astuple, dataclass, fields, replace
from functools import cache
from itertools import product

from factorsim.config.fields import Where
from factorsim.config.schema import Claim
from factorsim.metrics.statistics import Value, absolute, difference, positive, turned
from factorsim.report.designs import AXIS
from factorsim.report.summary import Row
from factorsim.study.labels import label_text, selects

BEYOND = 2  # standard errors of the paired difference
ROUNDING = 1e-12


@dataclass(frozen=True)
class Outcome:
    """With several designs, `always` counts those where it holds in every cell, and `mostly` in more than half."""

    claim: str
    cells: int
    holds: int
    reversed: int
    undecided: int
    designs: int = 1
    always: int = 0
    mostly: int = 0

    def __str__(self) -> str:
        rest = f"reversed in {self.reversed}, undecided in {self.undecided}"
        line = f"{self.claim}: holds in {self.holds} of {self.cells}, {rest}."
        if self.designs > 1:
            line += f" Of {self.designs} designs, it holds throughout in {self.always} and mostly in {self.mostly}."
        return line


def _pairs(claim: Claim, rows: list[Row]) -> Iterator[tuple[Row, Row]]:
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
            yield low, high


def _compared(claim: Claim, row: Row) -> Value:
    """What the claim compares of a row. A side that is a number has no labels, and is already a distance."""
    centre = claim.distance_from
    if centre is None or not row.labels:
        return absolute(row.value) if claim.absolute else row.value
    return absolute(row.value, float(row.labels.get(centre, math.nan)) if isinstance(centre, str) else centre)


def _above(gap: Value, exact: bool) -> int:
    return int(gap.value > ROUNDING if exact else positive(gap, BEYOND, ROUNDING))


def judge(claim: Claim, rows: list[Row], exact: bool, held: bool = False) -> Outcome:
    """`exact` is for a real panel, whose values have no Monte Carlo error, and `held` for a study with `hold`."""
    by_design: dict[object, list[int]] = {}
    for low, high in _pairs(claim, rows):
        gap = difference(_compared(claim, high), _compared(claim, low))
        if not math.isnan(gap.value):
            design = (low.labels | high.labels).get(AXIS) if held else None
            by_design.setdefault(design, []).append(_above(gap, exact) - _above(turned(gap, -1), exact))
    signs = [sign for design in by_design.values() for sign in design]
    outcome = Outcome(claim.text, len(signs), signs.count(1), signs.count(-1), signs.count(0))
    if len(by_design) < 2:
        return outcome
    shares = [design.count(1) / len(design) for design in by_design.values()]
    return replace(outcome, designs=len(shares), always=shares.count(1), mostly=sum(share > 0.5 for share in shares))


def claim_records(outcomes: list[Outcome]) -> list[list[object]]:
    """The header and rows of claims.csv. Only a study of several designs has the columns about them."""
    names = [field.name for field in fields(Outcome)]
    width = len(names) if any(one.designs > 1 for one in outcomes) else names.index("designs")
    return [[*names[:width]], *(list(astuple(one))[:width] for one in outcomes)]
