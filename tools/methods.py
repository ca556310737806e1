"""Writes docs/methods.md from the methods' declarations, signatures and docstrings: python -m tools.methods"""

import inspect
import re
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from factorsim.catalogue.builtin import CATALOGUE, declared
from factorsim.catalogue.signatures import built_in_signature
from factorsim.declare import COUNTED, Role
from factorsim.sources import Source

PAGE = Path(__file__).parent.parent / "docs/methods.md"
HEADINGS: dict[Role, str] = {"dgp": "DGPs", "estimator": "Estimators", "metric": "Metrics"}
OPENING = """\
# Methods

Every built-in DGP, estimator and metric. `factorsim list NAME` prints one of them, and [the league](league.md) says
how they compare. Not every estimator has been checked against its paper: [Evidence](#evidence) says what each rests
on. This page is written by `make generated` from the declarations in the code: edit those.

## Notation

| symbol | meaning |
| --- | --- |
| T, n | the numbers of periods and of series |
| X | the T x n panel, as the estimator receives it |
| X = F L' + E | factors F (T x r), loadings L (n x r) and noise E; F L' is the common component |
| r, k, r_max | the true count, a candidate count, and the largest candidate |
| mu_1 >= mu_2 >= .. | the eigenvalues of X'X, on the scale that the method states |
| V(k) | the mean squared residual after k principal components |
| A' | the transpose of A |

A parameter that takes *a rule* takes a number, `truth`, or any estimator that gives a count. An *infeasible*
estimator uses the truth, and so runs only in simulations. Every estimator also takes `preprocess`, and every DGP
`gaps` and `gap_share`; see [writing a study](studies.md).

A rule's count does not change when the whole panel is multiplied by a number, or when its series are reordered, unless
its entry says so. Rescaling single series changes most counts, unless the panel is standardised.
[Real panels](real-panels.md#when-a-rule-is-out-of-its-depth) explains the flags that rules raise.
"""
EVIDENCE = """\
## Evidence

Each estimator's entry says what the tests compare it with. Where that is its formula alone, nothing from outside
confirms our reading of the formula.

- *A printed table* is a shipped study in which more than half of the estimator's comparable values are a `match` or
  `within spread`; see [checking](checking.md). The table need not be from the estimator's own paper. A study may set
  parameters or a design that were inferred with the printed values in view, and `factorsim list STUDY` shows which.
  The studies of real panels need data that do not ship, so they do not count here.
- *A program* gave the same answers on a few synthetic panels, at matching settings. That checks the arithmetic, and
  not that the defaults are the paper's. [The programs' page](../tests/programs/README.md) credits them, and lists the
  known differences.
"""


def _text(text: object) -> str:
    """Formulas are plain text, which Markdown must not take for emphasis, tags or table cells."""
    pieces = re.split(r"(`[^`]*`)", " ".join(str(text).split()))
    special = re.compile(r"[*|]|<(?=\w)|(?<![^\W_])_|_(?![^\W_])")
    return "".join(piece if piece.startswith("`") else special.sub(r"\\\g<0>", piece) for piece in pieces)


def _facts(role: Role, method: Callable[..., Any]) -> Iterator[str]:
    facts, estimator = declared(method), role == "estimator"
    counted = COUNTED[facts.counts] if facts.counts else ""
    gives = ", ".join(f"`{name}`" for name in dict.fromkeys([*facts.gives, *facts.extras]))
    sentences = {
        "Infeasible": estimator and "truth" in built_in_signature(method, role).wants,
        f"Counts {counted}": facts.counts,
        f"Gives {gives}": facts.gives and not facts.counts,
        "Takes gaps": estimator and facts.gaps,
        f"{'Takes' if estimator else 'Draws'} series in levels": facts.levels,
        f"Suits `preprocess: {facts.preprocess}`": facts.preprocess,
        f"Its count can depend on {facts.dependence}": facts.depends_on,
        f"Slow {facts.slow}": facts.slow,
        f"Unsuited {facts.unsuited}": facts.unsuited,
        f"Parts to hold: {', '.join(f'`{part}`' for part in facts.parts)}": facts.parts,
        f"{str(facts.best).title()} is better": facts.best,
        "Not reproducible": not facts.reproducible,
        f"Source: {facts.source}": facts.source,
        f"Version {facts.version}": facts.version > 1,
    }
    yield from (f"{sentence}." for sentence, applies in sentences.items() if applies)


def _entry(role: Role, name: str, method: Callable[..., Any]) -> Iterator[str]:
    yield f"#### `{name}`"
    yield from map(_text, (inspect.getdoc(method) or "").split("\n\n"))
    if use := declared(method).use:
        yield f"*Use:* {_text(use)}"
    if evidence := declared(method).evidence:
        yield f"*Evidence:* {_text(evidence)}"
    if facts := " ".join(_facts(role, method)):
        yield facts
    if rows := [
        f"| `{one.name}` | {'required' if one.required else f'`{one.shown_default}`'} | {_text(one.expected)} "
        f"| {_text(one.about.doc)} |"
        for one in built_in_signature(method, role).parameters.values()
    ]:
        yield "\n".join(["| parameter | default | takes | meaning |", "| --- | --- | --- | --- |", *rows])


def _by_family(role: Role) -> list[tuple[str, list[str]]]:
    methods = CATALOGUE[role]
    return [(family, list(names)) for family, names in groupby(methods, lambda name: declared(methods[name]).family)]


def _links(names: list[str]) -> str:
    return ", ".join(f"[`{name}`](#{name})" for name in names)


def _by_evidence() -> Iterator[str]:
    kinds: dict[tuple[int, str], list[str]] = {}
    for name, method in CATALOGUE["estimator"].items():
        if evidence := declared(method).evidence:
            kinds.setdefault(evidence.strongest, []).append(name)
    yield from ("| strongest evidence | how many | estimators |", "| --- | --- | --- |")
    for (_, kind), names in sorted(kinds.items()):
        yield f"| {kind} | {len(names)} | {_links(names)} |"


def _index() -> Iterator[str]:
    yield from ("| kind | family | methods |", "| --- | --- | --- |")
    for role, heading in HEADINGS.items():
        for family, names in _by_family(role):
            yield f"| {heading} | {family} | {_links(names)} |"


def _bibliography() -> Iterator[str]:
    cited: dict[Source, list[str]] = {}
    for name, method in (pair for methods in CATALOGUE.values() for pair in methods.items()):
        if isinstance(source := declared(method).source, Source):
            cited.setdefault(source, []).append(f"`{name}`")
    for source in sorted(cited, key=lambda source: (source.authors.lower(), source.year)):
        yield f"- {source}. {source.where}. For {', '.join(cited[source])}."


def page() -> str:
    blocks = [OPENING.rstrip(), "## Index", "\n".join(_index()), EVIDENCE.rstrip(), "\n".join(_by_evidence())]
    for role, heading in HEADINGS.items():
        blocks.append(f"## {heading}")
        for family, names in _by_family(role):
            blocks.append(f"### {family[:1].upper()}{family[1:]}" if family else f"### All {heading}")
            blocks += [block for name in names for block in _entry(role, name, CATALOGUE[role][name])]
    return "\n\n".join([*blocks, "## Bibliography", "\n".join(_bibliography())]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
