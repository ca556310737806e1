"""Tables as Markdown, for GitHub and pandoc."""

import re

from tabulate import tabulate

from factorsim.report.tables.layout import Layout

# An underscore inside a word is not markup.
_MARKUP = re.compile(r"[\\`*\[\]<>|$~^&#@]|(?<![^\W_])_|_(?![^\W_])")


def escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)


def render(layout: Layout, notes: list[str]) -> str:
    se = bool(layout.spec.se)
    body = [
        [escape(label) for label in stub]
        + [entry.styled(escape, "**{}**") + (f" ({entry.se})" if se and entry.se else "") for entry in layout.line(row)]
        for stub, row in zip(layout.stubs(), layout.rows)
    ]
    align = ["left"] * len(layout.row_axes) + ["right"] * len(layout.columns)
    table = tabulate(body, [*map(escape, layout.header(", "))], "pipe", disable_numparse=True, colalign=align)
    footer = " ".join(map(escape, layout.footer(notes, se)))
    return f"**{escape(layout.title.strip())}**\n\n{table}\n" + (f"\n*Notes:* {footer}\n" if footer else "")
