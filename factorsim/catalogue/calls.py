"""A method with its parameters chosen: small, picklable, and keyed by all that determines its results."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from factorsim.arrays import Bools, Floats
from factorsim.catalogue import adapters, returns
from factorsim.catalogue.builtin import CATALOGUE
from factorsim.catalogue.keys import digest
from factorsim.catalogue.methods import BuiltIn, Method, UsersMethod
from factorsim.catalogue.signatures import Parameter, Signature, declaration_of
from factorsim.catalogue.user.arguments import Argument
from factorsim.catalogue.user.watch import Watch
from factorsim.declare import Declaration, Role
from factorsim.dgps.draw import Draw, Observed
from factorsim.errors import DesignError
from factorsim.estimators.estimate import Estimates, judging_counts, undeclared_units
from factorsim.estimators.sample import OnPanel, Sample
from factorsim.params import Preprocess


@dataclass(frozen=True)
class Call:
    """`params` leaves out those at their default, so a new optional parameter changes no key.

    `plugin` is the user's method, or None for the built-in of that name.
    """

    role: ClassVar[Role]
    name: str
    params: dict[str, Any]
    plugin: UsersMethod | None = None

    @property
    def label(self) -> str:
        """Its name in a message, without the mark of a user's function."""
        return self.name.rpartition(":")[2]

    @property
    def method(self) -> Method:
        return self.plugin or BuiltIn(CATALOGUE[self.role][self.name])

    @property
    def signature(self) -> Signature:
        return self.method.signature(self.role)

    @property
    def declared(self) -> bool:
        return declaration_of(self.method.function) is not None

    @property
    def declaration(self) -> Declaration:
        """An undeclared function is not refused anything."""
        return declaration_of(self.method.function) or Declaration(self.role, gaps=True)

    @property
    def nested(self) -> list["EstimatorCall"]:
        return [value for value in self.params.values() if isinstance(value, EstimatorCall)]

    @cached_property
    def files(self) -> list[str]:
        return self.method.files + [path for call in self.nested for path in call.files]

    @property
    def plugins(self) -> list[UsersMethod]:
        """All that it holds of the user's: its own function, its rules', and objects among its parameters."""
        written = (value.written for value in self.params.values() if isinstance(value, Argument))
        own = [one for one in (self.plugin, *written) if isinstance(one, UsersMethod)]
        return own + [plugin for call in self.nested for plugin in call.plugins]

    @property
    def values(self) -> dict[str, Any]:
        """The parameters of one call. A user's function gets its own copies."""
        values = dict(self.params)
        for name, value in self.params.items():
            if isinstance(value, Argument):
                values[name] = value.value(self.signature.parameters.get(name) or Parameter(name))
        return values

    def watch(self, size: int, on_panel: OnPanel | None) -> Watch:
        """A remark on an estimator is reported under its label; one on any other method names it."""
        role = {"dgp": "The DGP", "metric": "The metric"}.get(self.role)
        subject = f"{role} {self.label} " if role else ""
        return Watch(size, self.plugin, on_panel, subject)

    def _described(self, by: str) -> dict[str, Any]:
        keyed = Call | Observed | Argument
        return {name: getattr(v, by) if isinstance(v, keyed) else v for name, v in self.params.items()}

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
        return digest(self.name, self.method.version, self._described("key"), *filter(None, [self._setting]))

    def _run(self, *args: Any, **supplied: Any) -> Any:
        return self.method.run(*args, **self.values | supplied)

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
        return getattr(self.method.function, "noise_level", None)

    @property
    def real_panel(self) -> Observed | None:
        """The one that the design imitates, if any."""
        return next((value for value in self.params.values() if isinstance(value, Observed)), None)

    @property
    def shape(self) -> tuple[Any, Any]:
        """T and n: parameters, or those of the real panel."""
        if self.real_panel is not None:
            return self.real_panel.shape
        values = self.values
        return values.get("T"), values.get("n")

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


def _needs_period_means(name: str, what: str) -> str:
    return (
        f"{name} cannot run under preprocess: double_demean, since its {what} would leave out the periods' means. "
        "Use demean, and give double_demean to the rule for r alone"
    )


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
        if data.two_way and {"spread", "covariance"} & set(self.declaration.extras.values()):
            raise DesignError(_needs_period_means(self.name, "standard errors or covariances"))
        return data.memo((self.key, *self.files), lambda: self._in_raw_units(self._counted(data), data))

    def _counted(self, data: Sample) -> Estimates:
        found, counts = self._estimate(data), self.declaration.counts or "static"
        return found if found.counts == counts else replace(found, counts=counts)

    def _estimate(self, data: Sample) -> Estimates:
        if self.signature.stacked:
            supplied = self._supplied(
                data=lambda: data, truth=lambda: data.truth, rng=lambda: data.streams(self.stream)
            )
            return self._run(**supplied)
        rules = {name: rule for name, rule in self.params.items() if isinstance(rule, EstimatorCall)}
        wants, counts = self.signature.wants, []
        if not self.plugin:
            adapters.check_design(self._run, data, wants, rules)
            counts = [rule(data) for rule in rules.values()]
        watch = self.watch(data.size, data.on_panel)
        with judging_counts(*counts):
            return adapters.estimate_each(self._run, data, wants, self.stream, rules, watch)

    def _in_raw_units(self, found: Estimates, data: Sample) -> Estimates:
        if not found.extras or data.preprocess == "none":
            return found
        units, extras, flags = self.declaration.extras, dict(found.extras), dict(found.flags)
        for name, values in found.extras.items():
            if name in units:
                extras[name] = data.restore_extra(values, units[name])
            elif self.plugin and np.shape(values[0])[-1:] == (data.n,):
                flags[undeclared_units(name)] = np.ones(data.size, bool)
        return replace(found, extras=extras, flags=flags)


class MetricCall(Call):
    role = "metric"

    @property
    def refits(self) -> bool:
        """Does it run the estimator by itself, on other samples, instead of scoring an estimate?"""
        return "estimator" in self.signature.wants

    def score(self, estimator: EstimatorCall, data: Sample) -> Floats:
        return self.score_and_flags(estimator, data)[0]

    def score_and_flags(self, estimator: EstimatorCall, data: Sample) -> tuple[Floats, Mapping[str, Bools]]:
        data = data.under(estimator.preprocess)
        if data.two_way and self.declaration.family in ("forecasts", "covariance"):
            raise DesignError(_needs_period_means(self.name, self.declaration.family))
        if self.signature.stacked:
            supplied = self._supplied(
                estimate=lambda: estimator(data),
                truth=lambda: data.truth,
                data=lambda: data,
                estimator=lambda: estimator,
            )
            return np.asarray(self._run(**supplied), float), {} if self.refits else estimator(data).flags
        estimates, watch = estimator(data), self.watch(data.size, data.on_panel)
        return adapters.score_each(self._run, estimates, data, watch), {**estimates.flags, **watch.flags}
