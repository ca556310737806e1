"""A real panel, ready for the estimators."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from factorsim.arrays import Floats
from factorsim.catalogue.builtin import RULES
from factorsim.dgps.draw import Draw
from factorsim.empirical.aggregating import aggregate, join
from factorsim.empirical.options import PanelOptions
from factorsim.empirical.preparing import prepare
from factorsim.empirical.transforms import deflate
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.readers.memory import from_data
from factorsim.readers.panel import Panel, describe
from factorsim.readers.reading import read_panels

__all__ = ["Panel", "as_draw", "describe", "em_count", "load_panel"]


def em_count(name: str | None, r_max: int) -> Callable[[Floats], int]:
    rule = RULES[name or "ic_p2"]  # McCracken and Ng's code computes IC_p2

    def count(z: Floats) -> int:
        data = Sample(Dense(z[None]), direct=True)
        return int(rule(data, r_max=max(1, min(r_max, data.rank - 2))).need("count")[0])

    return count


def load_panel(source: Any, options: PanelOptions, r_max: int = 8) -> Panel:
    """The prepared panel of a file, a DataFrame or an array. `r_max` bounds the factors of EM imputation."""
    panels = read_panels(Path(source), options) if isinstance(source, str | Path) else [from_data(source, options)]
    if options.stock_watson and panels[0].other_codes:
        return load_panel(source, options.for_stock_watson(), r_max)
    panel = join([aggregate(deflate(panel, options), options.aggregate) for panel in panels])
    return prepare(panel, options, em_count(options.em_rule, r_max))


def as_draw(panel: Panel) -> Draw:
    extras = {"names": list(panel.frame.columns)} | ({"dates": list(panel.dates)} if panel.dates else {})
    return Draw(panel=np.ascontiguousarray(panel.frame.to_numpy(float)), extras=extras)
