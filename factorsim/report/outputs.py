"""The files that hold a run's report."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from factorsim.report.csvfiles import to_csv
from factorsim.report.designs import design_records
from factorsim.report.run import Report
from factorsim.report.tables import latex, markdown
from factorsim.report.tables.notes import proofread
from factorsim.report.tables.ranking import ranking_records
from factorsim.report.verdicts.claims import claim_records
from factorsim.report.verdicts.compare import comparison_records
from factorsim.store.files import replace_files
from factorsim.store.manifest import figure_paths, report_files


def _tables(report: Report) -> Iterator[tuple[str, str]]:
    yield "table.csv", to_csv(report.layout.records())
    yield "table.tex", latex.render(report.layout, report.table_notes)
    yield "table.md", markdown.render(report.layout, report.table_notes)
    if report.comparisons:
        yield "comparison.csv", to_csv(comparison_records(report.comparisons))
    if report.rankings:
        yield "ranking.csv", to_csv(ranking_records(report.rankings))
        yield "ranking.tex", "\n".join(latex.render(layout, []) for layout in report.standings)
        yield "ranking.md", "\n".join(markdown.render(layout, []) for layout in report.standings)


def _from_scores(report: Report) -> Iterator[tuple[str, str | bytes]]:
    yield "summary.csv", to_csv(report.summary.records())
    yield "notes.txt", "".join(f"{note}\n" for note in report.notes)
    if report.claims:
        yield "claims.csv", to_csv(claim_records(report.claims))
    if report.pooled:
        printed = {id(one.row): one.printed for one in report.comparisons}
        yield "designs.csv", to_csv(design_records(report.pooled, printed))
    if specs := {spec.name: spec for spec in report.outline.config.figures}:
        from factorsim.report.figures.study import draw_all
        from factorsim.report.figures.style import figure_files  # matplotlib takes a second to import

        for name, figure in draw_all(report).items():
            yield from figure_files(figure, f"figures/{name}", specs[name].svg).items()
    if report.rankings:
        from factorsim.report.figures.ranking import draw_rankings
        from factorsim.report.figures.style import figure_files

        yield from figure_files(draw_rankings(report.rankings, report.outline), "figures/ranking").items()


def _kept(report: Report) -> Iterator[tuple[str, bytes]]:
    """What a run without its chunks cannot make again. That includes a paired test's bold."""
    paired = ["table.tex", "table.md"] if report.outline.config.table.best is not False else []
    for name in ["summary.csv", "notes.txt", "claims.csv", "designs.csv", *paired, *figure_paths(report.outline)]:
        if (report.folder / name).is_file():
            yield name, (report.folder / name).read_bytes()


def _differs(path: Path, content: str | bytes) -> bool:
    try:
        return path.read_bytes() != (content.encode() if isinstance(content, str) else content)
    except OSError:
        return False


def write_report(report: Report, folder: Path | None = None) -> None:
    """Into the run's own folder, unless another is given. Whoever calls this holds the folder's lock."""
    proofread(report.layout, report.table_notes, report.outline.name)
    files: dict[str, str | bytes] = dict(_tables(report))
    files.update(_kept(report) if report.archived else _from_scores(report))
    # Files that are not written again, such as report.html, must not outlive the numbers that they show.
    changed = any(_differs(report.folder / name, files.get(name, "")) for name in ("summary.csv", "notes.txt"))
    outdated = report_files(report.outline) if folder or changed else []
    replace_files(folder or report.folder, files, outdated)


def write_copies(reports: list[Report], folder: Path) -> dict[Path, Path]:
    """Each run's files under `folder`, with nothing written to the runs. Returns where each run's are."""
    places: dict[Path, Path] = {}
    for report in reports:
        if report.archived and report.folder.resolve().is_relative_to(folder.resolve()):
            places[report.folder] = report.folder  # its files are there, and are all that it has
            continue
        names = (report.outline.name + (f"-{i}" if i > 1 else "") for i in count(1))
        place = next(path for name in names if (path := folder / "report_files" / name) not in places.values())
        write_report(report, places.setdefault(report.folder, place))
    return places
