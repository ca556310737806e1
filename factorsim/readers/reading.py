"""A panel from a file: its container, then its sheet, then its layout."""

from pathlib import Path

from factorsim.errors import InputError
from factorsim.readers.containers.opening import open_file
from factorsim.readers.layouts.across import has_periods_across
from factorsim.readers.layouts.long.body import find_body
from factorsim.readers.layouts.long.reshape import read_long
from factorsim.readers.layouts.long.roles import find_roles
from factorsim.readers.layouts.wide import read_wide
from factorsim.readers.layouts.workbook import chosen_sheets
from factorsim.readers.options import ReadOptions
from factorsim.readers.panel import Panel
from factorsim.readers.sheet import Sheet
from factorsim.text import listed


def read_panels(path: Path, options: ReadOptions) -> list[Panel]:
    """A panel for each sheet that is asked for, as the file has it, gaps and all."""
    sheets = open_file(Path(path), options)
    chosen = chosen_sheets(sheets, options, str(path))
    try:
        return [read_sheet(sheet, options) for sheet in chosen]
    except InputError as error:
        if options.sheet or len(sheets) == 1:
            raise
        raise InputError(f"{error} If this is the wrong sheet, --sheet chooses among {listed(sheets, 20)}.") from None


def read_panel(path: Path, options: ReadOptions) -> Panel:
    (panel,) = read_panels(path, options)
    return panel


def read_sheet(sheet: Sheet, options: ReadOptions) -> Panel:
    return read_if_long(sheet, options) or read_wide(sheet, options)


def read_if_long(sheet: Sheet, options: ReadOptions) -> Panel | None:
    told = options.says_long
    if not told and (options.layout == "wide" or options.transpose or options.block or options.labels != "auto"):
        return None
    body = find_body(sheet, options.header)
    if body and not body.header and not told and has_periods_across(sheet):
        return None
    roles = body and find_roles(body, options)
    if body and roles:
        return read_long(body, roles, options)
    if told:
        raise InputError(f"{sheet.source}: found no columns for the series and the period. Pass --series and --period.")
    return None
