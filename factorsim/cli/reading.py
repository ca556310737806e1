"""The file argument and the reading options of every command that takes a real panel."""

import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from factorsim.errors import InputError
from factorsim.text import one_line

if TYPE_CHECKING:
    from factorsim.empirical.options import PanelOptions
    from factorsim.readers.panel import Panel

# Each field of PanelOptions, with its type, metavar and help. Spelt out so that --help need not import pydantic.
# A list is written a,b or by repeating its flag.
PREPARING: dict[str, tuple[Any, str | None, str]] = {
    "transform": (str, "HOW", "auto (the file's codes), none, difference or log_return."),
    "code6": (str, "HOW", "Read code 6 as second_difference or annual."),
    "aggregate": (str, "TO", "Average to monthly, quarterly or annual before transforming."),
    "start": (str, "DATE", "First period, such as 1960, 1960-01 or 1960Q1."),
    "end": (str, "DATE", "Last period."),
    "outliers": (str, "HOW", "keep, missing, median (of the five values before) or coded (by the file)."),
    "outlier_iqr": (
        float,
        "X",
        "Interquartile ranges from the median that make an outlier. "
        "Default: 10 under --outliers missing, 6 under median, and by the code under coded.",
    ),
    "detrend": (float, "PERIODS", "Subtract a biweight local mean of this bandwidth."),
    "missing": (
        str,
        "HOW",
        "balanced (drop series), rows (drop periods), em (impute), keep, keep_all (empty periods too) or error. "
        "A --method that is made for gaps keeps them.",
    ),
    "em_rule": (str, "RULE", "Counts EM's factors: ic_p1..3 or pc_p1..3."),
    "drop": (list[str], "A,B", "Leave out these series."),
    "include": (list[str], "A,B", "Keep the series with these include codes of Stock and Watson."),
}
READING: dict[str, tuple[Any, str | None, str]] = {
    "layout": (str, "HOW", "auto, wide (a row per period) or long (a row per series and period)."),
    "transpose": (bool, None, "The file has one row per series."),
    "series": (list[str], "A,B", "The columns of a long file that name the series."),
    "period": (list[str], "A,B", "Its column of periods, or those of the year and the month."),
    "value": (list[str], "A,B", "Its columns of values; or the fields of a two-level header, such as Close."),
    "only": (list[str], "COLUMN=A,B", "Read only the rows that have one of these in this column."),
    "frequency": (str, "HOW", "Of mixed periods, read the annual, quarterly, monthly or daily."),
    "header": (str, "HOW", "Does a row name the series: auto, yes or no."),
    "labels": (str, "HOW", "Which column labels the periods: auto, first or none."),
    "na": (list[str], "A,B", "Further marks for a missing value."),
    "decimal": (str, "CHAR", "The decimal mark."),
    "delimiter": (str, "CHAR", "The separator of cells."),
    "date_order": (str, "ORDER", "dmy or mdy."),
    "encoding": (str, "NAME", "The text encoding, such as cp1250."),
    "member": (str, "NAME", "The file in a zip archive."),
    "sheet": (list[str], "A,B", "The sheet of a workbook; several are joined by date."),
    "variable": (str, "NAME", "The matrix or table in a MATLAB or R file."),
    "block": (str, "NAME", "The table of a file that holds several."),
}
FLAGS = PREPARING | READING
# For --help alone: a flag that is not given stays unset, and PanelOptions decides.
_DEFAULTS = {
    "transform": "auto",
    "code6": "second_difference",
    "outliers": "keep",
    "missing": "balanced",
    "em_rule": "ic_p2",
    "layout": "auto",
    "header": "auto",
    "labels": "auto",
    "decimal": "auto",
    "date_order": "auto",
}
_WIDEST_NAME = 22
_FILE = Annotated[Path, Argument(help="A text, spreadsheet or statistics file, as downloaded.", metavar="PANEL")]
_SHOW = Annotated[bool, Option("--show", help="Print the corners of the prepared panel, and stop.")]
_SAVE = Annotated[Path | None, Option(help="Write the prepared panel to this CSV file.", metavar="FILE")]


@dataclass(frozen=True)
class PanelFile:
    """A file named on the command line, and how to read it."""

    path: Path
    options: "PanelOptions"
    show: bool = False
    save: Path | None = None

    def load(self, r_max: int) -> "Panel":
        """The prepared panel. Under --show the command ends here."""
        from factorsim.empirical.prepare.steps import load_panel
        from factorsim.readers.panel import describe

        panel = load_panel(self.path, self.options, r_max)
        if self.save:
            from factorsim.report.estimated import save_panel

            save_panel(panel.frame, self.save, self.path)
            panel = panel.noting(f"Saved the prepared panel as {self.save}.")
        if self.show:
            print_reading(f"{self.path.name}: {describe(panel)}", panel.notes)
            print(f"\n{_corners(panel)}")
            raise Exit
        return panel


def print_reading(headline: str, notes: tuple[str, ...]) -> None:
    print(headline)
    for note in notes:
        print(textwrap.fill(note, 110, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False))


def _corners(panel: "Panel") -> str:
    """The first and last periods of the first and last series."""
    from tabulate import tabulate

    frame = panel.frame
    periods, series = _ends(len(frame), 4), _ends(frame.shape[1], 2)

    def line(t: int | None) -> list[str]:
        cells = ["..." if t is None or k is None else f"{frame.iat[t, k]:.6g}" for k in series]
        return ["..." if t is None else _shortened(frame.index[t]), *cells]

    names = ["..." if k is None else _shortened(frame.columns[k]) for k in series]
    header = [_shortened(frame.index.name or "period"), *names]
    return tabulate(map(line, periods), header, disable_numparse=True, colalign=["left"] + ["right"] * len(series))


def _ends(size: int, each: int) -> list[int | None]:
    return list(range(size)) if size <= 2 * each + 1 else [*range(each), None, *range(size - each, size)]


def _shortened(label: str) -> str:
    text = one_line(label)
    return text if len(text) <= _WIDEST_NAME else f"{text[: _WIDEST_NAME // 2]}~{text[1 - _WIDEST_NAME // 2 :]}"


def reads_panel(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the file argument and every reading option. Its first parameter receives a `PanelFile`."""
    first, *own = inspect.signature(command).parameters.values()

    @wraps(command)
    def extended(show: bool, save: Path | None, **given: Any) -> None:
        options = _options({name: given.pop(name) for name in FLAGS})
        command(PanelFile(given.pop(first.name), options, show, save), **given)

    parameters = [first.replace(annotation=_FILE), *own, _keyword("show", _SHOW, False), _keyword("save", _SAVE)]
    for name, (kind, metavar, about) in FLAGS.items():
        shown = f"{about}  [default: {_DEFAULTS[name]}]" if name in _DEFAULTS else about
        parameters.append(_keyword(name, Annotated[kind | None, Option(_flag(name), help=shown, metavar=metavar)]))
    extended.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    extended.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return extended


def _keyword(name: str, annotation: Any, default: Any = None) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _flag(name: object) -> str:
    return f"--{str(name).replace('_', '-')}"


def _options(given: dict[str, Any]) -> "PanelOptions":
    from pydantic import ValidationError

    from factorsim.empirical.options import PanelOptions

    try:
        return PanelOptions(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        flag = f"{_flag(first['loc'][0])}: " if first["loc"] else ""
        problem = first["ctx"]["error"] if first["type"] == "value_error" else first["msg"]
        raise InputError(f"{flag}{str(problem).rstrip('.')}.") from None
