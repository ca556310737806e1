"""One run's report: everything that is derived from its scores, and the files that hold it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import get_args

from factorsim.config.display import FigureSpec, TableSpec
from factorsim.config.fields import listed
from factorsim.report.csvfiles import read_records
from factorsim.report.designs import AXIS, design_count, pool, with_spreads
from factorsim.report.names import Names
from factorsim.report.ranking import Ranking, rank
from factorsim.report.summary import Summary, read_summary, summarise_run
from factorsim.report.tables.layout import Layout, lay_out
from factorsim.report.tables.notes import IN_PRINT, Note, NoteKind, archived_notes, run_notes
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
        placed = [listed(getattr(spec, key, None)) for key in ("rows", "columns", "x", "y", "color", "loops")]
        if self.pooled is None or any(AXIS in axes for axes in (spec.where, *placed)):
            return self.summary
        return with_spreads(self.pooled) if isinstance(spec, TableSpec) else self.pooled

    @cached_property
    def comparisons(self) -> list[Comparison]:
        by_design = any(AXIS in entry for entry in self.outline.published)
        return compare(self.outline, self.summary if by_design else self.pooled or self.summary)

    @cached_property
    def layout(self) -> Layout:
        return lay_out(self.outline, self.values_for(self.outline.config.table), self.comparisons)

    @cached_property
    def rankings(self) -> list[Ranking]:
        return rank(self.outline, self.summary, self.pooled)

    @property
    def ranking_tables(self) -> list[Layout]:
        return [ranking_layout(ranking, self.outline, self.notes_of("incomplete")) for ranking in self.rankings]

    @cached_property
    def claims(self) -> list[Outcome]:
        if self.archived:
            path = self.folder / "claims.csv"
            records = read_records(path) if path.is_file() else []
            return [Outcome(record.pop("claim"), *map(int, record.values())) for record in records]
        config, exact = self.outline.config, not self.outline.simulated
        outcomes = (judge(claim, self.summary.rows, exact, bool(config.hold)) for claim in config.claims)
        return [outcome for outcome in outcomes if outcome.cells]

    @cached_property
    def _notes(self) -> list[Note]:
        if not self.archived:
            return list(run_notes(self.outline, self.summary))
        path = self.folder / "notes.txt"
        lines = path.read_text("utf-8").splitlines() if path.is_file() else []
        return archived_notes(lines, self.outline, self.summary)

    def notes_of(self, *kinds: NoteKind) -> list[str]:
        name = Names(self.outline).axis
        return [note.worded(name) for note in self._notes if note.kind in kinds]

    @property
    def notes(self) -> list[str]:
        return self.notes_of(*get_args(NoteKind))

    @property
    def table_notes(self) -> list[str]:
        return self.notes_of(*IN_PRINT)

    @property
    def incomplete(self) -> bool:
        """An archive has no chunks to count, so it goes by what its status said when it had them."""
        return bool(self.notes_of("incomplete") if self.archived else self.summary.status.missing)

    @property
    def all_failed(self) -> bool:
        """Did some value fail in every one of its replications?"""
        return any(row.failed and not row.value.reps for row in self.summary.rows)

    @property
    def comparable(self) -> bool:
        return any(one.verdict != "not comparable" for one in self.comparisons)

    def verdict_line(self) -> str:
        if not self.comparisons:
            return "Nothing to compare with."
        return tally(self.comparisons) + ("" if self.comparable else " Nothing to compare with.")

    def objections(self) -> list[str]:
        own = ["the run is incomplete"] if self.incomplete else []
        if self.all_failed:
            own.append("some value failed in every replication")
        return own + objections(self.outline, self.comparisons)


def is_archived(folder: Path) -> bool:
    return not (folder / "chunks").exists() and (folder / "summary.csv").is_file()


def read_report(folder: Path, outline: Outline | None = None) -> Report:
    outline = outline or read_manifest(folder).study
    if is_archived(folder):
        return Report(folder, outline, read_summary(folder / "summary.csv"), archived=True)
    return Report(folder, outline, summarise_run(folder, outline))
