"""Chunk files: the scores of some quantities over one range of replications.

A file is named by its content, so no write ever replaces other work.
"""

import hashlib
import io
import json
import re
import time
import zipfile
import zlib
from bisect import bisect_right
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from factorsim.arrays import Bools, Floats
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
    """`draws` has a digest of each draw of a user's DGP. `computed` is the time, which orders chunks that overlap."""

    group: str
    start: int
    stop: int
    quantities: dict[str, Scores]
    versions: dict[str, str] = field(default_factory=package_versions)
    draws: list[str] = field(default_factory=list)
    computed: int = field(default_factory=time.time_ns)

    @property
    def of_this_code(self) -> bool:
        return self.versions.get("source") == SOURCE

    def without(self, keys: Collection[str], reps: int) -> list["Chunk"]:
        """What is left once the first `reps` replications of these quantities are taken out."""
        own = {key: scores for key, scores in self.quantities.items() if key in keys}
        if not own or self.start >= reps:
            return [self]
        left = []
        if others := {key: scores for key, scores in self.quantities.items() if key not in keys}:
            left.append(replace(self, quantities=others))
        if self.stop > reps:
            cut = reps - self.start
            later = {key: scores.after(cut, reps) for key, scores in own.items()}
            left.append(replace(self, start=reps, quantities=later, draws=self.draws[cut:]))
        return left


class Damaged(Exception):
    """A chunk file that is cut short or fails its checksum."""


def write_chunk(run: Path, chunk: Chunk) -> Path:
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
    header |= {"draws": chunk.draws, "computed": chunk.computed}
    buffer = io.BytesIO()
    np.savez(
        buffer, header=np.frombuffer(json.dumps(header).encode(), np.uint8), scores=np.hstack(columns, dtype=float)
    )
    content = buffer.getvalue()
    path = run / "chunks" / chunk.group / f"{chunk.start}-{chunk.stop}-{hashlib.sha256(content).hexdigest()[:12]}.npz"
    write_atomically(path, content)
    return path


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
        # Before 0.3.0 a chunk had no time, but a retry was marked, and it is later than what it repeats.
        computed = header.get("computed", int(header.get("retried", False)))
        start, stop, draws = header["start"], header["stop"], header.get("draws", [])
        return Chunk(path.parent.name, start, stop, quantities, header["versions"], draws, computed)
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
    """A group's files that overlap any of these disjoint ranges of replications, judged by name alone."""
    folder, ranges = run / "chunks" / group, sorted(within, key=lambda span: span.start)
    try:
        names = [_NAME.fullmatch(path.name) for path in folder.iterdir()]
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise unreadable(folder, error) from None

    def overlaps(start: int, stop: int) -> bool:
        first = bisect_right(ranges, start, key=lambda span: span.stop)
        return first < len(ranges) and ranges[first].start < stop

    spans = sorted((int(name[1]), int(name[2]), name[0]) for name in names if name)
    return [folder / name for start, stop, name in spans if overlaps(start, stop)]
