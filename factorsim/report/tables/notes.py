"""The sentences under a table: how it was made, and what went wrong on the way."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from math import isfinite

import numpy as np

from factorsim.catalogue.user.watch import STRAY, WARNED, without_numbers
from factorsim.config.display import statistic_parts
from factorsim.report.names import Names, Phrase
from factorsim.report.summary import Row, Summary
from factorsim.report.tables.latex import unsettable
from factorsim.report.tables.layout import Layout
from factorsim.store.status import Status
from factorsim.store.stopping import Shortfall
from factorsim.study.labels import place_of
from factorsim.study.outline import Outline

OFTEN = 0.05  # a method's own flag is reported when some cell raises it this often
MOST_CAUSES = 8

_RAISED = re.compile(r"(\w+): .*( \([^()]*, line \d+\))")
_PASSING = re.compile(r"over the time limit|the score's length|(\w*Import|\w*NotFound|OS|Permission)Error")
# The notes that are about the store or the user's code, and not about the numbers.
_BACKSTAGE = re.compile(
    r".* failed [\d,]+ times?[:,] |And [\d,]+ more failures|--retry-failed |.* is damaged and is left"
)


def _failures(status: Status, name: Callable[[str], str]) -> Iterator[str]:
    """One line for each cause: an exception's type and line, or else its message apart from the numbers."""
    causes: dict[tuple[str, object], Counter[str]] = {}
    for (label, text), count in status.messages.items():
        cause = found.groups() if (found := _RAISED.fullmatch(text)) else without_numbers(text)
        causes.setdefault((label, cause), Counter())[text] = count
    ranked = sorted(causes.items(), key=lambda item: -item[1].total())
    for (label, _), texts in ranked[:MOST_CAUSES]:
        times = f"{texts.total():,} time{'s' * (texts.total() > 1)}{', for example' * (len(texts) > 1)}"
        yield Phrase(name(label), f" failed {times}: {texts.most_common(1)[0][0]}.")
    if rest := ranked[MOST_CAUSES:]:
        yield f"And {sum(texts.total() for _, texts in rest):,} more failures, from {len(rest):,} other causes."
    if any(_PASSING.match(text) for _, text in status.messages):
        yield "--retry-failed computes the failures again, on the same draws."


def status_notes(status: Status, name: Callable[[str], str] = str) -> list[str]:
    notes = [f"{path.parent.name}/{path.name} in chunks/ is damaged and is left out." for path in status.damaged]
    if status.missing:
        notes.append(f"INCOMPLETE: {status.missing:,} of {status.total:,} replications are missing.")
    if status.withdrawn and status.missing:
        notes.append("A --fresh has begun and has not ended. The results that it is to replace count as missing.")
    if status.disputed:
        notes.append(
            f"Warning: {status.disputed:,} of {status.total:,} replications are stored twice with different scores, "
            "as after merging runs from before and after a change. The later ones are used, and others may be "
            "outdated too. `run --fresh` computes all of them again."
        )
    if status.failed:
        notes.append(f"{status.failed:,} of {status.total:,} replications failed; affected values leave them out.")
    notes += _failures(status, name)
    if status.repeated:
        notes.append(
            f"Warning: {status.repeated:,} of {status.total:,} replications have a panel or noise identical to an "
            "earlier one's, so the standard errors are too small. The DGP should take all randomness from `rng`."
        )
    if len(status.versions) > 1:
        notes.append(
            f"Warning: the results come from different package versions: {'; '.join(sorted(status.versions))}."
        )
    if other := status.chunks[False]:
        notes.append(
            f"Warning: {other:,} of {status.chunks.total():,} chunks are reused from other code: their digest of "
            "factorsim's numerical source differs. `run --fresh` computes them again."
        )
    return notes


def _named(row: Row) -> str:
    at = place_of({axis: value for axis, value in row.labels.items() if axis not in ("estimator", "metric")})
    return f"{row.labels['metric']} of {row.labels['estimator']}{at}"


def _between(row: Row) -> str:
    """The two scores between which a stepped quantile wavers, and how the replications divide there."""
    value = row.value
    assert row.scores is not None and value.resampled is not None
    known = row.scores[~np.isnan(row.scores)]
    low = known[known <= value.value + value.resampled.min()].max(initial=known.min())
    high = known[known >= value.value + value.resampled.max()].min(initial=known.max())
    return f"between {low:g} and {high:g}, and {np.mean(known <= low):.0%} of the scores are at most {low:g}"


def _advice(miss: Shortfall) -> str:
    if miss.row.value.stepped:
        where = f" It lies {_between(miss.row)}." if miss.row.against is None else ""
        return f"with {miss.se:.3g}.{where} It moves in steps, so no count of replications is sure to settle it."
    if miss.needed is None:
        return "with no standard error yet. Raise --reps."
    found = "whose scores have all agreed so far" if miss.least else f"with {miss.se:.3g}"
    return f"{found}. Raise --reps to about {miss.needed:,}."


def _size(outline: Outline, status: Status) -> Iterator[str]:
    config = outline.config
    least, most = min(status.used, default=config.reps), max(status.used, default=config.reps)
    reps = f"{most:,} replication{'s' * (most > 1)}" if least == most else f"{least:,} to {most:,} replications"
    aim = config.precision
    aims = ", ".join(f"{se:g} for {label}" for label, se in aim.items()) if isinstance(aim, dict) else f"{aim or 0:g}"
    aiming = f", aiming at standard errors of {aims}{' in each design' if config.hold else ''}" if aim else ""
    yield f"{reps} a cell{aiming}, seed {config.seed}."
    if status.imprecise:
        misses = [miss for cell in status.imprecise for miss in cell]
        worst = max(misses, key=lambda miss: miss.se / miss.wanted if isfinite(miss.se) else 0)
        yield (
            f"Warning: the precision is not reached at reps = {config.reps:,} in {len(status.imprecise):,} of "
            f"{len(status.used):,} cells. The worst is {_named(worst.row)}, {_advice(worst)}"
        )


def _flags(outline: Outline, summary: Summary, name: Callable[[str], str]) -> Iterator[str]:
    for (label, flag), (overall, worst) in summary.flags.items():
        own = not flag.startswith(("The DGP ", "The metric "))  # the others name their method
        subject = Phrase(name(label), ": ") if own else ""
        if flag.endswith(STRAY):
            yield Phrase(
                "Warning: ", subject, f"{flag}, so the seed does not repeat its results. Use the argument `rng`."
            )
        elif worst >= OFTEN or f"{WARNED} '" in flag:
            share = f"{overall:.0%}" if overall >= 0.005 else "under 1%"
            often = f" in {share} of replications ({worst:.0%} in the worst cell)"
            yield Phrase(subject, flag, often * (outline.config.data is None), ".")


def _uneven(outline: Outline, summary: Summary, name: Callable[[str], str]) -> Iterator[str]:
    """A vector's entries need not all be there in each replication."""
    own = {*outline.axes, "estimator", "metric"}
    reps: dict[tuple[object, ...], set[int]] = {}
    for row in (row for row in summary.rows if row.labels.keys() - own):
        quantity = (row.labels["metric"], *(value for axis, value in row.labels.items() if axis in own))
        reps.setdefault(quantity, set()).add(row.value.reps)
    for metric in dict.fromkeys(str(quantity[0]) for quantity, counts in reps.items() if len(counts) > 1):
        text = " varies in length between replications. Each entry is over those that have it; summary.csv counts them."
        yield Phrase(name(metric), text)


def _undefined(outline: Outline, summary: Summary, name: Callable[[str], str]) -> Iterator[str]:
    """An interval with one end NaN is no failure, since a vector may hold NaN, but it neither covers nor misses."""
    rates = {one.label for one in outline.metrics if statistic_parts(outline.spec(one).statistic)[0] == "coverage"}
    left_out = Counter[str]()
    for row in summary.rows if not summary.status.missing else []:
        if row.labels["metric"] in rates and row.scores is not None:
            left_out[str(row.labels["metric"])] += len(row.scores) - row.value.reps - row.failed
    for metric, count in (+left_out).items():
        yield Phrase(name(metric), f" leaves out {count:,} intervals that have NaN at one end.")


def _stepped(outline: Outline, summary: Summary, name: Callable[[str], str]) -> Iterator[str]:
    for metric in dict.fromkeys(str(row.labels["metric"]) for row in summary.rows if row.value.stepped):
        yield Phrase(
            name(metric),
            " is a quantile of scores that tie, as whole numbers do. It moves in steps, so its standard error is no "
            "useful guide: it may be 0 for a value that another seed would change.",
        )


def run_notes(outline: Outline, summary: Summary) -> list[str]:
    name = Names(outline).axis
    labels = {entry.label for entry in outline.estimators} | {entry.label for entry in outline.metrics}

    def renamed(note: str) -> str:
        label = max((one for one in labels if note.startswith((f"{one}: ", f"{one} "))), key=len, default=None)
        return Phrase(note) if label is None else Phrase(name(label), note[len(label) :])

    size = [] if outline.config.data is not None else _size(outline, summary.status)
    finders = (_uneven, _undefined, _stepped, _flags)
    remarks = [*dict.fromkeys(note for find in finders for note in find(outline, summary, name))]
    return [*size, *map(renamed, outline.notes), *status_notes(summary.status, name), *remarks]


def for_print(notes: list[str]) -> list[str]:
    """For a table in a paper, which counts the failures but does not list their messages."""
    return [note for note in notes if not _BACKSTAGE.match(note)]


_LIKE_TEX = re.compile(r"\$[^$]*[\\_^][^$]*\$|\$[A-Za-z]\$")


def warn(problem: str) -> None:
    logging.getLogger("factorsim").warning("warning: %s", Phrase(problem))


def named(chars: Iterable[str]) -> str:
    return ", ".join(f"'{char}' (U+{ord(char[0]):04X})" for char in list(dict.fromkeys(chars))[:8])


def proofread(layout: Layout, notes: list[str], study: str) -> None:
    headings = (label for heading in (*layout.rows, *layout.columns) for label in heading)
    phrases = [layout.title, *layout.row_axes, *headings, *layout.notes, layout.spec.cell or ""]
    own = dict.fromkeys(piece for phrase in phrases for piece in Phrase(phrase).pieces)
    for text in (text for text, tex in own if tex is None and _LIKE_TEX.search(text)):
        fix = f"For mathematics write {{tex: '{text}'}}, under `labels` or as the table's `caption`."
        warn(f"{study}: '{text}' is set as text. {fix}")
    texts = [*(text for text, tex in own if tex is None), *map(Phrase, notes)]
    if missing := [char for text in texts for char in unsettable(text)]:
        fix = "Give a TeX form, as in {tex: '...'}, or other letters."
        warn(f"{study}: pdflatex cannot set {named(missing)}, so table.tex has the code points. {fix}")
