"""Tables as plain text: for the terminal, and as Markdown for GitHub and pandoc."""

import re

from tabulate import tabulate

from factorsim.report.tables.layout import Layout

MOST_ROWS = 60  # in the terminal
# An underscore inside a word is not markup.
_MARKUP = re.compile(r"[\\`*\[\]<>|$~^&#@]|(?<![^\W_])_|_(?![^\W_])")


def for_terminal(layout: Layout, width: int, file: str = "table.csv") -> str:
    """Under our values are the printed ones, or else the errors. Columns that do not fit continue in new blocks."""
    entries = layout.entries.values()
    compared = any(entry.printed for entry in entries)
    stubs, body = [], []
    for stub, row in zip(layout.stubs()[:MOST_ROWS], layout.rows):
        line = layout.line(row)
        stubs.append([*stub, "ours" if compared else ""])
        body.append([entry.styled(str, "*{}") + (entry.mark or " ") for entry in line])
        under = [entry.printed if compared else entry.se for entry in line]
        if any(under):
            stubs.append([*[""] * len(stub), "printed" if compared else "s.e."])
            body.append([text + " " for text in under])

    depth = max(len(layout.column_axes), 1)
    stub_header = ["\n" * (depth - 1) + axis for axis in [*layout.row_axes, ""]]
    stub_columns = zip([*layout.row_axes, ""], *stubs)
    room = width - sum(max(map(len, column)) + 3 for column in stub_columns)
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


def _escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)


def as_markdown(layout: Layout, notes: list[str]) -> str:
    se = bool(layout.spec.se)
    body = [
        [_escape(label) for label in stub]
        + [
            entry.styled(_escape, "**{}**") + (f" ({entry.se})" if se and entry.se else "")
            for entry in layout.line(row)
        ]
        for stub, row in zip(layout.stubs(), layout.rows)
    ]
    align = ["left"] * len(layout.row_axes) + ["right"] * len(layout.columns)
    table = tabulate(body, [*map(_escape, layout.header(", "))], "pipe", disable_numparse=True, colalign=align)
    footer = " ".join(map(_escape, layout.footer(notes, se)))
    return f"**{_escape(layout.title.strip())}**\n\n{table}\n" + (f"\n*Notes:* {footer}\n" if footer else "")
