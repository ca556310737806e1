"""The rules that enter the race, and their counts on the real panel."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from factorsim.catalogue.builtin import RULES, declared
from factorsim.catalogue.calls import EstimatorCall
from factorsim.catalogue.faults import explain
from factorsim.catalogue.user.objects import name_of
from factorsim.config.document import Document
from factorsim.config.resolver import Resolver
from factorsim.declare import COUNTED
from factorsim.dgps.draw import Observed
from factorsim.errors import DesignError, EstimationError, InputError, suggest
from factorsim.estimators.estimate import Estimate
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense

# These read one shared spectrum, so together they cost less than any one of the others.
QUICK = (
    *("ic_p1", "ic_p2", "ic_p3", "pc_p1", "pc_p2", "pc_p3", "aic3", "bic3", "rank_ic", "er", "gr", "tcr"),
    *("ed", "act", "screenot", "gavish_donoho", "bema0", "fr", "fc", "fd", "bn", "bn_sqrt_n"),
    *("dpa", "ddpa", "ddpa_plus", "kaiser", "explained_variance"),
)
STATIC = [name for name, rule in RULES.items() if declared(rule).counts == "static" and name != "advise"]


@dataclass
class Entrants:
    """By label, each rule as a config gives it, and its estimate on the real panel."""

    rules: dict[str, dict[str, Any]] = field(default_factory=dict)
    estimates: dict[str, Estimate] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def _as_in_a_config(resolver: Resolver, rule: Any, r_max: int) -> dict[str, Any]:
    if isinstance(rule, str) and rule not in RULES and ":" not in rule and not rule.endswith(".py"):
        raise InputError(f"--rules: unknown rule '{rule}'. {suggest(rule, STATIC)}")
    call = resolver.named(EstimatorCall, rule, ())
    if (counted := call.declaration.counts) not in ("static", None):
        raise InputError(
            f"--rules: {rule} counts {COUNTED[counted]}, and the simulated panels have a known number of static "
            "factors only. Leave it out."
        )
    if call.plugin and isinstance(rule, str):  # the config that reruns the race lies in another folder
        file, _, function = rule.rpartition(":")
        rule = f"{Path(file).expanduser().resolve()}:{function}"
    limit = {"r_max": r_max} if "r_max" in call.signature.parameters else {}
    return {"method": rule} | limit


def _label(rule: Any, taken: Sequence[str]) -> str:
    name = rule.rpartition(":")[2] if isinstance(rule, str) else name_of(rule)
    while name in taken:
        name += "'"
    return name


def _estimate(call: EstimatorCall, data: Sample) -> Estimate:
    try:
        estimates = call(data)
    except (Exception, SystemExit) as error:
        if isinstance(error, DesignError | EstimationError) or not call.plugin:
            raise
        raise EstimationError(explain(error, call.files)) from None
    if estimates.count is None:
        raise DesignError("it gives no count; return a whole number")
    return estimates.single(0)


def enter(panel: Observed, source: str, wanted: Sequence[Any], r_max: int, seed: int) -> Entrants:
    """A rule without an answer on the panel stops the work if it was named, and is otherwise left out."""
    resolver, found = Resolver(Document("--rules"), Path.cwd()), Entrants()
    data = Sample.of_real_panel(Dense(panel.values[None]), "standardize", seed)
    named = [rule for rule in wanted if rule != "all"]
    for rule in [*(STATIC if "all" in wanted else () if named else QUICK), *named]:
        label, spec = _label(rule, list(found.rules)), _as_in_a_config(resolver, rule, r_max)
        if spec in found.rules.values():
            continue
        call = resolver.estimator(spec, ())
        try:
            found.estimates[label], found.rules[label] = _estimate(call, data), spec
        except (DesignError, EstimationError) as error:
            if rule in named:
                raise InputError(f"{source}: --rules {label}: {str(error).rstrip('.')}.") from None
            found.notes.append(f"Left {label} out of the race: {error}.")
    if not wanted:
        slower = ", ".join(name for name in STATIC if name not in QUICK)
        found.notes.append(f"These slower rules are raced only with --rules NAME or --rules all: {slower}.")
    return found
