"""Running a function of one panel, a user's or a built-in one, over a stack."""

import copy
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

import numpy as np

from factorsim.arrays import Floats, widened
from factorsim.catalogue.returns import checked_estimate, checked_score
from factorsim.catalogue.user.copies import each_copied
from factorsim.catalogue.user.watch import Watch
from factorsim.declare import Counted
from factorsim.dgps.draw import Draw
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Estimator, Sample
from factorsim.linalg import Blank, DataNeeded, Dense, LowRank


class _Shape:
    """A panel's dimensions without its numbers."""

    def __init__(self, T: int, n: int) -> None:
        self.shape = (T, n)

    def __len__(self) -> int:
        return self.shape[0]

    def __getattr__(self, name: str) -> NoReturn:
        raise DataNeeded


def check_design(function: Callable[..., Any], data: Sample, wants: set[str], rules: Mapping[str, Estimator]) -> None:
    """On a sample without numbers, run the function as far as its `require`s on `x.shape` and the parameters."""
    if not isinstance(data.raw, Blank):
        return
    nothing = _Shape(data.T, data.n)
    counts = {}
    for name, rule in rules.items():
        try:
            counts[name] = int(rule(data).need("count")[0])
        except DataNeeded:
            counts[name] = 1  # it depends on the data, so take a count that is refused only by a hopeless design
    function(nothing, **dict.fromkeys(wants, nothing), **counts)


def _stacked(parts: list[Any]) -> Any:
    """One array, with narrower matrices padded by zero columns; None unless every panel has the part."""
    if any(part is None for part in parts):
        return None
    if np.ndim(parts[0]) < 2 or len({part.shape for part in parts}) == 1:
        return np.stack(parts)
    width = max(part.shape[1] for part in parts)
    return np.stack([np.pad(part, ((0, 0), (0, width - part.shape[1]))) for part in parts])


def _stacked_extra(values: list[Any]) -> Any:
    alike = all(isinstance(value, np.ndarray | np.number | int | float) for value in values)
    return np.stack(values) if alike and len({np.shape(value) for value in values}) == 1 else values


def truth_of(data: Sample, b: int, counted: Counted = "static") -> Draw:
    """Nothing in it is shared with another call. What `single` has derived is fresh already."""
    truth = data.truth.single(b, data.memo("complete", data.complete.dense)[b])
    panel, extras = truth.panel, dict(truth.extras)
    if data.noise_level != 1 and "covariance" in extras:  # it was drawn at level 1
        extras["covariance"] = data.noise_level * extras["covariance"]
    if data.gaps is not None:
        extras |= {"gaps": data.gaps[b], "complete": panel}
        panel = data.raw.dense()[b]
    common = truth.common if data.truth.draws[b].common is None else copy.copy(truth.common)
    panel, factors, loadings = map(copy.copy, (panel, truth.factors, truth.loadings))
    r = truth.counts.get(counted, truth.r)
    return Draw(panel, factors, loadings, truth.noise, common, r, each_copied(extras), dict(truth.counts))


def estimate_each(
    function: Callable[..., Any],
    data: Sample,
    wants: set[str],
    stream: str,
    rules: Mapping[str, Estimator],
    watch: Watch,
) -> Estimates:
    """`rules` give the parameters that are counts."""
    rngs = data.streams(stream) if "rng" in wants else []
    counted = {name: rule(data) for name, rule in rules.items()}
    singles = []
    with watch:
        for b in watch.panels:
            supplied: dict[str, Any] = {name: int(found.need("count")[b]) for name, found in counted.items()}
            if rngs:
                supplied["rng"] = rngs[b]
            if "truth" in wants:
                supplied["truth"] = truth_of(data, b)
            singles.append(checked_estimate(function(data.z[b].copy(), **supplied), data.T, data.n))

    count, factors, loadings, dense, curves = (
        _stacked([getattr(single, part) for single in singles])
        for part in ("count", "factors", "loadings", "common", "criterion")
    )
    common: LowRank | Dense | None = None
    if dense is not None or (factors is not None and loadings is not None):
        common = data.restore(LowRank(factors, loadings) if dense is None else Dense(dense))
    flags = {name: raised for found in counted.values() for name, raised in found.flags.items()} | watch.flags
    for name in sorted({str(flag) for single in singles for flag in single.flags}):
        flags[name] = np.array([name in single.flags for single in singles]) | flags.get(name, False)
    names = dict.fromkeys(name for single in singles for name in single.extras)
    extras = {name: _stacked_extra([single.extras.get(name) for single in singles]) for name in names}
    return Estimates(count, factors, loadings, common, None if curves is None else lambda: curves, flags, extras)


def score_each(function: Callable[..., Any], estimates: Estimates, data: Sample, watch: Watch) -> Floats:
    with watch:
        scores = [
            checked_score(function(copy.deepcopy(estimates.single(b)), truth_of(data, b, estimates.counts)))
            for b in watch.panels
        ]
    shape = max(score.shape for score in scores)
    return np.concatenate([widened(score[None], shape) for score in scores])
