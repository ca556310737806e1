"""Options that several commands share, and their parsing."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from factorsim.errors import InputError

if TYPE_CHECKING:
    from factorsim.config.loader import Request

Words = list[str] | None


def shipped_names(incomplete: str) -> list[str]:
    from factorsim.config.shipped import studies

    return [name for name in studies() if name.startswith(incomplete)]


def _config_names(incomplete: str) -> list[str]:
    """Nothing where a file begins so: the shell then completes paths itself."""
    return [] if any(path.name.startswith(incomplete) for path in Path().iterdir()) else shipped_names(incomplete)


Configs = Annotated[
    list[str],
    Argument(help="YAML files, or names of shipped configs.", metavar="CONFIG...", autocompletion=_config_names),
]
Runs = Annotated[list[Path], Argument(help="Folders that `factorsim run` wrote.", metavar="RUN...")]
Reps = Annotated[
    int | None, Option(help="Replications for each point of the grid. Default: the config's.", metavar="N")
]
Seed = Annotated[int | None, Option(help="Replaces the config's seed.", metavar="S")]
Out = Annotated[Path, Option(help="A run lives in DIR/<config name>.", metavar="DIR")]
Where = Annotated[list[str] | None, Option(help="Keep these values of an axis. Repeatable.", metavar="KEY=V[,V]")]
Estimators = Annotated[list[str] | None, Option(help="Keep these estimators.", metavar="A,B")]
Set = Annotated[list[str] | None, Option("--set", help="Change a key, as in dgp.r=3. Repeatable.", metavar="KEY=VALUE")]
Reading = Annotated[str | None, Option(help="Apply one of the config's readings, such as text.", metavar="NAME")]
Data = Annotated[str | None, Option(help="The real panel, for a study that needs one.", metavar="FILE")]
Quick = Annotated[bool, Option("--quick", help="Use the config's `quick` cells and replications.")]
Precision = Annotated[
    float | None, Option(help="Stop each cell once its standard errors are this small, or at --reps.", metavar="SE")
]
TimeLimit = Annotated[
    float | None, Option(help="An estimate that takes longer is recorded as a failure.", metavar="SECONDS")
]
RetryFailed = Annotated[bool, Option("--retry-failed", help="Compute the stored failures again, on the same draws.")]
Fresh = Annotated[bool, Option("--fresh", help="Discard this run's stored results, and compute them again.")]
FreshIfChanged = Annotated[
    bool, Option("--fresh-if-changed", help="Recompute the results that another version of factorsim stored.")
]


def names(given: str | list[str] | None) -> tuple[str, ...]:
    """From a flag that is repeated, or has commas, or both."""
    text = given if isinstance(given, str) else ",".join(given or [])
    return tuple(name.strip() for name in text.split(",") if name.strip())


def _pairs(flag: str, items: list[str] | None) -> list[tuple[str, str]]:
    pairs = [item.partition("=") for item in items or []]
    for key, _, value in pairs:
        if not key.strip() or not value.strip():
            raise InputError(f"{flag} {key}: write KEY=VALUE, with no space around the sign.")
    return [(key.strip(), value.strip()) for key, _, value in pairs]


def selection(items: list[str] | None) -> dict[str, list[Any]]:
    where: dict[str, list[Any]] = {}
    for axis, values in _pairs("--where", items):
        where.setdefault(axis, []).extend([values] if values[0] in "[{" else names(values) or [values])
    return where


def settings(items: list[str] | None) -> dict[str, Any]:
    from factorsim.config.document import parse

    return {key: parse(value, f"--set {key}", numbered=False).tree for key, value in _pairs("--set", items)}


def requests(configs: list[str], where: Words, estimators: Words, changes: Words, **rest: Any) -> list["Request"]:
    from factorsim.config.loader import Request

    parsed: dict[str, Any] = {"where": selection(where), "estimators": names(estimators), "settings": settings(changes)}
    return [Request(config, **parsed | rest) for config in configs]
