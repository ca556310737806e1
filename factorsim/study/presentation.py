"""Checking that tables, figures, rankings, claims and verdicts name things that the study has."""

from collections.abc import Iterator, Sequence
from string import Formatter
from typing import Any

from factorsim.config.display import aim_of, as_text, statistic_parts
from factorsim.config.document import Document, Key, scalar
from factorsim.config.loader import Request
from factorsim.config.schema import Config, RankingSpec
from factorsim.errors import suggest
from factorsim.study.labels import Labels, label_text, require_label, values_by_axis
from factorsim.study.outline import Cell, EstimatorEntry, MetricEntry, all_labels


def _template_fields(document: Document, template: str) -> list[str]:
    try:
        pieces = list(Formatter().parse(template))
    except ValueError:
        raise document.error(("table", "cell"), "the braces do not pair up. Write {metric} for each value.") from None
    if any(spec or conversion for _, _, spec, conversion in pieces):
        raise document.error(("table", "cell"), "braces hold a metric's label alone. Give the metric `digits` instead.")
    return [name for _, name, _, _ in pieces if name is not None]


def _references(document: Document, config: Config) -> Iterator[tuple[Key, dict[str, Any]]]:
    """Each mention of axes, as a mapping to the values asked for."""

    def axes(*names: str | None) -> dict[str, Any]:
        return {name: [] for name in names if name}

    table = config.table
    yield ("table", "rows"), axes(*table.rows or [])
    yield ("table", "columns"), axes(*table.columns or [])
    yield ("table", "where"), table.where
    yield ("table", "cell"), {"metric": _template_fields(document, table.cell or "")}
    yield ("table", "best"), {"metric": list(table.best) if isinstance(table.best, dict) else []}
    if set(table.rows or []) & set(table.columns or []):
        raise document.error(("table", "columns"), "an axis is in both rows and columns. Keep it in one.")
    for i, figure in enumerate(config.figures):
        if figure.name in [other.name for other in config.figures[:i]]:
            raise document.error(("figures", i), f"two figures are named '{figure.name}'. Rename one.")
        if figure.lacking:
            raise document.error(("figures", i), f"{figure.lacking} Name an axis.")
        yield (
            ("figures", i),
            axes(figure.x, figure.y, *figure.loops, *figure.color, *figure.rows, *figure.columns) | figure.where,
        )
    yield from ((("ranking", i, "where"), spec.where) for i, spec in enumerate(config.ranking))
    yield from ((("metrics", i, "only_where"), spec.only_where) for i, spec in enumerate(config.metrics))
    for i, claim in enumerate(config.claims):
        sides = [side for side in (claim.smaller, claim.larger) if isinstance(side, dict)]
        if not sides:
            raise document.error(("claims", i), "`smaller` and `larger` are both numbers. Let one select values.")
        yield from ((("claims", i), where) for where in (claim.where, *sides))
    yield from ((("compare", "close", i), close.where) for i, close in enumerate(config.compare.close))
    yield from ((("compare", "known", i), known.where) for i, known in enumerate(config.compare.known))


def _check_statistics(
    document: Document,
    config: Config,
    metrics: list[MetricEntry],
    values: dict[str, dict[str, None]],
    cells: list[Cell],
) -> None:
    def check_number(key: Key, axis: str, what: str) -> None:
        if axis not in values:
            fix = f"Write the number itself, or name an axis. {suggest(axis, values.keys() - {'estimator', 'metric'})}"
            raise document.error(key, f"{what} '{axis}' is no axis of the study. {fix}")
        having = sum(axis in cell.labels for cell in cells)
        missing = having < len(cells) and (having > 0 or key[0] == "table")  # rivals must share their target
        if missing or any(isinstance(scalar(value), str | bool) for value in values[axis]):
            raise document.error(key, f"{what} '{axis}' is not a number in every cell. Name an axis that is.")

    for metric in metrics:
        key = ("metrics", metric.spec, "statistic")
        statistic, argument = statistic_parts(config.metrics[metric.spec].statistic)
        if metric.kind == "tally" and statistic != "mean":
            raise document.error(key, f"{metric.label} gives shares. For the {statistic} of the count, use `mean`.")
        if isinstance(argument, str):
            check_number(key, argument, "the true value")
    best = config.table.best
    for aim in best.values() if isinstance(best, dict) else [best]:
        if isinstance(aim, str) and aim not in ("low", "high"):
            check_number(("table", "best"), aim, "should be true, low, high, a number or an axis of the grid, and")
    aims = {one.label: aim_of(best, one.label, config.metrics[one.spec].statistic, one.best) for one in metrics}
    unknown = [label for label, aim in aims.items() if aim is False]
    if isinstance(best, dict):
        unknown = [label for label in unknown if best.get(label) is True]
    if unknown and (isinstance(best, dict) or (best is True and len(unknown) == len(aims))):
        fix = f"Write best: {{{unknown[0]}: low}}, or high, or a number or axis to be nearest to."
        raise document.error(("table", "best"), f"{unknown[0]} does not declare which values are better. {fix}")


def ranked_metric(spec: RankingSpec, metrics: Sequence[MetricEntry]) -> MetricEntry | None:
    return next((metric for metric in metrics if spec.metric in (None, metric.label)), None)


def ranked_aim(spec: RankingSpec, metric: MetricEntry, config: Config) -> str | float | None:
    """low, high, or a number to be nearest to; None if nobody has said."""
    if spec.best is not None:
        return spec.best
    implied = aim_of(True, metric.label, config.metrics[metric.spec].statistic, metric.best)
    return None if implied is False else implied


def _check_rankings(document: Document, config: Config, cells: list[Cell], metrics: list[MetricEntry]) -> None:
    axes = dict.fromkeys(axis for cell in cells for axis in cell.labels)
    labels = dict.fromkeys(metric.label for metric in metrics)
    if config.figure_names.count("ranking") > 1:
        raise document.error(("figures",), "the ranking's own figure is named 'ranking'. Rename this one.")
    for i, spec in enumerate(config.ranking):
        for field, label in (("metric", spec.metric), ("cost", spec.cost)):
            if label is not None:
                require_label(document, ("ranking", i, field), "metric", label, labels)
        for field, named in (("by", spec.by), ("detail", spec.detail)):
            for axis in named:
                if axis not in axes:
                    problem = f"the cells have no axis '{axis}'. {suggest(axis, axes)}"
                    raise document.error(("ranking", i, field), problem)
        metric = ranked_metric(spec, metrics)
        if metric and metric.index:
            raise document.error(
                ("ranking", i), f"{metric.label} has a value for each {metric.index[0]}. Name a `metric` that has one."
            )
        if metric and ranked_aim(spec, metric, config) is None:
            fix = "Name another `metric`, or add best: low, high or a number to be nearest to."
            raise document.error(("ranking", i), f"{metric.label} does not declare which values are better. {fix}")


def check_presentation(
    document: Document,
    config: Config,
    request: Request,
    cells: list[Cell],
    estimators: list[EstimatorEntry],
    metrics: list[MetricEntry],
    limits: list[tuple[Key, dict[str, Any]]],
) -> list[str]:
    """`limits` are the estimators' `only_where`. Returns the names of all the axes that a value can have."""
    names: list[Labels] = [{"estimator": estimator.label} for estimator in estimators]
    names += [{"metric": metric.label} for metric in metrics]
    values = values_by_axis([*all_labels(cells, estimators, metrics), *names])
    for axis, known in values.items():
        if len({as_text(config.labels.get(value, value), value) for value in known}) < len(known):
            raise document.error(("labels",), f"two values of '{axis}' would be shown alike. Give each its own name.")

    _check_statistics(document, config, metrics, values, cells)
    _check_rankings(document, config, cells, metrics)
    indices = {"k", *(axis for metric in metrics for axis in metric.index)}  # k indexes a user's vector scores
    changed = {name.split(".")[0] for name in request.settings}
    own = {axis for labels in all_labels(cells, estimators, []) for axis in labels}
    for key, where in limits:
        for axis in where:
            if axis not in own:
                raise document.error(key, f"the cells have no axis '{axis}'. {suggest(axis, sorted(own))}")
    for key, where in [*_references(document, config), *limits]:
        if (changed or request.reading) and key[0] not in changed:  # they may remove what the layout mentions
            continue
        for axis, wanted in where.items():
            if axis not in values.keys() | indices:
                raise document.error(key, f"the study has no axis '{axis}'. {suggest(axis, [*values, *indices])}")
            wanted = wanted if isinstance(wanted, list) else [wanted]
            absent = [value for value in wanted if axis not in indices and label_text(value) not in values[axis]]
            # A smaller grid may lack some of the values asked for, and whole cells that `compare` excuses.
            if absent and (axis in ("estimator", "metric") or (absent == wanted and key[0] != "compare")):
                raise document.error(key, f"'{axis}' has no value '{absent[0]}'. {suggest(absent[0], values[axis])}")
    return [*values, *sorted(indices)]
