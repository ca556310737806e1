"""From Python: advice on the count of one panel."""

from collections.abc import Iterable
from typing import Any

from factorsim.advice.result import Advice
from factorsim.advice.steps import Settings, advise_on, check
from factorsim.api.arguments import Method, several
from factorsim.config.document import Document
from factorsim.config.loader import validate
from factorsim.empirical.options import PanelOptions
from factorsim.empirical.prepare.steps import load_panel
from factorsim.runner.pool import job_count


def advise(
    panel: Any,
    *,
    r_max: int = 8,
    rules: Method | Iterable[Method] = (),
    reps: int = 100,
    seed: int = 0,
    jobs: int = 1,
    progress: bool = False,
    **options: Any,
) -> Advice:
    """Do what `factorsim advise` does, on a DataFrame, an array or a file.

    `rules` are raced instead of the usual ones: names, "file.py:function", or functions of a T x n array.
    `options` are those for reading and preparing a panel, such as `missing="em"`.
    """
    settings, jobs = Settings(r_max, several(rules), reps, seed), job_count(jobs)
    ready = load_panel(panel, validate(PanelOptions, options, Document("factorsim.advise")), settings.r_max)
    return advise_on(check(ready, settings), jobs, progress)
