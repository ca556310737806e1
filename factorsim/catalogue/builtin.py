"""Every built-in method, by the name that configs use: the declared functions of the three packages."""

import pkgutil
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any

from factorsim import dgps, estimators, metrics
from factorsim.declare import Declaration, Role

Functions = dict[str, Callable[..., Any]]

# Listings follow this order. A family that is not named here comes last.
FAMILIES = [
    *("penalties", "ratios", "noise edge", "stability", "shrinkage", "local factors", "parallel analysis"),
    *("cross-validation", "robust counts", "baselines", "shocks", "trends", "serial dependence", "given counts"),
    *("principal components", "lagged moments", "weighted components", "robust fits", "likelihood"),
    *("denoising", "covariance", "rotations", "gaps", "intervals"),
    *("counts", "common component", "factors", "residuals", "forecasts", "cost"),
]


def declared(function: Callable[..., Any]) -> Declaration:
    return function.declaration  # type: ignore[attr-defined]


def _found() -> Iterator[tuple[str, Callable[..., Any]]]:
    for package in (dgps, estimators, metrics):
        for info in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for name, item in vars(import_module(info.name)).items():
                if isinstance(getattr(item, "declaration", None), Declaration) and item.__module__ == info.name:
                    yield declared(item).name or name, item


def _catalogue() -> dict[Role, Functions]:
    rank = {family: place for place, family in enumerate(FAMILIES)}
    catalogue: dict[Role, Functions] = {"dgp": {}, "estimator": {}, "metric": {}}
    for name, function in sorted(_found(), key=lambda pair: rank.get(declared(pair[1]).family, len(rank))):
        if catalogue[declared(function).role].setdefault(name, function) is not function:
            raise ImportError(f"two built-in methods are named '{name}'")
    return catalogue


CATALOGUE = _catalogue()
RULES: Functions = {name: function for name, function in CATALOGUE["estimator"].items() if declared(function).counts}
