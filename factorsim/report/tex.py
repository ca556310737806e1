"""People's text as pdflatex sets it, with no package loaded."""

import re
import unicodedata

from factorsim.report.names import Phrase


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
    if len(parts := unicodedata.normalize("NFD", glyph)) > 1:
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
