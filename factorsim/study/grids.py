"""Expanding grids into their points."""

from collections import Counter
from itertools import product
from math import prod
from typing import Any

from factorsim.config.document import Document, Key
from factorsim.config.resolver import Given

MAX_POINTS = 20_000


def _axis(document: Document, names: str, values: Any, key: Key) -> list[Given]:
    """One axis; a key such as "n, T" moves several parameters together."""
    parts = [name.strip() for name in names.split(",")]
    if not isinstance(values, list):
        values = [values]
    if not values:
        raise document.error(key, "an empty list selects nothing. Give at least one value.")
    points = []
    for i, value in enumerate(values):
        row = value if len(parts) > 1 else [value]
        if not isinstance(row, list) or len(row) != len(parts):
            raise document.error((*key, i), f"should be a list of {len(parts)} values, for {names}.")
        place = (*key, i) if (*key, i) in document.places else key
        points.append({name: (item, place) for name, item in zip(parts, row)})
    return points


def expand(document: Document, grid: Any, key: Key) -> list[Given]:
    """The points of a mapping of axes (all combinations), or of a list of such mappings."""
    blocks = [(block, (*key, i)) for i, block in enumerate(grid)] if isinstance(grid, list) else [(grid, key)]
    points: list[Given] = []
    for block, place in blocks or [({}, key)]:
        if not isinstance(block, dict):
            raise document.error(place, "should map parameters to values, as in {T: [100, 200], n: 50}.")
        named = Counter(name.strip() for names in block for name in names.split(","))
        for name, count in named.items():
            if count > 1:
                raise document.error(place, f"'{name}' is given twice. Keep it in one key.")
        axes = [_axis(document, names, values, (*place, names)) for names, values in block.items()]
        size = len(points) + prod(map(len, axes))
        if size > MAX_POINTS:
            raise document.error(
                place, f"this grid has {size:,} points and the limit is {MAX_POINTS:,}. Split the study."
            )
        points += [{name: item for part in point for name, item in part.items()} for point in product(*axes)]
    return points


def varied(params: dict[str, Any]) -> list[str]:
    """The parameters of an estimator or metric that a list makes an axis of."""
    return [name.strip() for names, value in params.items() if isinstance(value, list) for name in names.split(",")]
