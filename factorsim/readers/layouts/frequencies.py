"""Files that mix years, quarters and months in one list of periods."""

from collections import Counter
from collections.abc import Sequence

from factorsim.errors import InputError
from factorsim.readers.dates import frequency_of
from factorsim.text import listed, quoted

_CHOICES = ("annual", "quarterly", "monthly", "daily")


def refuse_mixed(labels: Sequence[str], source: str) -> None:
    kinds = [*map(frequency_of, labels)]
    counts = Counter(filter(None, kinds))
    common = [kind for kind, count in counts.most_common() if count > 1]
    if len(common) > 1:
        examples = listed(f"{kind} ({quoted(labels[kinds.index(kind)])})" for kind in common)
        choices = " or ".join(f"--frequency {kind}" for kind in common if kind in _CHOICES)
        raise InputError(f"{source} mixes periods of several lengths: {examples}. Pass {choices}.")


def of_frequency(labels: Sequence[str], wanted: str, source: str) -> list[bool]:
    """Which labels stay. One that is no period at all stays too, to be reported as such."""
    kinds = [*map(frequency_of, labels)]
    if wanted not in kinds:
        raise InputError(
            f"{source} has no periods that are written as {wanted}; they look like {quoted(labels[0])}. "
            "Leave out --frequency, or average to a lower frequency with --aggregate."
        )
    return [kind in (wanted, None) for kind in kinds]
