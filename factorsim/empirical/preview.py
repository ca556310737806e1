"""A prepared panel for the user's own eyes: its corners, or all of it as CSV."""

from pathlib import Path

from tabulate import tabulate

from factorsim.errors import InputError
from factorsim.readers.panel import Panel
from factorsim.text import spreadsheet_safe

_WIDEST_NAME = 22


def corners(panel: Panel) -> str:
    """The first and last periods of the first and last series."""
    frame = panel.frame
    periods, series = _ends(len(frame), 4), _ends(frame.shape[1], 2)

    def line(t: int | None) -> list[str]:
        cells = ["..." if t is None or k is None else f"{frame.iat[t, k]:.6g}" for k in series]
        return ["..." if t is None else _printable(frame.index[t]), *cells]

    names = ["..." if k is None else _printable(frame.columns[k]) for k in series]
    header = [_printable(frame.index.name or "period"), *names]
    return tabulate(map(line, periods), header, disable_numparse=True, colalign=["left"] + ["right"] * len(series))


def _ends(size: int, each: int) -> list[int | None]:
    return list(range(size)) if size <= 2 * each + 1 else [*range(each), None, *range(size - each, size)]


def _printable(label: str) -> str:
    text = "".join(char if char.isprintable() else " " for char in label)
    return text if len(text) <= _WIDEST_NAME else f"{text[: _WIDEST_NAME // 2]}~{text[1 - _WIDEST_NAME // 2 :]}"


def save_panel(panel: Panel, path: Path) -> None:
    """One row per period, with every digit."""
    frame = panel.frame.rename(index=spreadsheet_safe, columns=spreadsheet_safe)
    try:
        with path.open("w", encoding="utf-8", newline="") as file:
            frame.to_csv(file, index_label=spreadsheet_safe(frame.index.name or "period"), lineterminator="\n")
    except OSError as error:
        raise InputError(f"--save {path}: {error.strerror}. Name a file in a folder that you can write to.") from None
