"""The sentences under a table: how it was made, and what went wrong on the way."""

from factorsim.report.summary import Summary
from factorsim.store.status import Status
from factorsim.study.outline import Outline

OFTEN = 0.05  # a flag is reported when some cell raises it this often
MOST_MESSAGES = 8


def status_notes(status: Status) -> list[str]:
    notes = [f"{path.parent.name}/{path.name} in chunks/ is damaged and is left out." for path in status.damaged]
    if status.missing:
        notes.append(f"INCOMPLETE: {status.missing:,} of {status.total:,} replications are missing.")
    if status.failed:
        notes.append(f"{status.failed:,} of {status.total:,} replications failed; affected values leave them out.")
    notes += [
        f"{label} failed {count:,} times: {text}."
        for (label, text), count in status.messages.most_common(MOST_MESSAGES)
    ]
    if len(status.versions) > 1:
        notes.append(
            f"Warning: the results come from different package versions: {'; '.join(sorted(status.versions))}."
        )
    return notes


def run_notes(outline: Outline, summary: Summary) -> list[str]:
    config = outline.config
    reps = f"{config.reps:,} replication{'s' * (config.reps > 1)}"
    size = [] if config.data is not None else [f"{reps} a cell, seed {config.seed}."]
    flags = [
        f"{label}: {flag}."
        if config.data is not None
        else f"{label}: {flag} in {overall:.0%} of replications ({worst:.0%} in the worst cell)."
        for (label, flag), (overall, worst) in summary.flags.items()
        if worst >= OFTEN
    ]
    return [*size, *outline.notes, *status_notes(summary.status), *flags]
