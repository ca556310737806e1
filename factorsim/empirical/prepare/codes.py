"""Transformations to stationarity, by the codes of McCracken and Ng (2016).

1 x, 2 dx, 3 d²x, 4 log x, 5 dlog x, 6 d²log x, 7 d(x_t / x_{t-1} - 1).
"""

from dataclasses import replace

import numpy as np

from factorsim.empirical.options import PanelOptions
from factorsim.errors import InputError
from factorsim.readers.panel import UNKNOWN_CODE, Panel
from factorsim.text import counted, flag

LOGGED = (4, 5, 6)
_GROWTH = 7
# By Stock and Watson's Defcode: the PCE deflator, its core, and the GDP deflator, monthly or quarterly.
_DEFLATORS: dict[float, tuple[str, ...]] = {1: ("PCEPI", "PCECTPI"), 2: ("PCEPILFE", "JCXFE"), 3: ("GDPCTPI",)}
_UNIFORM = {"difference": (2, "Took first differences"), "log_return": (5, "Took differences of logs")}


def _codes(panel: Panel, options: PanelOptions) -> np.ndarray:
    if options.transform == "auto" and panel.codes:
        return np.array([panel.codes[name] for name in panel.frame.columns])
    code = _UNIFORM[options.transform][0] if options.transform in _UNIFORM else 1
    return np.full(panel.frame.shape[1], code)


def deflate(panel: Panel, options: PanelOptions) -> Panel:
    """Divide by the price index that a series' Defcode names. Without that index its codes count as unknown."""
    wanted = {name: code for name, code in panel.other_codes.get("deflator", {}).items() if code > 0}
    if options.transform != "auto" or not wanted:
        return panel
    frame, codes, notes = panel.frame.copy(), dict(panel.codes or {}), []
    for code in sorted({*wanted.values()}):
        names = [name for name in wanted if wanted[name] == code]
        if index := next((name for name in frame if name.upper() in _DEFLATORS.get(code, ())), None):
            frame[names] = frame[names].div(panel.frame[index].where(panel.frame[index] > 0), axis=0)
            notes.append(f"Divided {len(names)} series by {index}, as their deflator code says.")
        else:
            codes |= dict.fromkeys(names, UNKNOWN_CODE)
            notes.append(f"Found no price index for the deflator code {code:g}, which {len(names)} series have.")
    return replace(panel, frame=frame, codes=codes, notes=(*panel.notes, *notes))


def _lags(code: int, options: PanelOptions) -> tuple[int, ...]:
    """The k of each factor (1 - L^k) in a code."""
    annual = options.code6 == "annual"
    return {1: (), 2: (1,), 3: (1, 1), 4: (), 5: (1,), 6: (1, 12 if annual else 1), 7: (1,)}[code]


def periods_lost(panel: Panel, options: PanelOptions) -> int:
    """How many leading periods the transformation uses up."""
    return max(sum(_lags(code, options)) + (code == _GROWTH) for code in set(_codes(panel, options).tolist()))


def transform(panel: Panel, options: PanelOptions) -> Panel:
    """Every series transformed. The first `periods_lost` rows have gaps, and are for the caller to drop."""
    if options.transform == "none" and panel.codes:
        return panel.noting("Did not apply the file's transformation codes.")
    if options.transform not in _UNIFORM and not panel.codes:
        return panel
    codes, values = _codes(panel, options), panel.frame.to_numpy(copy=True)
    _refuse(panel, (values <= 0) & np.isin(codes, LOGGED), "has no logarithm")
    _refuse(panel, (values[:-1] == 0) & (codes == _GROWTH), "cannot be the base of a growth rate")
    for code in set(codes.tolist()):
        x = values[:, codes == code]
        if code in LOGGED:
            x = np.log(x)
        if code == _GROWTH:
            x = x / _lagged(x, 1) - 1
        for lag in _lags(code, options):
            x = x - _lagged(x, lag)
        values[:, codes == code] = x
    lost = periods_lost(panel, options)
    note = _UNIFORM[options.transform][1] if options.transform in _UNIFORM else "Applied the transformation codes"
    if options.code6 == "annual" and 6 in codes:
        note += ", with code 6 as (1-L)(1-L^12) log x"
    note += f", which uses up the first {counted(lost, 'period')}." if lost else "."
    return replace(panel.with_values(values), codes=None).noting(note)


def _lagged(x: np.ndarray, lag: int) -> np.ndarray:
    return np.vstack([np.full_like(x[:lag], np.nan), x[:-lag]])


def _refuse(panel: Panel, bad: np.ndarray, problem: str) -> None:
    frame = panel.frame
    if bad.any():
        t, k = np.argwhere(bad)[0]
        raise InputError(
            f"{panel.source}, period {frame.index[t]}, series '{frame.columns[k]}': {frame.iat[t, k]:g} "
            f"{problem}. Correct it, change the code or --transform, "
            f"or leave the series out with {flag('drop', *frame.columns[bad.any(axis=0)])}."
        )
