"""One run's report: everything that is derived from its scores, and the files that hold it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from factorsim.config.display import FigureSpec, TableSpec
from factorsim.report.csvfiles import read_records, read_summary
from factorsim.report.designs import AXIS, design_count, design_notes, names_design, pool, with_spreads
from factorsim.report.ranking import Ranking, rank
from factorsim.report.summary import Summary, summarise_run
from factorsim.report.tables.layout import Layout, lay_out
from factorsim.report.tables.notes import for_print, run_notes
from factorsim.report.tables.ranking import ranking_layout
from factorsim.report.verdicts.check import objections, tally
from factorsim.report.verdicts.claims import Outcome, judge
from factorsim.report.verdicts.compare import Comparison, compare
from factorsim.store.manifest import read_manifest
from factorsim.study.outline import Outline


@dataclass(frozen=True)
class Report:
    """`archived` marks a folder that keeps its summary but not its chunks, as results/reference does."""

    folder: Path
    outline: Outline
    summary: Summary
    archived: bool = False

    @cached_property
    def pooled(self) -> Summary | None:
        """The means over designs, if there are several."""
        if design_count(self.outline) == 1:
            return None
        return pool(self.summary, self.folder / "designs.csv" if self.archived else None)

    def values_for(self, spec: TableSpec | FigureSpec) -> Summary:
        """Pooled over the designs, unless the table or figure names their axis."""
        if self.pooled is None or names_design(spec):
            return self.summary
        return with_spreads(self.pooled) if isinstance(spec, TableSpec) else self.pooled

    @cached_property
    def comparisons(self) -> list[Comparison]:
        by_design = any(AXIS in entry for entry in self.outline.published[:1])
        return compare(self.outline, self.summary if by_design else self.pooled or self.summary)

    @cached_property
    def layout(self) -> Layout:
        return lay_out(self.outline, self.values_for(self.outline.config.table), self.comparisons)

    @cached_property
    def rankings(self) -> list[Ranking]:
        return rank(self.outline, self.summary, self.pooled)

    @property
    def standings(self) -> list[Layout]:
        """The rankings as tables."""
        incomplete = [note for note in self.notes if note.startswith("INCOMPLETE")]
        return [ranking_layout(ranking, self.outline, incomplete) for ranking in self.rankings]

    @cached_property
    def claims(self) -> list[Outcome]:
        if self.archived:
            records = read_records(path) if (path := self.folder / "claims.csv").is_file() else []
            return [Outcome(record.pop("claim"), *map(int, record.values())) for record in records]
        config = self.outline.config
        outcomes = (
            judge(claim, self.summary.rows, config.data is not None, bool(config.hold)) for claim in config.claims
        )
        return [outcome for outcome in outcomes if outcome.cells]

    @cached_property
    def notes(self) -> list[str]:
        if self.archived:
            return path.read_text("utf-8").splitlines() if (path := self.folder / "notes.txt").is_file() else []
        return [*run_notes(self.outline, self.summary), *design_notes(self.outline)]

    @property
    def table_notes(self) -> list[str]:
        return for_print(self.notes)

    @property
    def figures(self) -> list[Path]:
        paths = (self.folder / "figures" / f"{name}.png" for name in self.outline.config.figure_names)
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


def read_report(folder: Path, outline: Outline | None = None) -> Report:
    outline = outline or read_manifest(folder).study
    if not (folder / "chunks").exists() and (folder / "summary.csv").is_file():
        return Report(folder, outline, read_summary(folder / "summary.csv"), archived=True)
    return Report(folder, outline, summarise_run(folder, outline))
