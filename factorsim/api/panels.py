"""From Python: estimates on one panel."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from factorsim.api.analysis import Analysis
from factorsim.api.arguments import Method, checked, plain, several
from factorsim.catalogue.calls import EstimatorCall
from factorsim.config.document import Document
from factorsim.config.loader import validate
from factorsim.config.resolver import Resolver
from factorsim.empirical.analysis import DEFAULT_R_MAX, analyze_panel, method_spec, suited
from factorsim.empirical.options import PanelOptions
from factorsim.empirical.prepare.steps import load_panel
from factorsim.errors import InputError
from factorsim.estimators.estimate import Estimate
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.linalg.stacks import Gappy
from factorsim.params import Preprocess
from factorsim.readers.panel import MIN_MAGNITUDE
from factorsim.study.suitability import refuse_gaps


def _require_range(x: np.ndarray, preprocess: Preprocess) -> None:
    """Squares that overflow or vanish would make the panel look empty."""
    if np.isinf(np.nansum(x**2)):
        raise InputError(f"x reaches {np.nanmax(np.abs(x)):.3g}, so its sum of squares overflows. Rescale it.")
    sizes = np.fmax.reduce(np.abs(x))
    small = np.flatnonzero((sizes > 0) & (sizes < MIN_MAGNITUDE))
    if len(small) and (preprocess == "standardize" or np.nanmax(sizes) < MIN_MAGNITUDE):
        raise InputError(f"x[:, {small[0]}] is below {MIN_MAGNITUDE:g} throughout, so its squares vanish. Rescale it.")


def _stack(x: Any, call: EstimatorCall, preprocess: Preprocess) -> Dense:
    try:
        array = np.array(x, dtype=float, order="C")
    except (TypeError, ValueError):
        raise InputError("x must hold numbers only. `factorsim.analyze` takes frames with dates and gaps.") from None
    if array.ndim != 2 or min(array.shape) < 2:
        raise InputError(f"x must be T x n with at least two periods and two series, but has shape {array.shape}.")
    problem = refuse_gaps(call) if call.declared else "If your function takes gaps, declare gaps=True."
    for t, i in np.argwhere(~np.isfinite(array) if problem else np.isinf(array))[:1]:
        why = f" {problem}" if np.isnan(array[t, i]) else ""
        raise InputError(f"x[{t}, {i}] is {array[t, i]}. Fill or drop it, or use `factorsim.analyze`.{why}")
    _require_range(array, preprocess)
    return (Gappy if np.isnan(array).any() else Dense)(array[None])


def estimate(x: Any, method: Method, *, preprocess: Preprocess | None = None, **params: Any) -> Estimate:
    """Apply one estimator, by name or as a function, to a T x n array: `estimate(x, "capped", r="ic_p2")`.

    `preprocess` is the one that the method declares, and otherwise "standardize". NaN marks a gap, for the methods
    that take gaps. `seed=` seeds a random method.
    """
    resolver = Resolver(document := Document("factorsim.estimate"), Path.cwd())
    own = resolver.named(EstimatorCall, method, ("method",)).signature
    seed = 0 if own.open or "seed" in own.parameters else plain(params.pop("seed", 0))
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"seed must be a whole number from 0, not {seed!r}.")
    # A function takes its arrays as they are; for a config they would be lists.
    arrays = {name: document.hold(v) for name, v in params.items() if callable(method) and isinstance(v, np.ndarray)}
    call = resolver.estimator({"method": method, **plain(params), **arrays}, ())
    preprocess = checked(preprocess) or call.declaration.preprocess or "standardize"
    with np.errstate(all="ignore"):
        stack = _stack(x, call, preprocess)
        return call(Sample.of_real_panel(stack, preprocess, seed)).single(0)


def analyze(
    panel: Any,
    *,
    r_max: int | None = None,
    preprocess: Preprocess | None = None,
    rules: Method | Iterable[Method] = (),
    method: Method | None = None,
    r: int | Method | None = None,
    params: Mapping[str, Any] | None = None,
    seed: int = 0,
    **options: Any,
) -> Analysis:
    """Do what `factorsim estimate` does, on a DataFrame, an array or a file.

    `r` (a count or a rule) and `method` ask for factors too; `params` go to the method. Without `preprocess`,
    each estimator has the one that it declares, and otherwise "standardize". `seed` is for the random ones.
    `options` are those for reading and preparing a panel, such as `missing="em"`.
    """
    spec = method_spec(method, plain(r), plain(params or {}))
    reading = suited(validate(PanelOptions, options, Document("factorsim.analyze")), spec)
    ready = load_panel(panel, reading, r_max or DEFAULT_R_MAX)
    return Analysis(**vars(analyze_panel(ready, r_max, checked(preprocess), several(rules), spec, seed)))
