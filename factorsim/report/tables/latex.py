"""People's text as pdflatex sets it, and tables, which need only booktabs. With graphicx, a wide one shrinks."""

import math
import re
import unicodedata

from factorsim.report.names import Phrase
from factorsim.report.tables.layout import Entry, Layout
from factorsim.report.verdicts.compare import VERDICTS


def _paired(chars: str, names: str) -> dict[str, str]:
    return {char: f"\\{name}" for char, name in zip(chars, names.split(), strict=True)}


_MATH = (
    _paired(
        "αβγδεϵζηθϑικλμνξ",
        "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu nu xi",
    )
    | _paired("πϖρϱςστυφϕχψω", "pi varpi rho varrho varsigma sigma tau upsilon varphi phi chi psi omega")
    | _paired("ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega")
    | {greek: rf"\mathrm{{{latin}}}" for greek, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX")}
    | _paired("≤≥≠≈∼≃≡∝≪≫∈∉⊂⊆⊥", "leq geq neq approx sim simeq equiv propto ll gg in notin subset subseteq perp")
    | _paired("×÷±∓·⋅∘•∗⊗⊕∪∩∧∨", "times div pm mp cdot cdot circ bullet ast otimes oplus cup cap wedge vee")
    | _paired("√∞∑∏∫∂∇∅∀∃¬ℓ‖∆⊤", "surd infty sum prod int partial nabla emptyset forall exists neg ell Vert Delta top")
    | _paired("→←↔↑↓⇒⇔⌊⌋⌈⌉", "to gets leftrightarrow uparrow downarrow Rightarrow iff lfloor rfloor lceil rceil")
    | _paired("⟨⟩†‡", "langle rangle dagger ddagger")
    | {"ο": "o", "−": "-", "⁄": "/", "′": "'", "″": "''", "°": r"^\circ"}
)
_WORDS = (
    _paired(
        "ßøØæÆœŒłŁıȷ§¶£©€¥…¡¿",
        "ss o O ae AE oe OE l L i j S P pounds copyright texteuro textyen dots textexclamdown textquestiondown",
    )
    | _paired("\\~^|<>", "textbackslash textasciitilde textasciicircum textbar textless textgreater")
    | _paired(
        "'`–—“”‘",
        "textquotesingle textasciigrave textendash textemdash textquotedblleft textquotedblright textquoteleft",
    )
)
# The default font encoding lacks these.
_T1 = _paired("þÞðÐđĐŋŊ«»„‚", "th TH dh DH dj DJ ng NG guillemotleft guillemotright quotedblbase quotesinglbase")
_IN_T1 = r"{{\fontencoding{{T1}}\selectfont{}}}"
_TEXT = (
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {char: f"{macro}{{}}" for char, macro in _WORDS.items()}
    | {char: _IN_T1.format(macro) for char, macro in _T1.items()}
    | {char: f"${macro}$" for char, macro in _MATH.items()}
    | {"[": "{[}", "*": "{*}"}  # after a line break, either would be read as its option
    | {'"': r"\texttt{\char34}", "’": "'{}", "\N{NO-BREAK SPACE}": "~", "‐": "-{}"}
)
_ABOVE = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "`'^~=u.\"rHv"))
_BELOW = dict(zip("\u0323\u0326\u0327\u0328\u0331", "dcckb"))
_OVER_MATH = dict(zip(_ABOVE, ["grave", "acute", "hat", "tilde", "bar", "breve", "dot", "ddot", "mathring"]))


def _accented(base: str, marks: str) -> str | None:
    if base in _MATH:
        if not set(marks) <= _OVER_MATH.keys():
            return None
        return "$" + "".join(f"\\{_OVER_MATH[mark]}{{" for mark in marks[::-1]) + _MATH[base] + "}" * len(marks) + "$"
    if not (base.isalpha() and (base.isascii() or base in _WORDS) and set(marks) <= _ABOVE.keys() | _BELOW.keys()):
        return None
    letter = f"\\{base}" if base in "ij" and set(marks) & _ABOVE.keys() else _WORDS.get(base, base)
    for mark in marks:
        letter = f"\\{(_ABOVE | _BELOW)[mark]}{{{letter}}}"
    return _IN_T1.format(letter) if "\u0328" in marks else letter


def _glyph(glyph: str) -> str | None:
    """A character with its accents in TeX, or None if it cannot be set."""
    if glyph in _TEXT or (glyph.isascii() and glyph.isprintable()):
        return _TEXT.get(glyph, glyph)
    parts = unicodedata.normalize("NFD", glyph)
    if len(parts) > 1:
        return _accented(parts[0], parts[1:])
    plain = unicodedata.normalize("NFKC", glyph)  # ligatures, fractions, thin spaces, raised and lowered letters
    if plain == glyph or unsettable(plain):
        return None
    script = {"<super>": "^", "<sub>": "_"}.get(unicodedata.decomposition(glyph).split()[0])
    return f"${script}{{{_MATH.get(plain, plain)}}}$" if script else _plain(plain)


def _glyphs(text: str) -> list[str]:
    return re.findall(r".[\u0300-\u036f]*", unicodedata.normalize("NFC", text), re.DOTALL)


def unsettable(text: str) -> list[str]:
    return [glyph for glyph in _glyphs(text) if _glyph(glyph) is None]


def _plain(text: str) -> str:
    text = re.sub(r"(?<=[^\W\d_])'(?=[^\W\d_])", "’", text)  # an apostrophe, and not a quote
    text = re.sub(r"(?<![\w.)-])-(?=\.?\d)", "−", text)
    set_as = (_glyph(glyph) or "".join(f"(U+{ord(char):04X})" for char in glyph) for glyph in _glyphs(text))
    return re.sub(r"([-,])(?=\1)", r"\1{}", "".join(set_as))  # two in a row would become one glyph


def escape(text: str) -> str:
    """The text as written, or its TeX form if it has one. What pdflatex cannot set appears as its code point."""
    return Phrase(text).typeset(_plain)


FIGURE_SIZE = r"width=\linewidth,height=0.93\textheight,keepaspectratio"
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
            if label:
                rules.append(rf"\cmidrule(lr){{{left}-{left + width - 1}}}")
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
        cells = [cell + r"\phantom{)}" if cell else "" for cell in cells]
    return [_line([*map(escape, stub), *cells]), _line([*[""] * len(stub), *errors]) + "[2pt]"]


def _pages(layout: Layout, stubs: list[list[str]]) -> list[range]:
    """The rows of each page. A page ends with a block of rows, unless that would leave it half empty."""
    count = len(layout.rows)
    room = math.floor(layout.spec.page_lines / (2.15 if layout.spec.se is True and layout.has_se else 1))
    pages, top = [], 0
    while count - top > room:
        ends = range(top + room, top + room // 2, -1)
        end = min(ends, key=lambda i: next((level for level, label in enumerate(stubs[i]) if label), 0))
        pages.append(range(top, end))
        top = end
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
        lines.append(r"\end{table}")
        if number % FLOATS_AT_ONCE == 0:
            lines.append(r"\clearpage")
    return "\n".join(lines) + "\n"
