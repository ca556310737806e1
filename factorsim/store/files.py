"""Atomic writes, and the versions that every stored file carries."""

import uuid
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from factorsim.errors import InputError, RunError
from factorsim.version import __version__

FORMAT = 1


@cache
def package_versions() -> dict[str, str]:
    return {"factorsim": __version__, "numpy": version("numpy"), "scipy": version("scipy")}


def check_format(found: int, path: Path) -> None:
    if found > FORMAT:
        raise InputError(
            f"{path} has format version {found}, and factorsim {__version__} reads up to {FORMAT}. "
            "Upgrade factorsim, or use another --out."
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
