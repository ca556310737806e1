"""Many runs as one HTML page and one LaTeX document."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from factorsim.report import latex
from factorsim.report.layout import Entry, Layout
from factorsim.report.names import Heading
from factorsim.report.page import page
from factorsim.report.run import Report
from factorsim.report.scoreboard import scoreboard, sections
from factorsim.report.tex import escape
from factorsim.store.files import link_to, replace_files

PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,booktabs,graphicx}
\renewcommand{\thetable}{R\arabic{table}}
\setlength{\parindent}{0pt}
\begin{document}
\section*{factorsim report}"""


def _scoreboard(reports: list[Report]) -> str:
    (first, *columns), *rows = scoreboard(reports)
    entries: dict[tuple[Heading, Heading], Entry] = {
        ((row[0],), (column,)): Entry(text) for row in rows for column, text in zip(columns, row[1:])
    }
    layout = Layout("Verdicts per paper", [first], [""], [(row[0],) for row in rows], [(c,) for c in columns], entries)
    return latex.render(layout, []) if rows else ""


def _figures(report: Report, files: Path, folder: Path) -> Iterator[str]:
    for name in report.outline.config.figure_names:
        paths = (files / "figures" / f"{name}.{form}" for form in ("pdf", "png"))
        if path := next(filter(Path.is_file, paths), None):
            relative = link_to(path, folder)
            size = r"width=0.85\linewidth,height=0.6\textheight,keepaspectratio"
            yield rf"\begin{{center}}\includegraphics[{size}]{{\detokenize{{{relative}}}}}\end{{center}}"


def _document(reports: list[Report], files: Mapping[Path, Path], folder: Path) -> str:
    parts = [PREAMBLE, board := _scoreboard(reports)]
    for name, members in sections(reports).items():
        for i, report in enumerate(members):
            parts += [r"\clearpage"] if board or len(parts) > 2 else []
            parts += [] if i or len(reports) == 1 else [rf"\section*{{{escape(name)}}}"]
            parts += [rf"\subsection*{{{escape(report.outline.name)}}}"]
            sentences = [*([report.verdict_line()] if report.comparisons else []), *map(str, report.claims)]
            parts += [escape(sentence) + "\n" for sentence in sentences]
            parts.append(latex.render(report.layout, report.table_notes, marked=True))
            parts += [latex.render(layout, []) for layout in report.standings]
            parts += _figures(report, files[report.folder], folder)
    return "\n".join([*parts, r"\end{document}", ""])


def write_book(reports: list[Report], files: Mapping[Path, Path], folder: Path) -> list[Path]:
    """`files` says where each run's tables and figures were written."""
    texts = {"report.html": page(reports, files, folder), "report.tex": _document(reports, files, folder)}
    replace_files(folder, texts)
    return [folder / name for name in texts]
