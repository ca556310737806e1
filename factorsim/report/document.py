"""Many runs as one LaTeX document, and as one HTML page that holds its pictures and links to the papers' files."""

import base64
from collections.abc import Iterator, Mapping
from html import escape
from pathlib import Path
from urllib.parse import quote

from factorsim.report.figures.style import canvas, log_scale, png
from factorsim.report.names import worded
from factorsim.report.run import Report
from factorsim.report.tables import html, latex
from factorsim.report.tables.html import framed, tags
from factorsim.report.tables.layout import Layout
from factorsim.report.verdicts.compare import VERDICTS, Comparison
from factorsim.report.verdicts.scoreboard import pooled, scoreboard, sections
from factorsim.store.files import link_to, replace_files

STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
h2 { border-bottom: 2px solid #0072B2; margin-top: 3rem } h3 { margin: 2.5rem 0 0 }
a { color: #0060a0 } .files { margin-top: 0; font-size: 13px }
img { max-width: 100%; zoom: 0.75 } figure { margin: 1.5rem 0 } nav ul { margin-top: 0 }
"""
PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,booktabs,graphicx}
\renewcommand{\thetable}{R\arabic{table}}
\setlength{\parindent}{0pt}
\begin{document}
\section*{factorsim report}"""
TABLES = ("table.tex", "table.md", "table.csv", "summary.csv", "comparison.csv", "ranking.tex", "ranking.csv")


def _image(content: bytes, description: str) -> str:
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{base64.b64encode(content).decode()}">'


def ours_against_printed(comparisons: list[Comparison]) -> bytes:
    joined = [one for one in comparisons if one.row and one.printed]
    with canvas(5.2, 3.8) as figure:
        ax = figure.add_subplot()
        for name, verdict in VERDICTS.items():
            if points := [(float(one.printed), one.ours) for one in joined if one.verdict == name]:
                label = f"{name} ({len(points)})"
                ax.plot(*zip(*points), ".", markersize=4, color=verdict.color, alpha=0.6, label=label)
        if joined and all(float(one.printed) > 0 and one.ours > 0 for one in joined):
            log_scale(ax.xaxis)
            log_scale(ax.yaxis)
        ends = [bound([float(one.printed) for one in joined], default=1) for bound in (min, max)]
        ax.plot(ends, ends, color="0.5", linewidth=0.8)
        ax.set(xlabel="printed", ylabel="ours")
        ax.legend()
        return png(figure)


def _links(paths: list[Path], folder: Path) -> str:
    found = {path.name: link_to(path, folder) for path in paths if path.is_file()}
    links = (f'<a href="{quote(target)}">{escape(name)}</a>' for name, target in found.items())
    return f'<p class="files">{" · ".join(links)}</p>'


def _html_run(report: Report, anchor: str, files: Path, folder: Path) -> Iterator[str]:
    reasons = dict.fromkeys(f"{one.verdict}: {one.reason}" for one in report.comparisons if one.reason)
    failing = [f"The check fails: {objection}." for objection in report.objections()]
    yield f'<h3 id="{anchor}">{escape(report.layout.title)}</h3>'
    yield _links([files / name for name in TABLES], folder)
    yield tags("p", [report.verdict_line(), *failing] if report.comparisons else failing)
    yield html.table(report.layout, report.notes)
    yield f"<ul>{tags('li', reasons)}</ul>" if reasons else ""
    yield f"<h4>Claims</h4><ul>{tags('li', map(str, report.claims))}</ul>" if report.claims else ""
    for layout in report.ranking_tables:
        yield f"<h4>{escape(layout.title)}</h4>{html.table(layout, [])}"
    for name in report.outline.config.figure_names:
        paths = [files / "figures" / f"{name}.{form}" for form in ("png", "pdf", "svg")]
        if paths[0].is_file():
            image = _image(paths[0].read_bytes(), f"{name} of {report.outline.name}")
            yield f"<figure>{image}{_links(paths, folder)}</figure>"


def _html(reports: list[Report], files: Mapping[Path, Path], folder: Path) -> str:
    header, *rows = scoreboard(reports)
    anchors = {report.folder: f"table-{i}" for i, report in enumerate(reports, 1)}
    contents, body = [], []
    for name, members in sections(reports).items():
        links = (
            f'<li><a href="#{anchors[one.folder]}">{escape(one.outline.name)}</a>: {escape(one.layout.title)}</li>'
            for one in members
        )
        contents.append(f"{tags('strong', [name])}<ul>{''.join(links)}</ul>")
        body.append(tags("h2", [name] if len(reports) > 1 else []))
        if comparisons := pooled(members):
            body.append(_image(ours_against_printed(comparisons), f"{name}: our values against the printed ones"))
        body += [part for one in members for part in _html_run(one, anchors[one.folder], files[one.folder], folder)]
    board = [tags('th class="stub"', row[:1]) + tags("td", row[1:]) for row in rows]
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
        f"<title>factorsim report</title><style>{STYLE}{html.STYLE}</style><h1>factorsim report</h1>",
        framed([tags("th", header)], board) if rows else "",
        f"<nav><h2>Tables</h2>{''.join(contents)}</nav>" if len(reports) > 1 else "",
        *body,
    ]
    return "\n".join(filter(None, parts)) + "\n</html>\n"


def _latex_run(report: Report, files: Path, folder: Path) -> Iterator[str]:
    yield rf"\subsection*{{{latex.escape(report.outline.name)}}}"
    if report.comparisons:
        yield latex.escape(report.verdict_line()) + "\n"
    yield from (latex.escape(str(claim)) + "\n" for claim in report.claims)
    yield latex.render(report.layout, report.table_notes, marked=True)
    yield from (latex.render(layout, []) for layout in report.ranking_tables)
    titles = {spec.name: worded(spec.title) for spec in report.outline.config.figures}
    for name in report.outline.config.figure_names:
        paths = (files / "figures" / f"{name}.{form}" for form in ("pdf", "png"))
        if found := [path for path in paths if path.is_file()]:
            caption = latex.escape(titles.get(name, "")) if found[0].suffix == ".pdf" else ""  # a PNG has its title
            image = rf"\includegraphics[{latex.FIGURE_SIZE}]{{\detokenize{{{link_to(found[0], folder)}}}}}"
            yield rf"\begin{{center}}\begin{{minipage}}{{\linewidth}}\centering{image}\par"
            yield rf"{caption}\end{{minipage}}\end{{center}}"


def _latex(reports: list[Report], files: Mapping[Path, Path], folder: Path) -> str:
    header, *rows = scoreboard(reports)
    records = {row[0]: dict(zip(header[1:], row[1:])) for row in rows}
    board = latex.render(Layout.of_records("Verdicts per paper", header[0], records), []) if rows else ""
    body: list[str] = []
    for name, members in sections(reports).items():
        for report in members:
            if board or body:
                body.append(r"\clearpage")
            if report is members[0] and len(reports) > 1:
                body.append(rf"\section*{{{latex.escape(name)}}}")
            body += _latex_run(report, files[report.folder], folder)
    return "\n".join([PREAMBLE, board, *body, r"\end{document}", ""])


def write_document(reports: list[Report], files: Mapping[Path, Path], folder: Path) -> list[Path]:
    """`files` says where each run's tables and figures were written."""
    texts = {"report.html": _html(reports, files, folder), "report.tex": _latex(reports, files, folder)}
    replace_files(folder, texts)
    return [folder / name for name in texts]
