"""Which series stay: by --drop, by the file's codes, and by having any values."""

from collections.abc import Sequence

from factorsim.empirical.options import PanelOptions
from factorsim.empirical.prepare.codes import LOGGED
from factorsim.errors import InputError, suggest
from factorsim.readers.options import split_list
from factorsim.readers.panel import UNKNOWN_CODE, Panel, require_size
from factorsim.text import listed

NAMES_SHOWN = 100


def select(panel: Panel, options: PanelOptions) -> Panel:
    names = panel.frame.columns
    drop = split_list(options.drop, names)
    for name in drop:
        if name not in names:
            raise InputError(f"{panel.source} has no series '{name}' to --drop. {suggest(name, names)}")
    panel = _without(panel, drop, "Left out {}, as asked.", "Name fewer series in --drop.")
    if options.include:
        panel = _included(panel, split_list(options.include))
    if options.transform == "auto" and panel.codes:
        unknown = [name for name, code in panel.codes.items() if code == UNKNOWN_CODE]
        note = "Left out {}, without a known code (the transformations are 1 to 7); --transform none ignores the codes."
        panel = _without(panel, unknown, note, "The others lack a transformation code: write 1 to 7.")
        note = "Left out {}, which the file does not include and whose logarithm does not exist."
        panel = _without(panel, _unused_and_negative(panel), note, "The others have no logarithm.")
    return panel


def _unused_and_negative(panel: Panel) -> list[str]:
    """Stock and Watson never transform a series with the include code 0, so its own code need not suit it."""
    unused = [name for name in panel.frame if panel.other_codes.get("include", {}).get(name) == 0]
    return [name for name in unused if (panel.codes or {})[name] in LOGGED and (panel.frame[name] <= 0).any()]


def _included(panel: Panel, wanted: list[str]) -> Panel:
    if "include" not in panel.other_codes:
        raise InputError(f"{panel.source} has no row 'Include', as Stock and Watson's have. Leave out --include.")
    codes = {name: f"{panel.other_codes['include'].get(name, 0):g}" for name in panel.frame}
    others = [name for name, code in codes.items() if code not in wanted]
    kept = panel.without(others)
    require_size(kept.frame.shape, panel.source, f"Choose --include among {listed(sorted({*codes.values()}))}.")
    return kept.noting(f"Kept the {kept.frame.shape[1]:,} series whose include code is {' or '.join(wanted)}.")


def without_empty_series(panel: Panel) -> Panel:
    empty = [*panel.frame.columns[panel.frame.count() < 2]]
    note = "Left out {}, with no values in the periods used, or only one."
    return _without(panel, empty, note, "The others have no values in the periods used.")


def _without(panel: Panel, names: Sequence[str], note: str, fix: str) -> Panel:
    if not names:
        return panel
    panel = panel.without(names).noting(note.format(listed(names, NAMES_SHOWN)))
    require_size(panel.frame.shape, panel.source, fix)
    return panel
