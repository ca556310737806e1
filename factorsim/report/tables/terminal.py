"""A table for the terminal, with the printed values or the standard errors under ours."""

from tabulate import tabulate

from factorsim.report.tables.layout import Layout

MOST_ROWS = 60


def render(layout: Layout, width: int, file: str = "table.csv") -> str:
    """Columns that do not fit the width continue in further blocks."""
    entries = layout.entries.values()
    second = "printed" if any(e.printed for e in entries) else "se" if any(e.se for e in entries) else None
    stubs, body = [], []
    for stub, row in zip(layout.stubs()[:MOST_ROWS], layout.rows):
        line = layout.line(row)
        stubs.append([*stub, "ours" if second == "printed" else ""])
        body.append([entry.styled(str, "*{}") + (entry.mark or " ") for entry in line])
        if second and any(getattr(entry, second) for entry in line):
            stubs.append([*[""] * len(stub), "printed" if second == "printed" else "s.e."])
            body.append([getattr(entry, second) + " " for entry in line])

    depth = max(len(layout.column_axes), 1)
    stub_header = ["\n" * (depth - 1) + axis for axis in [*layout.row_axes, ""]]
    room = width - sum(
        max(len(row[j]) for row in [*stubs, [*layout.row_axes, ""]]) + 3 for j in range(len(stub_header))
    )
    blocks: list[list[int]] = [[]]
    used = 0
    for j, column in enumerate(layout.columns):
        size = 2 + max(*(len(row[j]) for row in body), *(len(label) + 2 for label in column), 1)
        if blocks[-1] and used + size > room:
            blocks.append([])
            used = 0
        blocks[-1].append(j)
        used += size

    def block(columns: list[int]) -> str:
        return tabulate(
            [[*stub, *(row[j] for j in columns)] for stub, row in zip(stubs, body)],
            [*stub_header, *("\n".join(layout.columns[j]) for j in columns)],
            disable_numparse=True,
            preserve_whitespace=True,
            colalign=["left"] * len(stub_header) + ["right"] * len(columns),
        )

    parts = [layout.title, *map(block, blocks)]
    if len(layout.rows) > MOST_ROWS:
        parts.append(f"({len(layout.rows) - MOST_ROWS} more rows are in {file}.)")
    if layout.notes:
        starred = " Here a * before a value stands for bold." if any(entry.bold for entry in entries) else ""
        parts.append("\n".join(layout.notes) + starred)
    if layout.marked:
        legend = ", ".join(f"{verdict.mark} {name}" for name, verdict in layout.marked.items())
        parts.append(f"Unmarked values match or are not comparable; {legend}.")
    return "\n\n".join(parts)
