"""What a config's `ranking` ranks by, and checking that it can."""

from collections.abc import Sequence

from factorsim.config.display import aim_of
from factorsim.config.document import Document
from factorsim.config.ranking import RankingSpec
from factorsim.config.schema import Config
from factorsim.errors import suggest
from factorsim.study.outline import Cell, MetricEntry


def ranked_metric(spec: RankingSpec, metrics: Sequence[MetricEntry]) -> MetricEntry | None:
    return next((metric for metric in metrics if spec.metric in (None, metric.label)), None)


def ranked_aim(spec: RankingSpec, metric: MetricEntry, config: Config) -> str | float | None:
    """low, high, or a number to be nearest to; None if nobody has said."""
    implied = aim_of(True, metric.label, config.metrics[metric.spec].statistic, metric.best)
    return spec.best if spec.best is not None else None if implied is False else implied


def check_rankings(document: Document, config: Config, cells: list[Cell], metrics: list[MetricEntry]) -> None:
    axes = dict.fromkeys(axis for cell in cells for axis in cell.labels)
    labels = dict.fromkeys(metric.label for metric in metrics)
    if config.figure_names.count("ranking") > 1:
        raise document.error(("figures",), "the ranking's own figure is named 'ranking'. Rename this one.")
    for i, spec in enumerate(config.ranking):
        for field, label in (("metric", spec.metric), ("cost", spec.cost)):
            if label is not None and label not in labels:
                raise document.error(
                    ("ranking", i, field), f"no metric is labelled '{label}'. {suggest(label, labels)}"
                )
        for field, named in (("by", spec.by), ("detail", spec.detail)):
            for axis in (axis for axis in named if axis not in axes):
                raise document.error(("ranking", i, field), f"the cells have no axis '{axis}'. {suggest(axis, axes)}")
        metric = ranked_metric(spec, metrics)
        if metric and metric.index:
            raise document.error(
                ("ranking", i), f"{metric.label} has a value for each {metric.index[0]}. Name a `metric` that has one."
            )
        if metric and ranked_aim(spec, metric, config) is None:
            fix = "Name another `metric`, or add best: low, high or a number to be nearest to."
            raise document.error(("ranking", i), f"{metric.label} does not declare which values are better. {fix}")
