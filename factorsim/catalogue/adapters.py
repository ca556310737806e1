"""Running a user's one-panel function over a stack, and checking what it returns."""

import copy
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from factorsim.arrays import Floats
from factorsim.dgps.draw import Draw
from factorsim.errors import DesignError, EstimationError, require
from factorsim.estimators.estimate import Estimate, Estimates
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense, LowRank


def _array(value: Any, what: str, shape: tuple[int | None, ...], letters: str) -> Any:
    if value is None:
        return None
    try:
        array = np.asarray(value).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise DesignError(f"its {what} must be an array of real numbers, not {value!r:.60}") from None
    fits = array.ndim == len(shape) and all(want in (None, got) for want, got in zip(shape, array.shape))
    wanted = ", ".join("k" if size is None else str(size) for size in shape)
    require(fits, f"its {what} has shape {array.shape}; it must be {letters}, here ({wanted})")
    if not np.isfinite(array).all():
        raise EstimationError(f"the {what} holds NaN or infinity")
    return array


def _count(value: Any, most: int) -> int | None:
    if value is None:
        return None
    require(
        np.ndim(value) == 0 and np.asarray(value).dtype.kind in "iuf", f"its count must be a number, not {value!r:.60}"
    )
    if not np.isfinite(value):
        raise EstimationError("the count is NaN or infinite")
    require(
        value == int(value) and 0 <= value <= most, f"its count must be a whole number from 0 to {most}, not {value}"
    )
    return int(value)


def _factors_and_loadings(result: Draw | Estimate, T: int, n: int) -> tuple[Any, Any]:
    factors = _array(result.factors, "factors", (T, None), "T x k")
    return factors, _array(result.loadings, "loadings", (n, None if factors is None else factors.shape[1]), "n x k")


def checked_draw(result: Any, T: int, n: int, has_level: bool) -> Draw:
    require(result is not None, "it returned None; return a T x n array or a factorsim.Draw")
    draw = result if isinstance(result, Draw) else Draw(panel=result)
    factors, loadings = _factors_and_loadings(draw, T, n)
    whole = {name: _array(getattr(draw, name), name, (T, n), "T x n") for name in ("panel", "noise", "common")}
    apart = draw.noise is not None and (draw.common is not None or (factors is not None and loadings is not None))
    require(
        apart or (draw.panel is not None and not has_level),
        "its Draw needs `noise` with `factors` and `loadings`" + ("" if has_level else ", or else a `panel`"),
    )
    if has_level and draw.panel is not None:
        signal = factors @ loadings.T if draw.common is None else whole["common"]
        adds_up = np.allclose(whole["panel"], signal + whole["noise"])
        require(adds_up, "with a noise level the panel is rebuilt as signal plus noise, and its `panel` is not that")
    return replace(draw, factors=factors, loadings=loadings, r=_count(draw.r, min(T, n)), **whole)


def _checked_estimate(result: Any, T: int, n: int) -> Estimate:
    if isinstance(result, tuple) and len(result) == 2:
        result = Estimate(factors=result[0], loadings=result[1])
    elif not isinstance(result, Estimate):
        require(
            result is not None, "it returned None; return a count, a T x n array, (factors, loadings) or an Estimate"
        )
        result = Estimate(count=result) if np.ndim(result) == 0 else Estimate(common=result)
    factors, loadings = _factors_and_loadings(result, T, n)
    width = next((part.shape[1] for part in (factors, loadings) if part is not None), None)
    count = _count(width if result.count is None else result.count, min(T, n))
    require(width in (None, count), f"its count is {count}, but its factors or loadings have {width} columns")
    common = _array(result.common, "common component", (T, n), "T x n")
    return Estimate(count, factors, loadings, common, result.criterion, result.flags)


def _stacked(parts: list[Any]) -> Any:
    """One array, with narrower matrices padded by zero columns; None unless every panel has the part."""
    if any(part is None for part in parts):
        return None
    if np.ndim(parts[0]) < 2:
        return np.stack(parts)
    width = max(part.shape[1] for part in parts)
    return np.stack([np.pad(part, ((0, 0), (0, width - part.shape[1]))) for part in parts])


def _truth_of(data: Sample, b: int) -> Draw:
    return copy.deepcopy(data.truth.single(b, data.memo("raw", data.raw.dense)[b]))


def estimate_each(function: Callable[..., Any], data: Sample, wants: set[str], stream: str) -> Estimates:
    rngs = data.streams(stream) if "rng" in wants else []
    singles = []
    for b in range(data.size):
        extra: dict[str, Any] = {"rng": rngs[b]} if rngs else {}
        if "truth" in wants:
            extra["truth"] = _truth_of(data, b)
        singles.append(_checked_estimate(function(data.z[b].copy(), **extra), data.T, data.n))

    count, factors, loadings, dense, curves = (
        _stacked([getattr(single, part) for single in singles])
        for part in ("count", "factors", "loadings", "common", "criterion")
    )
    common: LowRank | Dense | None = None
    if dense is not None or (factors is not None and loadings is not None):
        common = data.restore(LowRank(factors, loadings) if dense is None else Dense(dense))
    names = {str(flag) for single in singles for flag in single.flags}
    flags = {name: np.array([name in single.flags for single in singles]) for name in sorted(names)}
    return Estimates(count, factors, loadings, common, None if curves is None else lambda: curves, flags)


def score_each(function: Callable[..., Any], estimates: Estimates, data: Sample) -> Floats:
    scores = []
    for b in range(data.size):
        score = function(copy.deepcopy(estimates.single(b)), _truth_of(data, b))
        plain = np.asarray(score).dtype.kind in "biuf" and np.ndim(score) <= 1
        require(plain, f"it must return a number or a short vector of numbers, not {score!r:.60}")
        scores.append(score)
    return np.array(scores, float)
