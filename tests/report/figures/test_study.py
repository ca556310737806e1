from pathlib import Path

import numpy as np
import pytest

import factorsim
from factorsim.config.display import FigureSpec
from factorsim.report.figures.study import draw
from factorsim.report.run import read_report

STUDY = r"""
reps: 4
dgp: {name: e1}
grid:
  n, T: [[15, 20], [20, 30]]
  rho: [0, 0.3, 0.6]
estimators: {ic_p1: {r_max: 4}, _hidden: {method: er, r_max: 4}, $1 or $2: {method: gr, r_max: 4}}
metrics: [mean]
labels: {rho: {tex: '$\rho$'}, ic_p1: {tex: '\textsc{ic}', text: IC}}
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    (folder / "s.yaml").write_text(STUDY)
    return read_report(factorsim.run(folder / "s.yaml", out=folder, jobs=1).folder)


@pytest.fixture
def figure(report):
    return lambda **keys: draw(FigureSpec(name="f", **keys), report.summary, report.outline)


def looks(ax):
    return [(line.get_color(), line.get_marker()) for line in ax.lines]


def test_paired_axes_share_a_title_and_estimators_keep_their_look(figure, caplog):
    drawn = figure(kind="line", x="rho", color="estimator", columns="n")
    first, second = drawn.axes
    assert (first.get_title(), second.get_title()) == ("$n$ = 15, $T$ = 20", "$n$ = 20, $T$ = 30")
    assert (first.get_xlabel(), first.get_ylabel()) == (r"$\rho$", r"mean $\hat r$")
    assert looks(first) == looks(second)
    assert len({marker for _, marker in looks(first)}) == 3
    assert [text.get_text() for text in drawn.legends[0].get_texts()] == ["IC", "_hidden", r"\$1 or \$2"]
    assert r"matplotlib cannot set '\textsc{ic}'" in caplog.text
    alone = figure(kind="line", x="n", where={"estimator": "_hidden", "rho": 0}).axes[0]
    assert looks(alone) == looks(first)[1:2]
    assert [label.get_text() for label in alone.get_xticklabels()] == ["15, 20", "20, 30"]


def test_the_legend_fits_the_size_asked_for(figure):
    drawn = figure(kind="line", x="rho", size=(3, 4))
    drawn.draw_without_rendering()
    box = drawn.legends[0].get_window_extent()
    assert tuple(drawn.get_size_inches()) == (3, 4)
    assert 0 <= box.x0 < box.x1 <= drawn.bbox.width


def test_a_nested_loop_plot_walks_the_grid_in_the_order_of_its_loops(figure, report):
    (ax,) = figure(kind="nested", loops="rho").axes
    values = {
        (row.labels["rho"], row.labels["n"]): row.value.value
        for row in report.summary.rows
        if row.labels["estimator"] == "ic_p1"
    }
    assert list(ax.lines[0].get_ydata()[::3]) == [values[cell] for cell in sorted(values)]
    outer, inner = (np.unique(line.get_ydata()[::3], return_inverse=True)[1].tolist() for line in ax.lines[3:])
    assert (outer, inner) == ([0, 0, 1, 1, 2, 2], [0, 1, 0, 1, 0, 1])
    assert [text.get_text() for text in ax.texts] == [r"$\rho$: 0, 0.3, 0.6", "($n$, $T$): (15, 20), (20, 30)"]


def files(folder):
    return {path.relative_to(folder).as_posix(): path.stat().st_mtime_ns for path in folder.rglob("*.*")}


def test_files_have_their_names_and_do_not_outlive_their_run(write, cli):
    study, run = write("s.yaml", STUDY), Path("results/s")
    cli("run", study, "--set", "figures=[{name: power.svg, kind: nested}]")
    assert sorted(files(run / "figures")) == ["power.pdf", "power.png", "power.svg"]
    assert b"/Type3" not in (run / "figures/power.pdf").read_bytes()

    before = files(run)
    cli("report", run, "--out", "book")
    assert files(run) == before
    page = Path("book/report.html").read_text()
    assert all(f'href="report_files/s/{name}"' in page for name in ("table.tex", "table.md", "figures/power.pdf"))
    assert "standard errors are in parentheses" in page

    cli("run", study)
    assert files(run / "figures") == {}
