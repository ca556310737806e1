"""Many runs as one self-contained HTML page."""

import base64
from html import escape

from factorsim.report.canvas import canvas, log_scale, png
from factorsim.report.compare import Comparison
from factorsim.report.layout import Entry, Layout
from factorsim.report.run import Report
from factorsim.report.scoreboard import pooled, scoreboard, sections

COLORS = {
    "match": "#0072B2",
    "close": "#E69F00",
    "known": "#CC79A7",
    "mismatch": "#D50000",
    "not comparable": "#999999",
}
MARKS = {"close": "~", "known": "†", "mismatch": "!"}
STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
h2 { border-bottom: 2px solid #0072B2; margin-top: 3rem }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; border-block: 1.5px solid }
th, td { padding: 2px 8px; text-align: right; white-space: nowrap; vertical-align: top }
thead th { border-bottom: 1px solid #999 }
th[colspan] { text-align: center } tbody th { text-align: left; font-weight: 500 }
tbody tr:nth-child(even) { background: #f6f6f6 }
small { display: block; color: #666 } .scroll { overflow-x: auto } img { max-width: 100% }
.notes { color: #555; font-size: 13px }
.close { background: #fdf0d0 } .known { background: #f3dcea } .mismatch { background: #ffc9c9 }
"""
LEGEND = (
    "Each cell shows our value over the printed one. A match lies within three standard errors and is unmarked. "
    '<span class="close">~ close</span> is within a stated tolerance, <span class="known">† known</span> '
    'is a documented disagreement, and <span class="mismatch">! mismatch</span> is anything else.'
)


def _image(content: bytes, description: str) -> str:
    return f'<p><img alt="{escape(description)}" src="data:image/png;base64,{base64.b64encode(content).decode()}"></p>'


def ours_against_printed(comparisons: list[Comparison]) -> bytes:
    joined = [one for one in comparisons if one.row and one.printed]
    with canvas(5.2, 3.8) as figure:
        ax = figure.add_subplot()
        for verdict, color in COLORS.items():
            if points := [(float(one.printed), one.ours) for one in joined if one.verdict == verdict]:
                ax.plot(*zip(*points), ".", markersize=4, color=color, alpha=0.6, label=f"{verdict} ({len(points)})")
        if joined and all(float(one.printed) > 0 and one.ours > 0 for one in joined):
            log_scale(ax.xaxis)
            log_scale(ax.yaxis)
        ends = [bound([float(one.printed) for one in joined], default=1) for bound in (min, max)]
        ax.plot(ends, ends, color="0.5", linewidth=0.8)
        ax.set(xlabel="printed", ylabel="ours")
        ax.legend()
        return png(figure)


def _cell(entry: Entry) -> str:
    marked = f' class="{entry.verdict}"' if entry.verdict in MARKS else ""
    printed = f"<small>{escape(entry.printed)}</small>" if entry.printed else ""
    return f"<td{marked}>{MARKS.get(entry.verdict, '')} {escape(entry.ours)}{printed}</td>"


def _framed(head: list[str], body: list[str]) -> str:
    header, rows = ("".join(f"<tr>{row}</tr>\n" for row in part) for part in (head, body))
    return f'<div class="scroll"><table><thead>{header}</thead><tbody>{rows}</tbody></table></div>'


def _tags(tag: str, texts: list[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def _table(layout: Layout) -> str:
    depth = len(layout.column_axes)
    head = [
        _tags("th", layout.row_axes if level == depth - 1 else [""] * len(layout.row_axes))
        + "".join(f'<th colspan="{width}">{escape(label)}</th>' for label, width in layout.spans(level))
        for level in range(depth)
    ]
    body = [_tags("th", stub) + "".join(map(_cell, layout.line(row))) for stub, row in zip(layout.stubs(), layout.rows)]
    return _framed(head or [_tags("th", [*layout.row_axes, "value"])], body)


def _run(report: Report) -> list[str]:
    reasons = dict.fromkeys(f"{one.verdict}: {one.reason}" for one in report.comparisons if one.reason)
    failing = [f"The check fails: {objection}." for objection in report.objections()]
    return [
        f"<h3>{escape(report.layout.title)} <small>{escape(report.outline.name)}</small></h3>",
        _tags("p", [report.verdict_line(), *failing] if report.comparisons else failing),
        _table(report.layout),
        f'<ul class="notes">{_tags("li", [*report.notes, *reasons])}</ul>',
        f"<h4>Claims</h4><ul>{_tags('li', list(map(str, report.claims)))}</ul>" if report.claims else "",
        *(_image(path.read_bytes(), f"{path.stem} of {report.outline.name}") for path in report.figures),
    ]


def page(reports: list[Report]) -> str:
    header, *rows = scoreboard(reports)
    grouped = sections(reports)
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
        f"<title>factorsim report</title><style>{STYLE}</style><h1>factorsim report</h1>",
        _framed([_tags("th", header)], [_tags("th", row[:1]) + _tags("td", row[1:]) for row in rows]) if rows else "",
        f"<p>{LEGEND}</p><nav>",
        " · ".join(f'<a href="#s{i}">{escape(name)}</a>' for i, name in enumerate(grouped)),
        "</nav>",
    ]
    for i, (name, members) in enumerate(grouped.items()):
        parts.append(f'<h2 id="s{i}">{escape(name)}</h2>')
        if comparisons := pooled(members):
            parts.append(_image(ours_against_printed(comparisons), f"{name}: our values against the printed ones"))
        parts += [part for report in members for part in _run(report)]
    return "\n".join(filter(None, parts)) + "\n</html>\n"
