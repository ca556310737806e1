"""What the estimators say about one real panel."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from factorsim.catalogue.builtin import CATALOGUE, RULES, declared
from factorsim.catalogue.calls import EstimatorCall
from factorsim.catalogue.user.files import is_reference
from factorsim.config.document import Document
from factorsim.declare import Declaration, Units
from factorsim.empirical.applying import DEFAULT_R_MAX, PreparedPanel, Settings, named
from factorsim.empirical.counting import Counts, count_factors, remarks
from factorsim.empirical.headline import headline
from factorsim.empirical.options import PanelOptions
from factorsim.errors import DesignError, EstimationError, InputError, suggest
from factorsim.estimators.estimate import Estimate
from factorsim.estimators.sample import Sample
from factorsim.linalg.stacks import Blank
from factorsim.params import Preprocess
from factorsim.readers.panel import Panel
from factorsim.study.suitability import refuse_gaps

FITS = [name for name, function in CATALOGUE["estimator"].items() if "common" in declared(function).gives]
# The tables that every fit has. An extra of the same name gets the prefix `extra_`.
TABLES = ("counts", "rules", "criteria", "eigenvalues", "factors", "loadings", "common", "r2")


@dataclass(frozen=True)
class Findings:
    """The results for one panel. `factorsim.Analysis` explains each field."""

    data: pd.DataFrame
    notes: tuple[str, ...]
    r_max: int
    counts: pd.DataFrame
    skipped: dict[str, str]
    criteria: pd.DataFrame
    eigenvalues: pd.Series
    factors: pd.DataFrame | None = None
    loadings: pd.DataFrame | None = None
    common: pd.DataFrame | None = None
    r2: pd.Series | None = None
    extras: dict[str, pd.DataFrame] = field(default_factory=dict)
    rules: pd.DataFrame = field(default_factory=pd.DataFrame)
    left_out: dict[str, str] = field(default_factory=dict)
    advice: tuple[str, ...] = ()
    dates: tuple[str, ...] | None = None
    method_preprocess: Preprocess | None = None
    headline: dict[str, int] | None = None
    answer: str = ""

    def tables(self) -> dict[str, pd.DataFrame | pd.Series]:
        """Collect every table that there is.

        Returns
        -------
        dict
            Each DataFrame or Series under the name of the CSV file that `factorsim estimate --out` writes.

        Examples
        --------
        >>> x = np.random.default_rng(0).normal(size=(60, 30))
        >>> list(factorsim.analyze(x, rules="er").tables())
        ['counts', 'rules', 'criteria', 'eigenvalues']
        """
        return {name: getattr(self, name) for name in TABLES if getattr(self, name) is not None} | self.extras


def method_spec(method: Any, r: Any, params: Mapping[str, Any]) -> dict[str, Any] | None:
    """The estimator as a config would give it. A count or rule without a method means PCA."""
    if method is None and r is None and not params:
        return None
    if isinstance(method, str) and method not in FITS and not is_reference(method):
        if method in RULES:
            raise InputError(f"--method: {method} only counts factors. For PCA with its count, give --r {method}.")
        raise InputError(f"--method: no fit is called '{method}'. {suggest(method, FITS)}")
    return {"method": method or "pca", **({} if r is None else {"r": r}), **params}


def suited(options: PanelOptions, method: Mapping[str, Any] | None) -> PanelOptions:
    """A method that is made for gaps keeps them, unless the user has said what to do with them."""
    if method is None or "missing" in options.model_fields_set:
        return options
    call = named(method["method"], Document("--method"))
    if not (call.declared and call.declaration.gaps):
        return options
    return options.model_copy(update={"missing": "keep_all" if call.declaration.dynamic else "keep"})


def _fit(prepared: PreparedPanel, call: EstimatorCall) -> tuple[dict[str, Any], list[str]]:
    """The method's tables, and its flags as notes."""
    call, panel = prepared.with_counts(call), prepared.panel
    if prepared.has_gaps and (problem := refuse_gaps(call)):
        raise DesignError(problem)
    one, frame = prepared.fit(call), panel.frame
    names = [f"factor{k + 1}" for k in range(one.count or 0)]
    common = pd.DataFrame(one.common, frame.index, frame.columns)
    series = frame.columns.rename("series")
    tables = {
        "factors": None if one.factors is None else pd.DataFrame(one.factors, frame.index, names),
        "loadings": None if one.loadings is None else pd.DataFrame(one.loadings, series, names),
        "common": common,
        "r2": pd.Series((1 - (frame - common).var() / frame.var()).to_numpy(), series, name="r2"),
        "extras": extra_tables(one, call.declaration, frame),
        "method_preprocess": call.preprocess,
    }
    notes = [f"{call.name}: {flag}." for flag in one.flags]
    if panel.imputed is not None and panel.imputed.any() and one.extras.keys() & {"se", "covariance", "noise_variance"}:
        notes.append(f"{call.name} takes the imputed values for data, so it understates the noise of series with gaps.")
    return tables, notes


def _count_tables(counts: Counts, r_max: int) -> dict[str, Any]:
    found, index = counts.found, pd.Index(counts.found, name="rule")
    answers = [(one.count, "; ".join(one.flags)) for one in found.values()]
    facts = []
    for name, call in counts.calls.items():
        rule, threshold = call.declaration, found[name].extras.get("threshold", np.nan)
        facts.append((rule.counts or "static", call.preprocess, threshold, rule.family, str(rule.source or "")))
    curves = {name: pd.Series(one.criterion[: r_max + 1]) for name, one in found.items() if one.criterion is not None}
    return {
        "counts": pd.DataFrame(answers, index, ["count", "warning"]),
        "rules": pd.DataFrame(facts, index, ["counts", "preprocess", "threshold", "family", "source"]),
        "criteria": pd.DataFrame(curves).rename_axis("k"),
        "skipped": counts.skipped,
        "left_out": counts.left_out,
    }


def analyze_panel(panel: Panel, settings: Settings, method: Mapping[str, Any] | None) -> Findings:
    """`method` is an estimator as a config would give it, such as {"method": "pca", "r": "ic_p2"}."""
    T, n = panel.frame.shape
    rank = Sample(Blank(T, n), settings.preprocess or "standardize").rank
    r_max = settings.r_max or max(1, min(DEFAULT_R_MAX, rank // 2))
    if r_max >= rank:
        fix = f"Give --r-max from 1 to {rank - 1}." if rank > 1 else "Use more series and periods."
        raise InputError(f"{panel.source}: {T} periods of {n} series cannot support that many factors. {fix}")
    prepared = PreparedPanel(panel, replace(settings, r_max=r_max))
    with np.errstate(all="ignore"):
        try:
            values = prepared.complete.spectrum.values(min(rank, max(20, r_max + 5)))[0]
        except EstimationError as error:
            raise InputError(f"{panel.source}: {prepared.reason(error)}.") from None
        call = None if method is None else prepared.resolve(dict(method), Document("--method"))
        try:
            fit, flags = ({}, []) if call is None else _fit(prepared, call)
        except (DesignError, EstimationError) as error:
            raise InputError(f"{panel.source}: --method: {prepared.reason(error)}.") from None
        counts = count_factors(prepared)
        span, answer = headline(prepared)
        return Findings(
            data=panel.frame,
            notes=(*prepared.filled.notes, *flags),
            r_max=r_max,
            eigenvalues=pd.Series(values, pd.RangeIndex(1, len(values) + 1, name="k"), name="eigenvalue"),
            advice=tuple(remarks(prepared, counts, call)),
            dates=panel.dates,
            headline=span,
            answer=answer,
            **_count_tables(counts, r_max),
            **fit,
        )


def _table(name: str, values: np.ndarray, units: Units | None, frame: pd.DataFrame) -> pd.DataFrame:
    (T, n), series = frame.shape, frame.columns.rename("series")
    if values.shape == (n, n) and (units == "covariance" or n != T):
        return pd.DataFrame(values, series, frame.columns)
    # Where T = n, only declared units tell periods from series; a guess could mislabel them.
    known = n != T or units not in (None, "none")
    if known and values.shape == (T, n):
        return pd.DataFrame(values, frame.index, frame.columns)
    table = pd.DataFrame(values.reshape(-1, 1), columns=[name]) if values.ndim < 2 else pd.DataFrame(values)
    if known and values.ndim and len(table) in (n, T):
        return table.set_axis(series if len(table) == n else frame.index)
    return table.rename_axis("row")


def extra_tables(estimate: Estimate, declaration: Declaration, frame: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each extra that is a number, a vector or a matrix, by a name that can be a file's.

    Where the panel has gaps, `filled` is the panel with the common component in them, unless the fit gives its own.
    """
    tables: dict[str, pd.DataFrame] = {}
    for name, value in estimate.extras.items():
        if not isinstance(value, np.ndarray | np.number | int | float) or np.ndim(value) > 2:
            continue
        stem = re.sub(r"[^\w-]", "_", str(name))[:100]
        while stem.lower() in {"", *TABLES, *map(str.lower, tables)}:
            stem = f"extra_{stem}"
        tables[stem] = _table(str(name), np.asarray(value), declaration.extras.get(name), frame)
    if "filled" not in tables and estimate.common is not None and frame.isna().any(axis=None):
        tables["filled"] = frame.where(frame.notna(), estimate.common)
    return tables
