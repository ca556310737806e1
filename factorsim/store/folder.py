"""A run's chunk files as they count: without the damaged ones, and without what a `--fresh` has withdrawn.

Each shard of a `--fresh` discards only its own share, since the others may be done already. So the first one to start
writes down what all are to discard. Those results never count again, whether or not their shard runs.
"""

import json
import shutil
import uuid
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from factorsim.catalogue.keys import digest
from factorsim.errors import InputError
from factorsim.store.chunks import Chunk, Damaged, chunk_files, read_chunk, write_chunk
from factorsim.store.files import remove, unreadable, write_atomically
from factorsim.study.outline import Outline

Share = Mapping[str, list[range]]  # a shard's replications, by group


def _read_withdrawal(path: Path) -> list[tuple[str, set[str], int]]:
    """For each file, the quantities and the number of replications that no longer count."""
    try:
        record = json.loads(path.read_bytes())
        keys = {group: set(entry["keys"]) for group, entry in record["groups"].items()}
        return [
            (f"{group}/{name}", keys[group], int(record["reps"]))
            for group, entry in record["groups"].items()
            for name in entry["files"]
        ]
    except FileNotFoundError:  # its --fresh has just ended
        return []
    except OSError as error:
        raise unreadable(path, error) from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{path} is damaged. It lists the results that an unfinished --fresh replaces. "
            "Delete it, and run the study with --fresh."
        ) from None


class Store:
    """`damaged` and `withdrawn` collect the files that were left out on reading, wholly or in part."""

    def __init__(self, run: Path) -> None:
        self._run = run
        self.damaged: list[Path] = []
        self.withdrawn: list[Path] = []
        self._withdrawals: dict[Path, list[tuple[set[str], int]]] = {}
        for record in run.glob("fresh/*/*.json"):
            for name, keys, reps in _read_withdrawal(record):
                self._withdrawals.setdefault(run / "chunks" / name, []).append((keys, reps))

    def read(self, path: Path) -> list[Chunk]:
        try:
            whole = read_chunk(path)
        except Damaged:
            self.damaged.append(path)
            return []
        except FileNotFoundError:  # another run has just discarded it
            return []
        left = [whole]
        for keys, reps in self._withdrawals.get(path, []):
            left = [piece for chunk in left for piece in chunk.without(keys, reps)]
        if not any(chunk is whole for chunk in left):
            self.withdrawn.append(path)
        return left

    def read_group(self, group: str, within: Iterable[range]) -> dict[Path, list[Chunk]]:
        return {path: self.read(path) for path in chunk_files(self._run, group, within)}

    def discard(self, path: Path, keys: Collection[str] = (), reps: int = 0) -> None:
        """Remove what is withdrawn from a file, and the first `reps` replications of these quantities."""
        left = [piece for chunk in self.read(path) for piece in chunk.without(keys, reps)]
        if path not in [write_chunk(self._run, chunk) for chunk in left]:
            remove(path)


def end_fresh(run: Path, name: str = "*") -> None:
    """Discard what is still withdrawn by this `--fresh`, or by every one, and then forget that it began."""
    store = Store(run)
    for folder in run.glob(f"fresh/{name}"):
        records = list(folder.glob("*.json"))
        for file in {file for record in records for file, _, _ in _read_withdrawal(record)}:
            store.discard(run / "chunks" / file)
        for record in records:  # these go first: marks without a record mean nothing
            remove(record)
        shutil.rmtree(folder, ignore_errors=True)


@dataclass(frozen=True)
class Fresh:
    """One shard's part in a `--fresh`. An unsharded run is the only shard of its own."""

    run: Path
    outline: Outline
    shares: Mapping[int, Share]
    index: int

    @property
    def _folder(self) -> Path:
        keys = sorted(key for quantities in self.outline.stored.values() for key in quantities)
        return self.run / "fresh" / digest(keys, self.outline.config.reps, len(self.shares))

    def _record(self, share: Share) -> str:
        groups = {}
        for group, ranges in share.items():
            if files := [path.name for path in chunk_files(self.run, group, ranges)]:
                groups[group] = {"keys": list(self.outline.stored[group]), "files": files}
        return json.dumps({"reps": self.outline.config.reps, "groups": groups})

    def _is_first(self, folder: Path) -> bool:
        """A shard that is done, and is asked again, begins another `--fresh`."""
        return not any(folder.glob("*.json")) or (folder / f"{self.index}.done").exists()

    def withdraw(self) -> None:
        if self.index not in self.shares:  # it has no work, and may come after all the others have ended
            return
        folder, record = self._folder, self._record(self.shares[self.index])
        if self._is_first(folder):
            everything = self._record({group: [range(self.outline.config.reps)] for group in self.outline.stored})
            if self._is_first(folder):  # still, so the list holds no new chunk of another shard
                record = everything
                for mark in folder.glob("*.done"):
                    remove(mark)
        write_atomically(folder / f"{uuid.uuid4().hex}.json", record)

    def done(self) -> None:
        """The share is computed, if only by resuming it without `--fresh`."""
        if self.index in self.shares and any(self.run.glob("fresh/*")) and (folder := self._folder).is_dir():
            write_atomically(folder / f"{self.index}.done", "")
            if len(list(folder.glob("*.done"))) == len(self.shares):
                end_fresh(self.run, folder.name)
