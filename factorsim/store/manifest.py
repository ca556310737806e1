"""The manifest: the latest invocation's outline, and the software that ran it."""

import json
import platform
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ValidationError
from threadpoolctl import threadpool_info

from factorsim.errors import InputError
from factorsim.store.files import FORMAT, check_format, package_versions, replace_files, unreadable, write_atomically
from factorsim.study.outline import Outline

NAME = "manifest.json"
REPORTS = (
    "summary.csv",
    "table.csv",
    "table.tex",
    "comparison.csv",
    "claims.csv",
    "designs.csv",
    "notes.txt",
    "table.md",
    "ranking.csv",
    "ranking.tex",
    "ranking.md",
    "report.html",
    "report.tex",
)


class Manifest(BaseModel):
    """`command` holds the arguments of `factorsim run` that repeat the invocation, without --out.

    It is empty for a study that holds objects from Python.
    """

    format: int = FORMAT
    versions: dict[str, str]
    command: list[str]
    study: Outline


def new_manifest(outline: Outline, command: list[str]) -> Manifest:
    import scipy.linalg  # noqa: F401 (scipy's own BLAS is listed only once it is loaded)

    blas = {f"{pool['internal_api']} {pool['version']}" for pool in threadpool_info() if pool["user_api"] == "blas"}
    versions = package_versions() | {"python": platform.python_version(), "blas": ", ".join(sorted(blas))}
    return Manifest(versions=versions, command=command, study=outline)


def _text(manifest: Manifest) -> str:
    """The resolved config stands at the top level. A list has one line per entry, to keep diffs short."""
    tree = manifest.model_dump(mode="json", by_alias=True)
    study = tree.pop("study")
    lines = []
    for key, value in (tree | study).items():
        rows = isinstance(value, list) and value and isinstance(value[0], dict)
        text = "[\n" + ",\n".join(map(json.dumps, value)) + "\n]" if rows else json.dumps(value, indent=1)
        lines.append(f"{json.dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def figure_paths(outline: Outline) -> list[str]:
    return [f"figures/{name}.{form}" for name in outline.config.figure_names for form in ("png", "pdf", "svg")]


def write_manifest(run: Path, manifest: Manifest) -> None:
    write_atomically(run / NAME, _text(manifest))


def report_files(outline: Outline) -> list[str]:
    return [*REPORTS, *figure_paths(outline)]


def is_latest(run: Path, manifest: Manifest) -> bool:
    with suppress(OSError):
        return (run / NAME).read_bytes() == _text(manifest).encode()
    return False


def begin(run: Path, manifest: Manifest) -> None:
    """Make this the folder's latest invocation. Reports of another one would mislead, so they go. Hold the lock."""
    if is_latest(run, manifest):
        return
    try:
        previous = read_manifest(run).study
        outdated = [] if previous.model_dump() == manifest.study.model_dump() else report_files(previous)
    except InputError:  # a first run, or a damaged manifest
        outdated = report_files(manifest.study) if (run / NAME).exists() else []
    replace_files(run, {NAME: _text(manifest)}, outdated)


def folder_for(out: Path, name: str, command: list[str]) -> tuple[Path, str | None]:
    """A run's folder, with a warning if it holds the tables of another file. A shipped study keeps clear of those."""
    folder = out / name
    try:
        other = Path(json.loads((folder / NAME).read_bytes())["command"][0])
    except (OSError, ValueError, LookupError, TypeError):
        return folder, None
    if not command or str(other) == command[0] or not other.is_absolute():
        return folder, None
    if Path(command[0]).is_absolute():
        warning = f"{folder} held the tables of {other}. They are replaced; running that file again restores them."
        return folder, warning if other.exists() else None
    beside = out / f"{name}-shipped"
    return beside, f"{folder} holds the tables of {other}, so the shipped {command[0]} goes into {beside}."


def refuse_newer(run: Path) -> None:
    """A damaged manifest can be written afresh; one from a later release must be left alone."""
    try:
        found = int(json.loads((run / NAME).read_bytes())["format"])
    except (OSError, ValueError, KeyError, TypeError):
        return
    check_format(found, run / NAME)


def require_run(run: Path) -> None:
    if not (run / NAME).is_file():
        inside = sorted(found.parent for found in run.glob(f"*/{NAME}")) if run.is_dir() else []
        fix = (
            f"Did you mean {inside[0]}?"
            if inside
            else "Give the folder that `factorsim run` wrote, such as results/example."
        )
        raise InputError(f"{run}: not a run (it has no {NAME}). {fix}")


def read_manifest(run: Path) -> Manifest:
    path = run / NAME
    require_run(run)
    refuse_newer(run)
    try:
        tree = json.loads(path.read_bytes())
        return Manifest.model_validate(tree | {"study": tree})
    except OSError as error:
        raise unreadable(path, error) from None
    except (ValueError, TypeError, ValidationError):
        raise InputError(f"{path} is damaged. Run the study again: that rewrites it and keeps the chunks.") from None
