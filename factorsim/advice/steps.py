"""From a prepared panel to its advice: check, weigh the worlds, race the rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from factorsim.advice import wording
from factorsim.advice.entrants import Entrants, enter
from factorsim.advice.meter import meter
from factorsim.advice.race import Race
from factorsim.advice.result import LEAST_ACCURACY, Advice
from factorsim.dgps.draw import Observed
from factorsim.dgps.fitted import require_imitable, trending
from factorsim.errors import DesignError, EstimationError, InputError
from factorsim.estimators.number.shortlist import DRAWS, MOST_DISTANCE, UNDETERMINED, Shortlist, shortlist
from factorsim.estimators.number.weighing import Weighing, require_noise, require_room
from factorsim.readers.panel import Panel
from factorsim.runner.work import one_thread
from factorsim.text import counted


@dataclass(frozen=True)
class Settings:
    r_max: int = 8
    rules: Sequence[Any] = ()
    reps: int = 100
    seed: int = 0

    def __post_init__(self) -> None:
        for name, least, most in (("r_max", 1, 10**3), ("reps", 1, 10**6), ("seed", 0, 10**18)):
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
                raise InputError(f"--{name.replace('_', '-')} {value!r}: give a whole number from {least} to {most:,}.")
            object.__setattr__(self, name, int(value))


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
    observed = Observed(panel.frame.to_numpy(float))
    with one_thread():
        try:
            require_room(*observed.shape, settings.r_max)
            require_imitable(observed.values)
            require_noise(observed, settings.r_max)
        except (DesignError, EstimationError) as error:
            raise InputError(f"{panel.source}: {str(error).replace('set r_max', 'set --r-max')}.") from None
        entrants = enter(observed, panel.source, settings.rules, settings.r_max, settings.seed)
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
        "; ".join(["unreliable"] * bool(accuracy[label] < LEAST_ACCURACY) + list(estimate.flags))
        for label, estimate in entrants.estimates.items()
    ]
    table = right.rename(columns="if r = {}".format).assign(remark=remarks).rename_axis("rule")
    table.insert(0, "accuracy", accuracy)
    table.insert(0, "count", [estimate.count for estimate in entrants.estimates.values()])
    return table


def advise_on(checked: Checked, jobs: int, progress: bool) -> Advice:
    panel, settings, entrants = checked.panel, checked.settings, checked.entrants
    with one_thread(), meter(f"Simulating {settings.r_max + 1} fitted models", progress) as tick:
        found = shortlist(checked.observed, settings.r_max, DRAWS, np.random.default_rng(settings.seed), tick)
    race = Race(panel, entrants.rules, found.plausible, settings.reps, settings.seed)
    with meter(f"Racing {counted(len(race.rules), 'rule')}", progress) as tick:
        right, failures = race.run(jobs, tick)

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
