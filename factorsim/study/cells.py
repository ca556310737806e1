"""A config's cells: each DGP at each point of the grid, in each of the designs that `hold` asks for."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from factorsim.catalogue.calls import DgpCall, Held
from factorsim.catalogue.user.arguments import argument
from factorsim.config.document import Key
from factorsim.config.resolver import Given, Resolver, placed
from factorsim.config.schema import Config, Hold
from factorsim.dgps.draw import Observed
from factorsim.dgps.gaps import Gaps
from factorsim.errors import suggest
from factorsim.study.estimators import RESERVED, Part, distinct
from factorsim.study.grids import MAX_POINTS, expand
from factorsim.study.labels import Labels, as_label

# From a DGP's file (None for that of --data), its reading options, its place and its own parameters' names, to the
# prepared panel.
Reader = Callable[[Any, dict[str, Any], Key, list[str]], Observed]


def _with_panel(call: DgpCall, given: Given, key: Key, read: Reader) -> Given:
    """For a DGP that takes a real panel, every key that is not its own says how to read the file."""
    parameters = call.signature.parameters
    name = next((name for name, parameter in parameters.items() if parameter.is_panel), None)
    if name is None:
        return given
    own = {one: item for one, item in given.items() if one in parameters}
    options = {one: value for one, (value, _) in given.items() if one not in own}
    file, place = given.get(name, (None, key))
    return own | {name: (read(file, options, key, list(parameters)), place)}


def _without_level(resolver: Resolver, call: DgpCall, key: Key) -> tuple[DgpCall, float | None]:
    """The call that draws the noise at level 1, and the level asked for."""
    if call.level is None:
        return call, None
    if call.level not in call.signature.parameters:
        raise resolver.document.error(key, f"its noise_level '{call.level}' is not one of its parameters.")
    level = call.values.get(call.level, call.signature.parameters[call.level].default)
    if not isinstance(level, int | float) or level < 0:
        raise resolver.document.error(key, f"the noise level '{call.level}' must be a number from 0, not {level!r}.")
    one = argument(call.signature.parameters[call.level], 1) if call.plugin else 1
    return replace(call, params=call.params | {call.level: one}), level


def _cell(resolver: Resolver, label: str, spec: Any, point: Given, key: Key, read: Reader) -> Part[DgpCall]:
    params = dict(spec) if isinstance(spec, dict) else {"name": spec}
    if "name" not in params:
        raise resolver.document.error(key, "name the DGP with the key 'name', as in {name: spiked, r: 5}.")
    call = resolver.named(DgpCall, params.pop("name"), (*key, "name") if isinstance(spec, dict) else key)
    for name in params:
        if name in point:
            raise resolver.document.error((*key, name), f"'{name}' is also an axis of the grid. Set it in one place.")
    given, gaps = resolver.split(call, placed(params, key) | point, Gaps)
    if gaps and "gaps" not in gaps:
        raise resolver.document.error(key, "gap_share needs a pattern. Add gaps: random, block or ragged.")
    call = resolver.bind(call, _with_panel(call, given, key, read), key)
    if not all(isinstance(size, int) and size >= 2 for size in call.shape):
        problem = "every DGP takes T (periods) and n (series), whole numbers from 2. Give both."
        raise resolver.document.error(key, problem)

    call, level = _without_level(resolver, call, key)
    axes: Labels = {"dgp": label} if label else {}
    axes |= {(f"dgp_{name}" if name in RESERVED else name): as_label(value) for name, (value, _) in point.items()}
    pattern = Gaps(**gaps)
    return Part("", axes, call, key, level, pattern if pattern.gaps != "none" and pattern.gap_share else None)


def _designs(resolver: Resolver, cell: Part[DgpCall], hold: Hold) -> list[Part[DgpCall]]:
    call, error = cell.call, resolver.document.error
    named = call.declaration.parts
    for part in hold.parts:
        if part not in named:
            fix = suggest(part, named) if named else "A DGP names its parts with declare.dgp(parts=...)."
            raise error(("hold", "parts"), f"{call.name} has no part '{part}'. {fix}")
    if not hold.parts and "fixed" not in call.signature.wants:
        raise error(("hold",), f"{call.name} holds nothing by itself. Add `parts`. {suggest('', named)}")
    if "design" in cell.axes:
        raise error(("hold",), "`hold` adds the axis 'design', which the grid has. Give each value its own DGP label.")
    parts = tuple(sorted(set(hold.parts)))
    return [
        replace(cell, axes=cell.axes | {"design": design}, call=replace(call, held=Held(parts, design)))
        for design in range(1, hold.designs + 1)
    ]


def parameters_of(cell: Part[DgpCall]) -> dict[str, Any]:
    """All that the cell's design was given or has by default, for expressions to read."""
    call, (T, n) = cell.call, cell.call.shape
    defaults = {name: one.default for name, one in call.signature.parameters.items() if not one.required}
    level = {call.level: cell.level} if call.level else {}
    return defaults | call.values | level | {"T": T, "n": n, "gap_share": cell.gaps.gap_share if cell.gaps else 0}


def cells(resolver: Resolver, config: Config, read: Reader) -> list[Part[DgpCall]]:
    """`dgp` is one DGP, or a mapping from labels to several; the grid applies to each."""
    spec, hold = config.dgp, config.hold
    several = isinstance(spec, dict) and "name" not in spec and all(isinstance(one, dict) for one in spec.values())
    dgps = [(label, one, ("dgp", label)) for label, one in spec.items()] if spec and several else [("", spec, ("dgp",))]
    points = expand(resolver.document, config.grid, ("grid",))
    if len(points) * len(dgps) * (hold.designs if hold else 1) > MAX_POINTS:
        raise resolver.document.error(("grid",), f"more than {MAX_POINTS:,} cells in all. Split the study.")
    found = [_cell(resolver, label, one, point, key, read) for label, one, key in dgps for point in points]
    return distinct(resolver, [one for cell in found for one in _designs(resolver, cell, hold)] if hold else found)
