"""What a reader of one panel's counts should be told next."""

from collections.abc import Iterator, Mapping

import numpy as np

from factorsim.catalogue.calls import EstimatorCall
from factorsim.empirical.applying import Subject
from factorsim.empirical.counting import Counts
from factorsim.estimators.number.flags import HIT_R_MAX, LARGE_R_MAX
from factorsim.estimators.number.trends import may_trend
from factorsim.text import listed

UNLIKE = 30  # the ratio of two series' spreads from which their units count as unlike


def _on_r_max(subject: Subject, counts: Counts) -> Iterator[str]:
    """V(k) falls to zero as k nears min(n, T), and no penalty keeps up. A third of the way is a rule of thumb."""
    m = min(subject.data.n, subject.data.T)
    capped = [one for one in counts.found.values() if any(flag.endswith(HIT_R_MAX) for flag in one.flags)]
    hit, room = bool(capped), any(LARGE_R_MAX not in one.flags for one in capped)
    if 3 * subject.r_max < m:
        if room and 3 * (subject.r_max + 1) < m:
            yield (
                "A rule that hits r_max may want more factors than it was allowed. "
                f"Try a larger --r-max, up to {(m - 1) // 3}."
            )
        elif hit:
            yield f"A rule hit r_max, but the criteria break down further on in a panel with min(n, T) = {m}."
    elif hit or any(call.declaration.family == "penalties" for call in counts.calls.values()):
        yield (
            f"r_max = {subject.r_max} is a large share of min(n, T) = {m}. The information criteria break down "
            "there and tend to r_max, so a count of r_max is no sign of more factors."
        )


def _on_units(subject: Subject, calls: Mapping[str, EstimatorCall]) -> Iterator[str]:
    own = [name for name, call in calls.items() if call.preprocess != "standardize"]
    if own and subject.preprocess is None:
        x = subject.data.raw.dense()[0]
        spreads = np.abs(x - np.median(x, axis=0)).mean(0)
        if spreads.max() > UNLIKE * spreads.min():
            yield (
                f"The series' spreads run from {spreads.min():.2g} to {spreads.max():.2g}, and the widest dominate "
                f"where they are not standardised: {listed(own)}. Rescale them, or give --preprocess standardize."
            )


def remarks(subject: Subject, counts: Counts, method: EstimatorCall | None) -> Iterator[str]:
    yield from _on_r_max(subject, counts)
    yield from _on_units(subject, counts.calls | ({method.name: method} if method else {}))
    if not all(call.declaration.levels for call in counts.calls.values()) and may_trend(subject.data)[0]:
        yield (
            "The first component is persistent enough to be a trend. Only the rules for trends are meant for series "
            "in levels; for the others, take differences if so."
        )
    static = {
        counts.found[name].count or 0
        for name, call in counts.calls.items()
        if call.declaration.counts in ("static", None) and call.declaration.family != "baselines"
    }
    if len(static) > 1:
        yield (
            f"The rules disagree: they give from {min(static)} to {max(static)} static factors. "
            "`factorsim advise` lists the plausible counts, and marks the rules that fail on panels like this one."
        )
