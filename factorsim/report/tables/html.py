"""A table as HTML, for the report's page and for notebooks."""

from collections.abc import Iterable
from html import escape

from factorsim.report.tables.layout import Entry, Layout
from factorsim.report.verdicts.compare import VERDICTS

# Colours are relative to the text's, so that a notebook's dark theme works.
STYLE = """
.factorsim { overflow-x: auto }
.factorsim table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums;
                   border-block: 1.5px solid }
.factorsim th, .factorsim td { padding: 2px 8px; text-align: right; white-space: nowrap; vertical-align: top }
.factorsim thead tr:last-child th, .factorsim th[colspan] { border-bottom: 1px solid #999 }
.factorsim th[colspan] { text-align: center } .factorsim th.stub { text-align: left }
.factorsim tbody th { font-weight: normal } .factorsim tbody tr:nth-child(even) { background: #8881 }
.factorsim small { display: block; opacity: 0.7 } .factorsim i { opacity: 0.85 }
.factorsim sup { display: inline-block; width: 0; line-height: 0 }
.factorsim p { font-size: 13px; opacity: 0.8; max-width: 60rem }
"""


def tags(tag: str, texts: Iterable[str]) -> str:
    """`tag` may have attributes."""
    return "".join(f"<{tag}>{escape(text)}</{tag.split()[0]}>" for text in texts)


def framed(head: list[str], body: list[str], under: str = "") -> str:
    header, rows = ("".join(f"<tr>{row}</tr>\n" for row in part) for part in (head, body))
    return f'<div class="factorsim"><table><thead>{header}</thead><tbody>{rows}</tbody></table>{under}</div>'


def _shaded(verdict: str) -> str:
    return f' style="background: {VERDICTS[verdict].shade}; color: #1a1a1a"'


def _cell(entry: Entry) -> str:
    opening = f'<td{_shaded(entry.verdict)} title="{entry.verdict}">' if entry.mark else "<td>"
    mark = f"<sup>{entry.mark}</sup>" if entry.mark else ""
    se = f"<small>({entry.se})</small>" if entry.se else ""
    printed = f"<small><i>{escape(entry.printed)}</i></small>" if entry.printed else ""
    return f"{opening}{entry.styled(escape, '<b>{}</b>')}{mark}{se}{printed}</td>"


def _under(layout: Layout, notes: list[str]) -> str:
    sentences = [escape(note) for note in layout.footer(notes, se=True)]
    if any(entry.printed for entry in layout.entries.values()):
        sentences.append("The printed values are in <i>italics</i>. Unmarked ones match or are not comparable.")
    for name, verdict in layout.marked.items():
        sentences.append(f"<span{_shaded(name)}>{verdict.mark} {name}</span>: {escape(verdict.legend)}.")
    return f"<p>{' '.join(sentences)}</p>" if sentences else ""


def table(layout: Layout, notes: list[str]) -> str:
    """Each value over its standard error and the printed value. It takes its look from STYLE."""
    stub, last = 'th class="stub"', [column[-1] if column else "value" for column in layout.columns]
    head = [
        tags("th", [""] * len(layout.row_axes))
        + "".join(tags(f'th colspan="{width}"', [label]) for label, width in layout.spans(level))
        for level in range(len(layout.column_axes) - 1)
    ]
    body = [
        tags(stub, labels) + "".join(map(_cell, layout.line(row))) for labels, row in zip(layout.stubs(), layout.rows)
    ]
    return framed([*head, tags(stub, layout.row_axes) + tags("th", last)], body, _under(layout, notes))


def fragment(layout: Layout, notes: list[str]) -> str:
    """The table with its caption and its style, to stand in any page."""
    return f"<style>{STYLE}</style><p><b>{escape(layout.title)}</b></p>{table(layout, notes)}"
