"""What goes where in a figure: which axes of the study give its facets, its colours and its horizontal axis."""

from dataclasses import dataclass

from factorsim.config.display import FigureSpec
from factorsim.report.names import Heading, Names, in_order, varying
from factorsim.report.summary import Row, Summary
from factorsim.study.labels import selects
from factorsim.study.outline import Outline


@dataclass(frozen=True)
class Arrangement:
    """The rows that a figure shows, and the axes in each role. Axes that move together share a role."""

    names: Names
    rows: list[Row]
    x: list[str]
    y: list[str]
    loops: list[list[str]]
    color: list[str]
    down: list[str]
    across: list[str]

    def split(self, rows: list[Row], axes: list[str]) -> dict[Heading, list[Row]]:
        groups: dict[Heading, list[Row]] = {}
        for row in rows:
            heading = tuple(self.names.heading(axis, row.labels.get(axis, "")) for axis in axes)
            groups.setdefault(heading, []).append(row)
        return {heading: groups[heading] for heading in in_order(groups)}

    def levels(self, axes: list[str]) -> list[tuple[object, ...]]:
        """The values that these axes take together, in the rows that have the first."""
        return list(dict.fromkeys(level(row, axes) for row in self.rows if axes[0] in row.labels))


def level(row: Row, axes: list[str]) -> tuple[object, ...]:
    return tuple(row.labels.get(axis, "") for axis in axes)


def _follows(rows: list[Row], axis: str, others: list[str]) -> bool:
    """Do the other axes determine this one?"""
    return len({level(row, [*others, axis]) for row in rows}) == len({level(row, others) for row in rows})


def arrange(spec: FigureSpec, summary: Summary, outline: Outline) -> Arrangement:
    """An axis that the config leaves out joins those that it moves with, or else gets loops, colours or facets."""
    rows = [row for row in summary.rows if selects(spec.where, row.labels)]
    x, y = ([axis] if axis else [] for axis in (spec.x, spec.y))
    loops, color, down, across = [[axis] for axis in spec.loops], [*spec.color], [*spec.rows], [*spec.columns]
    design = {axis for cell in outline.cells for axis in cell.labels}
    # Only a distribution pools a vector's entries.
    axes = outline.axes if spec.kind in ("box", "histogram") else summary.axes
    for axis in varying(rows, [*axes, "estimator", "metric"]):
        roles = [down, across, x, y, *loops, color]
        placed = [each for role in roles for each in role]
        if axis in placed:
            continue
        if axis in design and _follows(rows, axis, placed):
            partner = next((role for role in roles if _follows(rows, axis, role)), None)
            if partner is not None:
                partner.append(axis)
            elif _follows(rows, axis, down + across):
                across.append(axis)
        elif axis in design and spec.kind == "nested":
            loops.append([axis])
        else:
            (across if axis == "metric" or spec.kind == "heatmap" else color).append(axis)
    return Arrangement(Names(outline), rows, x, y, loops, color, down, across)
