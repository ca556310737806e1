"""Excel workbooks up to 2003, through xlrd."""

from functools import partial
from io import StringIO
from types import ModuleType
from typing import Any

from factorsim.errors import InputError
from factorsim.readers.containers.libraries import contained, library
from factorsim.readers.sheet import Sheets, worksheet

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def recognises(data: bytes) -> bool:
    """The container of Excel 5 and later, or the bare records of Excel 2 to 4."""
    return data.startswith((b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00"))


def read(data: bytes, source: str) -> Sheets:
    if _ENCRYPTED in data:
        raise InputError(f"{source} is protected by a password. Save it without one, or as CSV.")
    xlrd = library("xlrd", "excel", source, ".xls")
    pages = contained(partial(_pages, xlrd, data), len(data), source, ".xls")
    return {title: partial(worksheet, rows, source) for title, rows in pages.items()}


def _pages(xlrd: ModuleType, data: bytes) -> dict[str, list[list[Any]]]:
    book = xlrd.open_workbook(file_contents=data, logfile=StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    return {page.name: [[*map(value, row)] for row in page.get_rows()] for page in book.sheets()}
