"""Rows with a code for each series: the layouts of FRED-MD, FRED-QD, and Stock and Watson's workbooks."""

import re
from collections.abc import Mapping
from dataclasses import replace
from math import nan

from factorsim.readers.numbers import any_number, is_number
from factorsim.readers.panel import UNKNOWN_CODE, Panel
from factorsim.readers.sheet import TextRow
from factorsim.text import listed

_KINDS = {
    "transform": r"trans(form(ation)?s?)?([ _]?codes?)?|t.?codes?",
    "factors": r"factors",
    "include": r"incl(ude)?(.?code)?",
    "outlier": r"outlier.?code",
    "deflator": r"def.?code",
    "category": r"cat.?code",
}
_MARKER = re.compile("(?:" + "|".join(f"(?P<{kind}>{form})" for kind, form in _KINDS.items()) + "):?", re.IGNORECASE)
_STOCK_WATSON = {"include", "outlier", "deflator", "category"}


def code_kind(row: TextRow) -> str | None:
    """Which codes a row holds: one cell says so, and the others are mostly numbers."""
    cells = row.cells
    marker = next(filter(None, map(_MARKER.fullmatch, cells)), None)
    return marker.lastgroup if marker and 2 * sum(map(is_number, cells)) >= sum(map(bool, cells)) - 1 > 0 else None


def is_stock_watson(codes: Mapping[str, TextRow]) -> bool:
    return "transform" in codes and not _STOCK_WATSON.isdisjoint(codes)


def with_codes(panel: Panel, rows: Mapping[str, TextRow], names: Mapping[int, str]) -> Panel:
    """`names` has each series' name by its column."""
    if "transform" not in rows:
        return panel
    found = {kind: _by_name(row, names) for kind, row in rows.items()}
    codes = {name: int(code) if code in range(1, 8) else UNKNOWN_CODE for name, code in found["transform"].items()}
    others = {kind: found[kind] for kind in found if kind in _STOCK_WATSON}
    note = "Recognised the FRED-MD/FRED-QD layout, with a transformation code for each series."
    if others:
        note = f"Recognised Stock and Watson's layout, with these codes: {listed(['transform', *others])}."
    return replace(panel, codes=codes, other_codes=others).noting(note)


def _by_name(row: TextRow, names: Mapping[int, str]) -> dict[str, float]:
    values = [*map(any_number, row.cells)]
    return {name: nan if (value := values[j]) is None else value for j, name in names.items()}


def unlabelled_codes(skipped: list[TextRow]) -> list[str]:
    """A warning about a skipped row that has the look of transformation codes."""
    for row in skipped:
        codes = {any_number(cell) for cell in row.filled[1:]}
        if not code_kind(row) and codes <= set(range(1, 8)) and codes & {5, 6}:
            return [
                f"Warning: did not apply the row {row.filled[0]!r}. If it holds transformation codes, "
                "label it 'Transform:'."
            ]
    return []
