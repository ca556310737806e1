"""From a prepared panel to its advice: check, weigh the worlds, race the rules."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from factorsim.advice import wording
from factorsim.advice.race import Race
from factorsim.advice.result import LEAST_ACCURACY, Advice
from factorsim.catalogue.builtin import RULES, declared
from factorsim.catalogue.user.files import is_reference
from factorsim.config.document import Document
from factorsim.declare import COUNTED
from factorsim.dgps.draw import Observed
from factorsim.dgps.fitted import require_imitable, trending
from factorsim.empirical.applying import EVERY, PreparedPanel, Settings, labelled, named
from factorsim.errors import DesignError, EstimationError, InputError
from factorsim.estimators.estimate import Estimate
from factorsim.estimators.number.shortlist import DRAWS, MOST_DISTANCE, UNDETERMINED, Shortlist, shortlist
from factorsim.estimators.number.weighing import Weighing, require_noise, require_room
from factorsim.readers.panel import Panel
from factorsim.runner.progress import Meter
from factorsim.runner.work import one_thread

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


def _anchored(rule: Any) -> Any:
    """A user's file by its full path, since the config that reruns the race lies in another folder."""
    if not is_reference(rule):
        return rule
    named(rule, Document("--rules"))  # a bad reference is refused as it was typed
    file, _, function = rule.rpartition(":")
    return f"{Path(file).expanduser().resolve()}:{function}"


def _label(name: str, earlier: int) -> str:
    return name.rpartition(":")[2] + "'" * earlier


def enter(prepared: PreparedPanel) -> Entrants:
    """A rule without an answer on the panel stops the work if it was named, and is otherwise left out."""
    found, document, wanted = Entrants(), Document("--rules"), prepared.settings.rules
    asked = [_anchored(rule) for rule in wanted if rule != EVERY]
    rules = [*STATIC, *asked] if EVERY in wanted else asked or QUICK
    for label, rule in labelled(rules, STATIC, _label).items():
        counts = named(rule, document).declaration.counts
        if counts not in ("static", None):
            raise InputError(
                f"--rules: {label} counts {COUNTED[counts]}, and the simulated panels have a known number of static "
                "factors only. Leave it out."
            )
        spec = prepared.with_r_max(rule, document)
        call = prepared.resolve(spec, document)
        try:
            found.estimates[label], found.rules[label] = prepared.count(call), spec
        except (DesignError, EstimationError) as error:
            if rule in asked:
                raise InputError(f"{prepared.panel.source}: --rules {label}: {prepared.reason(error)}.") from None
            found.notes.append(f"Left {label} out of the race: {prepared.reason(error)}.")
    if not wanted:
        slower = ", ".join(name for name in STATIC if name not in QUICK)
        found.notes.append(f"These slower rules are raced only with --rules NAME or --rules all: {slower}.")
    return found


@dataclass(frozen=True)
class Checked:
    """A panel that can be advised on. `cautions` are the warnings that are known before any simulation."""

    panel: Panel
    observed: Observed
    settings: Settings
    entrants: Entrants
    cautions: list[str]


def check(panel: Panel, settings: Settings) -> Checked:
    """Refuse all that cannot work, before the long part starts."""
    observed, r_max = Observed(panel.frame.to_numpy(float)), settings.r_max_or_default
    # Every rule meets the standardised panel, as it will in the race.
    prepared = PreparedPanel(panel, replace(settings, r_max=r_max, preprocess="standardize"))
    with one_thread():
        try:
            require_room(*observed.shape, r_max)
            require_imitable(observed.values)
            require_noise(observed, r_max)
        except (DesignError, EstimationError) as error:
            raise InputError(f"{panel.source}: {prepared.reason(error)}.") from None
        entrants = enter(prepared)
    cautions = wording.cautions(panel.frame.columns[trending(observed.values)], *observed.shape)
    return Checked(panel, observed, settings, entrants, list(cautions))


def _worlds(found: Shortlist) -> pd.DataFrame:
    counts = pd.RangeIndex(found.r_max + 1, name="r")
    columns = {
        "weight": found.weighing.weights,
        "distance": np.sqrt(found.weighing.distance),
        "plausible": counts.isin(found.plausible),
        "remark": [wording.reason(found, k) for k in counts],
    }
    return pd.DataFrame(columns, counts)


def _bands(weighing: Weighing) -> pd.DataFrame:
    centre, reach = weighing.simulated.mean(1), MOST_DISTANCE * np.sqrt(weighing.variance)
    logs = {"panel": weighing.observed + 0 * centre, "low": centre - reach, "centre": centre, "high": centre + reach}
    index = pd.MultiIndex.from_product([range(len(centre)), range(1, centre.shape[1] + 1)], names=["r", "rank"])
    return pd.DataFrame({name: np.exp(values).ravel() for name, values in logs.items()}, index)


def _rules(entrants: Entrants, right: pd.DataFrame, weights: pd.Series) -> pd.DataFrame:
    accuracy = (right @ weights / weights.sum()).round(12)  # so that rounding error cannot pass 1, or cross 0.5
    remarks = [
        "; ".join(("unreliable", *estimate.flags) if accuracy[label] < LEAST_ACCURACY else estimate.flags)
        for label, estimate in entrants.estimates.items()
    ]
    table = right.rename(columns="if r = {}".format).assign(remark=remarks).rename_axis("rule")
    table.insert(0, "accuracy", accuracy)
    table.insert(0, "count", [estimate.count for estimate in entrants.estimates.values()])
    return table


def advise_on(checked: Checked, jobs: int, progress: bool) -> Advice:
    panel, settings, entrants = checked.panel, checked.settings, checked.entrants
    r_max = settings.r_max_or_default
    with one_thread(), Meter(f"Simulating {r_max + 1} fitted models", quiet=not progress) as meter:
        found = shortlist(checked.observed, r_max, DRAWS, np.random.default_rng(settings.seed), meter.show)
    race = Race(panel, entrants.rules, found.plausible, settings.reps, settings.seed)
    right, failures = race.run(jobs, quiet=not progress)

    worlds, (T, _) = _worlds(found), checked.observed.shape
    warnings = [*checked.cautions, *wording.warnings(found, panel.frame.columns, T)]
    warnings += [
        f"{label} failed in {len(messages):,} of {race.reps * len(race.counts):,} simulated panels, which count as "
        f"wrong answers: {messages[0].rstrip('.')}."
        for label, messages in failures.items()
        if messages
    ]
    return Advice(
        verdict=wording.verdict(found),
        determined=UNDETERMINED not in found.flags,
        favourite=found.favourite,
        warnings=warnings,
        notes=[*panel.notes, *entrants.notes],
        worlds=worlds,
        rules=_rules(entrants, right, worlds["weight"][found.plausible]),
        bands=_bands(found.weighing),
        _race=race,
    )
