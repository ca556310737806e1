"""What `advise` found, and how it shows in a terminal, a notebook, JSON and files."""

import json
import textwrap
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from tabulate import tabulate

from factorsim.advice.race import PANEL_FILE, Race
from factorsim.advice.wording import MEANING
from factorsim.report.estimated import table_csv, write_tables
from factorsim.text import counted

WIDTH = 110
LEAST_ACCURACY = 0.5
FILES = ["worlds.csv", "rules.csv", "bands.csv", "worlds.png", "worlds.pdf", "advice.json", "race.yaml", PANEL_FILE]


@dataclass(frozen=True, repr=False, eq=False)
class Advice:
    """What `advise` found. A world is a simulated design like the panel, with a given number of factors.

    Attributes
    ----------
    verdict : str
        The finding in a sentence.
    determined : bool
        Whether one count is plausible, and nothing speaks against it.
    favourite : int
        The count with the largest weight.
    warnings, notes : list of str
        Reasons for doubt; and what was done to the panel, and which rules were left out.
    worlds : DataFrame
        For each count, its `weight`, its `distance` from the panel, whether it is `plausible`, and a `remark`.
    rules : DataFrame
        For each rule, its `count`, its `accuracy`, its share right in each plausible world, and a `remark`.
    bands : DataFrame
        For each world and rank, the `panel`'s eigenvalue, and the `low` end, `centre` and `high` end of the world's.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
    >>> advice = factorsim.advise(x, r_max=3, rules=["er", "explained_variance"], reps=5)
    >>> advice.favourite, advice.determined
    (2, True)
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
        """The short list of counts.

        Returns
        -------
        list of int
            In rising order. It may have holes.

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
        >>> advice = factorsim.advise(x, r_max=3, rules=["er", "explained_variance"], reps=5)
        >>> advice.plausible
        [2]
        """
        return self.worlds.index[self.worlds["plausible"]].tolist()

    @property
    def weights(self) -> dict[int, float]:
        """The weight of each count from 0 to r_max.

        Returns
        -------
        dict
            The weights add up to 1, but are not probabilities.

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
        >>> advice = factorsim.advise(x, r_max=3, rules=["er", "explained_variance"], reps=5)
        >>> max(advice.weights, key=advice.weights.get)
        2
        """
        return self.worlds["weight"].to_dict()

    @property
    def counts(self) -> dict[str, int]:
        """Each rule's count on the panel.

        Returns
        -------
        dict
            By the rule's label.

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
        >>> advice = factorsim.advise(x, r_max=3, rules=["er", "explained_variance"], reps=5)
        >>> advice.counts["er"]
        2
        """
        return self.rules["count"].to_dict()

    @property
    def accuracy(self) -> dict[str, float]:
        """Each rule's share of right answers in the simulated panels.

        Returns
        -------
        dict
            By the rule's label. The plausible counts enter by their weights.

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
        >>> advice = factorsim.advise(x, r_max=3, rules=["er", "explained_variance"], reps=5)
        >>> advice.accuracy
        {'er': 1.0, 'explained_variance': 0.0}
        """
        return self.rules["accuracy"].to_dict()

    @property
    def unreliable(self) -> list[str]:
        """The rules that are right in less than half of the simulated panels.

        Returns
        -------
        list of str
            Their labels.

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
        >>> advice = factorsim.advise(x, r_max=3, rules=["er", "explained_variance"], reps=5)
        >>> advice.unreliable
        ['explained_variance']
        """
        return [rule for rule, share in self.accuracy.items() if share < LEAST_ACCURACY]

    def to_dict(self) -> dict[str, Any]:
        """Give the advice as plain values.

        Returns
        -------
        dict
            What `factorsim advise --json` prints.

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
        >>> advice = factorsim.advise(x, r_max=3, rules=["er", "explained_variance"], reps=5)
        >>> advice.to_dict()["favourite"]
        2
        """
        own = ["favourite", "plausible", "weights", "warnings", "accuracy", "counts", "unreliable", "determined"]
        race, (T, n) = self._race, self._race.panel.frame.shape
        settings = {"T": T, "n": n, "r_max": len(self.worlds) - 1, "reps": race.reps, "seed": race.seed}
        return {name: getattr(self, name) for name in [*own, "verdict", "notes"]} | settings

    def save(self, folder: str | Path) -> list[Path]:
        """Write the tables, the picture, the prepared panel and a config that reruns the race, as --out does.

        Parameters
        ----------
        folder : str or Path
            It is made if need be.

        Returns
        -------
        list of Path
            The files that were written.

        Examples
        --------
        >>> rng = np.random.default_rng(0)
        >>> x = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 50)) + rng.normal(size=(80, 50))
        >>> advice = factorsim.advise(x, r_max=2, rules="er", reps=5)
        >>> advice.save("advice")[0].name
        'worlds.csv'
        """
        from factorsim.report.figures.panel import picture_files  # matplotlib is slow to import

        tables = {"worlds": self.worlds, "rules": self.rules, "bands": self.bands}
        others: dict[str, str | bytes] = {
            **picture_files(self.worlds, self.bands, "worlds"),
            "advice.json": json.dumps(self.to_dict(), indent=2) + "\n",
            "race.yaml": _config(self._race),
            PANEL_FILE: table_csv(self._race.panel.frame),
        }
        return write_tables(Path(folder), tables, others, source=Path(self._race.panel.source), command="advise")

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
        ]
        if self.notes:
            parts.append(f"<details><summary>Notes</summary>{''.join(map(paragraph, self.notes))}</details>")
        # The classes keep Jupyter from reading dollar signs in series' names as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _config(race: Race) -> str:
    """A function object has no spelling in YAML, so a comment stands for it."""
    named = {label: rule for label, rule in race.rules.items() if isinstance(rule["method"], str)}
    comments = ["The race of `factorsim advise`. Rerun it with `factorsim run race.yaml`."]
    comments += [f"To race {label!r} too, add it as file.py:function." for label in race.rules if label not in named]
    config = replace(race, rules=named).config()
    body = yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True, width=120)
    return "".join(f"# {comment}\n" for comment in comments) + body
