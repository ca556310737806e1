"""What makes a figure fit for print, read off matplotlib's objects."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import factorsim
from factorsim.config.display import FigureSpec
from factorsim.report.figures import panel, style
from factorsim.report.figures.ranking import draw_rankings
from factorsim.report.figures.study import draw
from factorsim.report.run import read_report

LONG = "a rule whose author gave it a name that goes on for far longer than any line of a legend could ever hold it all"
STUDY = {
    "name": "wide",
    "dgp": {"name": "bai_ng", "n": 20, "r": 2},
    "grid": {"T": [20, 30], "theta": [0.01, *range(1, 20)]},
    "estimators": {
        "er": {"r_max": 4},
        "twin": {"method": "er", "r_max": 4},
        "pca": {"r": [1, 3]},
        LONG: {"method": "gr"},
    },
    "metrics": [{"name": "mean", "label": "mse", "statistic": {"mse": 2}}, {"name": "common_mse", "only": "pca"}],
    "ranking": {"metric": "mse", "best": "low", "detail": ["T", "theta"]},
}
MSE, FEW = {"metric": "mse"}, {"theta": [1, 2, 3, 4, 5]}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return read_report(factorsim.run(STUDY, reps=4, out=tmp_path_factory.mktemp("print"), jobs=1).folder)


@pytest.fixture
def figure(report):
    return lambda **keys: draw(FigureSpec(name="f", **keys), report.summary, report.outline)


def faults(figure):
    """Whatever is too wide, too small, cut off or overlapping, among the texts that are really drawn."""
    drawn, original = {}, Text.draw

    def noted(text, renderer):
        original(text, renderer)
        if text.get_visible() and text.get_text():
            drawn[text] = text.get_window_extent(renderer).padded(-1)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", noted)
        style.png(figure)
    assert drawn
    found = ["too wide"] if figure.get_figwidth() > 6.5 else []
    found += [("small", text) for text in drawn if text.get_fontsize() < 7]
    found += [("cut", text) for text, box in drawn.items() if figure.bbox.count_contains(box.corners()) < 4]
    return found + [("overlap", a, b) for a, b in combinations(drawn, 2) if drawn[a].overlaps(drawn[b])]


def facets(figure):
    return [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]


def test_the_inspection_finds_each_fault():
    with style.canvas(7, 2) as figure:
        figure.text(0.5, 0.5, "one", size=6)
        figure.text(0.5, 0.5, "two")
        figure.text(0.99, 0.1, "three")
    assert [fault[0] for fault in faults(figure)[1:]] == ["small", "cut", "overlap"]


@pytest.mark.parametrize(
    "keys",
    [
        {"kind": "line", "x": "T", "columns": "theta", "where": MSE | FEW},
        {"kind": "box", "x": "estimator", "columns": "T", "where": MSE | {"theta": 1}},
        {"kind": "histogram", "columns": "theta", "rows": "T", "where": {"metric": "common_mse", "theta": [1, 2]}},
        {"kind": "heatmap", "x": "theta", "y": "estimator", "where": MSE | {"T": 20, "r": 1}},
        {"kind": "heatmap", "x": "T", "y": "theta", "where": FEW | {"estimator": "pca", "r": 1}},
        {"kind": "nested", "where": MSE},
    ],
)
def test_every_kind_fits_the_page(figure, keys):
    drawn = figure(title=LONG + LONG, **keys)
    assert faults(drawn) == []
    assert all(ax.get_xlabel() and ax.get_ylabel() for ax in facets(drawn))
    scales = [ax.get_xlabel() for ax in drawn.axes if ax not in facets(drawn)]
    assert bool(scales) == (keys["kind"] == "heatmap")
    assert all(scales)


def test_a_wide_ranking_continues_underneath(report):
    drawn = draw_rankings(report.rankings, report.outline)
    assert faults(drawn) == []
    assert len(drawn.axes) > len(facets(drawn)) > 1
    assert sum(len(ax.get_xticks()) for ax in facets(drawn)) == 2 + 2 + 20


def test_a_league_of_twenty_designs_at_three_sizes_is_one_map(tmp_path):
    league = {
        "name": "league",
        "dgp": {"name": "bai_ng", "T": 20, "r": 2},
        "grid": {"theta": list(range(1, 21)), "n": [15, 20, 25]},
        "estimators": {"er": {"r_max": 4}, "explained_variance": {}},
        "metrics": ["p_correct"],
        "table": {"digits": 2},
        "ranking": {"detail": ["theta", "n"]},
    }
    report = read_report(factorsim.run(league, reps=3, out=tmp_path, jobs=1).folder)
    drawn = draw_rankings(report.rankings, report.outline)
    assert faults(drawn) == []
    assert [len(ax.get_xticks()) for ax in facets(drawn)] == [2 + 20 + 3]


def test_a_real_panel_s_figures_fit_the_page():
    rng = np.random.default_rng(0)
    names = [f"{i} {LONG}" for i in range(9)]
    table = pd.DataFrame(rng.normal(size=(9, 13)) / 1000, names, [f"F{k}" for k in range(13)])
    curves = table.reset_index(drop=True).rename(columns={"F3": "a_rule_of_my_own_with_a_long_name"})
    worlds = pd.DataFrame({"weight": 0.25, "plausible": [True, False, True, True]})
    band = pd.DataFrame({"low": [2, 1], "centre": [3, 1.5], "high": [4, 2], "panel": [3, 3]}, [1, 2])
    for drawn in (
        panel.scree(pd.Series([3.0, 2, 1], [1, 2, 3])),
        panel.criteria(curves, pd.Series(1, curves.columns), pd.Series(np.nan, curves.columns)),
        panel.factor_paths(table.iloc[:, :3]),
        panel._by_series(table.iloc[:, :7], "Loadings", "loading"),
        panel.worlds_figure(worlds, pd.concat(dict.fromkeys(range(4), band))),
    ):
        assert faults(drawn) == []


def test_lines_that_coincide_show_around_each_other(figure):
    (ax,) = figure(kind="line", x="theta", where=MSE | {"T": 20, "estimator": ["er", "twin"]}).axes
    under, over = ax.lines
    assert list(under.get_ydata()) == list(over.get_ydata())
    assert over.get_markerfacecolor() == "none"
    assert under.get_markersize() > over.get_markersize() + 2
    (ax,) = figure(kind="line", x="r", where=MSE | {"T": 20, "theta": 1}).axes
    first, second, *_ = ax.lines
    assert first.get_ydata()[0] == second.get_ydata()[0]
    assert set(first.get_xdata()[1:4]).isdisjoint(second.get_xdata()[1:4])


def test_histograms_differ_without_colour_and_match_their_legend(figure, caplog):
    where = {"metric": "common_mse", "T": 20, "theta": [1, 2, 3]}
    drawn = figure(kind="histogram", where=where, reference={"common_mse": 0.5, "msee": 1})
    (ax,) = drawn.axes
    assert not any(outline.get_fill() for outline in ax.patches)
    looks = [(outline._unscaled_dash_pattern, outline.get_linewidth()) for outline in ax.patches]
    assert len(set(map(str, looks))) == 6
    assert looks == [(key._unscaled_dash_pattern, key.get_linewidth()) for key in drawn.legends[0].legend_handles]
    assert [line.get_xdata()[0] for line in ax.lines] == [0.5]
    assert "`reference` names 'msee'" in caplog.text


@pytest.mark.parametrize("keys", [{"kind": "line", "x": "theta"}, {"kind": "nested"}])
def test_a_logarithmic_axis_says_what_it_leaves_out(figure, report, caplog, keys):
    where = MSE | {"T": 20, "estimator": "er"}
    values = [row.value.value for row in report.summary.rows if where.items() <= row.labels.items()]
    heights = figure(log=True, where=where, **keys).axes[0].lines[0].get_ydata()
    assert f"figure f: {values.count(0)} of its 20 values are not positive" in caplog.text
    assert np.isnan(heights).mean() == values.count(0) / 20
    assert np.nanmin(heights) > 0


def test_the_pdf_alone_lacks_the_title_and_a_size_is_kept(figure, monkeypatch):
    drawn = figure(kind="line", x="T", where=MSE | {"theta": 1}, title="Mine", size=(8, 3))
    monkeypatch.setattr(style, "_saved", lambda figure, form: figure.texts[0].get_visible())
    assert style.figure_files(drawn, "f") == {"f.png": True, "f.pdf": False}
    assert drawn.texts[0].get_visible()
    assert tuple(drawn.get_size_inches()) == (8, 3)
