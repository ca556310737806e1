"""Excel workbooks since 2007, through openpyxl. A formula counts as the value that was saved with it."""

from collections.abc import Iterator
from functools import partial
from io import BytesIO
from typing import Any

from factorsim.errors import InputError
from factorsim.readers.containers import archive
from factorsim.readers.containers.libraries import library, parsing, unreadable
from factorsim.readers.sheet import Sheet, Sheets, worksheet

_LAST_ROW = 1_048_576


def recognises(data: bytes, source: str) -> bool:
    return "[Content_Types].xml" in archive.names(data, source)


def read(data: bytes, source: str) -> Sheets:
    if "xl/workbook.bin" in archive.names(data, source):
        raise InputError(f"{source} is a binary (.xlsb) workbook. Save it as .xlsx or CSV.")
    openpyxl = library("openpyxl", "excel", source, "Excel")
    with parsing(source, ".xlsx"):
        pages = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True).worksheets
    if not pages:
        raise unreadable(source, ".xlsx")
    return {page.title: partial(_sheet, page, source) for page in pages}


def _sheet(page: Any, source: str) -> Sheet:
    def values() -> Iterator[Any]:
        page.reset_dimensions()  # some programs declare the wrong size
        rows = page.values
        for _ in range(_LAST_ROW):
            with parsing(source, ".xlsx"):
                row = next(rows, None)
            if row is None:
                return
            yield row

    return worksheet(values(), source)
