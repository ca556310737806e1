"""The files that hold a run's report."""

from collections.abc import Iterator
from pathlib import Path

from factorsim.report.csvfiles import to_csv
from factorsim.report.designs import design_records
from factorsim.report.run import Report
from factorsim.report.summary import row_key
from factorsim.report.tables import latex
from factorsim.report.tables.notes import proofread
from factorsim.report.tables.plain import as_markdown
from factorsim.report.tables.ranking import ranking_records
from factorsim.report.verdicts.claims import claim_records
from factorsim.report.verdicts.compare import comparison_records
from factorsim.store.files import replace_files
from factorsim.store.manifest import figure_paths, report_files


def _tables(report: Report) -> Iterator[tuple[str, str]]:
    yield "table.csv", to_csv(report.layout.records())
    yield "table.tex", latex.render(report.layout, report.table_notes)
    yield "table.md", as_markdown(report.layout, report.table_notes)
    if report.comparisons:
        yield "comparison.csv", to_csv(comparison_records(report.comparisons))
    if report.rankings:
        yield "ranking.csv", to_csv(ranking_records(report.rankings))
        yield "ranking.tex", "\n".join(latex.render(layout, []) for layout in report.ranking_tables)
        yield "ranking.md", "\n".join(as_markdown(layout, []) for layout in report.ranking_tables)


def _from_scores(report: Report) -> Iterator[tuple[str, str | bytes]]:
    yield "summary.csv", to_csv(report.summary.records())
    yield "notes.txt", "".join(f"{note}\n" for note in report.notes)
    if report.claims:
        yield "claims.csv", to_csv(claim_records(report.claims))
    if report.pooled:
        printed = {row_key(one.row): one.printed for one in report.comparisons if one.row}
        yield "designs.csv", to_csv(design_records(report.pooled, printed))
    if report.outline.config.figure_names:
        from factorsim.report.figures.study import draw_all  # matplotlib takes a second to import
        from factorsim.report.figures.style import figure_files

        with_svg = {spec.name for spec in report.outline.config.figures if spec.svg}
        for name, figure in draw_all(report).items():
            yield from figure_files(figure, f"figures/{name}", name in with_svg).items()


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
        place, copy = folder / "report_files" / report.outline.name, 1
        while place in places.values():
            copy += 1
            place = folder / "report_files" / f"{report.outline.name}-{copy}"
        places[report.folder] = place
        write_report(report, place)
    return places
