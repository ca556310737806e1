"""A config's estimators and metrics, each expanded over its grid and validated."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar

from factorsim.catalogue.builtin import CATALOGUE
from factorsim.catalogue.calls import Call, EstimatorCall, MetricCall
from factorsim.catalogue.user.files import is_reference
from factorsim.config.document import Key
from factorsim.config.expressions import CellValues
from factorsim.config.fields import Where
from factorsim.config.resolver import Given, Resolver, is_like
from factorsim.config.schema import Config, bare_names, label_of, spelled_out
from factorsim.dgps.gaps import Gaps
from factorsim.errors import InputError, suggest
from factorsim.params import Preprocess
from factorsim.study.grids import MAX_POINTS, expand, varied
from factorsim.study.labels import Labels, as_label, described, place_of, require_label, selects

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
    only_where: Where = field(default_factory=dict)
    calls: dict[int, C] | None = None  # by the position of each cell in which it runs, if it differs between them


class _Cells(NamedTuple):
    only_where: Where | None = None


Variant = tuple[Labels, Given]
Design = tuple[Labels, dict[str, Any]]  # a cell's labels, and its DGP's parameters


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


def _variants(resolver: Resolver, call: Call, params: dict[str, Any], key: Key, taken: set[str]) -> Iterator[Variant]:
    """One for each combination of the list-valued parameters. An axis whose name is taken gets a prefix."""
    for point in expand(resolver.document, params, key):
        names = {name: f"{call.role}_{name}" if name in taken | RESERVED else name for name in varied(params)}
        yield {axis: as_label(point[name][0]) for name, axis in names.items()}, point


def _estimator(
    resolver: Resolver, unbound: Part[EstimatorCall], given: Given, designs: list[Design], preprocess: Preprocess
) -> Part[EstimatorCall]:
    """With its parameters. One that follows the cell is the very call that its number would give, key and all."""
    given, options = resolver.split(unbound.call, given, _Cells)
    where = options.get("only_where") or {}
    running = [i for i, (labels, _) in enumerate(designs) if selects(where, labels | unbound.axes)]
    used: dict[str, dict[str, None]] = {}
    known: dict[str, EstimatorCall] = {}

    def call_in(position: int) -> EstimatorCall:
        labels, values = designs[position]
        if (found := known.get(repr({name: values.get(name) for name in used}))) is None:
            cell = CellValues(values)
            try:
                found = resolver.bind(unbound.call, given, unbound.place, cell)
            except InputError as error:
                raise InputError(f"{error} This is{place_of(labels)}." if cell.used and labels else error) from None
            if found.preprocess == preprocess:  # saying it twice must not change the key
                found = replace(found, preprocess=None)
            used.update(cell.used)
            known[repr({name: values.get(name) for name in used})] = found
        return found

    first = call_in(running[0] if running else 0)
    if "r" in used:
        resolver.doubts.append(f"{unbound.label}: {' and '.join(used['r'])} uses each cell's true number of factors.")
    calls = {position: call_in(position) for position in running} if used or where else None
    return replace(unbound, call=first, only_where=where, calls=calls)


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


def expand_estimators(
    resolver: Resolver, config: Config, taken: set[str], designs: list[Design]
) -> list[Part[EstimatorCall]]:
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
        for axes, point in _variants(resolver, call, params, key, taken):
            parts.append(_estimator(resolver, Part(label, axes, call, key), point, designs, config.preprocess))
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
        for axes, point in _variants(resolver, call, params, key, taken):
            parts.append(Part(spec.label or label_of(spec.name), axes, resolver.bind(call, point, key), key))
    if isinstance(config.precision, dict):
        for label in config.precision:
            require_label(resolver.document, ("precision", label), "metric", label, [part.label for part in parts])
    return distinct(resolver, parts)
