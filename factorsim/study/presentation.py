"""Checking that tables, figures, claims and verdicts name things that the study has."""

from collections.abc import Iterator
from string import Formatter
from typing import Any

from factorsim.errors import suggest
from factorsim.study.document import Document, Key
from factorsim.study.keys import label_text
from factorsim.study.loader import Request
from factorsim.study.outline import Cell, Measure, Method
from factorsim.study.schema import Config


def _references(document: Document, config: Config) -> Iterator[tuple[Key, dict[str, Any]]]:
    """Each mention of axes, as a mapping to the values asked for."""

    def axes(*names: str | None) -> dict[str, Any]:
        return {name: [] for name in names if name}

    table = config.table
    yield ("table", "rows"), axes(*table.rows or [])
    yield ("table", "columns"), axes(*table.columns or [])
    yield ("table", "where"), table.where
    try:
        fields = [name for _, name, _, _ in Formatter().parse(table.cell or "") if name is not None]
    except ValueError:
        raise document.error(("table", "cell"), "the braces do not pair up. Write {metric} for each value.") from None
    yield ("table", "cell"), {"metric": fields}
    if set(table.rows or []) & set(table.columns or []):
        raise document.error(("table", "columns"), "an axis is in both rows and columns. Keep it in one.")
    for i, figure in enumerate(config.figures):
        for needed in {"line": "x", "box": "x", "heatmap": "xy", "histogram": ""}[figure.kind]:
            if getattr(figure, needed) is None:
                raise document.error(("figures", i), f"a {figure.kind} figure needs the key '{needed}'. Name an axis.")
        yield (
            ("figures", i),
            axes(figure.x, figure.y, *figure.color, *figure.rows, *figure.columns) | figure.where,
        )
    for i, claim in enumerate(config.claims):
        sides = [side for side in (claim.smaller, claim.larger) if isinstance(side, dict)]
        if not sides:
            raise document.error(("claims", i), "`smaller` and `larger` are both numbers. Let one select values.")
        yield from ((("claims", i), where) for where in (claim.where, *sides))
    yield from ((("compare", "close", i), close.where) for i, close in enumerate(config.compare.close))
    yield from ((("compare", "known", i), known.where) for i, known in enumerate(config.compare.known))


def check_presentation(
    document: Document,
    config: Config,
    request: Request,
    cells: list[Cell],
    methods: list[Method],
    measures: list[Measure],
) -> None:
    # The vector scores of a user's metric are indexed by k.
    axes = {
        "estimator",
        "metric",
        "k",
        *(axis for measure in measures for axis in (*measure.index, *measure.axes)),
    }
    axes |= {axis for cell in cells for axis in cell.labels} | {axis for method in methods for axis in method.axes}
    labels = {
        "estimator": [method.label for method in methods],
        "metric": [measure.label for measure in measures],
    }
    changed = {name.split(".")[0] for name in request.settings}
    for key, where in _references(document, config):
        if changed and key[0] not in changed:  # --set may remove what the config's layout mentions
            continue
        for axis, wanted in where.items():
            if axis not in axes:
                raise document.error(key, f"the study has no axis '{axis}'. {suggest(axis, sorted(axes))}")
            for value in (wanted if isinstance(wanted, list) else [wanted]) if axis in labels else []:
                if label_text(value) not in map(label_text, labels[axis]):
                    problem = f"no {axis} is labelled '{value}'. {suggest(value, dict.fromkeys(labels[axis]))}"
                    raise document.error(key, problem)
