"""Workbooks: .xlsx through openpyxl, .xls through xlrd, .ods through calamine. A formula counts as its saved value."""

from collections.abc import Iterator
from functools import partial
from io import BytesIO, StringIO
from types import ModuleType
from typing import Any

from factorsim.errors import InputError
from factorsim.readers import limits
from factorsim.readers.containers import archive
from factorsim.readers.containers.libraries import contained, library, parsing, unreadable
from factorsim.readers.sheet import Sheet, Sheets, worksheet

_LAST_ROW = 1_048_576
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_PACKING = 10  # the time and memory allowed follow the content, which is about this much larger than the file


def is_zipped_workbook(data: bytes, source: str) -> bool:
    return _is_xlsx(data, source) or _is_ods(data, source)


def read(data: bytes, source: str) -> Sheets:
    """The sheets by title, or none if it is no workbook."""
    if _is_xls(data):
        return _read_xls(data, source)
    if not (archive.is_zip(data) and is_zipped_workbook(data, source)):
        return {}
    archive.check_whole(data, source)
    return _read_xlsx(data, source) if _is_xlsx(data, source) else _read_ods(data, source)


def _is_xlsx(data: bytes, source: str) -> bool:
    return "[Content_Types].xml" in archive.names(data, source)


def _read_xlsx(data: bytes, source: str) -> Sheets:
    if "xl/workbook.bin" in archive.names(data, source):
        raise InputError(f"{source} is a binary (.xlsb) workbook. Save it as .xlsx or CSV.")
    openpyxl = library("openpyxl", "excel", source, "Excel")
    with parsing(source, ".xlsx"):
        pages = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True).worksheets
    if not pages:
        raise unreadable(source, ".xlsx")
    return {page.title: partial(_xlsx_sheet, page, source) for page in pages}


def _xlsx_sheet(page: Any, source: str) -> Sheet:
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


def _is_xls(data: bytes) -> bool:
    """The container of Excel 5 and later, or the bare records of Excel 2 to 4."""
    return data.startswith((b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00"))


def _read_xls(data: bytes, source: str) -> Sheets:
    if _ENCRYPTED in data:
        raise InputError(f"{source} is protected by a password. Save it without one, or as CSV.")
    xlrd = library("xlrd", "excel", source, ".xls")
    pages = contained(partial(_xls_pages, xlrd, data), len(data), source, ".xls")
    return {title: partial(worksheet, rows, source) for title, rows in pages.items()}


def _xls_pages(xlrd: ModuleType, data: bytes) -> dict[str, list[list[Any]]]:
    book = xlrd.open_workbook(file_contents=data, logfile=StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    return {page.name: [[*map(value, row)] for row in page.get_rows()] for page in book.sheets()}


def _is_ods(data: bytes, source: str) -> bool:
    return {"mimetype", "content.xml"} <= set(archive.names(data, source))


def _read_ods(data: bytes, source: str) -> Sheets:
    calamine = library("python_calamine", "ods", source, ".ods")
    pages = contained(partial(_ods_pages, calamine, data, source), _PACKING * len(data), source, ".ods")
    return {title: partial(worksheet, rows, source) for title, rows in pages.items()}


def _ods_pages(calamine: ModuleType, data: bytes, source: str) -> dict[str, list[list[Any]]]:
    book = calamine.CalamineWorkbook.from_filelike(BytesIO(data))
    pages = {title: book.get_sheet_by_name(title) for title in book.sheet_names}
    limits.limit_cells(sum(page.height * page.width for page in pages.values()), source)
    return {title: page.to_python(skip_empty_area=False) for title, page in pages.items()}
