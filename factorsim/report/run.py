"""One run's report: everything that is derived from its scores, and the files that hold it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from factorsim.report import latex
from factorsim.report.check import objections, tally
from factorsim.report.claims import Outcome, claim_records, judge
from factorsim.report.compare import Comparison, compare, comparison_records
from factorsim.report.csvfiles import read_records, read_summary, to_csv
from factorsim.report.layout import Layout, lay_out
from factorsim.report.summary import Summary, summarise_run
from factorsim.store.files import write_atomically
from factorsim.store.manifest import read_manifest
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


@dataclass(frozen=True)
class Report:
    """`archived` marks a folder that keeps its summary but not its chunks, as results/reference does."""

    folder: Path
    outline: Outline
    summary: Summary
    archived: bool = False

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return compare(self.outline, self.summary)

    @cached_property
    def layout(self) -> Layout:
        return lay_out(self.outline, self.summary, self.comparisons)

    @cached_property
    def claims(self) -> list[Outcome]:
        if self.archived:
            records = read_records(path) if (path := self.folder / "claims.csv").is_file() else []
            return [Outcome(record.pop("claim"), *map(int, record.values())) for record in records]
        outcomes = (
            judge(claim, self.summary.rows, self.outline.config.data is not None)
            for claim in self.outline.config.claims
        )
        return [outcome for outcome in outcomes if outcome.cells]

    @cached_property
    def notes(self) -> list[str]:
        if self.archived:
            return path.read_text("utf-8").splitlines() if (path := self.folder / "notes.txt").is_file() else []
        config = self.outline.config
        reps = f"{config.reps:,} replication{'s' * (config.reps > 1)}"
        size = [] if config.data is not None else [f"{reps} a cell, seed {config.seed}."]
        flags = [
            f"{label}: {flag}."
            if config.data is not None
            else f"{label}: {flag} in {overall:.0%} of replications ({worst:.0%} in the worst cell)."
            for (label, flag), (overall, worst) in self.summary.flags.items()
            if worst >= OFTEN
        ]
        return [*size, *self.outline.notes, *status_notes(self.summary.status), *flags]

    @property
    def figures(self) -> list[Path]:
        paths = (self.folder / "figures" / f"{figure.name}.png" for figure in self.outline.config.figures)
        return [path for path in paths if path.is_file()]

    @property
    def all_failed(self) -> bool:
        """Did some value fail in every one of its replications?"""
        return any(row.failed and not row.value.reps for row in self.summary.rows)

    @property
    def comparable(self) -> bool:
        return any(one.verdict != "not comparable" for one in self.comparisons)

    def verdict_line(self) -> str:
        if not self.comparable:
            return " ".join([*([tally(self.comparisons)] if self.comparisons else []), "Nothing to compare with."])
        return tally(self.comparisons)

    def objections(self) -> list[str]:
        incomplete = any(note.startswith("INCOMPLETE") for note in self.notes)
        own = ["the run is incomplete"] * incomplete + ["some value failed in every replication"] * self.all_failed
        return own + objections(self.outline, self.comparisons)

    def write(self) -> None:
        files: dict[str, str | bytes | None] = {
            "table.csv": to_csv(self.layout.records()),
            "table.tex": latex.render(self.layout, self.notes),
            "comparison.csv": to_csv(comparison_records(self.comparisons)) if self.comparisons else None,
        }
        if not self.archived:
            files["summary.csv"] = to_csv(self.summary.records())
            files["claims.csv"] = to_csv(claim_records(self.claims)) if self.claims else None
            files["notes.txt"] = "".join(f"{note}\n" for note in self.notes)
        for name, content in files.items():
            if content is not None:
                write_atomically(self.folder / name, content)
        for spec in [] if self.archived else self.outline.config.figures:
            from factorsim.report.figures import draw  # matplotlib takes a second to import

            if image := draw(spec, self.summary, self.outline):
                write_atomically(self.folder / "figures" / f"{spec.name}.png", image)


def read_report(folder: Path, outline: Outline | None = None) -> Report:
    outline = outline or read_manifest(folder).study
    if not (folder / "chunks").exists() and (folder / "summary.csv").is_file():
        return Report(folder, outline, read_summary(folder / "summary.csv"), archived=True)
    return Report(folder, outline, summarise_run(folder, outline))
