"""The advice in plain sentences."""

from collections.abc import Iterator, Sequence

import numpy as np

from factorsim.estimators.number import shortlist as flags
from factorsim.estimators.number.shortlist import MOST_DISTANCE, Shortlist
from factorsim.estimators.number.weighing import largest_r_max
from factorsim.text import listed, quoted

SMALLEST_TESTED = 50  # periods and series, in the study advise_evidence
MEANING = (
    "This shows which counts give simulated panels with eigenvalues like yours, and which rules miss the count even "
    "in panels built to have one.",
    "It does not establish the true count or the best rule: the weights are not probabilities, the list is not a "
    "confidence set, and the accuracies are optimistic, since simulated noise is simpler than real noise.",
)


def _either(counts: Sequence[int]) -> str:
    *others, last = map(str, counts)
    return f"{', '.join(others)} or {last}" if others else last


def verdict(found: Shortlist) -> str:
    if flags.UNDETERMINED not in found.flags:
        return f"One count is plausible: {found.favourite}."
    if len(found.plausible) == 1:
        return f"This panel does not determine a count. The nearest is {found.favourite}, but see the warnings."
    return f"This panel does not determine a count: {_either(found.plausible)} is plausible."


def reason(found: Shortlist, k: int) -> str:
    """Why count k is on the list."""
    reasons = {
        "favourite": k == found.favourite,
        "second opinion": k == found.second != found.favourite,
        "without the narrow factors": 0 < k == found.broad != found.favourite,
    }
    return ", ".join(text for text, holds in reasons.items() if holds)


def _names(names: Sequence[object], most: int) -> str:
    return listed((quoted(str(name)) for name in names), most)


def cautions(trending: Sequence[object], T: int, n: int) -> Iterator[str]:
    """The warnings that need no simulation."""
    if len(trending):
        yield (
            f"Of the {n:,} series, {len(trending):,} may trend, which can pass for a factor: {_names(trending, 6)}. "
            "Transform such series, or leave them out with --drop."
        )
    if min(T, n) < SMALLEST_TESTED:
        yield f"The advice was tested on panels of at least {SMALLEST_TESTED} periods and series, and this is smaller."


def _narrow(found: Shortlist, names: Sequence[object]) -> str:
    groups = [[names[i] for i in np.argsort(-sizes)[: (sizes > 1).sum()]] for sizes in np.abs(found.narrow.T)]
    reached = "; ".join(_names(group, 2) for group in groups)
    if len(groups) == 1:
        text = f"One factor is narrow: it mainly reaches the series {reached}."
    else:
        text = f"{len(groups)} factors are narrow. Each mainly reaches one group of series: {reached}."
    if not found.broad:
        return f"{text} The favourite has no other factor."
    return f"{text} If you call a shock to one group noise, the count is {found.broad} and not {found.favourite}."


def warnings(found: Shortlist, names: Sequence[object], T: int) -> Iterator[str]:
    raised, r_max = found.flags, found.r_max
    if flags.MISFIT in raised:
        yield (
            f"No model with 0 to {r_max} factors fits: the nearest misses the panel's eigenvalues by "
            f"{found.weighing.distance.min() ** 0.5:.2f} standard deviations, and the limit is {MOST_DISTANCE:g}. "
            "There may be more factors, or no gap between factors and noise. The weights and accuracies rest on "
            "these models, so doubt them too."
        )
    if flags.AT_LIMIT in raised:
        fix = "Try a larger --r-max." if r_max < largest_r_max(T, len(names)) else "The panel allows no larger one."
        yield f"The largest count tried, r_max = {r_max}, is plausible, so the count may lie beyond it. {fix}"
    if flags.DISSENT in raised:
        yield (
            f"The second opinion, gr with its mock eigenvalue, gives {found.second} and not {found.favourite}. "
            "Where the two differ, the favourite is often wrong. The accuracies lean on it, so read each count's own "
            "column too."
        )
    if flags.NARROW in raised:
        yield _narrow(found, names)
