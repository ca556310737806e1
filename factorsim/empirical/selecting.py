"""Which series stay: by --drop, by the file's codes, and by having any values."""

from collections.abc import Sequence

from factorsim.empirical.options import PanelOptions
from factorsim.errors import InputError, suggest
from factorsim.readers.options import split_list
from factorsim.readers.panel import UNKNOWN_CODE, Panel, require_size
from factorsim.readers.wording import listed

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
    return panel


def _included(panel: Panel, wanted: list[str]) -> Panel:
    if "include" not in panel.other_codes:
        raise InputError(f"{panel.source} has no row 'Include', as Stock and Watson's have. Leave out --include.")
    codes = {name: f"{panel.other_codes['include'].get(name, 0):g}" for name in panel.frame}
    others = [name for name, code in codes.items() if code not in wanted]
    kept = panel.without(others)
    require_size(kept.frame.shape, panel.source, f"Choose --include among {listed(sorted({*codes.values()}))}.")
    return kept.noting(f"Kept the {kept.frame.shape[1]:,} series whose include code is {' or '.join(wanted)}.")


def without_empty_series(panel: Panel) -> Panel:
    empty = [*panel.frame.columns[panel.frame.isna().all()]]
    note = "Left out {}, with no values in the periods used."
    return _without(panel, empty, note, "The others have no values in the periods used.")


def _without(panel: Panel, names: Sequence[str], note: str, fix: str) -> Panel:
    if not names:
        return panel
    panel = panel.without(names).noting(note.format(listed(names, NAMES_SHOWN)))
    require_size(panel.frame.shape, panel.source, fix)
    return panel
