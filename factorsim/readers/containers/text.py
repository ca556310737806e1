"""Delimited text."""

import csv
import re
from collections.abc import Iterator
from itertools import chain

from factorsim.errors import InputError
from factorsim.readers import limits
from factorsim.readers.numbers import is_number
from factorsim.readers.options import ReadOptions
from factorsim.readers.sheet import Record, Sheet, sheet_of
from factorsim.text import decode

_READABLE = "delimited text, .xlsx, .xls, .ods, .dta, .mat, .rds, .rda and Parquet, also in .zip or .gz"
_OTHER_KINDS = {
    rb"%PDF-": "a PDF document",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)": "a web page or XML",
    rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"': "JSON",
    rb"(?s).{257}ustar[\x00 ][0 ]": "a tar archive",
}
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_WIDE_MARKS = (b"\xff\xfe", b"\xfe\xff", b"\x00\x00\xfe\xff")
_BLOCK = 1 << 20


def read(data: bytes, source: str, options: ReadOptions) -> Sheet:
    text, encoding = _decoded(data, source, options.encoding)
    limits.limit_cells(text.count("\n"), source, "lines")
    delimiter = options.delimiter or _likeliest_delimiter(text)
    sheet = sheet_of(_records(_lines(text, delimiter, source), delimiter, source), source)
    if encoding == "windows-1252" and not options.encoding:
        return sheet.noting("Read the text as Windows-1252; if names look wrong, pass --encoding.")
    return sheet


def _decoded(data: bytes, source: str, encoding: str | None) -> tuple[str, str]:
    kind = next((kind for start, kind in _OTHER_KINDS.items() if re.match(start, data[:1000])), None)
    if kind is None:
        try:
            return decode(data, source, encoding)
        except InputError as error:
            stray = _BINARY.search(data)
            if encoding or data.startswith(_WIDE_MARKS) or not stray:
                raise InputError(f"{error} If it is in another code page, name that with --encoding.") from None
            if 100 * len(_BINARY.findall(data, 0, 8192)) < len(data[:8192]):
                line = data.count(b"\n", 0, stray.start()) + 1
                raise InputError(f"{source}, line {line}: {stray[0]!r} is not text. Delete that character.") from None
            kind = "a binary file of an unknown kind"
    raise InputError(f"{source} is {kind}. Save the data as CSV; factorsim reads {_READABLE}.")


def _lines(text: str, delimiter: str, source: str) -> Iterator[str]:
    """Split a block at a time: a list of all the lines would triple the memory."""
    start = 0
    while start <= len(text):
        stop = text.find("\n", start + _BLOCK)
        stop = len(text) if stop < 0 else stop
        limits.limit_cells(text.count(delimiter, start, stop), source)
        lines = text[start:stop].split("\n")
        yield from (line.replace("\t", " ").strip() for line in lines) if delimiter == " " else lines
        start = stop + 1


def _records(lines: Iterator[str], delimiter: str, source: str) -> Iterator[Record]:
    """Each record with the line on which it starts."""
    ended = False

    def after_the_end() -> Iterator[str]:
        """An extra line, so that a quote that is never closed shows as a record that swallows it."""
        nonlocal ended
        ended = True
        yield ""

    reader = csv.reader(chain(lines, after_the_end()), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if record and ended:
                raise csv.Error
            yield line, record
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{source}, line {line}: a cell does not end. Close its quotation mark, or pass --delimiter."
        ) from None


def _likeliest_delimiter(text: str) -> str:
    """The one that cuts the most numbers out of a sample of lines."""
    starts = {text.rfind("\n", max(0, at - _BLOCK), at) + 1 for at in range(0, len(text), 1 + len(text) // 100)}
    sample = [text[start : start + 1000].partition("\n")[0].replace('"', "") for start in starts]

    def numbers(delimiter: str) -> int:
        return sum(is_number(cell.strip()) for line in sample for cell in line.split(delimiter, 60))

    # Spaces come last and only without a rival, since they also pad cells and group thousands.
    best = max("\t;,|", key=lambda mark: any(mark in line for line in sample) and numbers(mark))
    padded = sum(bool(re.search(r"[;|]|,\s", line)) for line in sample) > len(sample) / 2
    return " " if not padded and numbers(" ") > 1.5 * numbers(best) else best
