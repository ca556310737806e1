"""Zip, gzip, bzip2 and xz, unpacked in memory and never past the size limit."""

import bz2
import gzip
import lzma
import re
from collections.abc import Callable
from io import BytesIO
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from factorsim.errors import InputError, suggest
from factorsim.readers import limits
from factorsim.readers.containers.libraries import parsing, unreadable
from factorsim.text import flag, listed

_STREAMS: dict[bytes, Callable[[BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$)|/$")
_ABOUT = re.compile(r"(^|/|_)(read.?me|meta.?data|licen[cs]e)|\.(pdf|docx?|html?|xml|json|md|png)$", re.IGNORECASE)
_STEP = 1 << 20


def is_compressed(data: bytes) -> bool:
    return any(re.match(start, data) for start in _STREAMS)


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def decompressed(data: bytes, source: str) -> bytes:
    """The content is measured first and kept only then, so that refusing it takes no memory."""
    opener = next(opener for start, opener in _STREAMS.items() if re.match(start, data))
    with parsing(source, "compressed"):
        size = _measured(opener(BytesIO(data)), source)
        return opener(BytesIO(data)).read(size)


def _measured(stream: IO[bytes], source: str) -> int:
    size = 0
    while block := stream.read(_STEP):
        size += len(block)
        limits.limit_bytes(size, source)
    return size


def names(data: bytes, source: str) -> list[str]:
    with parsing(source, "zip or .xlsx"):
        return ZipFile(BytesIO(data)).namelist()


def member(data: bytes, source: str, wanted: str | None) -> tuple[str, bytes]:
    """The name and content of the file that is wanted, or else of the only one that is not documentation."""
    files = [name for name in names(data, source) if not _HIDDEN.search(name)]
    if wanted:
        found = [name for name in files if name == wanted]
        found = found or [name for name in files if wanted.lower() in name.lower()]
        if len(found) != 1:
            raise InputError(f"{source}: --member {wanted} does not pick one file. {suggest(wanted, found or files)}")
    else:
        found = [name for name in files if not _ABOUT.search(name)] or files
    if not found:
        raise InputError(f"{source} is an empty archive. Download it again.")
    with parsing(source, "zip"):
        archive = ZipFile(BytesIO(data))
        largest = max(map(archive.getinfo, found), key=lambda entry: entry.file_size)
        if len(found) > 1:
            raise InputError(
                f"{source} holds several files: {listed(map(repr, found), 20)}. "
                f"Pass {flag('member', largest.filename)}, or another of them."
            )
        _check([largest], source)
        return largest.filename, archive.open(largest).read(largest.file_size)


def check_whole(data: bytes, source: str) -> None:
    """Before a library unpacks a workbook: its parts are within the limit, and as large as they claim."""
    with parsing(source, "workbook"):
        archive = ZipFile(BytesIO(data))
        _check(archive.infolist(), source)
        if archive.testzip():
            raise unreadable(source, "workbook")


def _check(entries: list[ZipInfo], source: str) -> None:
    limits.limit_bytes(sum(entry.file_size for entry in entries), source)
    for entry in entries:
        if entry.flag_bits & 1:
            raise InputError(f"{source} is protected by a password. Unpack it, and name the file with the panel.")
        # zipfile bounds the output of these two methods only.
        if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise InputError(f"{source} is packed by an unusual method. Unpack it, and name the file with the panel.")
