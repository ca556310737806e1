"""One row for each series, with the periods across the top: the World Bank, Eurostat, the BIS."""

import re
from dataclasses import replace

import numpy as np

from factorsim.readers.dates import frequency_of, is_date
from factorsim.readers.labels import are_dates
from factorsim.readers.layouts.rows import data_range, has_numbers, is_footer, is_word, skipping, spread
from factorsim.readers.layouts.table import lacks_label_name
from factorsim.readers.numbers import MISSING, any_number, is_number
from factorsim.readers.sheet import SEPARATOR, Sheet, TextRow
from factorsim.text import counted

# R's X1960 and X1960.01, FAOSTAT's Y1960, DataBank's '1960 [YR1960]', and a provisional 2020p or 2020 (e).
_DRESSED = re.compile(r"(?:[XYy]|YR|yr)?([12]\d{3}.*?)(?: ?\[\w+\]| ?\(\w\)|\*+| ?[pre])?")
_SEARCHED = 40


def has_periods_across(sheet: Sheet) -> bool:
    return _period_row(sheet, False) is not None


def turned(sheet: Sheet, asked: bool) -> Sheet:
    """The sheet with a column for each series, if periods run across its top or the user says that they do."""
    found = _period_row(sheet, asked)
    if found is None:
        return _turned_as_told(sheet) if asked else sheet
    start, stop, titles, periods = found
    body, skipped = _series_rows(sheet.rows[stop:], periods, len(titles))
    width = max(len(titles), *(row.extent for row in body))
    titles += [""] * (width - len(titles))
    grid = [titles, *(sheet.fitted(row, width).cells for row in body)]
    columns = [TextRow(j + 1, SEPARATOR.join(cells)) for j, cells in enumerate(zip(*grid))]

    # Between periods, a column of numbers is a period with a faulty label, and any other holds flags.
    inner = range(periods[0], periods[-1] + 1)
    dated = set(periods)
    flags = {j for j in inner if j not in dated and not any(map(is_number, columns[j].cells[1:]))}
    about = [part for j in range(width) if j not in inner and columns[j].text.strip() for part in _split(columns[j])]
    notes = [*skipping([*sheet.rows[:start], *skipped], sheet.unit)]
    notes.append("Read one series from each row, with the periods across the top.")
    if flags:
        notes.append(f"Skipped {counted(len(flags), 'column')} without numbers between the periods.")
    rows = [*about, *(columns[j] for j in inner if j not in flags)]
    lines = (sheet.rows[stop - 1].line, *(row.line for row in body))
    return replace(sheet, rows=rows, header_rows=len(about), transposed_lines=lines).noting(*notes)


def _period_row(sheet: Sheet, asked: bool) -> tuple[int, int, list[str], list[int]] | None:
    """The range of the rows that give the periods, their cells, and the columns that are periods."""
    rows = sheet.rows
    for i, row in enumerate(rows[:-1][:_SEARCHED]):
        if is_date(row.filled[0]) and has_numbers(row):
            break  # a period of a wide table
        titles, stop = [match[1] if (match := _DRESSED.fullmatch(cell)) else cell for cell in row.cells], i + 1
        if joined := _with_parts(titles, rows[stop].cells):
            titles, stop = joined, stop + 1
        below = rows[stop : stop + 12]
        if below and lacks_label_name(row, below):
            titles = ["", *titles]
        periods = _periods_among(titles, rows[i + 1].cells)
        if i and any(is_number(titles[j]) for j in periods) and _names_each(rows[i - 1], periods):
            return None  # values near 2000, under their header
        if periods and any(is_number(cell) for row in rows[stop : stop + 300] for cell in row.cells[periods[0] :]):
            middle = rows[(stop + len(rows)) // 2 :][:12]
            down = ([row.cell(j) for row in middle] for j in range(min(3, max(1, periods[0]))))
            # With dates down the side as well, those across are vintages or maturities.
            if asked or not any(len(set(cells)) == len(cells) and are_dates(cells) for cells in down):
                return i, stop, titles, periods
            return None
        if sum(map(is_number, row.cells)) > 2 and has_numbers(row):
            break
    return None


def _names_each(row: TextRow, columns: list[int]) -> bool:
    cells = row.cells
    return len({cells[j] for j in columns if j < len(cells) and is_word(cells[j])}) == len(columns)


def _periods_among(titles: list[str], below: list[str]) -> list[int]:
    """The columns whose titles are periods, if the row is one of periods."""
    numbers = [j for j, title in enumerate(titles) if is_number(title)]
    periods = [j for j, title in enumerate(titles) if frequency_of(title)]
    if len(numbers) > len(periods) + 1:  # 196001 or 1960.25, or else data
        periods = numbers if are_dates([titles[j] for j in numbers]) else []
    if len(periods) < 3 or 2 * len({titles[j] for j in periods}) <= len(periods):
        return []
    # Values near 2000 are no years unless they run in order, and a few could do that by chance.
    steps = np.diff(np.array([any_number(titles[j]) for j in periods if j in numbers], float))
    ordered = (steps >= 0).all() or (steps <= 0).all()
    alike = all(j < len(below) and frequency_of(below[j]) == (frequency_of(titles[j]) or "annual") for j in periods)
    return periods if ordered and (len(steps) > 8 or not alike) else []


def _with_parts(years: list[str], parts: list[str]) -> list[str] | None:
    """Years over quarters or months, as one row. A year may stand only over its first part."""
    if not any(frequency_of(year) == "annual" for year in years):
        return None
    years = [*years, *[""] * (len(parts) - len(years))]
    pairs = [(year, part, is_word(part) and is_date(f"{year} {part}")) for year, part in zip(spread(years), parts)]
    if sum(dated for *_, dated in pairs) < 3:
        return None
    return [f"{year}-{part}" if dated else part or own for (year, part, dated), own in zip(pairs, years)]


def _series_rows(rows: list[TextRow], periods: list[int], width: int) -> tuple[list[TextRow], list[TextRow]]:
    """The rows that are series, and the headings and footnotes among them."""
    described = max(sum(map(bool, row.cells[: periods[0]])) for row in rows[:50])

    def is_series(row: TextRow) -> bool:
        cells = row.cells
        values = cells[periods[0] : periods[-1] + 1]
        if any(map(is_number, values)):
            return True
        whole = len(cells) >= width - 1 and sum(map(bool, cells[: periods[0]])) >= described
        return whole and (described > 1 or any(cell in MISSING for cell in values if cell))

    stop = len(rows)
    while stop > 1 and is_footer(rows[stop - 1], rows[stop - 2]) and not _goes_on(rows[stop - 1], periods):
        stop -= 1
    kept = {row for row in rows[:stop] if is_series(row)} or {rows[0]}
    return [row for row in rows if row in kept], [row for row in rows if row not in kept]


def _goes_on(row: TextRow, periods: list[int]) -> bool:
    """Whether a last row is a series whose many descriptions make it look like a footnote."""
    return periods[0] > 1 and sum(map(is_number, row.cells[periods[0] :])) > 1 and sum(map(is_word, row.filled)) > 1


def _split(column: TextRow) -> list[TextRow]:
    """Eurostat packs its codes into one column, under a title such as 'unit,geo\\time'."""
    title, *codes = column.cells
    parts = [cell.split(",") for cell in [title.partition("\\")[0], *codes]]
    if "\\" not in title or len({*map(len, parts)}) > 1:
        return [column]
    return [TextRow(column.line, SEPARATOR.join(cells)) for cells in zip(*parts)]


def _turned_as_told(sheet: Sheet) -> Sheet:
    """Without periods to go by, everything turns but the titles and footnotes."""
    start, stop = data_range(sheet.rows, sheet)
    if start and 2 * sheet.rows[start - 1].extent > sheet.rows[start].extent:
        start -= 1
    rows = sheet.rows[start:stop]
    if lacks_label_name(rows[0], rows[1:]):
        rows[0] = TextRow(rows[0].line, SEPARATOR + rows[0].text)
    width = max(row.extent for row in rows)
    columns = map(SEPARATOR.join, zip(*(sheet.fitted(row, width).cells for row in rows)))
    notes = [*skipping(sheet.rows[:start] + sheet.rows[stop:], sheet.unit), "Read one series from each row."]
    kept = [TextRow(j, text) for j, text in enumerate(columns, 1) if text.strip()]
    return replace(sheet, rows=kept, header_rows=0, transposed_lines=tuple(row.line for row in rows)).noting(*notes)
