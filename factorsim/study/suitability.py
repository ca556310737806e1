"""Do a study's methods suit its panels? What cannot work is refused, and what is doubtful gets a notice."""

from collections.abc import Iterator

from factorsim.catalogue.builtin import CATALOGUE, declared
from factorsim.catalogue.calls import Call, EstimatorCall, MetricCall
from factorsim.params import Preprocess
from factorsim.study.study import Study

UNDECLARED_GAPS = "received gaps as NaN, and does not declare that it takes them"


def _meeting_gaps(call: Call) -> Iterator[Call]:
    """The call, and those of its rules that see the same gaps."""
    yield call
    if not call.declaration.fills:
        for rule in call.nested:
            yield from _meeting_gaps(rule)


def declares_gaps(call: Call) -> bool:
    return all(one.declared for one in _meeting_gaps(call))


def refuse_gaps(call: Call) -> str | None:
    """Why this call cannot take a panel with gaps, and what can; None if it can."""
    unable = next((one for one in _meeting_gaps(call) if not one.declaration.gaps), None)
    if unable is None:
        return None
    problem = f"{unable.name} needs complete data, and these have gaps."
    if isinstance(unable, MetricCall):
        return f"{problem} Leave it out."
    known = {name: declared(function) for name, function in CATALOGUE["estimator"].items()}
    able = ", ".join(name for name, facts in known.items() if facts.gaps and "common" in facts.gives)
    fix = f"These take gaps: {able}." if unable is call else "Give r as a number or `truth`."
    return f"{problem} {fix}" + (" If it does take NaN, declare gaps=True." if unable.plugin else "")


def _preprocessing(call: EstimatorCall, preprocess: Preprocess) -> Iterator[str]:
    preprocess, suited = call.preprocess or preprocess, call.declaration.preprocess
    if suited not in (None, preprocess) and not call.preprocess:
        yield f"{call.name} suits preprocess: {suited}, and ran under {preprocess}"
    for rule in call.nested:
        yield from _preprocessing(rule, preprocess)


def notices(study: Study) -> list[str]:
    """Each estimator is judged by the cells in which it runs."""
    outline, found, timed = study.outline, [], []
    runs = {}
    for cell in outline.cells:
        dgp = study.cells[cell.position].call if outline.simulated else None
        gaps = study.view(cell).gaps is not None
        stationary = dgp is not None and dgp.declared and not dgp.declaration.levels
        for one in outline.needed(cell):
            call = study.call(one.estimator, cell)
            runs[one.estimator.position, one.metric.position, call.key, gaps, stationary] = call
    for (estimator, metric, _, gaps, stationary), call in sorted(runs.items(), key=lambda item: item[0][:2]):
        part, scorer = study.estimators[estimator], study.metrics[metric]
        for place, method in ((part.place, call), (scorer.place, scorer.call)):
            if gaps and (problem := refuse_gaps(method)):
                raise study.document.error(place, problem)
        found += [f"{part.label}: {notice}." for notice in _preprocessing(call, outline.config.preprocess)]
        if gaps and not declares_gaps(call):
            found.append(f"{part.label} {UNDECLARED_GAPS}.")
        if stationary and call.declaration.levels:
            found.append(f"{part.label} is meant for series in levels, and ran on a stationary design.")
        if not scorer.call.declaration.reproducible:
            timed.append(f"{scorer.label} depends on the machine, and is not reproducible.")
    return list(dict.fromkeys(found + timed))
