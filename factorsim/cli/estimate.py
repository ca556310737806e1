"""`factorsim estimate`: the estimators on a user's own panel."""

import json
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from factorsim.cli import options as o
from factorsim.cli.reading import PanelFile, print_reading, reads_panel
from factorsim.errors import InputError

if TYPE_CHECKING:
    from factorsim.empirical.analysis import Analysis


class Preprocessing(StrEnum):
    standardize = "standardize"
    demean = "demean"
    none = "none"


def _option(about: str, metavar: str) -> Any:
    return Option(help=about, metavar=metavar)


def _as_json(found: "Analysis", preprocess: str, written: list[str]) -> str:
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
            "files": written,
        },
        indent=2,
        default=str,
    )


def _print(found: "Analysis", headline: str, preprocess: str) -> None:
    from tabulate import tabulate

    print_reading(headline, found.notes)
    print(f"\nNumber of factors (preprocess: {preprocess}, r_max = {found.r_max})\n")
    print(tabulate(list(found.counts.itertuples()), ["rule", "factors", "warning"]), end="\n\n")
    if found.counts["warning"].str.contains("r_max").any():
        print("A rule that hits r_max may want more factors than it was allowed. Try a larger --r-max.")
    for rule, reason in found.skipped.items():
        print(f"Skipped {rule}: {reason}.")
    if found.r2 is not None:
        count = "" if found.factors is None else f"{found.factors.shape[1]} factors; "
        print(f"\nFit: {count}mean R² over the series {found.r2.mean():.3f}.")


@reads_panel
def estimate(
    file: PanelFile,
    r_max: Annotated[int | None, _option("Largest count tried; 8, or fewer in a small panel.", "K")] = None,
    preprocess: Annotated[Preprocessing, Option(help="Applied to each series.")] = Preprocessing.standardize,
    as_json: Annotated[bool, Option("--json", help="Print JSON instead of a table.")] = False,
    rules: Annotated[str | None, _option("Only these rules.", "A,B")] = None,
    method: Annotated[str | None, _option("Also fit factors by this method; pca if only --r is given.", "NAME")] = None,
    r: Annotated[str | None, Option("--r", help="The method's number of factors, or a rule.", metavar="K|RULE")] = None,
    changes: Annotated[
        list[str] | None, Option("--set", help="A parameter of the method. Repeatable.", metavar="KEY=VALUE")
    ] = None,
    out: Annotated[
        Path | None, _option("Write CSV files and plots here; with a method, results/<panel name> unless given.", "DIR")
    ] = None,
) -> None:
    """Estimate the number of factors of a real panel, and on request the factors themselves."""
    from factorsim.config.document import scalar
    from factorsim.empirical.analysis import DEFAULT_R_MAX, analyze_panel, method_spec
    from factorsim.empirical.observed import describe

    spec = method_spec(method, None if r is None else scalar(r), o.settings(changes))
    ready = file.load(r_max or DEFAULT_R_MAX)
    found = analyze_panel(ready, r_max, preprocess.value, o.names(rules), spec)

    written = []
    if out or spec:
        from factorsim.report.estimated import write_panel_files

        folder = out or Path("results") / file.path.stem
        parts = ("counts", "criteria", "eigenvalues", "factors", "loadings", "common", "r2")
        tables = {name: table for name in parts if (table := getattr(found, name)) is not None}
        if any((folder / f"{name}.csv").resolve() == file.path.resolve() for name in tables):
            raise InputError(f"{file.path}: the results would overwrite this file. Choose another --out.")
        written = [str(folder / name) for name in write_panel_files(folder, tables)]
    if as_json:
        print(_as_json(found, preprocess.value, written))
        return
    _print(found, f"{file.path.name}: {describe(ready)}", preprocess.value)
    if written:
        print(f"Written to {Path(written[0]).parent}: {', '.join(Path(path).name for path in written)}")
