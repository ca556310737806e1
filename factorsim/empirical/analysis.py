"""What the estimators say about one real panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from factorsim.catalogue.builtin import RULES
from factorsim.catalogue.calls import EstimatorCall
from factorsim.catalogue.faults import explain
from factorsim.config.document import Document
from factorsim.config.resolver import Resolver
from factorsim.empirical.observed import Panel, as_draw
from factorsim.errors import DesignError, EstimationError, InputError, suggest
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Preprocess, Sample
from factorsim.linalg import Dense

DEFAULT_R_MAX = 8
# Rules that run only on request above this many series, and why.
WIDEST = {
    "ljung_box": (20, "is meant for up to 20 series"),
    "bootstrap_test": (20, "is slow above 20 series"),
    "hallin_liska": (500, "is slow above 500 series"),
    "rank_test": (500, "is slow above 500 series"),
    "lam_yao": (2000, "is slow above 2000 series"),
}
# With its guard as printed, the bridge often fails to drop noise columns.
PRACTICAL = {"bridge": {"nu": "outside"}}


@dataclass(frozen=True)
class Analysis:
    """The results for one panel, under the user's own dates and names. The last four need a method.

    counts: per rule, its `count` and any `warning`. skipped: the rules that do not apply, and why.
    criteria: each rule's criterion by k. eigenvalues: of the preprocessed panel's covariance.
    factors, loadings: they fit the preprocessed panel. common: in the units of `data`.
    r2: per series, the share of its variance that the common component explains.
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


def method_spec(method: str | None, r: int | str | None, params: Mapping[str, Any]) -> dict[str, Any] | None:
    """The estimator as a config would give it. A count or rule without a method means PCA."""
    if method is None and r is None and not params:
        return None
    return {"method": method or "pca", **({} if r is None else {"r": r}), **params}


def _resolve(spec: Any, r_max: int, flag: str) -> EstimatorCall:
    """An estimator, with `r_max` passed to it and to its rule wherever they take one."""
    resolver = Resolver(Document(flag), Path.cwd())

    def completed(spec: Any) -> Any:
        spec = {"method": spec} if isinstance(spec, str) else spec
        if not isinstance(spec, dict) or "method" not in spec:
            return spec
        parameters = resolver.named(EstimatorCall, spec["method"], ()).signature.parameters
        given = {
            name: completed(value) if name in parameters and parameters[name].is_rule else value
            for name, value in spec.items()
        }
        return ({"r_max": r_max} if "r_max" in parameters else {}) | PRACTICAL.get(spec["method"], {}) | given

    return resolver.estimator(completed(spec), ())


def _apply(call: EstimatorCall, data: Sample) -> Estimates:
    try:
        return call(data)
    except Exception as error:
        if isinstance(error, DesignError) or not call.files:
            raise
        raise EstimationError(explain(error, call.files)) from None


def _count(data: Sample, r_max: int, wanted: Sequence[str]) -> tuple[dict[str, Estimates], dict[str, str]]:
    for name in wanted:
        if name not in RULES and ":" not in name:
            raise InputError(f"--rules: unknown rule '{name}'. {suggest(name, RULES)}")
    found, skipped = {}, {}
    for name in wanted or RULES:
        if not wanted and name in WIDEST and data.n > WIDEST[name][0]:
            skipped[name] = f"it {WIDEST[name][1]}; ask for it with --rules"
            continue
        try:
            estimates = _apply(_resolve(name, r_max, "--rules"), data)
            estimates.need("count")
            found[name] = estimates
        except (DesignError, EstimationError) as error:
            skipped[name] = str(error)
    if not found:
        raise InputError("--rules: " + "; ".join(f"{name}: {reason}" for name, reason in skipped.items()) + ".")
    return found, skipped


def _fit(data: Sample, frame: pd.DataFrame, call: EstimatorCall) -> dict[str, Any]:
    fit = _apply(call, data)
    fit.need("common")
    one = fit.single(0)
    names = [f"factor{k + 1}" for k in range(one.count or 0)]
    common = pd.DataFrame(one.common, frame.index, frame.columns)
    series = frame.columns.rename("series")
    return {
        "factors": None if one.factors is None else pd.DataFrame(one.factors, frame.index, names),
        "loadings": None if one.loadings is None else pd.DataFrame(one.loadings, series, names),
        "common": common,
        "r2": pd.Series((1 - (frame - common).var() / frame.var()).to_numpy(), series, name="r2"),
    }


def analyze_panel(
    panel: Panel, r_max: int | None, preprocess: Preprocess, rules: Sequence[str], method: Mapping[str, Any] | None
) -> Analysis:
    """`method` is an estimator as a config would give it, such as {"method": "pca", "r": "ic_p2"}."""
    data = Sample(Dense(np.asarray(as_draw(panel).panel)[None]), preprocess, direct=True)
    most = data.rank - 1
    if most < 1 or (r_max is not None and not 1 <= r_max <= most):
        fix = f"Give --r-max from 1 to {most}." if most > 0 else "Use more series and periods."
        raise InputError(f"{panel.source}: {data.T} periods of {data.n} series cannot support that many factors. {fix}")
    r_max = r_max or max(1, min(DEFAULT_R_MAX, data.rank // 2))
    call = None if method is None else _resolve(dict(method), r_max, "--method")
    try:
        with np.errstate(all="ignore"):
            found, skipped = _count(data, r_max, rules)
            fit = {} if call is None else _fit(data, panel.frame, call)
            singles = {name: estimates.single(0) for name, estimates in found.items()}
    except (DesignError, EstimationError) as error:
        raise InputError(f"{panel.source}: --method: {error}.") from None
    counts = pd.DataFrame(
        [(one.count, "; ".join(one.flags)) for one in singles.values()],
        pd.Index(singles, name="rule"),
        ["count", "warning"],
    )
    curves = {name: pd.Series(one.criterion[: r_max + 1]) for name, one in singles.items() if one.criterion is not None}
    values = data.spectrum.values(min(data.rank, max(20, r_max + 5)))[0]
    eigenvalues = pd.Series(values, pd.RangeIndex(1, len(values) + 1, name="k"), name="eigenvalue")
    flags = () if call is None else tuple(f"{call.name}: {flag}." for flag in call(data).single(0).flags)
    return Analysis(
        panel.frame,
        panel.notes + flags,
        r_max,
        counts,
        skipped,
        pd.DataFrame(curves).rename_axis("k"),
        eigenvalues,
        **fit,
    )
