"""A method with its parameters chosen: small, picklable, and keyed by all that determines its results."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any, ClassVar

import numpy as np

from factorsim.arrays import Floats
from factorsim.catalogue import adapters
from factorsim.catalogue.builtin import CATALOGUE, VERSIONS, Role
from factorsim.catalogue.keys import digest
from factorsim.catalogue.plugins import Plugin
from factorsim.catalogue.signatures import Signature, signature
from factorsim.dgps.draw import Draw
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.params import Scale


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
    def nested(self) -> list["EstimatorCall"]:
        return [value for value in self.params.values() if isinstance(value, EstimatorCall)]

    @property
    def files(self) -> list[str]:
        own = [source.path for source in self.plugin.sources] if self.plugin else []
        return own + [path for call in self.nested for path in call.files]

    def _described(self, by: str) -> dict[str, Any]:
        return {name: getattr(value, by) if isinstance(value, Call) else value for name, value in self.params.items()}

    @cached_property
    def stream(self) -> str:
        """Names the random stream. It ignores versions: editing a method does not change its draws."""
        return digest(self.name, self._described("stream"), length=32)

    @cached_property
    def key(self) -> str:
        version = self.plugin.version if self.plugin else VERSIONS.get((self.role, self.name), 1)
        return digest(self.name, version, self._described("key"))

    def _call(self, **available: Callable[[], Any]) -> Any:
        return self.function(**{name: available[name]() for name in self.signature.wants}, **self.params)


class DgpCall(Call):
    role = "dgp"

    @property
    def level(self) -> str | None:
        """The parameter that only scales the noise."""
        return getattr(self.function, "noise_level", None)

    def draw(self, rng: Callable[[], np.random.Generator], fixed: Callable[[], np.random.Generator]) -> Draw:
        result = self._call(rng=rng, fixed=fixed)
        if self.plugin is None:
            return result
        return adapters.checked_draw(result, self.params["T"], self.params["n"], self.level is not None)


class EstimatorCall(Call):
    role = "estimator"

    @property
    def infeasible(self) -> bool:
        return "truth" in self.signature.wants or any(call.infeasible for call in self.nested)

    def __call__(self, data: Sample) -> Estimates:
        """The estimates, computed once per sample however many metrics and estimators use them."""
        return data.memo(self.key, lambda: self._estimate(data))

    def _estimate(self, data: Sample) -> Estimates:
        if self.plugin:
            return adapters.estimate_each(
                partial(self.function, **self.params), data, self.signature.wants, self.stream
            )
        return self._call(data=lambda: data, truth=lambda: data.truth, rng=lambda: data.streams(self.stream))


class MetricCall(Call):
    role = "metric"

    @property
    def scale(self) -> Scale:
        return getattr(self.function, "scale", Scale())

    @property
    def refits(self) -> bool:
        """Does it run the estimator by itself, on other samples, instead of scoring an estimate?"""
        return "estimator" in self.signature.wants

    def score(self, estimator: EstimatorCall, data: Sample) -> Floats:
        if self.plugin:
            return adapters.score_each(partial(self.function, **self.params), estimator(data), data)
        scores = self._call(
            estimate=lambda: estimator(data), truth=lambda: data.truth, data=lambda: data, estimator=lambda: estimator
        )
        return np.asarray(scores, float)
