"""`factorsim estimate`: the estimators on a user's own panel."""

import json
import textwrap
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from factorsim.cli import options as o
from factorsim.cli.reading import PanelFile, print_reading, reads_panel
from factorsim.cli.streams import prints_aside
from factorsim.declare import COUNTED
from factorsim.params import Preprocess

if TYPE_CHECKING:
    from factorsim.empirical.analysis import Findings


STANDARD = ("ic_p1", "ic_p2", "er", "gr", "ed")  # the rules that applied papers usually report


class Preprocessing(StrEnum):
    standardize = "standardize"
    demean = "demean"
    double_demean = "double_demean"
    none = "none"


def _option(about: str, metavar: str) -> Any:
    return Option(help=about, metavar=metavar)


def _as_json(found: "Findings", preprocess: str, seed: int, written: list[Path]) -> str:
    warnings = found.counts["warning"]
    return json.dumps(
        {
            "T": found.data.shape[0],
            "n": found.data.shape[1],
            "first": found.data.index[0],
            "last": found.data.index[-1],
            "preprocess": preprocess,
            "r_max": found.r_max,
            "factor_number": {rule: int(count) for rule, count in found.counts["count"].items()},
            "warnings": dict(warnings[warnings != ""]),
            "skipped": found.skipped,
            "notes": found.notes,
            "files": list(map(str, written)),
            "rules": found.rules[["counts", "preprocess"]].to_dict("index"),
            "advice": found.advice,
            "seed": seed,
            "headline": found.headline,
        },
        indent=2,
        default=str,
    )


def _paragraph(text: str) -> None:
    print(textwrap.fill(text, 110, subsequent_indent="  ", break_on_hyphens=False))


def _print_counts(found: "Findings", preprocess: str) -> None:
    from tabulate import tabulate

    print(f"\nNumber of factors (preprocess: {preprocess}, r_max = {found.r_max})")
    table = found.counts.join(found.rules)
    table["family"] = table["family"].replace("", "your own").mask(table.index.isin(STANDARD), "standard")
    for kind, counted in COUNTED.items():
        rules = table[table["counts"] == kind].sort_values("family", key=lambda name: name != "standard", kind="stable")
        rows = []
        for family, members in rules.groupby("family", sort=False):
            for place, one in enumerate(members.itertuples()):
                own = f"preprocess: {one.preprocess}" if one.preprocess != preprocess else ""
                remark = "; ".join(filter(None, [str(one.warning), own]))
                rows.append((one.Index, one.count, "" if place else family, one.source, remark))
        if rows:
            print(f"\n{counted.capitalize()}\n{textwrap.indent(tabulate(rows, tablefmt='plain'), '  ')}")
    print()


def _print(found: "Findings", described: str, preprocess: str) -> None:
    print(f"{found.answer}\n")
    print_reading(described, found.notes)
    _print_counts(found, preprocess)
    if reasons := dict.fromkeys(found.left_out.values()):
        groups = (f"{', '.join(rule for rule, own in found.left_out.items() if own == why)} ({why})" for why in reasons)
        print(f"Left out: {'; '.join(groups)}. Ask with --rules NAME or --rules all.")
    for rule, reason in found.skipped.items():
        if rule not in found.left_out:
            _paragraph(f"Skipped {rule}: {reason}.")
    for advice in found.advice:
        _paragraph(advice)
    if found.r2 is not None:
        count = "" if found.factors is None else f"{found.factors.shape[1]} factors; "
        own = "" if found.method_preprocess == preprocess else f" (preprocess: {found.method_preprocess})"
        print(f"\nFit: {count}mean R² over the series {found.r2.mean():.3f}{own}.")


def _write(found: "Findings", folder: Path, source: Path) -> list[Path]:
    from factorsim.catalogue.builtin import CATALOGUE, declared
    from factorsim.empirical.analysis import TABLES
    from factorsim.report.estimated import write_tables
    from factorsim.report.figures.panel import panel_figures
    from factorsim.report.figures.style import figure_files

    tables, figures = found.tables(), {}
    for name, figure in panel_figures(tables, found.dates).items():
        figures.update(figure_files(figure, name))
    extras = {name for method in CATALOGUE["estimator"].values() for name in declared(method).extras}
    return write_tables(folder, tables, figures, source=source, command="estimate", usual={*TABLES, *extras})


@reads_panel
def estimate(
    file: PanelFile,
    r_max: Annotated[int | None, _option("Largest count tried; 8, or fewer in a small panel.", "K")] = None,
    preprocess: Annotated[
        Preprocessing | None, Option(help="For every estimator; unless given, its own, which is mostly standardize.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON instead of a table.")] = False,
    rules: Annotated[list[str] | None, _option("Only these rules; `all` includes the slow ones.", "A,B")] = None,
    method: Annotated[str | None, _option("Also fit factors by this method; pca if only --r is given.", "NAME")] = None,
    r: Annotated[str | None, Option("--r", help="The method's number of factors, or a rule.", metavar="K|RULE")] = None,
    changes: Annotated[
        list[str] | None, Option("--set", help="A parameter of the method. Repeatable.", metavar="KEY=VALUE")
    ] = None,
    seed: Annotated[int, _option("For the rules and methods that draw random numbers.", "S")] = 0,
    out: Annotated[
        Path | None, _option("Write CSV files and plots here; with a method, results/<panel name> unless given.", "DIR")
    ] = None,
) -> None:
    """Estimate the number of factors of a real panel, and on request the factors themselves."""
    from factorsim.config.document import scalar
    from factorsim.empirical.analysis import analyze_panel, method_spec, suited
    from factorsim.empirical.applying import Settings
    from factorsim.readers.panel import describe

    chosen: Preprocess | None = preprocess.value if preprocess else None
    settings = Settings(r_max=r_max, preprocess=chosen, rules=o.names(rules), seed=seed)
    with prints_aside():
        spec = method_spec(method, None if r is None else scalar(r), o.settings(changes))
        options = suited(file.options, spec)
    ready = replace(file, options=options).load(settings.r_max_or_default)
    with prints_aside():
        found = analyze_panel(ready, settings, spec)

    written = _write(found, out or Path("results") / file.path.stem, file.path) if out or spec else []
    if as_json:
        print(_as_json(found, chosen or "standardize", seed, written))
        return
    _print(found, f"{file.path.name}: {describe(ready)}", chosen or "standardize")
    if written:
        _paragraph(f"Written to {written[0].parent}: {', '.join(path.name for path in written)}")
