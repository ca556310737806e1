"""`factorsim estimate`: the estimators on a user's own panel."""

import json
import textwrap
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from factorsim.cli import options as o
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

    print(headline)
    for note in found.notes:
        print(textwrap.fill(note, 110, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False))
    print(f"\nNumber of factors (preprocess: {preprocess}, r_max = {found.r_max})\n")
    print(tabulate(list(found.counts.itertuples()), ["rule", "factors", "warning"]), end="\n\n")
    if found.counts["warning"].str.contains("r_max").any():
        print("A rule that hits r_max may want more factors than it was allowed. Try a larger --r-max.")
    for rule, reason in found.skipped.items():
        print(f"Skipped {rule}: {reason}.")
    if found.r2 is not None:
        count = "" if found.factors is None else f"{found.factors.shape[1]} factors; "
        print(f"\nFit: {count}mean R² over the series {found.r2.mean():.3f}.")


def estimate(
    panel: Annotated[Path, Argument(help="CSV, TSV, xlsx or Stata file, one row per period.", metavar="PANEL")],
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
    transform: Annotated[
        str | None, _option("auto (a FRED file's codes), none, difference or log_return.", "HOW")
    ] = None,
    code6: Annotated[str | None, _option("Read code 6 as second_difference or annual.", "HOW")] = None,
    start: Annotated[str | None, _option("First period, such as 1960, 1960-01 or 1960Q1.", "DATE")] = None,
    end: Annotated[str | None, _option("Last period.", "DATE")] = None,
    outliers: Annotated[str | None, _option("keep, missing, or median (of the five values before).", "HOW")] = None,
    outlier_iqr: Annotated[
        float | None, _option("Interquartile ranges from the median that make an outlier.", "X")
    ] = None,
    missing: Annotated[str | None, _option("balanced (drop series), rows (drop periods), em or error.", "HOW")] = None,
    em_rule: Annotated[
        str | None, _option("Counts EM's factors: ic_p1..3 or pc_p1..3; ic_p2 unless given.", "RULE")
    ] = None,
    drop: Annotated[list[str] | None, _option("Leave out this series. Repeatable.", "NAME")] = None,
    transpose: Annotated[bool, Option("--transpose", help="The file has one row per series.")] = False,
    header: Annotated[str | None, _option("Does a row name the series: auto, yes or no.", "HOW")] = None,
    labels: Annotated[str | None, _option("Which column labels the periods: auto, first or none.", "HOW")] = None,
    na: Annotated[list[str] | None, _option("Another mark for a missing value. Repeatable.", "TEXT")] = None,
    decimal: Annotated[str | None, _option("The decimal mark.", "CHAR")] = None,
    delimiter: Annotated[str | None, _option("The separator of cells.", "CHAR")] = None,
    date_order: Annotated[str | None, _option("dmy or mdy.", "ORDER")] = None,
    encoding: Annotated[str | None, _option("The text encoding, such as cp1250.", "NAME")] = None,
    sheet: Annotated[str | None, _option("The sheet of a workbook.", "NAME")] = None,
    block: Annotated[str | None, _option("The table of a file that holds several.", "NAME")] = None,
) -> None:
    """Estimate the number of factors of a real panel, and on request the factors themselves."""
    given = dict(locals())
    from pydantic import ValidationError

    from factorsim.config.document import scalar
    from factorsim.empirical.analysis import DEFAULT_R_MAX, analyze_panel, method_spec
    from factorsim.empirical.observed import load_panel
    from factorsim.empirical.options import PanelOptions
    from factorsim.empirical.panel import describe

    try:
        options = PanelOptions(**{name: given[name] for name in PanelOptions.model_fields if given[name] is not None})
    except ValidationError as error:
        first = error.errors()[0]
        flag = "".join(f"--{str(name).replace('_', '-')}: " for name in first["loc"][:1])
        raise InputError(f"{flag}{first['msg'].removeprefix('Value error, ').rstrip('.')}.") from None
    spec = method_spec(method, None if r is None else scalar(r), o.settings(changes))
    ready = load_panel(panel, options, r_max or DEFAULT_R_MAX)
    found = analyze_panel(ready, r_max, preprocess.value, o.names(rules), spec)

    written = []
    if out or spec:
        from factorsim.report.estimated import write_panel_files

        folder = out or Path("results") / panel.stem
        parts = ("counts", "criteria", "eigenvalues", "factors", "loadings", "common", "r2")
        tables = {name: table for name in parts if (table := getattr(found, name)) is not None}
        if any((folder / f"{name}.csv").resolve() == panel.resolve() for name in tables):
            raise InputError(f"{panel}: the results would overwrite this file. Choose another --out.")
        written = [str(folder / name) for name in write_panel_files(folder, tables)]
    if as_json:
        print(_as_json(found, preprocess.value, written))
        return
    _print(found, f"{panel.name}: {describe(ready)}", preprocess.value)
    if written:
        print(f"Written to {Path(written[0]).parent}: {', '.join(Path(path).name for path in written)}")
