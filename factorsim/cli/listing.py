"""`factorsim list`: what there is, straight from the methods' definitions."""

import inspect
from typing import Annotated

from typer import Argument

from factorsim.errors import InputError, suggest

SECTIONS = ("studies", "dgps", "estimators", "metrics")


def _studies() -> dict[str, str]:
    from factorsim.config.document import parse
    from factorsim.config.loader import shipped_configs

    def title(text: str) -> str:
        line = next(line for line in text.splitlines() if line.startswith("title:"))
        return parse(line, "").tree["title"] + (" (needs --data)" if "\ndata:" in text else "")

    return {name: title(path.read_text("utf-8")) for name, path in shipped_configs().items()}


def list_all(
    what: Annotated[
        str | None, Argument(help="studies, dgps, estimators or metrics; or one method, for its details.")
    ] = None,
) -> None:
    """Show the shipped studies, DGPs, estimators and metrics, with their parameters."""
    from factorsim.catalogue.builtin import CATALOGUE
    from factorsim.catalogue.signatures import signature

    known = [*SECTIONS, *(name for functions in CATALOGUE.values() for name in functions)]
    if what is not None and what not in known:
        raise InputError(f"there is nothing called '{what}'. {suggest(what, known)}")
    if what in (None, "studies"):
        print("Studies")
        print(*(f"  {name:24} {title}" for name, title in _studies().items()), "", sep="\n")
    for role, functions in CATALOGUE.items():
        whole = what in (None, f"{role}s")
        if whole:
            print("DGPs" if role == "dgp" else f"{role.title()}s")
        for name, function in functions.items():
            found, doc = signature(function, role, False), inspect.getdoc(function) or ""
            if role == "estimator" and "truth" in found.wants:
                doc = f"Infeasible. {doc}"
            settings = {
                one: one.name if one.required else f"{one.name}={one.shown_default}"
                for one in found.parameters.values()
            }
            if whole:
                print(f"  {name:20} {doc.splitlines()[0]}")
                if settings:
                    print(f"  {'':20}   {', '.join(settings.values())}")
            elif name == what:
                print(f"{name} ({role})\n\n{doc}\n")
                for one, setting in settings.items():
                    print(f"  {setting:20} {one.about.doc} [{one.expected}]")
        if whole:
            print()
    if what is None:
        print("For one method's details: factorsim list NAME")
