"""Chunk files: the scores of some quantities over one range of replications."""

import io
import json
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from factorsim.arrays import Bools, Floats
from factorsim.catalogue.keys import digest
from factorsim.errors import InputError
from factorsim.store.files import FORMAT, check_format, package_versions, write_atomically

_NAME = re.compile(r"(\d+)-(\d+)-\w+\.npz")


@dataclass
class Scores:
    """One quantity: (reps, ...) values, NaN where a replication failed; messages by replication; flags."""

    values: Floats
    failures: dict[int, str] = field(default_factory=dict)
    flags: dict[str, Bools] = field(default_factory=dict)


@dataclass
class Chunk:
    group: str
    start: int
    stop: int
    quantities: dict[str, Scores]
    versions: dict[str, str] = field(default_factory=package_versions)


class Damaged(Exception):
    """A chunk file that is cut short or fails its checksum."""


def write_chunk(run: Path, chunk: Chunk) -> None:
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
    buffer = io.BytesIO()
    np.savez(
        buffer, header=np.frombuffer(json.dumps(header).encode(), np.uint8), scores=np.hstack(columns, dtype=float)
    )
    name = f"{chunk.start}-{chunk.stop}-{digest(sorted(placed), length=12)}.npz"
    write_atomically(run / "chunks" / chunk.group / name, buffer.getvalue())


def read_chunk(path: Path) -> Chunk:
    try:
        with zipfile.ZipFile(path) as archive:  # reading a whole member verifies its checksum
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
        return Chunk(path.parent.name, header["start"], header["stop"], quantities, header["versions"])
    except InputError:
        raise
    except PermissionError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its permissions.") from None
    except (zipfile.BadZipFile, OSError, ValueError, KeyError, EOFError, TypeError, RuntimeError) as error:
        raise Damaged(str(error)) from None


def chunk_files(run: Path, group: str, within: Iterable[range]) -> list[Path]:
    """A group's files that overlap any of these ranges of replications, judged by name alone."""
    folder, ranges = run / "chunks" / group, list(within)
    names = (_NAME.fullmatch(path.name) for path in (folder.iterdir() if folder.is_dir() else []))
    spans = sorted((int(name[1]), int(name[2]), name[0]) for name in names if name)
    return [folder / name for start, stop, name in spans if any(start < r.stop and r.start < stop for r in ranges)]


def read_chunks(paths: Iterable[Path], on_damage: Callable[[Path], None]) -> Iterator[Chunk]:
    for path in paths:
        try:
            yield read_chunk(path)
        except Damaged:
            on_damage(path)
