"""From Python: estimates and advice on one panel."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from factorsim.advice.result import Advice
from factorsim.advice.steps import advise_on, check
from factorsim.api.analysis import Analysis
from factorsim.catalogue.calls import EstimatorCall
from factorsim.config.document import Document, plain, several
from factorsim.config.loader import validate
from factorsim.empirical.analysis import analyze_panel, method_spec, suited
from factorsim.empirical.applying import PreparedPanel, Settings, named
from factorsim.empirical.options import PanelOptions
from factorsim.empirical.prepare.steps import load_panel
from factorsim.errors import InputError
from factorsim.estimators.estimate import Estimate
from factorsim.params import Preprocess
from factorsim.readers.panel import MIN_MAGNITUDE, Panel
from factorsim.runner.pool import job_count
from factorsim.study.suitability import refuse_gaps

Method = str | Callable[..., Any]


def _require_range(x: np.ndarray, preprocess: Preprocess | None) -> None:
    """Squares that overflow or vanish would make the panel look empty."""
    if np.isinf(np.nansum(x**2)):
        raise InputError(f"x reaches {np.nanmax(np.abs(x)):.3g}, so its sum of squares overflows. Rescale it.")
    sizes = np.fmax.reduce(np.abs(x))
    small = np.flatnonzero((sizes > 0) & (sizes < MIN_MAGNITUDE))
    if len(small) and (preprocess == "standardize" or np.nanmax(sizes) < MIN_MAGNITUDE):
        raise InputError(f"x[:, {small[0]}] is below {MIN_MAGNITUDE:g} throughout, so its squares vanish. Rescale it.")


def _as_floats(x: Any) -> np.ndarray:
    """With NaN for every kind of gap: a masked entry, None or pandas' NA."""
    try:
        masked = np.ma.asarray(x.to_numpy() if isinstance(x, pd.DataFrame) else x)
        cells = np.asarray(masked)
        present = ~(np.ma.getmaskarray(masked) | pd.isna(cells))
        array = np.full(cells.shape, np.nan)
        array[present] = cells[present]
    except (TypeError, ValueError):
        raise InputError("x must hold numbers only. `factorsim.analyze` takes frames with dates and gaps.") from None
    if array.ndim != 2 or min(array.shape) < 2:
        raise InputError(f"x must be T x n with at least two periods and two series, but has shape {array.shape}.")
    return array


def _require_finite(x: np.ndarray, call: EstimatorCall) -> None:
    """NaN passes if the estimator takes gaps."""
    problem = refuse_gaps(call) if call.declared else "If your function takes gaps, declare gaps=True."
    bad = ~np.isfinite(x) if problem else np.isinf(x)
    if bad.any():
        t, i = np.argwhere(bad)[0]
        why = f" {problem}" if np.isnan(x[t, i]) else ""
        raise InputError(f"x[{t}, {i}] is {x[t, i]}. Fill or drop it, or use `factorsim.analyze`.{why}")


def estimate(x: Any, method: Method, *, preprocess: Preprocess | None = None, **params: Any) -> Estimate:
    """Apply one estimator to one panel.

    Parameters
    ----------
    x : array or DataFrame
        T x n numbers. NaN, pandas' NA and masked entries are gaps, for the methods that take gaps.
    method : str or function
        A built-in estimator's name, "file.py:function", or a function of a T x n array.
    preprocess : {"standardize", "demean", "double_demean", "none"}, optional
        By default the method and its rule each get the one that they declare, and otherwise "standardize".
    **params
        The method's parameters, such as ``r="ic_p2"`` or ``r_max=10``. ``seed`` seeds a random method.

    Returns
    -------
    Estimate
        The count and, from a fit, the factors, the loadings and the common component.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
    >>> factorsim.estimate(x, "er").count
    2
    >>> factorsim.estimate(x, "capped", r="ic_p2").factors.shape
    (80, 2)
    """
    document = Document("factorsim.estimate")
    own = named(method, document).signature
    seed = 0 if own.open or "seed" in own.parameters else params.pop("seed", 0)
    array = _as_floats(x)
    prepared = PreparedPanel(Panel(pd.DataFrame(array)), Settings(preprocess=preprocess, seed=seed))
    # A function takes its arrays as they are; for a config they would be lists.
    arrays = {name: document.hold(v) for name, v in params.items() if callable(method) and isinstance(v, np.ndarray)}
    call = prepared.resolve({"method": method, **plain(params), **arrays}, document)
    with np.errstate(all="ignore"):
        _require_finite(array, call)
        _require_range(array, call.preprocess)
        return call(prepared.observed).single(0)  # a user's own exception reaches them as it is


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
    """Count a real panel's factors by many rules, and fit them on request, as `factorsim estimate` does.

    Parameters
    ----------
    panel : DataFrame, array or path
        A row for each period and a column for each series, or another layout of docs/panel-files.md.
    r_max : int, optional
        The largest count tried. By default 8, or half the panel's rank if that is less.
    preprocess : {"standardize", "demean", "double_demean", "none"}, optional
        By default each estimator gets the one that it declares, and otherwise "standardize".
    rules : str, function or a list of them, optional
        By default every rule that suits the panel. "all" adds the others.
    method : str or function, optional
        Also fit the factors by this method. It is "pca" if only `r` is given.
    r : int, str or function, optional
        The method's number of factors, or a rule that finds it.
    params : dict, optional
        The method's other parameters.
    seed : int, default 0
        For the estimators that draw random numbers.
    **options
        How to read and prepare the panel, such as ``na=-999`` or ``missing="em"``. See docs/panel-files.md.

    Returns
    -------
    Analysis
        The results as tables, under the panel's own dates and names.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
    >>> found = factorsim.analyze(x, rules=["ic_p2", "er"], r="er")
    >>> found.counts["count"].to_dict()
    {'ic_p2': 2, 'er': 2}
    >>> found.loadings.shape
    (50, 2)
    """
    settings = Settings(r_max=r_max, preprocess=preprocess, rules=several(rules), seed=seed)
    spec = method_spec(method, plain(r), plain(params or {}))
    reading = suited(validate(PanelOptions, options, Document("factorsim.analyze")), spec)
    ready = load_panel(panel, reading, settings.r_max_or_default)
    return Analysis(**vars(analyze_panel(ready, settings, spec)))


def advise(
    panel: Any,
    *,
    r_max: int = 8,
    rules: Method | Iterable[Method] = (),
    reps: int = 100,
    seed: int = 0,
    jobs: int = 1,
    progress: bool = False,
    **options: Any,
) -> Advice:
    """List a real panel's plausible counts, and test the rules on panels like it, as `factorsim advise` does.

    Parameters
    ----------
    panel : DataFrame, array or path
        A row for each period and a column for each series, or another layout of docs/panel-files.md.
    r_max : int, default 8
        The largest count tried.
    rules : str, function or a list of them, optional
        The rules to test: names, "file.py:function", or functions of a T x n array. By default the quick ones;
        "all" adds the slower ones. Each meets the standardised panel.
    reps : int, default 100
        Simulated panels for each plausible count.
    seed : int, default 0
        The seed of all simulations.
    jobs : int, default 1
        Processes that test the rules; -1 uses every CPU.
    progress : bool, default False
        Show progress on standard error.
    **options
        How to read and prepare the panel, such as ``na=-999`` or ``missing="em"``. See docs/panel-files.md.

    Returns
    -------
    Advice
        The plausible counts, their weights, and each rule's accuracy.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
    >>> advice = factorsim.advise(x, r_max=3, rules=["er", "explained_variance"], reps=5)
    >>> advice.verdict
    'One count is plausible: 2.'
    """
    settings, jobs = Settings(r_max=r_max, rules=several(rules), reps=reps, seed=seed), job_count(jobs)
    ready = load_panel(panel, validate(PanelOptions, options, Document("factorsim.advise")), settings.r_max_or_default)
    return advise_on(check(ready, settings), jobs, progress)
