"""Running estimators on one real panel, each under the preprocessing that suits it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from math import inf
from numbers import Real
from pathlib import Path
from typing import Any, get_args

import numpy as np

from factorsim.catalogue.builtin import RULES
from factorsim.catalogue.calls import EstimatorCall
from factorsim.catalogue.faults import explain
from factorsim.catalogue.user.files import is_reference
from factorsim.catalogue.user.objects import name_of
from factorsim.config.document import Document
from factorsim.config.resolver import Resolver
from factorsim.config.schema import spelled_out
from factorsim.empirical.prepare.gaps import em_count, impute
from factorsim.errors import DesignError, EstimationError, InputError, Unusable, suggest
from factorsim.estimators.estimate import Estimate, Estimates
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.linalg.stacks import Gappy
from factorsim.params import Preprocess
from factorsim.readers.panel import Panel
from factorsim.text import quoted

DEFAULT_R_MAX = 8
EVERY = "all"
MOST_REPS = 10**6


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What the user chose. Without `r_max` or `preprocess`, each estimator has its own. `reps` is for `advise`."""

    r_max: int | None = None
    preprocess: Preprocess | None = None
    rules: Sequence[Any] = ()
    seed: int = 0
    reps: int = 100

    def __post_init__(self) -> None:
        if self.preprocess not in (None, *get_args(Preprocess)):
            raise InputError(
                f"unknown preprocess '{self.preprocess}'. {suggest(self.preprocess, get_args(Preprocess))}"
            )
        if self.r_max is not None:
            self._make_whole("r_max", 1)
        self._make_whole("seed", 0)
        self._make_whole("reps", 1, MOST_REPS)

    def _make_whole(self, name: str, least: int, most: float = inf) -> None:
        value = getattr(self, name)
        is_whole = isinstance(value, Real) and value % 1 == 0
        if not (is_whole and least <= value <= most):
            span = f"from {least}" if most == inf else f"from {least} to {most:,}"
            raise InputError(f"--{name.replace('_', '-')} {value!r}: give a whole number {span}.")
        object.__setattr__(self, name, int(value))

    @property
    def r_max_or_default(self) -> int:
        return self.r_max or DEFAULT_R_MAX


def named(method: Any, document: Document) -> EstimatorCall:
    """The estimator of this name or function, without parameters yet. Errors are placed in `document`."""
    return Resolver(document, Path.cwd()).named(EstimatorCall, method, ())


def labelled(rules: Iterable[Any], choices: Sequence[str], label: Callable[[str, int], str]) -> dict[str, Any]:
    """Each distinct rule under `label(name, k)`, where k others had that label first. `choices` mend a misspelling."""
    found: dict[str, Any] = {}
    for rule in rules:
        if isinstance(rule, str) and rule not in RULES and not is_reference(rule):
            raise InputError(f"--rules: unknown rule '{rule}'. {suggest(rule, [*choices, EVERY])}")
        method = rule.get("method") if isinstance(rule, Mapping) else rule
        name = method if isinstance(method, str) else name_of(method)
        labels = (label(name, k) for k in count())
        found[next(one for one in labels if found.get(one, rule) == rule)] = rule
    return found


class PreparedPanel:
    """A panel as estimators meet it. `estimate`, `analyze` and `advise` all resolve and run theirs here.

    `observed` has the panel's gaps, if any. `complete` then is a copy filled by EM, made when it is first needed.
    """

    def __init__(self, panel: Panel, settings: Settings) -> None:
        self.panel, self.settings = panel, settings
        self.has_gaps = bool(panel.frame.isna().any(axis=None))
        self.observed = self._sample(panel, Gappy if self.has_gaps else Dense)

    def _sample(self, panel: Panel, kind: type[Dense]) -> Sample:
        stack = kind(np.ascontiguousarray(panel.frame.to_numpy(float))[None])
        return Sample.of_real_panel(stack, self.settings.preprocess or "standardize", self.settings.seed)

    @cached_property
    def filled(self) -> Panel:
        if not self.has_gaps:
            return self.panel
        filled = impute(self.panel, em_count(None, self.settings.r_max_or_default))
        return filled.noting("Only the rules and the eigenvalues use the imputed values.")

    @cached_property
    def complete(self) -> Sample:
        return self._sample(self.filled, Dense) if self.has_gaps else self.observed

    def with_r_max(self, spec: Any, document: Document) -> Any:
        """An estimator as a config would give it, with r_max for it and for its rule wherever they take one."""
        if self.settings.r_max is None or spelled_out(spec)["method"] is None:
            return spec
        spec = spelled_out(spec)
        parameters = named(spec["method"], document).signature.parameters
        rules = {name for name, parameter in parameters.items() if parameter.is_rule}
        spec = {name: self.with_r_max(value, document) if name in rules else value for name, value in spec.items()}
        if "r_max" in parameters:
            spec.setdefault("r_max", self.settings.r_max)
        return spec

    def resolve(self, spec: Any, document: Document) -> EstimatorCall:
        call = Resolver(document, Path.cwd()).estimator(self.with_r_max(spec, document), ())
        return _preprocessed(call, self.settings.preprocess)

    def with_counts(self, call: EstimatorCall) -> EstimatorCall:
        """The call, with each rule that cannot take the panel's gaps replaced by its count on the filled copy."""
        if not self.has_gaps or call.declaration.fills:
            return call
        counts = {
            name: EstimatorCall("fixed", {"k": self.count(rule).count})
            for name, rule in call.params.items()
            if isinstance(rule, EstimatorCall)
        }
        return replace(call, params=call.params | counts)

    def count(self, rule: EstimatorCall) -> Estimate:
        """Only a rule that declares gaps receives them."""
        takes_gaps = rule.declared and rule.declaration.gaps
        estimates = _run(rule, self.observed if takes_gaps else self.complete)
        if estimates.count is None:
            raise DesignError("it gives no count; return a whole number")
        return estimates.single(0)

    def fit(self, call: EstimatorCall) -> Estimate:
        estimates = _run(call, self.observed)
        estimates.need("common")
        return estimates.single(0)

    def reason(self, error: DesignError | EstimationError) -> str:
        """Why an estimator gave no answer, in the user's own names."""
        if not isinstance(error, Unusable):
            return str(error).rstrip(".")
        labels = self.panel.frame.columns if error.what == "series" else self.panel.frame.index
        return error.naming(quoted(str(labels[place])) for place in error.places)


def _run(call: EstimatorCall, data: Sample) -> Estimates:
    """Whatever stops a user's function, even sys.exit, becomes an EstimationError that says where."""
    try:
        return call(data)
    except (DesignError, EstimationError):
        raise
    except (Exception, SystemExit) as error:
        if isinstance(error, np.linalg.LinAlgError) or call.plugins:
            raise EstimationError(explain(error, call.files)) from None
        raise


def _preprocessed(call: EstimatorCall, chosen: Preprocess | None) -> EstimatorCall:
    """Unless the user chose, a method's rule keeps its own preprocessing, and so gives the count that is listed."""
    chosen = call.preprocess or chosen
    rules = {name: _preprocessed(rule, chosen) for name, rule in call.params.items() if isinstance(rule, EstimatorCall)}
    return replace(call, params=call.params | rules, preprocess=chosen or call.declaration.preprocess or "standardize")
