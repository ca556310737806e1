"""The sentences under a table, on how it was made and what went wrong, and warnings about text that will not print."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from math import isfinite
from typing import Literal, NamedTuple

import numpy as np

from factorsim.catalogue.user.watch import STRAY, WARNED, without_numbers
from factorsim.config.display import statistic_parts
from factorsim.report.designs import design_count
from factorsim.report.names import Names, Phrase
from factorsim.report.summary import Row, Summary
from factorsim.report.tables.latex import unsettable
from factorsim.report.tables.layout import Layout
from factorsim.store.status import Status
from factorsim.store.stopping import Shortfall
from factorsim.study.labels import place_of
from factorsim.study.outline import Outline
from factorsim.text import counted

OFTEN = 0.05  # a method's own flag is reported when some cell raises it this often
MOST_CAUSES = 8
_LIKE_TEX = re.compile(r"\$[^$]*[\\_^][^$]*\$|\$[A-Za-z]\$")

NoteKind = Literal[
    "remark",
    "warned",  # a user's function gave a Python warning
    "warning",
    "incomplete",
    "failures",  # their count
    "cause",  # of some failures
    "passing",  # a cause that another try may not meet
    "store",
]
IN_PRINT: tuple[NoteKind, ...] = ("remark", "warned", "warning", "incomplete", "failures")
OPENINGS = {"warning": "Warning: ", "incomplete": "INCOMPLETE: "}
RETRY = "--retry-failed computes the failures again, on the same draws."

# The forms in which releases have stored text. Only `classify` reads them.
_WATCHED = rf"{re.escape(STRAY)}|{WARNED} '\w+: .*'"
_RAISED = r"(\w+): .*( \([^()]*, line \d+\))"
_PASSING = (
    r"over the time limit of \S+ s|the score's length changes between replications"
    r"|(\w*Import|\w*NotFound|OS|Permission)Error: .*"
)
_FAILED = r" failed [\d,]+ times?(, for example)?: "
_OF_A_METHOD = (
    r"(: \w+ arrives as |: .+ suits preprocess: | received gaps as NaN, | is meant for series in levels, "
    r"| depends on the machine, | has no values, )"
)
_OF_THE_STATUS: dict[NoteKind, str] = {
    "incomplete": r"[\d,]+ of [\d,]+ replications are missing\.",
    "failures": r"[\d,]+ of [\d,]+ replications failed; affected values leave them out\.",
    "store": rf"\S+ in chunks/ is damaged and is left out\.|And \S+ more failures, from \S+ other causes\.|{RETRY}",
}


class Note(NamedTuple):
    """`subject` is the label of the estimator or metric that it is about, if any, and `text` is what follows that."""

    kind: NoteKind
    subject: str
    text: str

    def worded(self, name: Callable[[str], str] = str) -> Phrase:
        """`name` gives a label as the reader knows it."""
        return Phrase(OPENINGS.get(self.kind, ""), name(self.subject) if self.subject else "", self.text)


def classify(text: str, source: Literal["flag", "failure", "outline", "archive"], labels: Collection[str] = ()) -> Note:
    """A stored text as a note. Nothing else in a report reads a message's wording.

    Users' labels, flags and errors can hold any words, so a text counts as ours only if it has the whole form that a
    release wrote. `labels` are those that a note may open with; for a flag, that of the estimator that stores it.
    The subject of a failure is its cause. An archive's lines are already worded, so they keep theirs in the text.
    """
    if source == "flag":
        of_another = rf"The (DGP|metric) \S+ ({_WATCHED})"
        subject, said = ("", text) if re.fullmatch(of_another, text) else (next(iter(labels)), f": {text}")
        if not re.fullmatch(rf"{of_another}|(static factors: )*({_WATCHED})", text):
            return Note("remark", subject, said)
        return Note("warning" if text.endswith(STRAY) else "warned", subject, said)
    if source == "failure":
        raised = re.fullmatch(_RAISED, text)
        cause = raised[1] + raised[2] if raised else without_numbers(text)
        return Note("passing" if re.fullmatch(_PASSING, text) else "cause", cause, text)
    for kind, form in _OF_THE_STATUS.items():
        if source == "archive" and re.fullmatch(OPENINGS.get(kind, "") + form, text):
            return Note(kind, "", text.removeprefix(OPENINGS.get(kind, "")))
    for label in sorted(filter(text.startswith, labels), key=len, reverse=True):
        rest = text.removeprefix(label)
        if source == "outline" and re.match(_OF_A_METHOD, rest):
            return Note("remark", label, rest)
        if source == "archive" and rest.startswith(": "):
            return Note("remark", "", text)
        if source == "archive" and re.match(_FAILED, rest):
            return Note("cause", "", text)
    if text.startswith(OPENINGS["warning"]) and not re.match(f"Warning{_OF_A_METHOD}", text):
        return Note("warning", "", text.removeprefix(OPENINGS["warning"]))
    return Note("remark", "", text)


def _labels(outline: Outline) -> set[str]:
    return {entry.label for entry in outline.estimators} | {entry.label for entry in outline.metrics}


def archived_notes(lines: list[str], outline: Outline, summary: Summary) -> list[Note]:
    """From the notes.txt of a run without its chunks."""
    labels = _labels(outline)
    labels |= set(map(Names(outline).axis, labels))
    notes = [classify(line, "archive", labels) for line in lines]
    if any(row.value.reps + row.failed < outline.config.reps for row in summary.rows):
        return notes
    # No replication is missing, but on a real panel a flag can have the very words that say so.
    return [Note("remark", "", line) if note.kind == "incomplete" else note for note, line in zip(notes, lines)]


def _failures(status: Status) -> Iterator[Note]:
    """One line for each cause: an exception's type and line, or else its message apart from the numbers."""
    causes: dict[tuple[str, str], Counter[str]] = {}
    for (label, text), count in status.messages.items():
        causes.setdefault((label, classify(text, "failure").subject), Counter())[text] = count
    ranked = sorted(causes.items(), key=lambda item: -item[1].total())
    for (label, _), texts in ranked[:MOST_CAUSES]:
        example = ", for example" if len(texts) > 1 else ""
        yield Note("cause", label, f" failed {counted(texts.total(), 'time')}{example}: {texts.most_common(1)[0][0]}.")
    if rest := ranked[MOST_CAUSES:]:
        more = sum(texts.total() for _, texts in rest)
        yield Note("store", "", f"And {more:,} more failures, from {len(rest):,} other causes.")
    if any(classify(text, "failure").kind == "passing" for _, text in status.messages):
        yield Note("store", "", RETRY)


def status_notes(status: Status) -> Iterator[Note]:
    of_all = f"of {status.total:,} replications"
    for path in status.damaged:
        yield Note("store", "", f"{path.parent.name}/{path.name} in chunks/ is damaged and is left out.")
    if status.missing:
        yield Note("incomplete", "", f"{status.missing:,} {of_all} are missing.")
    if status.withdrawn and status.missing:
        text = "A --fresh has begun and has not ended. The results that it is to replace count as missing."
        yield Note("remark", "", text)
    if status.disputed:
        text = (
            f"{status.disputed:,} {of_all} are stored twice with different scores, as after merging runs from before "
            "and after a change. The later ones are used, and others may be outdated too. `run --fresh` computes all "
            "of them again."
        )
        yield Note("warning", "", text)
    if status.failed:
        yield Note("failures", "", f"{status.failed:,} {of_all} failed; affected values leave them out.")
    yield from _failures(status)
    if status.repeated:
        text = (
            f"{status.repeated:,} {of_all} have a panel or noise identical to an earlier one's, so the standard errors "
            "are too small. The DGP should take all randomness from `rng`."
        )
        yield Note("warning", "", text)
    if len(status.versions) > 1:
        versions = "; ".join(sorted(status.versions))
        yield Note("warning", "", f"the results come from different package versions: {versions}.")
    if other := status.chunks[False]:
        text = (
            f"{other:,} of {status.chunks.total():,} chunks are reused from other code: their digest of factorsim's "
            "numerical source differs. `run --fresh` computes them again."
        )
        yield Note("warning", "", text)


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


def _size(outline: Outline, status: Status) -> Iterator[Note]:
    config = outline.config
    least, most = min(status.used, default=config.reps), max(status.used, default=config.reps)
    reps = counted(most, "replication") if least == most else f"{least:,} to {most:,} replications"
    aim = config.precision
    aims = ", ".join(f"{se:g} for {label}" for label, se in aim.items()) if isinstance(aim, dict) else f"{aim or 0:g}"
    aiming = f", aiming at standard errors of {aims}{' in each design' if config.hold else ''}" if aim else ""
    yield Note("remark", "", f"{reps} a cell{aiming}, seed {config.seed}.")
    if status.imprecise:
        misses = [miss for cell in status.imprecise for miss in cell]
        worst = max(misses, key=lambda miss: miss.se / miss.wanted if isfinite(miss.se) else 0)
        axes = dict(worst.row.labels)
        named = f"{axes.pop('metric')} of {axes.pop('estimator')}"
        text = (
            f"the precision is not reached at reps = {config.reps:,} in {len(status.imprecise):,} of "
            f"{len(status.used):,} cells. The worst is {named}{place_of(axes)}, {_advice(worst)}"
        )
        yield Note("warning", "", text)


def _flags(outline: Outline, summary: Summary) -> Iterator[Note]:
    for (label, flag), (overall, worst) in summary.flags.items():
        kind, subject, text = classify(flag, "flag", [label])
        if kind == "warning":
            yield Note(kind, subject, f"{text}, so the seed does not repeat its results. Use the argument `rng`.")
        elif worst >= OFTEN or kind == "warned":
            share = f"{overall:.0%}" if overall >= 0.005 else "under 1%"
            often = f" in {share} of replications ({worst:.0%} in the worst cell)" if outline.simulated else ""
            yield Note(kind, subject, f"{text}{often}.")


def _uneven(outline: Outline, summary: Summary) -> Iterator[Note]:
    """A vector's entries need not all be there in each replication."""
    own = {*outline.axes, "estimator", "metric"}
    reps: dict[tuple[object, ...], set[int]] = {}
    for row in summary.rows:
        if row.labels.keys() - own:
            quantity = (row.labels["metric"], *(value for axis, value in row.labels.items() if axis in own))
            reps.setdefault(quantity, set()).add(row.value.reps)
    text = " varies in length between replications. Each entry is over those that have it; summary.csv counts them."
    return (Note("remark", str(quantity[0]), text) for quantity, counts in reps.items() if len(counts) > 1)


def _undefined(outline: Outline, summary: Summary) -> Iterator[Note]:
    """An interval with one end NaN is no failure, since a vector may hold NaN, but it neither covers nor misses."""
    rates = {one.label for one in outline.metrics if statistic_parts(outline.spec(one).statistic)[0] == "coverage"}
    left_out = Counter[str]()
    for row in summary.rows:
        if row.labels["metric"] in rates and row.scores is not None:
            left_out[str(row.labels["metric"])] += len(row.scores) - row.value.reps - row.failed
    for metric, count in left_out.items():
        if count > 0 and not summary.status.missing:
            yield Note("remark", metric, f" leaves out {count:,} intervals that have NaN at one end.")


def _stepped(summary: Summary) -> Iterator[Note]:
    text = (
        " is a quantile of scores that tie, as whole numbers do. It moves in steps, so its standard error is no "
        "useful guide: it may be 0 for a value that another seed would change."
    )
    return (Note("remark", str(row.labels["metric"]), text) for row in summary.rows if row.value.stepped)


def _designs(outline: Outline, parts: Iterable[str]) -> Note:
    count = design_count(outline)
    spread = "the spread is the standard deviation between them, without Monte Carlo error"
    if count == 1:
        text = "The values are conditional on one design."
    elif outline.config.precision is None:
        text = f"Each of the {count:,} designs has all the replications; {spread}."
    else:
        text = (
            f"Each of the {count:,} designs stops by itself, so they may differ in their replications; {spread}. "
            "The standard error of their mean also counts that spread, and can exceed the precision."
        )
    return Note("remark", "", f"Drawn once per design: {', '.join(parts) or 'what the DGP holds fixed'}. {text}")


def run_notes(outline: Outline, summary: Summary) -> Iterator[Note]:
    if outline.simulated:
        yield from _size(outline, summary.status)
    yield from (classify(text, "outline", _labels(outline)) for text in outline.notes)
    yield from status_notes(summary.status)
    remarks = [*_uneven(outline, summary), *_undefined(outline, summary), *_stepped(summary), *_flags(outline, summary)]
    yield from dict.fromkeys(remarks)
    if outline.config.hold:
        yield _designs(outline, outline.config.hold.parts)


def warn(problem: str) -> None:
    logging.getLogger("factorsim").warning("warning: %s", Phrase(problem))


def with_code_points(chars: Iterable[str]) -> str:
    return ", ".join(f"'{char}' (U+{ord(char[0]):04X})" for char in list(dict.fromkeys(chars))[:8])


def proofread(layout: Layout, notes: list[str], study: str) -> None:
    headings = (label for heading in (*layout.rows, *layout.columns) for label in heading)
    phrases = [layout.title, *layout.row_axes, *headings, *layout.notes, layout.spec.cell or ""]
    own = dict.fromkeys(piece for phrase in phrases for piece in Phrase(phrase).pieces)
    plain = [text for text, tex in own if tex is None]
    for text in filter(_LIKE_TEX.search, plain):
        fix = f"For mathematics write {{tex: '{text}'}}, under `labels` or as the table's `caption`."
        warn(f"{study}: '{text}' is set as text. {fix}")
    if missing := [char for text in plain + notes for char in unsettable(text)]:
        fix = "Give a TeX form, as in {tex: '...'}, or other letters."
        warn(f"{study}: pdflatex cannot set {with_code_points(missing)}, so table.tex has the code points. {fix}")
