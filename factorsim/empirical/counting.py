"""Which rules run on a real panel, what they answer, and what a reader of the counts should be told next."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from factorsim.catalogue.builtin import RULES, declared
from factorsim.catalogue.calls import EstimatorCall
from factorsim.config.document import Document
from factorsim.declare import Declaration
from factorsim.empirical.applying import EVERY, PreparedPanel, labelled
from factorsim.errors import DesignError, EstimationError, InputError
from factorsim.estimators.estimate import Estimate
from factorsim.estimators.number.flags import LARGE_R_MAX, hit_r_max
from factorsim.estimators.number.trends import may_trend
from factorsim.estimators.sample import Sample
from factorsim.text import listed

UNLIKE = 30  # the ratio of two series' spreads from which their units count as unlike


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


def _label(name: str, earlier: int) -> str:
    return f"{name} ({earlier + 1})" if earlier else name


def count_factors(prepared: PreparedPanel) -> Counts:
    """The rules are names, functions or mappings as in a config. Without any, every rule that suits the panel runs."""
    counts, wanted = Counts(), prepared.settings.rules
    rules = [rule for given in wanted or [EVERY] for rule in (RULES if given == EVERY else [given])]
    for name, rule in labelled(rules, list(RULES), _label).items():
        reason = None if wanted else _unasked(declared(RULES[name]), prepared.complete)
        if reason:
            counts.left_out[name], counts.skipped[name] = reason[0], f"{reason[1]}; ask for it with --rules"
            continue
        call = prepared.resolve(rule, Document("--rules"))
        try:
            counts.found[name], counts.calls[name] = prepared.count(call), call
        except (DesignError, EstimationError) as error:
            counts.skipped[name] = prepared.reason(error)
    if not counts.found:
        raise InputError("--rules: " + "; ".join(f"{name}: {why}" for name, why in counts.skipped.items()) + ".")
    return counts


def _on_r_max(prepared: PreparedPanel, counts: Counts) -> Iterator[str]:
    """V(k) falls to zero as k nears min(n, T), and no penalty keeps up. A third of the way is a rule of thumb."""
    m, r_max = min(prepared.panel.frame.shape), prepared.settings.r_max_or_default
    capped = [one for one in counts.found.values() if hit_r_max(one.flags)]
    hit, room = bool(capped), any(LARGE_R_MAX not in one.flags for one in capped)
    if 3 * r_max < m:
        if room and 3 * (r_max + 1) < m:
            yield (
                "A rule that hits r_max may want more factors than it was allowed. "
                f"Try a larger --r-max, up to {(m - 1) // 3}."
            )
        elif hit:
            yield f"A rule hit r_max, but the criteria break down further on in a panel with min(n, T) = {m}."
    elif hit or any(call.declaration.family == "penalties" for call in counts.calls.values()):
        yield (
            f"r_max = {r_max} is a large share of min(n, T) = {m}. The information criteria break down "
            "there and tend to r_max, so a count of r_max is no sign of more factors."
        )


def _on_units(prepared: PreparedPanel, calls: Mapping[str, EstimatorCall]) -> Iterator[str]:
    own = [name for name, call in calls.items() if call.preprocess != "standardize"]
    if own and prepared.settings.preprocess is None:
        x = prepared.complete.raw.dense()[0]
        spreads = np.abs(x - np.median(x, axis=0)).mean(0)
        if spreads.max() > UNLIKE * spreads.min():
            yield (
                f"The series' spreads run from {spreads.min():.2g} to {spreads.max():.2g}, and the widest dominate "
                f"where they are not standardised: {listed(own)}. Rescale them, or give --preprocess standardize."
            )


def remarks(prepared: PreparedPanel, counts: Counts, method: EstimatorCall | None) -> Iterator[str]:
    yield from _on_r_max(prepared, counts)
    yield from _on_units(prepared, counts.calls | ({method.name: method} if method else {}))
    if not all(call.declaration.levels for call in counts.calls.values()) and may_trend(prepared.complete)[0]:
        yield (
            "The first component is persistent enough to be a trend. Only the rules for trends are meant for series "
            "in levels; for the others, take differences if so."
        )
    static = {
        counts.found[name].count or 0
        for name, call in counts.calls.items()
        if call.declaration.counts in ("static", None) and call.declaration.family != "baselines"
    }
    if len(static) > 1:
        yield (
            f"The rules disagree: they give from {min(static)} to {max(static)} static factors. "
            "`factorsim advise` lists the plausible counts, and marks the rules that fail on panels like this one."
        )
