import csv
import shutil
import subprocess
from pathlib import Path

import pytest

AWKWARD = """\
title: "100% of r̂ & θ_1 <b> 漢"
reps: 6
dgp: {name: e1, r: 2, n: 20}
grid: {T: [20, 30], rho: [-0.5, 0.5]}
estimators:
  "=cmd|x": {method: er, r_max: [2, 4]}
  "[a]_$b^{c}$#~\\\\": {method: ic_p3, r_max: 3}
metrics: [mean, criterion]
table: {rows: [estimator, T], columns: [rho, metric], where: {metric: mean}}
figures:
  - {name: lines, kind: line, x: k, where: {metric: criterion}, color: estimator, rows: T, band: [0.1, 0.9]}
  - {name: boxes, kind: box, x: T, where: {metric: mean}, color: estimator, reference: 2, log: true}
  - {name: heat, kind: heatmap, x: T, y: rho, where: {metric: mean}}
  - {name: bars, kind: histogram, where: {metric: mean}, color: estimator}
claims:
  - {text: "Counts stay < 9", smaller: {metric: mean}, larger: 9}
"""


def compiles(path):
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", path.name], cwd=path.parent, capture_output=True
    )
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-1500:]


@pytest.fixture
def awkward(write, cli):
    done = cli("run", write("odd_name.yaml", AWKWARD))
    assert done.code == 0, done.err
    return Path("results/odd_name")


def test_the_summary_has_the_contract_s_columns(small, cli):
    cli("run", small)
    header, *rows = csv.reader(Path("results/small/summary.csv").read_text().splitlines())
    assert header == ["T", "n", "phi", "sample", "estimator", "metric", "value", "se", "reps", "failed"]
    assert ["30", "40", "2", "split", "cap", "err_avg"] in [row[:6] for row in rows]
    assert len(rows) == 4 * (3 * 2 + 1)


def test_a_table_hides_no_value_and_fills_its_template(small, cli):
    cli("run", small, "--set", "table={rows: [T], columns: [estimator], digits: 1, cell: '{err_avg} ({mean})'}")
    header, first, *rest = csv.reader(Path("results/small/table.csv").read_text().splitlines())
    assert header == ["T", "phi", "sample", "oracle (infeasible)", "pca", "cap"]
    assert first[:4] == ["30", "0.5", "", "n/a (2.0)"]
    assert len(rest) == 11


def test_labels_stay_text_and_figures_are_drawn(awkward):
    for name in ("summary.csv", "table.csv"):
        cells = [cell for row in csv.reader((awkward / name).read_text().splitlines()) for cell in row]
        assert "'=cmd|x" in cells
        assert "-0.5" in cells or "rho = -0.5 mean" in cells
    assert sorted(path.stem for path in (awkward / "figures").glob("*.png")) == ["bars", "boxes", "heat", "lines"]
    assert "hit r_max" in (awkward / "notes.txt").read_text()


def test_the_table_and_the_document_compile(needs, awkward, small, cli):
    needs("pdflatex")
    for packages in ("booktabs", "booktabs,graphicx"):
        (awkward / "use.tex").write_text(
            rf"\documentclass{{article}}\usepackage{{{packages}}}\begin{{document}}\input{{table}}\end{{document}}"
        )
        compiles(awkward / "use.tex")
    cli("run", small)
    cli("report", awkward, "results/small")
    compiles(Path("results/report.tex"))


def test_the_page_is_self_contained_and_escaped(awkward, cli):
    cli("run", "gao_table1", "--reps", 5, "--where", "T=200")
    assert cli("report", awkward, "results/gao_table1").code == 0
    page = Path("results/report.html").read_text()
    assert page.count('src="data:image/png') == page.count("src=") >= 5
    assert all(words in page for words in ("&lt;b&gt;", "Gao-Tsay", "holds in 12 of 12", "0.861"))
    assert "<b>" not in page


def test_a_run_without_its_chunks_still_reports(awkward, cli):
    before = {path: path.read_bytes() for path in awkward.glob("*.*")}
    shutil.rmtree(awkward / "chunks")
    assert cli("report", awkward).code == 0
    assert {path: path.read_bytes() for path in awkward.glob("*.*")}.items() >= before.items()
