"""Which rules run on a real panel, and what they answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from factorsim.catalogue.builtin import RULES, declared
from factorsim.catalogue.calls import EstimatorCall
from factorsim.catalogue.user.objects import name_of
from factorsim.declare import Declaration
from factorsim.empirical.applying import Subject
from factorsim.empirical.places import by_name
from factorsim.errors import DesignError, EstimationError, InputError, suggest
from factorsim.estimators.estimate import Estimate
from factorsim.estimators.number.trends import may_trend
from factorsim.estimators.sample import Sample

EVERY = "all"


@dataclass
class Counts:
    """By rule. `left_out` names those of `skipped` that were not tried, and would run on request."""

    calls: dict[str, EstimatorCall] = field(default_factory=dict)
    found: dict[str, Estimate] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)


def _unasked(rule: Declaration, data: Sample) -> tuple[str, str] | None:
    """Why a rule runs only on request, in a word and in full."""
    if rule.levels and not may_trend(data)[0]:
        return "for series in levels", "it is for series in levels, and these show no trend"
    if rule.unsuited and rule.unsuited.includes(data.T, data.n):
        return "unsuited to this size", f"it is unsuited {rule.unsuited}"
    if rule.slow and rule.slow.includes(data.T, data.n):
        return "slow", f"it is slow {rule.slow}"
    return None


def _labelled(wanted: Sequence[Any]) -> dict[str, Any]:
    """Each rule under its name. Two that differ and share a name are numbered."""
    rules: dict[str, Any] = {}
    for rule in (one for given in wanted for one in (RULES if given == EVERY else [given])):
        method = rule.get("method") if isinstance(rule, Mapping) else rule
        if isinstance(rule, str) and rule not in RULES and ":" not in rule:
            raise InputError(f"--rules: unknown rule '{rule}'. {suggest(rule, [*RULES, EVERY])}")
        name = method if isinstance(method, str) else name_of(method)
        labels = (name if i == 1 else f"{name} ({i})" for i in count(1))
        rules[next(label for label in labels if rules.get(label, rule) == rule)] = rule
    return rules


def count_factors(subject: Subject, wanted: Sequence[Any]) -> Counts:
    """`wanted` are names, functions or mappings as in a config. Without any, every rule that suits the panel runs."""
    counts = Counts()
    for name, rule in _labelled(wanted or [EVERY]).items():
        if not wanted and (reason := _unasked(declared(RULES[name]), subject.data)):
            counts.left_out[name], counts.skipped[name] = reason[0], f"{reason[1]}; ask for it with --rules"
            continue
        call = subject.resolve(rule, "--rules")
        try:
            estimates = subject.apply(call)
            estimates.need("count")
            counts.calls[name], counts.found[name] = call, estimates.single(0)
        except (DesignError, EstimationError) as error:
            counts.skipped[name] = by_name(str(error), subject.frame)
    if not counts.found:
        raise InputError("--rules: " + "; ".join(f"{name}: {why}" for name, why in counts.skipped.items()) + ".")
    return counts
