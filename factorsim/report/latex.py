"""Tables as LaTeX. They need booktabs; with graphicx loaded, a wide one shrinks to the line."""

import math

from factorsim.report.compare import VERDICTS
from factorsim.report.layout import Entry, Layout
from factorsim.report.tex import escape

FLOATS_AT_ONCE = 10  # LaTeX can hold back only so many
SHRINK = r"\ifdefined\resizebox\ifdim\wd0>\linewidth\setbox0=\hbox{\resizebox{\linewidth}{!}{\box0}}\fi\fi"


def _line(cells: list[str]) -> str:
    line = " & ".join(cells) + r" \\"
    return "{}" + line if line.startswith(("[", "*", "(")) else line  # or it is an option of the line above


def _header(layout: Layout) -> list[str]:
    stub, lines = len(layout.row_axes), []
    for level in range(len(layout.column_axes) - 1):
        cells, rules, left = [""] * stub, [], stub + 1
        for label, width in layout.spans(level):
            cells.append(rf"\multicolumn{{{width}}}{{c}}{{{escape(label)}}}")
            rules += [rf"\cmidrule(lr){{{left}-{left + width - 1}}}"] if label else []
            left += width
        lines += [_line(cells), " ".join(rules)]
    last = [*layout.row_axes, *(column[-1] if column else "value" for column in layout.columns)]
    return [*lines, _line([*map(escape, last)])]


def _lines(layout: Layout, stub: list[str], entries: list[Entry], marked: bool) -> list[str]:
    """One row, and its standard errors under it."""
    errors = [f"({entry.se})" if entry.se and layout.spec.se else "" for entry in entries]
    cells = [
        entry.styled(escape, r"\textbf{{{}}}")
        + (rf"\rlap{{{VERDICTS[entry.verdict].latex}}}" if marked and entry.mark else "")
        for entry in entries
    ]
    if layout.spec.se == "beside":
        return [_line([*map(escape, stub), *(f"{cell} {error}".strip() for cell, error in zip(cells, errors))])]
    if not any(errors):
        return [_line([*map(escape, stub), *cells])]
    if not layout.spec.cell:  # the digits line up with those in parentheses
        cells = [cell and cell + r"\phantom{)}" for cell in cells]
    return [_line([*map(escape, stub), *cells]), _line([*[""] * len(stub), *errors]) + "[2pt]"]


def _pages(layout: Layout, stubs: list[list[str]]) -> list[range]:
    """The rows of each page. A page ends with a block of rows, unless that would leave it half empty."""
    count = len(layout.rows)
    room = math.floor(layout.spec.page_lines / (2.15 if layout.spec.se is True and layout.has_se else 1))
    pages, top = [], 0
    while count - top > room:
        ends = range(top + room, top + room // 2, -1)
        end = min(ends, key=lambda i: next((level for level, label in enumerate(stubs[i]) if label), 0))
        pages.append(range(top, top := end))
    return [*pages, range(top, count)]


def _tabular(layout: Layout, stubs: list[list[str]], page: range, marked: bool) -> list[str]:
    align = "c" if layout.spec.cell and layout.spec.se else "r"
    lines = [rf"\begin{{tabular}}{{{'l' * len(layout.row_axes)}{align * len(layout.columns)}}}", r"\toprule"]
    lines += [*_header(layout), r"\midrule"]
    for i in page:
        row = layout.rows[i]
        if i > page.start and len(row) > 1 and stubs[i][0] and not stubs[i - 1][0]:
            lines.append(r"\addlinespace")
        lines += _lines(layout, list(row) if i == page.start else stubs[i], layout.line(row), marked)
    return [*lines, r"\bottomrule", r"\end{tabular}%"]


def render(layout: Layout, notes: list[str], marked: bool = False) -> str:
    """`marked` shows each value's verdict. A long table continues in further floats, under one number."""
    footer = [escape(note) for note in layout.footer(notes, bool(layout.spec.se))]
    if marked and layout.marked:
        legend = (f"{verdict.latex}~{escape(verdict.legend)}" for verdict in layout.marked.values())
        footer.append(f"Against the printed values: {'; '.join(legend)}.")
    caption = rf"\caption{{{escape(layout.title)}}}" + (rf"\label{{{layout.label}}}" if layout.label else "")
    continued = r"{\normalsize\tablename~\thetable{} (continued)\par}"
    lines = [r"% Needs \usepackage{booktabs}. With graphicx loaded, a wide table shrinks to the line."]
    stubs = layout.stubs()
    pages = _pages(layout, stubs)
    for number, page in enumerate(pages, 1):
        lines += [r"\begin{table}[!htbp]\centering\small", (continued if page.start else caption) + r"\medskip"]
        lines += [r"\setbox0=\hbox{%", *_tabular(layout, stubs, page, marked), "}", SHRINK, r"\leavevmode\box0"]
        if footer and number == len(pages):
            lines += [r"\par\medskip\parbox{\linewidth}{\footnotesize\textit{Notes:}", *footer, "}"]
        lines += [r"\end{table}", *([] if number % FLOATS_AT_ONCE else [r"\clearpage"])]
    return "\n".join(lines) + "\n"
