"""A panel from a file: its container, then its sheet, then its layout."""

from dataclasses import replace
from pathlib import Path

from factorsim.errors import InputError, suggest
from factorsim.readers.containers.opening import open_file
from factorsim.readers.labels import are_dates
from factorsim.readers.layouts.across import has_periods_across
from factorsim.readers.layouts.long.columns import find_body
from factorsim.readers.layouts.long.reshape import read_long
from factorsim.readers.layouts.long.roles import find_roles
from factorsim.readers.layouts.rows import is_word
from factorsim.readers.layouts.wide import read_wide
from factorsim.readers.numbers import is_number
from factorsim.readers.options import ReadOptions, split_list
from factorsim.readers.panel import Panel
from factorsim.readers.sheet import Sheet, Sheets
from factorsim.text import flag, listed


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


def chosen_sheets(sheets: Sheets, options: ReadOptions, source: str) -> list[Sheet]:
    """Those that are asked for, or else the first with data."""
    titles = [*sheets]
    choices = {str(position): title for position, title in enumerate(titles, 1)} | dict(zip(titles, titles))
    wanted = split_list(options.sheet, titles)
    for name in wanted:
        if name not in choices:
            raise InputError(f"{source} has no sheet '{name}' (--sheet). {suggest(name, titles)}")
    if len(titles) == 1:
        return [sheets[titles[0]]()]
    found = {choices[name]: sheets[choices[name]]() for name in wanted} or dict([_first_with_data(sheets, options)])
    return [
        replace(sheet, source=f"{sheet.source} ({flag('sheet', title)})").noting(
            f"Read the sheet {title!r}; --sheet chooses among {listed(titles, 20)}."
        )
        for title, sheet in found.items()
    ]


def _first_with_data(sheets: Sheets, options: ReadOptions) -> tuple[str, Sheet]:
    """A cover has no numbers. A list of the series has some, but many words and no periods."""
    fallbacks: dict[tuple[bool, int], tuple[str, Sheet]] = {}
    for title, load in sheets.items():
        sheet = load()
        rows = [row.cells[:50] for row in sheet.rows[:200]]
        numeric = sum(sum(map(is_number, cells)) > 1 for cells in rows) > 2
        cells = [cell for row in rows[len(rows) // 2 :] for cell in row if cell]
        wordy = 8 * sum(map(is_word, cells)) > len(cells)
        if (numeric and (options.transpose or not wordy)) or _has_periods(sheet, numeric):
            return title, sheet
        fallbacks.setdefault((numeric, 0 if numeric else len(rows)), (title, sheet))
    return fallbacks[max(fallbacks)]  # the first with numbers, or else the longest


def _has_periods(sheet: Sheet, numeric: bool) -> bool:
    middle = sheet.rows[len(sheet.rows) // 2 :][:12]
    down = ([row.cell(j) for row in middle] for j in range(3))
    if has_periods_across(sheet) or (
        numeric and any(len({*cells}) == len(cells) and are_dates(cells) for cells in down)
    ):
        return True
    body = find_body(sheet, "auto")
    try:
        return body is not None and find_roles(body, ReadOptions()) is not None
    except InputError:  # it is long, but needs options
        return True
