"""Do a study's methods suit its panels? What cannot work is refused, and what is doubtful gets a notice."""

from collections.abc import Iterator
from typing import Any

from factorsim.catalogue.builtin import CATALOGUE, declared
from factorsim.catalogue.calls import Call, DgpCall, EstimatorCall, MetricCall
from factorsim.config.document import Document
from factorsim.params import Preprocess
from factorsim.study.estimators import Part


def _meeting_gaps(call: Call) -> Iterator[Call]:
    """The call, and those of its rules that see the same gaps."""
    yield call
    for rule in [] if call.declaration.fills else call.nested:
        yield from _meeting_gaps(rule)


def refuse_gaps(call: Call) -> str | None:
    """Why this call cannot take a panel with gaps, and what can; None if it can."""
    for one in (one for one in _meeting_gaps(call) if not one.declaration.gaps):
        if isinstance(one, MetricCall):
            return f"{one.name} needs complete data, and these have gaps. Leave it out."
        able = {name: declared(function) for name, function in CATALOGUE["estimator"].items()}
        names = ", ".join(name for name, facts in able.items() if facts.gaps and "common" in facts.gives)
        fix = "Give r as a number or `truth`." if one is not call else f"These take gaps: {names}."
        own = " If it does take NaN, declare gaps=True." if one.plugin else ""
        return f"{one.name} needs complete data, and these have gaps. {fix}{own}"
    return None


def _preprocessing(call: EstimatorCall, preprocess: Preprocess) -> Iterator[str]:
    preprocess, suited = call.preprocess or preprocess, call.declaration.preprocess
    if suited not in (None, preprocess) and not call.preprocess:
        yield f"{call.name} suits preprocess: {suited}, and ran under {preprocess}"
    for rule in call.nested:
        yield from _preprocessing(rule, preprocess)


def notices(
    document: Document,
    preprocess: Preprocess,
    cells: list[Part[DgpCall]],
    estimators: list[Part[EstimatorCall]],
    metrics: list[Part[MetricCall]],
) -> list[str]:
    gaps, found = any(cell.gaps for cell in cells), []
    stationary = any(cell.call.declared and not cell.call.declaration.levels for cell in cells)
    parts: list[Part[Any]] = [*estimators, *metrics]
    for part in parts if gaps else []:
        if problem := refuse_gaps(part.call):
            raise document.error(part.place, problem)
    for part in estimators:
        found += [f"{part.label}: {notice}." for notice in _preprocessing(part.call, preprocess)]
        if gaps and not all(call.declared for call in _meeting_gaps(part.call)):
            found.append(f"{part.label} received gaps as NaN, and does not declare that it takes them.")
        if stationary and part.call.declaration.levels:
            found.append(f"{part.label} is meant for series in levels, and ran on a stationary design.")
    timed = (part.label for part in metrics if not part.call.declaration.reproducible)
    return [*dict.fromkeys([*found, *(f"{label} depends on the machine, and is not reproducible." for label in timed)])]
