"""What the estimators say about one real panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from factorsim.catalogue.builtin import CATALOGUE, RULES, declared
from factorsim.catalogue.calls import EstimatorCall
from factorsim.empirical.applying import Subject, named
from factorsim.empirical.counting import Counts, count_factors
from factorsim.empirical.extras import extra_tables
from factorsim.empirical.options import PanelOptions
from factorsim.empirical.places import by_name
from factorsim.empirical.remarks import remarks
from factorsim.errors import DesignError, EstimationError, InputError, suggest
from factorsim.params import Preprocess
from factorsim.readers.panel import Panel
from factorsim.study.suitability import refuse_gaps

DEFAULT_R_MAX = 8
FITS = [name for name, function in CATALOGUE["estimator"].items() if "common" in declared(function).gives]


@dataclass(frozen=True)
class Findings:
    """The results for one panel, under the user's own dates and names. `factors` to `r2` need a method.

    counts: per rule, its `count` and any `warning`. skipped: the rules that do not apply, and why.
    criteria: each rule's criterion by k. eigenvalues: of the preprocessed panel's covariance.
    factors, loadings: they fit the preprocessed panel. common: in the units of `data`.
    r2: per series, the share of its variance that the common component explains.
    extras: what else the method gives, such as intervals or a covariance matrix.
    rules: per rule, what it `counts`, its `preprocess`, and the `threshold` of its criterion if it has one.
    left_out: the skipped rules that run on request, each with a word on why. advice: what to look at next.
    dates: the ISO day on which each period starts. method_preprocess: that under which the method ran.
    """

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

    def tables(self) -> dict[str, pd.DataFrame | pd.Series]:
        """Every table that there is, under the name of its CSV file."""
        parts = ("counts", "rules", "criteria", "eigenvalues", "factors", "loadings", "common", "r2")
        return {name: table for name in parts if (table := getattr(self, name)) is not None} | self.extras


def method_spec(method: Any, r: Any, params: Mapping[str, Any]) -> dict[str, Any] | None:
    """The estimator as a config would give it. A count or rule without a method means PCA."""
    if method is None and r is None and not params:
        return None
    if isinstance(method, str) and method not in FITS and ":" not in method and not method.endswith(".py"):
        if method in RULES:
            raise InputError(f"--method: {method} only counts factors. For PCA with its count, give --r {method}.")
        raise InputError(f"--method: no fit is called '{method}'. {suggest(method, FITS)}")
    return {"method": method or "pca", **({} if r is None else {"r": r}), **params}


def suited(options: PanelOptions, method: Mapping[str, Any] | None) -> PanelOptions:
    """A method that is made for gaps keeps them, unless the user has said what to do with them."""
    if method is None or "missing" in options.model_fields_set:
        return options
    call = named(method["method"], "--method")
    return options.model_copy(update={"missing": "keep"}) if call.declared and call.declaration.gaps else options


def _fit(subject: Subject, panel: Panel, call: EstimatorCall) -> tuple[dict[str, Any], list[str]]:
    """The method's tables, and its flags as notes."""
    if subject.gappy and (problem := refuse_gaps(call := subject.counted(call))):
        raise DesignError(problem.rstrip("."))
    fit = subject.apply(call, gaps=True)
    fit.need("common")
    one, frame = fit.single(0), panel.frame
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
    facts = [
        (call.declaration.counts or "static", call.preprocess, found[name].extras.get("threshold", np.nan))
        for name, call in counts.calls.items()
    ]
    curves = {name: pd.Series(one.criterion[: r_max + 1]) for name, one in found.items() if one.criterion is not None}
    return {
        "counts": pd.DataFrame(answers, index, ["count", "warning"]),
        "rules": pd.DataFrame(facts, index, ["counts", "preprocess", "threshold"]),
        "criteria": pd.DataFrame(curves).rename_axis("k"),
        "skipped": counts.skipped,
        "left_out": counts.left_out,
    }


def analyze_panel(
    panel: Panel,
    r_max: int | None,
    preprocess: Preprocess | None,
    rules: Sequence[Any],
    method: Mapping[str, Any] | None,
    seed: int = 0,
) -> Findings:
    """`method` is an estimator as a config would give it, such as {"method": "pca", "r": "ic_p2"}.

    Without `preprocess`, each estimator has the one that it declares, and otherwise "standardize".
    """
    T, n = panel.frame.shape
    rank = min(n, T - (preprocess != "none"))
    if rank < 2 or (r_max is not None and not 1 <= r_max < rank):
        fix = f"Give --r-max from 1 to {rank - 1}." if rank > 1 else "Use more series and periods."
        raise InputError(f"{panel.source}: {T} periods of {n} series cannot support that many factors. {fix}")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"--seed must be a whole number from 0, not {seed!r}.")
    r_max = r_max or max(1, min(DEFAULT_R_MAX, rank // 2))
    with np.errstate(all="ignore"):
        try:
            subject = Subject(panel, r_max, preprocess, seed)
            values = subject.data.spectrum.values(min(rank, max(20, r_max + 5)))[0]
        except EstimationError as error:
            raise InputError(f"{panel.source}: {by_name(str(error), panel.frame)}.") from None
        call = None if method is None else subject.resolve(dict(method), "--method")
        try:
            fit, flags = ({}, []) if call is None else _fit(subject, panel, call)
        except (DesignError, EstimationError) as error:
            raise InputError(f"{panel.source}: --method: {by_name(str(error), panel.frame)}.") from None
        counts = count_factors(subject, rules)
        return Findings(
            data=panel.frame,
            notes=(*subject.notes, *flags),
            r_max=r_max,
            eigenvalues=pd.Series(values, pd.RangeIndex(1, len(values) + 1, name="k"), name="eigenvalue"),
            advice=tuple(remarks(subject, counts, call)),
            dates=panel.dates,
            **_count_tables(counts, r_max),
            **fit,
        )
