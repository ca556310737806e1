"""`factorsim list`: what there is, straight from the shipped configs and the methods' declarations."""

import inspect
import shlex
import textwrap
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from factorsim.catalogue.builtin import CATALOGUE, declared
from factorsim.catalogue.signatures import Parameter, built_in_signature
from factorsim.config.document import read_text
from factorsim.config.loader import Request, load
from factorsim.config.shipped import studies
from factorsim.declare import COUNTED, Declaration, Role
from factorsim.errors import InputError, suggest

HEADINGS = {"studies": "Studies", "dgps": "DGPs", "estimators": "Estimators", "metrics": "Metrics"}
Method = Callable[..., Any]
_INDEX_WIDTH = 79


def _entry(name: str, text: str, indent: int = 4) -> str:
    """A name, and beside it a paragraph."""
    first = f"{'':{indent}}{name:{25 - indent}} "
    return textwrap.fill(text, 120, initial_indent=first, subsequent_indent=" " * 26) or first.rstrip()


def _studies() -> Iterator[str]:
    for name, study in studies().items():
        yield _entry(name, study.title + (" (needs --data)" if study.needs_data else ""), indent=2)


def _study(name: str) -> Iterator[str]:
    """Its size, and the config itself, whose comments say where it departs from a paper."""
    from factorsim.workflow import load_study

    loaded = load(Request(name))
    config, word = loaded.config, shlex.quote(name)
    yield f"{name} (study): {config.title or loaded.path.stem}\n"
    if config.data is None:
        outline = load_study(Request(name)).outline
        printed = f", against {len(outline.published):,} printed values" if outline.published else ""
        yield _entry("size", f"{len(outline.cells):,} cells x {config.reps:,} replications{printed}", 2)
        yield _entry("estimators", ", ".join(dict.fromkeys(one.label for one in outline.estimators)), 2)
        yield _entry("metrics", ", ".join(dict.fromkeys(one.label for one in outline.metrics)), 2)
    yield _entry("to run it", f"factorsim run {word}" + ("" if config.data is None else " --data FILE"), 2)
    if not Path(name).is_file():
        yield _entry("to change it", f"factorsim new NAME --from {word}", 2)
    yield "\n" + read_text(loaded.path)


def _setting(parameter: Parameter) -> str:
    return parameter.name if parameter.required else f"{parameter.name}={parameter.shown_default}"


def _overview(role: Role, methods: dict[str, Method]) -> Iterator[str]:
    for family, names in groupby(methods, lambda name: declared(methods[name]).family):
        if family:
            yield f"  {family}:"
        for name in names:
            found, facts = built_in_signature(methods[name], role), declared(methods[name])
            summary = " ".join((inspect.getdoc(methods[name]) or "").split("\n\n")[0].split())
            infeasible = "Infeasible. " if role == "estimator" and "truth" in found.wants else ""
            yield _entry(name, infeasible + summary + (f" [{facts.source}]" if facts.source else ""))
            if found.parameters:
                yield _entry("", ", ".join(map(_setting, found.parameters.values())))


def _facts(facts: Declaration) -> dict[str, object]:
    where = getattr(facts.source, "where", "")
    takes = {"gaps": facts.gaps and facts.role == "estimator", "series in levels": facts.levels}
    return {
        "family": facts.family,
        "source": f"{facts.source}, {where}" if where else facts.source,
        "use": facts.use,
        "evidence": facts.evidence,
        "counts": facts.counts and COUNTED[facts.counts],
        "gives": ", ".join(facts.gives),
        "extras": ", ".join(facts.extras),
        "draws" if facts.role == "dgp" else "takes": ", ".join(what for what, does in takes.items() if does),
        "suits preprocess": facts.preprocess,
        "can depend on": facts.dependence,
        "slow": facts.slow,
        "unsuited": facts.unsuited,
        "parts to hold": ", ".join(facts.parts),
        "indexed by": ", ".join(facts.index),
        "better when": facts.best,
        "reproducible": None if facts.reproducible else "no: it depends on the machine",
        "version": facts.version,
    }


def _details(role: Role, name: str, method: Method) -> Iterator[str]:
    found = built_in_signature(method, role)
    infeasible = ", infeasible: it uses the truth" if role == "estimator" and "truth" in found.wants else ""
    yield f"{name} ({role}{infeasible})\n\n{inspect.getdoc(method)}\n"
    yield from (_entry(fact, str(value), 2) for fact, value in _facts(declared(method)).items() if value)
    yield "\nParameters" if found.parameters else "\nIt has no parameters."
    yield from (_entry(_setting(one), f"{one.about.doc} [{one.expected}]", 2) for one in found.parameters.values())
    yield ""


def _kind(kind: str, count: int, label: str, names: list[str]) -> Iterator[str]:
    yield f"{f'{HEADINGS[kind]} ({count})':20}factorsim list {kind}"
    # Lines break between names, never inside one.
    text = label + ", ".join(name.replace(" ", "\N{NO-BREAK SPACE}") for name in names)
    wrapped = textwrap.fill(text, _INDEX_WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    yield wrapped.replace("\N{NO-BREAK SPACE}", " ") + "\n"


def _stems(names: list[str]) -> list[str]:
    """Names that begin with the same word, as one pattern."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(name.partition("_")[0], []).append(name)
    return [f"{stem}_*" if len(group) > 1 else group[0] for stem, group in groups.items()]


def index() -> Iterator[str]:
    """What there is, on one screen."""
    yield from _kind("studies", len(studies()), "", _stems(list(studies())))
    for role, methods in CATALOGUE.items():
        families = [*dict.fromkeys(declared(method).family for method in methods.values())]
        label, names = ("Families: ", families) if all(families) else ("", list(methods))
        yield from _kind(f"{role}s", len(methods), label, names)
    yield "One study, method or family:  factorsim list NAME"
    yield "Everything, with parameters:  factorsim list --all"


def known() -> list[str]:
    methods = [pair for functions in CATALOGUE.values() for pair in functions.items()]
    families = (declared(method).family for _, method in methods)
    return [*dict.fromkeys([*HEADINGS, *studies(), *(name for name, _ in methods), *filter(None, families)])]


def lines(what: str | None) -> Iterator[str]:
    if what is not None and what not in known() and not Path(what).is_file():
        raise InputError(f"there is nothing called '{what}'. {suggest(what, known())}")
    if what in (None, "studies"):
        yield from [HEADINGS["studies"], *_studies(), ""]
    for role, methods in CATALOGUE.items():
        whole = what in (None, f"{role}s")
        if what in methods:
            yield from _details(role, what, methods[what])
        elif chosen := {name: method for name, method in methods.items() if whole or declared(method).family == what}:
            yield from [HEADINGS[f"{role}s"], *_overview(role, chosen), ""]
    if what is None:
        yield "For one study, method or family: factorsim list NAME"
    elif what in studies() or what not in known():
        yield from _study(what)
