"""A config's estimators and metrics, each expanded over its grid and validated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from factorsim.catalogue.builtin import CATALOGUE
from factorsim.catalogue.calls import Call, EstimatorCall, MetricCall
from factorsim.catalogue.user.files import is_reference
from factorsim.config.document import Key
from factorsim.config.resolver import Resolver, is_like
from factorsim.config.schema import Config, bare_names, label_of, spelled_out
from factorsim.dgps.gaps import Gaps
from factorsim.errors import suggest
from factorsim.study.grids import MAX_POINTS, expand, varied
from factorsim.study.labels import Labels, as_label, described, require_label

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


def _entries(resolver: Resolver, estimators: Any) -> Iterator[tuple[str, Any, Key]]:
    """Each estimator's label, how it is written, and its place."""
    if names := bare_names(estimators):
        yield from ((label_of(name), name, ("estimators", i)) for i, name in enumerate(names))
    elif isinstance(estimators, dict) and estimators:
        for label, spec in estimators.items():
            if isinstance(spec, list):
                yield from ((label, one, ("estimators", label, i)) for i, one in enumerate(spec))
            else:
                yield label, spec, ("estimators", label)
    else:
        problem = "should be a list of names, or a mapping such as {mine: {method: pca, r: 3}}."
        raise resolver.document.error(("estimators",), problem)


def expand_estimators(resolver: Resolver, config: Config, taken: set[str]) -> list[Part[EstimatorCall]]:
    parts = []
    for label, spec, key in _entries(resolver, config.estimators):
        params = spelled_out(spec, label)
        method = params.pop("method")
        if method == label and label not in CATALOGUE["estimator"] and not is_reference(label):
            for name in params:
                if is_like(name, "method") and "method" not in spec:
                    raise resolver.document.error((*key, name), "unknown key. Did you mean 'method'?")
        place = (*key, "method") if isinstance(spec, dict) and "method" in spec else key
        call = resolver.named(EstimatorCall, method, place)
        for part in _variants(resolver, label, call, params, key, taken | RESERVED):
            same = part.call.preprocess == config.preprocess  # saying it twice must not change the key
            parts.append(replace(part, call=replace(part.call, preprocess=None)) if same else part)
    return distinct(resolver, parts)


def expand_metrics(resolver: Resolver, config: Config, labels: list[str], taken: set[str]) -> list[Part[MetricCall]]:
    """`labels` has one entry per variant of each estimator."""
    parts = []
    for i, spec in enumerate(config.metrics):
        key = ("metrics", i)
        for name in spec.only or []:
            require_label(resolver.document, (*key, "only"), "estimator", name, labels)
        if spec.relative_to:
            require_label(resolver.document, (*key, "relative_to"), "estimator", spec.relative_to, labels)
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
        parts += _variants(resolver, spec.label or label_of(spec.name), call, params, key, taken | RESERVED)
    if isinstance(config.precision, dict):
        for label in config.precision:
            require_label(resolver.document, ("precision", label), "metric", label, [part.label for part in parts])
    return distinct(resolver, parts)
