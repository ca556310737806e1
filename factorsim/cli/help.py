"""A command's --help: its options under headings, and an example.

Typer groups options only when rich draws the help, which is slower to start and reads [brackets] as markup.
"""

from typing import Any

from typer.core import TyperCommand

from factorsim.cli.reading import PREPARING, READING

_RUN = "factorsim run example --reps 20"
_DRAW = "factorsim draw example --where T=100 --where rho=0.6 --out panel.csv"
# Each runs as it stands in an empty folder.
EXAMPLES = {
    "new": ["factorsim new mystudy --from example"],
    "run": [f"{_RUN} --where T=100"],
    "report": [_RUN, "factorsim report results/example --out tables"],
    "check": ["factorsim run bai_ng_2002_table2 --quick", "factorsim check results/bai_ng_2002_table2"],
    "status": [_RUN, "factorsim status results/example"],
    "merge": [
        f"{_RUN} --shard 0/2 --out first",
        f"{_RUN} --shard 1/2 --out second",
        "factorsim merge first/example second/example --out joined",
    ],
    "submit": ["factorsim submit example --shards 4 --time 0:30:00 --dry-run"],
    "draw": [_DRAW],
    "estimate": [_DRAW, "factorsim estimate panel.csv --r ed --out found"],
    "advise": [_DRAW, "factorsim advise panel.csv --reps 20"],
    "list": ["factorsim list bridge"],
    "schema": ["factorsim schema > study.schema.json"],
}

_STUDY = {
    "What to compute": ["reps", "seed", "where", "estimators", "changes", "reading", "data", "quick", "precision"],
    "Stored results": ["out", "retry_failed", "fresh", "fresh_if_changed"],
}
_PANEL = {"Preparing the panel": ["show", "save", *PREPARING], "Reading the file": [*READING]}
# Parameters by heading. The others stand first, under Options.
GROUPS = {
    "run": _STUDY,
    "submit": {"Slurm": ["shards", "partition", "time", "cpus", "mem", "sbatch"], **_STUDY},
    "estimate": _PANEL,
    "advise": _PANEL,
}


class Command(TyperCommand):
    """The context and formatter are click's, or those of the copy of click that newer typers carry."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups = GROUPS.get(str(self.name), {})
        headings = {name: heading for heading, names in groups.items() for name in names}
        sections: dict[str, list[tuple[str, str]]] = {heading: [] for heading in ("Arguments", "Options", *groups)}
        for parameter in self.get_params(ctx):
            if row := parameter.get_help_record(ctx):
                usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
                sections[headings.get(str(parameter.name), usual)].append(row)
        for heading, rows in sections.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Example"):
            for line in EXAMPLES[str(self.name)]:
                formatter.write(f"  {line}\n")  # unwrapped, so that it can be pasted
