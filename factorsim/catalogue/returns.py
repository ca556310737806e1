"""Checking what a function of one panel returns."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from factorsim.arrays import Floats
from factorsim.catalogue.user.copies import each_copied
from factorsim.declare import COUNTED
from factorsim.dgps.draw import Draw
from factorsim.errors import DesignError, EstimationError, require
from factorsim.estimators.estimate import Estimate


def _real(value: Any, what: str) -> Floats:
    """A fresh array. `eig` gives real numbers a complex type, and pairs of rounding error along with them."""
    try:
        array = np.asarray(np.where(value.mask, np.nan, value.data) if np.ma.isMaskedArray(value) else value)
        if array.dtype.kind == "c":
            require(
                not np.abs(array.imag).max(initial=0) > 1e-10 * np.abs(array.real).max(initial=0),
                f"its {what} holds complex numbers; use np.linalg.eigh for a symmetric matrix, or take .real",
            )
            array = array.real
        return array.astype(float, casting="same_kind")
    except DesignError:
        raise
    except (TypeError, ValueError):
        raise DesignError(f"its {what} must hold real numbers only, but is a {type(value).__name__}") from None


def _extras(extras: Any) -> dict[str, Any]:
    require(isinstance(extras, Mapping), "its extras must map names to values, as in extras={'se': se}")
    return each_copied(extras)


def _array(value: Any, what: str, shape: tuple[int | None, ...], letters: str, gaps: bool = False) -> Any:
    if value is None:
        return None
    array = _real(value, what)
    fits = array.ndim == len(shape) and all(want in (None, got) for want, got in zip(shape, array.shape))
    wanted = ", ".join("k" if size is None else str(size) for size in shape)
    require(fits, f"its {what} has shape {array.shape}; it must be {letters}, here ({wanted})")
    if np.isinf(array).any() or (not gaps and np.isnan(array).any()):
        raise EstimationError(f"the {what} holds {'infinity' if gaps else 'NaN or infinity'}")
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


def _other_counts(counts: Any, most: int) -> dict[Any, Any]:
    others = [counted for counted in COUNTED if counted != "static"]
    require(
        isinstance(counts, Mapping) and all(counted in others for counted in counts),
        f"its counts must map some of {', '.join(others)} to numbers, as in counts={{'shocks': 2}}, and not be "
        f"{counts!r:.60}; the number of static factors is `r`",
    )
    return {counted: _count(value, most) for counted, value in counts.items() if value is not None}


def _factors_and_loadings(result: Draw | Estimate, T: int, n: int) -> tuple[Any, Any]:
    factors = _array(result.factors, "factors", (T, None), "T x k")
    return factors, _array(result.loadings, "loadings", (n, None if factors is None else factors.shape[1]), "n x k")


def checked_draw(result: Any, T: int, n: int, has_level: bool) -> Draw:
    require(result is not None, "it returned None; return a T x n array or a factorsim.Draw")
    draw = result if isinstance(result, Draw) else Draw(panel=result)
    factors, loadings = _factors_and_loadings(draw, T, n)
    whole = {name: _array(getattr(draw, name), name, (T, n), "T x n") for name in ("noise", "common")}
    whole["panel"] = _array(draw.panel, "panel", (T, n), "T x n", gaps=True)
    apart = draw.noise is not None and (draw.common is not None or (factors is not None and loadings is not None))
    require(
        apart or (draw.panel is not None and not has_level),
        "its Draw needs `noise` with `factors` and `loadings`" + ("" if has_level else ", or else a `panel`"),
    )
    if has_level and draw.panel is not None:
        signal = factors @ loadings.T if draw.common is None else whole["common"]
        adds_up = (np.isclose(whole["panel"], signal + whole["noise"]) | np.isnan(whole["panel"])).all()
        require(adds_up, "with a noise level the panel is rebuilt as signal plus noise, and its `panel` is not that")
    r, counts, extras = _count(draw.r, min(T, n)), _other_counts(draw.counts, min(T, n)), _extras(draw.extras)
    return replace(draw, factors=factors, loadings=loadings, r=r, extras=extras, counts=counts, **whole)


def checked_estimate(result: Any, T: int, n: int) -> Estimate:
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
    criterion = None if result.criterion is None else _real(result.criterion, "criterion")
    return Estimate(count, factors, loadings, common, criterion, result.flags, _extras(result.extras))


def checked_score(score: Any) -> Floats:
    require(score is not None, "it returned None; return a number or a short vector of numbers")
    array = _real(score, "score")
    require(
        array.ndim <= 1, f"it must return a number or a short vector of numbers, not an array of shape {array.shape}"
    )
    return array
