"""Writing what `estimate` and `advise` found about a real panel, without harm to the user's own files."""

import json
from collections.abc import Collection, Iterable, Mapping
from hashlib import sha256
from pathlib import Path

import pandas as pd

from factorsim.errors import InputError, RunError
from factorsim.report.csvfiles import to_csv
from factorsim.store.files import ensure_writable, replace_files
from factorsim.text import listed, say


def table_csv(table: pd.DataFrame | pd.Series) -> str:
    """With every digit, and a column for each level of the index."""
    frame = pd.DataFrame(table)
    header = [*(name or "period" for name in frame.index.names), *frame.columns]
    labels = frame.index.to_frame().itertuples(index=False, name=None)
    return to_csv([header, *(label + row for label, row in zip(labels, frame.itertuples(index=False, name=None)))])


def _is_source(path: Path, source: Path) -> bool:
    return path.exists() and source.exists() and path.samefile(source)


def open_folder(folder: Path, names: Iterable[str], source: Path) -> None:
    """Make sure that files of these names can be written there, and that the panel's own file survives it."""
    if any(_is_source(folder / name, source) for name in names):
        raise InputError(f"{source}: the results would overwrite this file. Choose another --out.")
    ensure_writable(folder)


def write_tables(
    folder: Path,
    tables: Mapping[str, pd.DataFrame | pd.Series],
    others: Mapping[str, str | bytes],
    *,
    source: Path,
    command: str,
    usual: Collection[str] = (),
) -> list[Path]:
    """Write each table as NAME.csv, and the `others`, in place of all that `command` last wrote there.

    A hidden record has each file's digest, so a file that the user made or changed is never removed. If it has one
    of the command's `usual` stems it could pass for a result, and is pointed out.
    """
    files = {f"{name}.csv": table_csv(table) for name, table in tables.items()} | dict(others)
    contents = {name: content.encode() if isinstance(content, str) else content for name, content in files.items()}
    open_folder(folder, files, source)
    record = f".{command}.json"
    earlier = _read_record(folder / record)
    rest = [path for path in sorted(folder.iterdir()) if path.name not in files and not _is_source(path, source)]
    stale = [path.name for path in rest if path.name in earlier and _digest(path) == earlier[path.name]]
    digests = {name: sha256(content).hexdigest() for name, content in contents.items()}
    replace_files(folder, contents | {record: json.dumps(digests, indent=2).encode()}, stale)
    if stale:
        say(f"Removed the earlier results {listed(stale, 20)} from {folder}.")
    kept = [path.name for path in rest if path.name not in stale and (path.name in earlier or path.stem in usual)]
    if kept:
        say(f"Warning: {folder} also holds {listed(kept, 20)}, which these results do not include.")
    return [folder / name for name in files]


def _read_record(path: Path) -> dict[str, str]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):  # then no file is known to be ours
        return {}


def _digest(path: Path) -> str | None:
    try:
        return sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None


def save_panel(frame: pd.DataFrame, path: Path, source: Path) -> None:
    """The file of --save."""
    if _is_source(path, source):
        raise InputError(f"{source}: --save would overwrite this file. Choose another name.")
    try:
        if path.exists() and not path.is_file():  # a pipe is written to, not replaced
            path.write_bytes(table_csv(frame).encode())
        else:
            target = path.resolve()
            replace_files(target.parent, {target.name: table_csv(frame)})
    except OSError as error:
        raise InputError(f"--save {path}: {error.strerror}. Name a file in a folder that you can write to.") from None
    except RunError as error:
        raise InputError(f"--save: {error}") from None
