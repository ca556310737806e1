"""Many runs as one HTML page and one LaTeX document."""

import os
from pathlib import Path

from factorsim.report import html, latex
from factorsim.report.layout import Entry, Layout
from factorsim.report.run import Report
from factorsim.report.scoreboard import scoreboard, sections
from factorsim.store.files import write_atomically

PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,graphicx}
\renewcommand{\thetable}{R\arabic{table}}
\setlength{\parindent}{0pt}
\begin{document}
\section*{factorsim report}"""


def _scoreboard(reports: list[Report]) -> str:
    (first, *columns), *rows = scoreboard(reports)
    entries = {((row[0],), (column,)): Entry(text) for row in rows for column, text in zip(columns, row[1:])}
    layout = Layout(
        "Verdicts per paper", [first], [""], [(row[0],) for row in rows], [(c,) for c in columns], dict(entries.items())
    )
    return latex.render(layout, [])


def _document(reports: list[Report], folder: Path) -> str:
    parts = [PREAMBLE, _scoreboard(reports)]
    for name, members in sections(reports).items():
        for i, report in enumerate(members):
            parts += [r"\clearpage", *([] if i else [rf"\section*{{{latex.escape(name)}}}"])]
            parts += [rf"\subsection*{{{latex.escape(report.outline.name)}}}"]
            sentences = [*([report.verdict_line()] if report.comparisons else []), *map(str, report.claims)]
            parts += [latex.escape(sentence) + "\n" for sentence in sentences]
            parts.append(latex.render(report.layout, report.notes, marked=True))
            for path in report.figures:
                relative = Path(os.path.relpath(path, folder)).as_posix()
                size = r"width=0.85\linewidth,height=0.6\textheight,keepaspectratio"
                parts.append(rf"\begin{{center}}\includegraphics[{size}]{{\detokenize{{{relative}}}}}\end{{center}}")
    return "\n".join([*parts, r"\end{document}", ""])


def write_book(reports: list[Report], folder: Path) -> list[Path]:
    files = {folder / "report.html": html.page(reports), folder / "report.tex": _document(reports, folder)}
    for path, text in files.items():
        write_atomically(path, text)
    return list(files)
