"""OpenDocument spreadsheets, through calamine."""

from functools import partial
from io import BytesIO
from types import ModuleType
from typing import Any

from factorsim.readers import limits
from factorsim.readers.containers import archive
from factorsim.readers.containers.libraries import contained, library
from factorsim.readers.sheet import Sheets, worksheet

_PACKING = 10  # the time and memory allowed follow the content, which is about this much larger than the file


def recognises(data: bytes, source: str) -> bool:
    return {"mimetype", "content.xml"} <= set(archive.names(data, source))


def read(data: bytes, source: str) -> Sheets:
    calamine = library("python_calamine", "ods", source, ".ods")
    pages = contained(partial(_pages, calamine, data, source), _PACKING * len(data), source, ".ods")
    return {title: partial(worksheet, rows, source) for title, rows in pages.items()}


def _pages(calamine: ModuleType, data: bytes, source: str) -> dict[str, list[list[Any]]]:
    book = calamine.CalamineWorkbook.from_filelike(BytesIO(data))
    pages = {title: book.get_sheet_by_name(title) for title in book.sheet_names}
    limits.limit_cells(sum(page.height * page.width for page in pages.values()), source)
    return {title: page.to_python(skip_empty_area=False) for title, page in pages.items()}
