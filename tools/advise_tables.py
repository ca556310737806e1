"""The tables of docs/advise.md, pooled over sizes from the reference runs of its two studies.

    python -m tools.advise_tables [FOLDER]

FOLDER holds the runs of advise_evidence and advise_warnings; it is results/reference unless given.
"""

import sys
from pathlib import Path
from typing import Any

import pandas as pd
from tabulate import tabulate

REFERENCE = Path(__file__).parent.parent / "results" / "reference"
HELD_OUT = "new: "


def cells(run: Path) -> pd.DataFrame:
    """One row per design and size. A column is a metric of `advise`, or "metric estimator" for the others."""
    summary = pd.read_csv(run / "summary.csv")
    if summary["failed"].any():
        sys.exit(f"{run} has failed replications, which these means would hide.")
    summary["column"] = (summary["metric"] + " " + summary["estimator"]).str.removesuffix(" advise")
    return summary.pivot_table("value", ["dgp", "T", "n"], "column", sort=False)


def _pooled(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell has the same number of panels, so the mean over cells is that over panels."""
    new = table.index.get_level_values("dgp").str.startswith(HELD_OUT)
    return pd.DataFrame({"**known**": table[~new].mean(), "**held out**": table[new].mean(), "**all**": table.mean()}).T


def _by_design(table: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([table.groupby("dgp", sort=False).mean(), _pooled(table)])


def _markdown(table: pd.DataFrame, corner: str, columns: dict[Any, str]) -> str:
    rows = [[name, *(f"{value:.2f}" for value in row)] for name, row in table[list(columns)].iterrows()]
    return tabulate(rows, [corner, *columns.values()], "github", disable_numparse=True)


def tables(folder: Path) -> dict[str, str]:
    counts, none = cells(folder / "advise_evidence"), cells(folder / "advise_warnings")
    rules = {"p_correct": "favourite", "p_correct ed": "ed", "p_correct gr": "gr", "p_correct vote": "vote"}
    own = {"covers": "list covers", "size": "list size", "narrow": "narrow", "no count": "false alarm"}

    sizes = counts.groupby(["T", "n"], sort=False).mean()
    sizes["warned"] = none.groupby(["T", "n"])["no count"].mean()
    sizes.index = [f"{T} x {n}" for T, n in sizes.index]

    pooled = _pooled(counts)
    lists = {
        "by weight alone": ("weighty covers", "weighty size"),
        "with the second opinion": ("seconded covers", "seconded size"),
        "with that and the count without narrow factors": ("covers", "size"),
        "ed's count, one fewer and one more": ("covers ed ± 1", "size ed ± 1"),
    }
    parts = pd.DataFrame(
        {name: pooled.loc[["**held out**", "**all**"], list(pair)].stack().array for name, pair in lists.items()}
    ).T

    given = {}
    for flag, with_it, without in (
        ("dissent", "the second opinion differs", "it agrees"),
        ("undetermined", '"does not determine a count"', '"One count is plausible"'),
    ):
        share, wrong = pooled[flag], pooled[f"{flag} and wrong"]
        given[with_it] = share, 1 - wrong / share
        given[without] = 1 - share, 1 - (1 - pooled["p_correct"] - wrong) / (1 - share)
    cases = pd.DataFrame(
        {name: [one[part] for part in ("**held out**", "**all**") for one in pair] for name, pair in given.items()}
    ).T

    warnings = {"no count": "any", "misfit": "no model fits", "r_max": "r_max is plausible", "trends": "trends"}
    return {
        "designs": _markdown(_by_design(counts), "design", rules | own),
        "sizes": _markdown(sizes, "T x n", rules | own | {"warned": "warned"}),
        "lists": _markdown(parts, "list", dict(enumerate(["held out: covers", "size", "all: covers", "size"]))),
        "cases": _markdown(cases, "panels where", dict(enumerate(["held out: share", "right", "all: share", "right"]))),
        "warnings": _markdown(_by_design(none), "design", warnings),
    }


if __name__ == "__main__":
    print(*tables(Path(sys.argv[1]) if sys.argv[1:] else REFERENCE).values(), sep="\n\n")
