"""What `advise` found, and how it shows in a terminal, a notebook and JSON."""

import textwrap
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
from tabulate import tabulate

from factorsim.advice.files import write_files
from factorsim.advice.race import Race
from factorsim.advice.wording import MEANING
from factorsim.text import counted

WIDTH = 110
LEAST_ACCURACY = 0.5


@dataclass(frozen=True, repr=False, eq=False)
class Advice:
    """The advice on one panel. A world is the `fitted` design of that panel with a given number of factors.

    verdict: the finding in a sentence. determined: one count is plausible, and nothing speaks against it.
    favourite: the count with the largest weight. plausible: the short list, which may have holes.
    weights: by count; they add up to 1, but are not probabilities.
    warnings: sentences. notes: what was done to the panel, and which rules were left out.
    counts: each rule's count on the panel. accuracy: its weighted share of right answers in the plausible worlds.
    worlds: per count, its `weight`, its `distance` from the panel, whether it is `plausible`, and a `remark`.
    rules: per rule, its `count`, its `accuracy`, its share right in each plausible world, and a `remark`.
    bands: per world and rank, the `panel`'s eigenvalue, and the `low` end, `centre` and `high` end of the world's.
    """

    verdict: str
    determined: bool
    favourite: int
    warnings: list[str]
    notes: list[str]
    worlds: pd.DataFrame
    rules: pd.DataFrame
    bands: pd.DataFrame
    _race: Race

    @property
    def plausible(self) -> list[int]:
        return self.worlds.index[self.worlds["plausible"]].tolist()

    @property
    def weights(self) -> dict[int, float]:
        return self.worlds["weight"].to_dict()

    @property
    def counts(self) -> dict[str, int]:
        return self.rules["count"].to_dict()

    @property
    def accuracy(self) -> dict[str, float]:
        return self.rules["accuracy"].to_dict()

    @property
    def unreliable(self) -> list[str]:
        """The rules that are right in less than half of the simulated panels."""
        return [rule for rule, share in self.accuracy.items() if share < LEAST_ACCURACY]

    def to_dict(self) -> dict[str, Any]:
        """What --json prints."""
        own = ["favourite", "plausible", "weights", "warnings", "accuracy", "counts", "unreliable", "determined"]
        race, (T, n) = self._race, self._race.panel.frame.shape
        settings = {"T": T, "n": n, "r_max": len(self.worlds) - 1, "reps": race.reps, "seed": race.seed}
        return {name: getattr(self, name) for name in [*own, "verdict", "notes"]} | settings

    def save(self, folder: str | Path) -> list[Path]:
        """Write what --out writes: the tables, the picture, the prepared panel and a config that reruns the race."""
        tables = {"worlds": self.worlds, "rules": self.rules, "bands": self.bands}
        return write_files(Path(folder), tables, self._race, self.to_dict())

    def _short_list(self, form: str) -> str:
        rows = self.worlds.loc[self.plausible, ["weight", "remark"]].itertuples()
        return tabulate(rows, ["factors", "weight", ""], form, floatfmt=".2f")

    def _race_table(self, form: str) -> str:
        shown = self.rules if len(self.plausible) > 1 else self.rules[["count", "accuracy", "remark"]]
        header = ["rule", *shown.columns[:-1], ""]
        return tabulate(shown.itertuples(), header, form, floatfmt=".2f", disable_numparse=[0])

    def _race_caption(self) -> str:
        panels = counted(self._race.reps, "simulated panel")
        where = f"in {panels} with {counted(self.favourite, 'factor')}"
        if len(self.plausible) > 1:
            where = f"in {panels} for each plausible count, weighted as above"
        return (
            f"Each rule's count on your panel, and its accuracy: its share of right answers {where}. "
            f"A rule below {LEAST_ACCURACY} is unreliable on panels like this."
        )

    def __repr__(self) -> str:
        warnings = [textwrap.fill(f"Warning: {text}", WIDTH, subsequent_indent="  ") for text in self.warnings]
        parts = [
            self.verdict,
            self._short_list("simple"),
            "\n".join(warnings),
            textwrap.fill(self._race_caption(), WIDTH),
            self._race_table("simple"),
            textwrap.fill(" ".join(MEANING), WIDTH),
        ]
        return "\n\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        def paragraph(text: str, lead: str = "") -> str:
            return f"<p>{lead}{escape(text)}</p>"

        parts = [
            f"<p><b>{escape(self.verdict)}</b></p>",
            self._short_list("html"),
            *(paragraph(text, "<b>Warning:</b> ") for text in self.warnings),
            paragraph(self._race_caption()),
            self._race_table("html"),
            paragraph(" ".join(MEANING)),
            f"<details><summary>Notes</summary>{''.join(map(paragraph, self.notes))}</details>" * bool(self.notes),
        ]
        # The classes keep Jupyter from reading dollar signs in series' names as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
