"""Chunk files: the scores of some quantities over one range of replications."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from factorsim.arrays import Bools, Floats
from factorsim.catalogue.keys import digest
from factorsim.errors import InputError
from factorsim.store.files import FORMAT, SOURCE, check_format, package_versions, unreadable, write_atomically

_NAME = re.compile(r"(\d+)-(\d+)-\w+\.npz")


@dataclass
class Scores:
    """One quantity: (reps, ...) values, NaN where a replication failed; messages by replication; flags."""

    values: Floats
    failures: dict[int, str] = field(default_factory=dict)
    flags: dict[str, Bools] = field(default_factory=dict)

    def after(self, row: int, rep: int) -> "Scores":
        """From this row on, which is that of this replication."""
        failures = {one: text for one, text in self.failures.items() if one >= rep}
        return Scores(self.values[row:], failures, {name: raised[row:] for name, raised in self.flags.items()})


@dataclass
class Chunk:
    """`draws` has a digest of each draw of a user's DGP. A `retried` chunk repeats failures of an earlier one."""

    group: str
    start: int
    stop: int
    quantities: dict[str, Scores]
    versions: dict[str, str] = field(default_factory=package_versions)
    draws: list[str] = field(default_factory=list)
    retried: bool = False

    @property
    def of_this_code(self) -> bool:
        return self.versions.get("source") == SOURCE


class Damaged(Exception):
    """A chunk file that is cut short or fails its checksum."""


def write_chunk(run: Path, chunk: Chunk, overwrite: bool = True) -> None:
    columns: list[Floats] = []
    width = 0

    def place(array: np.ndarray) -> int:
        nonlocal width
        columns.append(array.reshape(len(array), -1))
        width += columns[-1].shape[1]
        return width - columns[-1].shape[1]

    placed = {
        key: {
            "column": place(scores.values),
            "shape": scores.values.shape[1:],
            "failures": scores.failures,
            "flags": {name: place(raised) for name, raised in scores.flags.items() if raised.any()},
        }
        for key, scores in chunk.quantities.items()
    }
    header = {"format": FORMAT, "start": chunk.start, "stop": chunk.stop, "versions": chunk.versions, "series": placed}
    header |= {name: value for name in ("draws", "retried") if (value := getattr(chunk, name))}
    buffer = io.BytesIO()
    np.savez(
        buffer, header=np.frombuffer(json.dumps(header).encode(), np.uint8), scores=np.hstack(columns, dtype=float)
    )
    name = f"{chunk.start}-{chunk.stop}-{digest(sorted(placed), length=12)}.npz"
    if not (path := run / "chunks" / chunk.group / name).exists() or overwrite:
        write_atomically(path, buffer.getvalue())


def read_chunk(path: Path) -> Chunk:
    try:
        content = io.BytesIO(path.read_bytes())
    except FileNotFoundError:
        raise
    except OSError as error:
        raise unreadable(path, error) from None
    try:
        with zipfile.ZipFile(content) as archive:  # reading a whole member verifies its checksum
            header = json.loads(np.load(io.BytesIO(archive.read("header.npy"))).tobytes())
            check_format(header["format"], path)
            matrix = np.load(io.BytesIO(archive.read("scores.npy")))
        quantities = {
            key: Scores(
                matrix[:, (first := entry["column"]) : first + int(np.prod(entry["shape"]))].reshape(
                    len(matrix), *entry["shape"]
                ),
                {int(rep): message for rep, message in entry["failures"].items()},
                {name: matrix[:, column] > 0 for name, column in entry["flags"].items()},
            )
            for key, entry in header["series"].items()
        }
        optional = {name: header[name] for name in ("draws", "retried") if name in header}
        return Chunk(path.parent.name, header["start"], header["stop"], quantities, header["versions"], **optional)
    except InputError:
        raise
    except OSError as error:  # a decompressor's complaint has no number
        raise (unreadable(path, error) if error.errno else Damaged(str(error))) from None
    except (
        zipfile.BadZipFile,
        zlib.error,
        OverflowError,
        ValueError,
        KeyError,
        EOFError,
        TypeError,
        RuntimeError,
    ) as error:
        raise Damaged(str(error)) from None


def chunk_files(run: Path, group: str, within: Iterable[range]) -> list[Path]:
    """A group's files that overlap any of these ranges of replications, judged by name alone."""
    folder, ranges = run / "chunks" / group, list(within)
    try:
        names = [_NAME.fullmatch(path.name) for path in folder.iterdir()]
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise unreadable(folder, error) from None
    spans = sorted((int(name[1]), int(name[2]), name[0]) for name in names if name)
    return [folder / name for start, stop, name in spans if any(start < r.stop and r.start < stop for r in ranges)]


def read_chunks(paths: Iterable[Path], on_damage: Callable[[Path], None]) -> Iterator[Chunk]:
    for path in paths:
        try:
            yield read_chunk(path)
        except Damaged:
            on_damage(path)
        except FileNotFoundError:  # another run has just replaced it
            continue


def forget(path: Path, keys: Collection[str], reps: int) -> None:
    """Remove the first `reps` replications of these quantities from a file. All else in it is kept."""
    for chunk in read_chunks([path], lambda _: None):
        run, cut = path.parents[2], reps - chunk.start
        if others := {key: scores for key, scores in chunk.quantities.items() if key not in keys}:
            write_chunk(run, replace(chunk, quantities=others), overwrite=chunk.retried)  # a retry may have this name
        if chunk.stop > reps:
            later = {key: scores.after(cut, reps) for key, scores in chunk.quantities.items() if key in keys}
            write_chunk(run, replace(chunk, start=reps, quantities=later, draws=chunk.draws[cut:]))
        path.unlink(missing_ok=True)
