"""A method with its parameters chosen: small, picklable, and keyed by all that determines its results."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from factorsim.arrays import Floats
from factorsim.catalogue import adapters, returns
from factorsim.catalogue.builtin import CATALOGUE
from factorsim.catalogue.keys import digest
from factorsim.catalogue.plugins import Plugin
from factorsim.catalogue.signatures import Signature, signature
from factorsim.declare import Declaration, Role
from factorsim.dgps.draw import Draw, Observed
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.params import Preprocess


@cache
def _signature(role: Role, source: Plugin | Callable[..., Any]) -> Signature:
    """A user's callable need not be hashable, so its plug-in stands for it."""
    return signature(source.function, role, True) if isinstance(source, Plugin) else signature(source, role, False)


@dataclass(frozen=True)
class Call:
    """`params` leaves out those at their default, so a new optional parameter changes no key."""

    role: ClassVar[Role]
    name: str
    params: dict[str, Any]
    plugin: Plugin | None = None

    @property
    def function(self) -> Callable[..., Any]:
        return self.plugin.function if self.plugin else CATALOGUE[self.role][self.name]

    @property
    def signature(self) -> Signature:
        return _signature(self.role, self.plugin or self.function)

    @property
    def declared(self) -> bool:
        return isinstance(getattr(self.function, "declaration", None), Declaration)

    @property
    def declaration(self) -> Declaration:
        """An undeclared function is not refused anything."""
        return self.function.declaration if self.declared else Declaration(self.role, gaps=True)  # type: ignore[attr-defined]

    @property
    def nested(self) -> list["EstimatorCall"]:
        return [value for value in self.params.values() if isinstance(value, EstimatorCall)]

    @property
    def files(self) -> list[str]:
        own = self.plugin.files if self.plugin else []
        return own + [path for call in self.nested for path in call.files]

    def _described(self, by: str) -> dict[str, Any]:
        return {name: getattr(v, by) if isinstance(v, Call | Observed) else v for name, v in self.params.items()}

    @property
    def _setting(self) -> Any:
        """What else the results depend on. It enters the key only where it is set, so older keys stand."""
        return None

    @cached_property
    def stream(self) -> str:
        """Names the random stream. It ignores versions: editing a method does not change its draws."""
        return digest(self.name, self._described("stream"), length=32)

    @cached_property
    def key(self) -> str:
        version = self.plugin.version if self.plugin else self.declaration.version
        return digest(self.name, version, self._described("key"), *filter(None, [self._setting]))

    def _run(self, *args: Any, **supplied: Any) -> Any:
        params = copy.deepcopy(self.params) if self.plugin else self.params
        return self.function(*args, **params | supplied)

    def _supplied(self, **available: Callable[[], Any]) -> dict[str, Any]:
        return {name: available[name]() for name in self.signature.wants}


class Held(NamedTuple):
    """The parts of a DGP that are drawn once, and which of several such draws this is."""

    parts: tuple[str, ...]
    design: int


@dataclass(frozen=True)
class DgpCall(Call):
    role = "dgp"
    held: Held | None = None

    @property
    def _setting(self) -> Held | None:
        return self.held

    @property
    def level(self) -> str | None:
        """The parameter that only scales the noise."""
        return getattr(self.function, "noise_level", None)

    @property
    def shape(self) -> tuple[Any, Any]:
        """T and n: parameters, or those of the real panel that the design imitates."""
        real = next((value for value in self.params.values() if isinstance(value, Observed)), None)
        return (self.params.get("T"), self.params.get("n")) if real is None else real.shape

    def draw(self, rng: np.random.Generator, once: Callable[[str], np.random.Generator]) -> Draw:
        """`once(name)` is a generator that starts the same in every replication."""
        parts, design = (self.held.parts, f" {self.held.design}") if self.held else ((), "")
        supplied = self._supplied(
            rng=lambda: rng,
            fixed=lambda: once(f"fixed{design}"),
            held=lambda: {name: once(f"part {name}{design}") for name in parts},
        )
        result = self._run(**supplied)
        return returns.checked_draw(result, *self.shape, self.level is not None) if self.plugin else result


@dataclass(frozen=True)
class EstimatorCall(Call):
    """`preprocess` overrides that of the study, or of the estimator whose rule this is."""

    role = "estimator"
    preprocess: Preprocess | None = None

    @property
    def _setting(self) -> str | None:
        return self.preprocess

    @property
    def infeasible(self) -> bool:
        return "truth" in self.signature.wants or any(call.infeasible for call in self.nested)

    def __call__(self, data: Sample) -> Estimates:
        """The estimates, computed once per sample however many metrics and estimators use them."""
        data = data.under(self.preprocess)
        return data.memo(self.key, lambda: self._in_raw_units(self._estimate(data), data))

    def _estimate(self, data: Sample) -> Estimates:
        if self.signature.stacked:
            supplied = self._supplied(
                data=lambda: data, truth=lambda: data.truth, rng=lambda: data.streams(self.stream)
            )
            return self._run(**supplied)
        rules = {name: rule for name, rule in self.params.items() if isinstance(rule, EstimatorCall)}
        if not self.plugin:
            adapters.check_design(self._run, data, self.signature.wants, rules)
        return adapters.estimate_each(self._run, data, self.signature.wants, self.stream, rules)

    def _in_raw_units(self, found: Estimates, data: Sample) -> Estimates:
        if not found.extras or data.preprocess == "none":
            return found
        units, extras, flags = self.declaration.extras, dict(found.extras), dict(found.flags)
        for name, values in found.extras.items():
            if name in units:
                extras[name] = data.restore_extra(values, units[name])
            elif self.plugin and np.shape(values[0])[-1:] == (data.n,):
                flags[f"extras['{name}'] has no declared units, so it stays preprocessed"] = np.ones(data.size, bool)
        return replace(found, extras=extras, flags=flags)


class MetricCall(Call):
    role = "metric"

    @property
    def refits(self) -> bool:
        """Does it run the estimator by itself, on other samples, instead of scoring an estimate?"""
        return "estimator" in self.signature.wants

    def score(self, estimator: EstimatorCall, data: Sample) -> Floats:
        data = data.under(estimator.preprocess)
        if not self.signature.stacked:
            return adapters.score_each(self._run, estimator(data), data)
        supplied = self._supplied(
            estimate=lambda: estimator(data), truth=lambda: data.truth, data=lambda: data, estimator=lambda: estimator
        )
        return np.asarray(self._run(**supplied), float)
