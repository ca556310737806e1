"""Atomic writes, and the versions that every stored file carries."""

import hashlib
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import scipy

from factorsim.errors import InputError, RunError
from factorsim.version import __version__

FORMAT = 1
NUMERICAL = (
    *("linalg", "dgps", "estimators", "metrics"),
    *("catalogue/adapters.py", "catalogue/calls.py", "catalogue/returns.py"),
    *("runner/seeds.py", "runner/sheet.py", "runner/work.py"),
)


def _source_digest() -> str:
    """Of the code that turns a seed into a score. It sees the edit that nobody raised a version for."""
    package, digest = Path(__file__).parent.parent, hashlib.sha256()
    for part in (package / name for name in NUMERICAL):
        for path in sorted(part.rglob("*.py"), key=Path.as_posix) if part.is_dir() else [part]:
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


SOURCE = _source_digest()  # taken on import, since the files may change under a long run


@cache
def package_versions() -> dict[str, str]:
    return {"factorsim": __version__, "numpy": np.__version__, "scipy": scipy.__version__, "source": SOURCE}


def check_format(found: int, path: Path) -> None:
    if found > FORMAT:
        raise InputError(
            f"{path} has format version {found}, and factorsim {__version__} reads up to {FORMAT}. "
            "Upgrade factorsim, or use another --out."
        )


def unreadable(path: Path, error: OSError) -> Exception:
    """An I/O error says nothing about the file's content, so it is never taken for damage."""
    if isinstance(error, PermissionError):
        return InputError(f"{path}: cannot be read ({error.strerror}). Check its permissions.")
    return RunError(
        f"cannot read {path} ({error.strerror or error}). Nothing is deleted. Check the disk, and try again."
    )


def write_atomically(path: Path, content: bytes | str) -> None:
    """Readers, and other writers, see the old file or the new one and never a part of it."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    except OSError as error:
        raise RunError(f"cannot write {path} ({error.strerror}). Free some space, or check the folder.") from None
    finally:
        with suppress(OSError):
            partial.unlink()


def ensure_writable(folder: Path) -> None:
    probe = folder / f".{uuid.uuid4().hex}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise InputError(f"{folder}: cannot write here ({error.strerror}). Choose another folder with --out.") from None
