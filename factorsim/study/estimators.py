"""A config's estimators and metrics, each expanded over its grid and validated."""

from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from factorsim.catalogue.calls import Call, EstimatorCall, MetricCall
from factorsim.config.document import Key
from factorsim.config.resolver import Resolver
from factorsim.config.schema import Config
from factorsim.dgps.gaps import Gaps
from factorsim.errors import suggest
from factorsim.study.grids import MAX_POINTS, expand, varied
from factorsim.study.labels import Labels, as_label, described

C = TypeVar("C", bound=Call)
RESERVED = {"estimator", "metric", "value", "se", "reps", "failed"}


@dataclass(frozen=True)
class Part(Generic[C]):
    """One point of a grid, with the place in the config that it came from."""

    label: str
    axes: Labels
    call: C
    place: Key
    level: float | None = None
    gaps: Gaps | None = None


def distinct(resolver: Resolver, parts: list[Part[C]]) -> list[Part[C]]:
    seen = set()
    for part in parts:
        name = (part.label, frozenset(part.axes.items()))
        if name in seen:
            what = described(part.label, part.axes)
            raise resolver.document.error(
                part.place, f"'{what}' appears twice. Remove one, or tell them apart by a label or a list."
            )
        seen.add(name)
    if len(parts) > MAX_POINTS:
        raise resolver.document.error(parts[0].place[:1], f"more than {MAX_POINTS:,} points. Split the study.")
    return parts


def _variants(
    resolver: Resolver, label: str, call: C, params: dict[str, Any], key: Key, taken: set[str]
) -> list[Part[C]]:
    """One part per combination of the list-valued parameters. An axis whose name is taken gets a prefix."""
    return [
        Part(
            label,
            {(f"{call.role}_{name}" if name in taken else name): as_label(point[name][0]) for name in varied(params)},
            resolver.bind(call, point, key),
            key,
        )
        for point in expand(resolver.document, params, key)
    ]


def expand_estimators(resolver: Resolver, config: Config, taken: set[str]) -> list[Part[EstimatorCall]]:
    specs = [config.estimators] if isinstance(config.estimators, str) else config.estimators
    entries: list[tuple[str, Any, Key]]
    if isinstance(specs, list) and specs and all(isinstance(name, str) for name in specs):
        entries = [(name.rpartition(":")[2], name, ("estimators", i)) for i, name in enumerate(specs)]
    elif isinstance(specs, dict) and specs:
        entries = []
        for label, spec in specs.items():
            several = isinstance(spec, list)
            entries += [
                (label, one, ("estimators", label, *([i] if several else [])))
                for i, one in enumerate(spec if several else [spec])
            ]
    else:
        raise resolver.document.error(
            ("estimators",), "should be a list of names, or a mapping such as {mine: {method: pca, r: 3}}."
        )

    parts = []
    for label, spec, key in entries:
        params = dict(spec) if isinstance(spec, dict) else {} if spec is None else {"method": spec}
        for name in params if "method" not in params else []:
            if suggest(name, ["method"]).startswith("Did"):
                raise resolver.document.error((*key, name), "unknown key. Did you mean 'method'?")
        place = (*key, "method") if isinstance(spec, dict) and "method" in spec else key
        call = resolver.named(EstimatorCall, params.pop("method", label), place)
        for part in _variants(resolver, label, call, params, key, taken | RESERVED):
            same = part.call.preprocess == config.preprocess  # saying it twice must not change the key
            parts.append(replace(part, call=replace(part.call, preprocess=None)) if same else part)
    return distinct(resolver, parts)


def expand_metrics(resolver: Resolver, config: Config, labels: list[str], taken: set[str]) -> list[Part[MetricCall]]:
    """`labels` has one entry per variant of each estimator."""
    parts = []
    for i, spec in enumerate(config.metrics):
        key = ("metrics", i)
        for field, names in (
            ("relative_to", [spec.relative_to] if spec.relative_to else []),
            ("only", spec.only or []),
        ):
            for name in names:
                if name not in labels:
                    problem = f"no estimator is labelled '{name}'. {suggest(name, dict.fromkeys(labels))}"
                    raise resolver.document.error((*key, field), problem)
        if spec.relative_to and labels.count(spec.relative_to) > 1:
            raise resolver.document.error(
                (*key, "relative_to"), "a baseline must be one estimator, not a grid of them."
            )
        call = resolver.named(MetricCall, spec.name, key)
        params = spec.model_extra or {}
        for name in params.keys() - call.signature.parameters.keys() if not call.signature.open else []:
            if name == "precision":
                label = spec.label or call.label
                fix = f"Write it at the top level, as in precision: {{{label}: 0.01}}."
                raise resolver.document.error((*key, name), f"unknown key. {fix}")
            if "," not in name:
                known = [*call.signature.parameters, *type(spec).model_fields]
                raise resolver.document.error((*key, name), f"unknown key. {suggest(name, known)}")
        parts += _variants(resolver, spec.label or spec.name.rpartition(":")[2], call, params, key, taken | RESERVED)
    shown = dict.fromkeys(part.label for part in parts)
    for label in config.precision.keys() - shown.keys() if isinstance(config.precision, dict) else []:
        raise resolver.document.error(("precision", label), f"no metric is labelled '{label}'. {suggest(label, shown)}")
    return distinct(resolver, parts)
