"""`factorsim advise`: the plausible counts of a user's own panel."""

import json
import sys
import textwrap
from pathlib import Path
from typing import Annotated

from typer import Option

from factorsim.cli import options as o
from factorsim.cli.reading import PanelFile, print_reading, reads_panel
from factorsim.cli.streams import prints_aside
from factorsim.errors import RunError


@reads_panel
def advise(
    file: PanelFile,
    r_max: Annotated[int, Option(help="Largest count tried.", metavar="K")] = 8,
    rules: Annotated[
        list[str] | None, Option(help="Race these rules, or all; file.py:function is your own.", metavar="A,B")
    ] = None,
    reps: Annotated[int, Option(help="Panels in the race, for each plausible count.", metavar="N")] = 100,
    seed: Annotated[int, Option(help="The seed of all simulations.", metavar="S")] = 0,
    jobs: Annotated[int, Option(help="Processes for the race; -1 uses every CPU.", metavar="N")] = 1,
    as_json: Annotated[bool, Option("--json", help="Print JSON instead of tables.")] = False,
    out: Annotated[
        Path | None, Option(help="Write the tables, a picture and a config of the race here.", metavar="DIR")
    ] = None,
) -> None:
    """Simulate panels like a real one, to list its plausible counts and mark the rules that fail on them."""
    from factorsim.advice.result import FILES, WIDTH
    from factorsim.advice.steps import advise_on, check
    from factorsim.empirical.applying import Settings
    from factorsim.readers.panel import describe
    from factorsim.report.estimated import open_folder
    from factorsim.runner.pool import job_count

    settings, jobs = Settings(r_max=r_max, rules=o.names(rules), reps=reps, seed=seed), job_count(jobs)
    panel = file.load(r_max)
    with prints_aside():
        checked = check(panel, settings)
    if out:
        open_folder(out, FILES, file.path)
    if not as_json:
        print_reading(f"{file.path.name}: {describe(checked.panel)}", (*checked.panel.notes, *checked.cautions))
        sys.stdout.flush()
    try:
        with prints_aside():
            advice = advise_on(checked, jobs, progress=True)
    except KeyboardInterrupt:
        raise RunError("interrupted.") from None

    written = advice.save(out) if out else []
    if as_json:
        print(json.dumps(advice.to_dict() | {"files": list(map(str, written))}, indent=2))
        return
    print(f"\n{advice}")
    for note in checked.entrants.notes:
        print(f"\n{textwrap.fill(note, WIDTH)}")
    if out:
        print(f"\nWritten to {out}: {', '.join(path.name for path in written)}")
