"""Which kind of file this is. Its first bytes decide, since downloads are often misnamed."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from factorsim.errors import InputError
from factorsim.readers import limits
from factorsim.readers.containers import archive, frames, matlab, parquet, rdata, text, workbooks
from factorsim.readers.options import ReadOptions
from factorsim.readers.sheet import Sheet, Sheets

_DEEPEST = 3  # archives within archives


def open_file(path: Path, options: ReadOptions) -> Sheets:
    """A workbook's sheets by title, or the one untitled sheet of any other file."""
    source = str(path)
    data, name = _bytes_of(path), path.name
    notes: list[str] = []
    for _ in range(_DEEPEST):
        if archive.is_compressed(data):
            data, name = archive.decompressed(data, source), Path(name).stem
        elif archive.is_zip(data) and not workbooks.is_zipped_workbook(data, source):
            name, data = archive.member(data, source, None if notes else options.member)
            notes.append(f"Read {name!r} from the archive.")
            source = f"{source} ({name!r})"
    if options.member and not notes:
        raise InputError(f"{source} is not a zip archive. Leave out --member.")
    if options.variable and not (matlab.recognises(data) or rdata.recognises(data)):
        raise InputError(f"{source} is not a MATLAB or R file. Leave out --variable.")

    def noted(load: Callable[[], Sheet]) -> Sheet:
        return load().noting(*notes)

    if sheets := workbooks.read(data, source):
        return {title: partial(noted, load) for title, load in sheets.items()}
    if options.sheet:
        raise InputError(f"{source} is not a workbook. Leave out --sheet.")
    return {"": lambda: _single(data, name, source, options).noting(*notes)}


def _bytes_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe reports no size, hence the bounded read as well.
            size = path.stat().st_size
            limits.limit_bytes(size, str(path), "bytes")
            data = file.read(size if path.is_file() else limits.MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Name a readable file.") from None
    limits.limit_bytes(len(data), str(path), "bytes")
    return data


def _single(data: bytes, name: str, source: str, options: ReadOptions) -> Sheet:
    if archive.is_zip(data) or archive.is_compressed(data):
        raise InputError(f"{source} holds archives within archives. Unpack it, and name the file with the panel.")
    if matlab.recognises(data):
        return matlab.read(data, source, options.variable)
    if rdata.recognises(data):
        return rdata.read(data, source, options.variable)
    if parquet.recognises(data):
        return parquet.read(data, source)
    if frames.is_stata(data, name):
        return frames.read_stata(data, source)
    return text.read(data, source, options)
