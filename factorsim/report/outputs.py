"""The files that hold a run's report."""

from factorsim.report import latex
from factorsim.report.claims import claim_records
from factorsim.report.compare import comparison_records
from factorsim.report.csvfiles import to_csv
from factorsim.report.run import Report
from factorsim.store.files import write_atomically


def write_report(report: Report) -> None:
    files: dict[str, str | bytes | None] = {
        "table.csv": to_csv(report.layout.records()),
        "table.tex": latex.render(report.layout, report.notes),
        "comparison.csv": to_csv(comparison_records(report.comparisons)) if report.comparisons else None,
    }
    if not report.archived:
        files["summary.csv"] = to_csv(report.summary.records())
        files["claims.csv"] = to_csv(claim_records(report.claims)) if report.claims else None
        files["notes.txt"] = "".join(f"{note}\n" for note in report.notes)
    for name, content in files.items():
        if content is not None:
            write_atomically(report.folder / name, content)
    for spec in [] if report.archived else report.outline.config.figures:
        from factorsim.report.figures import draw  # matplotlib takes a second to import

        if image := draw(spec, report.summary, report.outline):
            write_atomically(report.folder / "figures" / f"{spec.name}.png", image)
