"""Tables as LaTeX. They need booktabs; with graphicx loaded, a wide one shrinks to the line."""

import re
import unicodedata

from factorsim.report.layout import Entry, Layout

ROWS_PER_TABLE = 45
MARKS = {"close": r"$^\sim$", "known": r"$^\dagger$", "mismatch": r"$^!$"}
LEGEND = r"Against the printed values: $^\sim$ close, $^\dagger$ known disagreement, $^!$ mismatch."

_SPECIAL = {char: "\\" + char for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",  # after a line break it would open an optional argument
    "*": "{*}",
    "\n": " ",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{PRIME}": "$'$",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    "²": "$^2$",
}
_SPECIAL |= {chr(0x2080 + digit): f"$_{digit}$" for digit in range(10)}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0308\u030a\u030c\u0327", "`'^~=\"rvc"))
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o "
_GREEK += "pi rho varsigma sigma tau upsilon phi chi psi omega"
_SPECIAL |= {chr(0x3B1 + i): "o" if name == "o" else f"$\\{name}$" for i, name in enumerate(_GREEK.split())}


def escape(text: str) -> str:
    """Text that pdflatex sets as written. A character that it has no glyph for appears as its code point."""
    parts: list[str] = []
    for char in unicodedata.normalize("NFD", text):
        if char in _ACCENTS and parts and parts[-1].isalpha():
            parts[-1] = f"\\{_ACCENTS[char]}{{{parts[-1]}}}"
        else:
            parts.append(_SPECIAL.get(char, char if " " <= char <= "~" else f"(U+{ord(char):04X})"))
    return "".join(parts)


def _cell(entry: Entry, marked: bool) -> str:
    mark = rf"\rlap{{{MARKS[entry.verdict]}}}" if marked and entry.verdict in MARKS else ""
    return re.sub(r"(?<![\w-])-(?=\d)", "$-$", escape(entry.ours)) + mark


def _header(layout: Layout) -> list[str]:
    stub, lines = len(layout.row_axes), []
    for level in range(len(layout.column_axes) - 1):
        cells, rules, left = [""] * stub, [], stub + 1
        for label, width in layout.spans(level):
            cells.append(rf"\multicolumn{{{width}}}{{c}}{{{escape(label)}}}")
            rules.append(rf"\cmidrule(lr){{{left}-{left + width - 1}}}")
            left += width
        lines += [" & ".join(cells) + r" \\", " ".join(rules)]
    last = [*layout.row_axes, *(column[-1] if column else "value" for column in layout.columns)]
    return [*lines, " & ".join(map(escape, last)) + r" \\"]


def render(layout: Layout, notes: list[str], marked: bool = False) -> str:
    """`marked` shows each value's verdict. A long table continues in further floats."""
    lines, stubs = [r"% Needs \usepackage{booktabs}."], layout.stubs()
    footer = [escape(note) for note in notes]
    if marked and any(entry.verdict in MARKS for entry in layout.entries.values()):
        footer.append(LEGEND)
    for top in range(0, len(layout.rows), ROWS_PER_TABLE):
        lines += [
            r"\begin{table}[!htbp]\centering\small",
            rf"\caption{{{escape(layout.title)}{' (continued)' if top else ''}}}",
            rf"\setbox0=\hbox{{\begin{{tabular}}{{{'l' * len(layout.row_axes)}{'r' * len(layout.columns)}}}",
            r"\toprule",
            *_header(layout),
            r"\midrule",
        ]
        for i, row in enumerate(layout.rows[top : top + ROWS_PER_TABLE], top):
            if i > top and len(row) > 1 and stubs[i][0] and not stubs[i - 1][0]:
                lines.append(r"\addlinespace")
            cells = [*map(escape, row if i == top else stubs[i]), *(_cell(entry, marked) for entry in layout.line(row))]
            lines.append(" & ".join(cells) + r" \\")
        lines += [
            r"\bottomrule",
            r"\end{tabular}}",
            r"\ifdefined\resizebox\ifdim\wd0>\linewidth\setbox0=\hbox{\resizebox{\linewidth}{!}{\box0}}\fi\fi",
            r"\leavevmode\box0",
            *([rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {' '.join(footer)}}}"] if footer else []),
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"
