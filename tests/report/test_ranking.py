import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import factorsim
from factorsim.report.figures.ranking import draw_rankings
from factorsim.report.run import read_report

MINE = """
import factorsim

def three(x):
    return 3

def shy(x):
    if x[0, 0] > 0:
        raise factorsim.EstimationError("not this one")
    return 3
"""
STUDY = """
reps: 8
dgp: {name: bai_ng, T: 40, theta: 0.05}
grid: {r: [2, 3], n: [30, 50]}
estimators: {er: {}, gr: {}, three: mine.py:three, shy: mine.py:shy, truth: {}, bai_ng_shocks: {r: truth}}
metrics: [p_correct, mean, {name: seconds, only_where: {n: 30}}]
ranking: {detail: r}
"""


@pytest.fixture
def study(write):
    write("mine.py", MINE)
    return write("study.yaml", STUDY)


def ranking(folder="results/study"):
    return pd.read_csv(Path(folder, "ranking.csv"))


def test_a_users_rules_are_ranked_against_those_that_count_the_same(study, cli):
    out = cli("run", study).out
    assert "Rules that count static factors, ranked by p_correct over 4 cells" in out
    assert "counts as a miss" in out
    found, summary = ranking().set_index("estimator"), factorsim.load("results/study").summary
    assert found["counts"].to_dict() == dict.fromkeys(found.index, "static") | {"bai_ng_shocks": "shocks"}
    assert found["rank"].dropna().to_dict() == {"er": 1, "gr": 1, "three": 3, "shy": 4, "bai_ng_shocks": 1}
    assert found.loc["three", ["mean", "worst", "worst_cell", "r=2", "r=3"]].tolist() == [0.5, 0, "r=2, n=30", 0, 1]

    shy = summary.query("estimator == 'shy' and metric == 'p_correct'")
    assert 0 < found.loc["shy", "failed"] == shy["failed"].sum() / 32
    assert found.loc["shy", "mean"] == pytest.approx(shy.query("r == 3")["reps"].sum() / 32)
    timed = summary.query("estimator == 'er' and metric == 'seconds'")
    assert set(timed["n"]) == {30} and found.loc["er", "cost"] == pytest.approx(timed["value"].mean())
    assert all(Path("results/study", name).stat().st_size for name in ("ranking.tex", "figures/ranking.pdf"))


def test_parts_are_ranked_apart_and_a_baseline_competes(write):
    text = """
    reps: 5
    dgp: {name: bai_ng, T: 30}
    grid: {rho: [0, 0.5], n: [20, 30]}
    estimators: {base: {method: pca, r: 3}, pca: {r: [1, 4]}}
    metrics: [{name: common_mse, relative_to: base}]
    ranking: [{by: n}, {best: 100, where: {rho: 0}}]
    """
    summary = factorsim.run(write("study.yaml", text), jobs=1).summary
    found = ranking().fillna({"among": "", "variant": ""})
    assert list(found["among"]) == ["n=20"] * 3 + ["n=30"] * 3 + [""] * 3
    assert list(found["variant"]) == ["", "r=4", "r=1"] * 2 + ["r=1", "r=4", ""]
    cells = summary.query("n == 20 and r == 4")
    wanted = [cells["value"].mean(), np.hypot(*cells["se"]) / 2, cells["value"].max()]
    assert found.loc[1, ["mean", "se", "worst"]].tolist() == pytest.approx(wanted)
    assert found["mean"].iloc[[0, -1]].tolist() == [1, 99]


@pytest.mark.parametrize(
    "given, message",
    [
        ("p_corect", "Did you mean 'p_correct'"),
        ("mean", "does not declare which values are better"),
        ("{by: estimator}", "the cells have no axis 'estimator'"),
        ("{where: {n: 7}}", "'n' has no value '7'"),
        ("{cost: time}", "no metric is labelled 'time'"),
    ],
)
def test_a_ranking_that_cannot_be_made_is_refused(study, cli, given, message):
    study.write_text(STUDY.replace("{detail: r}", given))
    outcome = cli("run", study)
    assert outcome.code == 2 and message in outcome.err and "study.yaml" in outcome.err


HELD = """
reps: 12
dgp: {name: e1, T: 20, r: 2}
grid: {n: [12, 16], noise: [1, 3]}
hold: {parts: [variances], designs: 6}
estimators: {er: {r_max: 4}, shy: mine.py:shy}
metrics: [p_correct]
ranking: [{by: [n, noise]}, {}, {by: design}]
"""


@pytest.fixture
def held(write):
    write("mine.py", MINE.replace("    return 3", "    return 2"))
    return factorsim.run(write("study.yaml", HELD), jobs=1)


def test_designs_and_noise_levels_share_their_draws(held):
    found = held.ranking.fillna({"among": ""}).set_index(["estimator", "among"])["se"]
    for row in pd.read_csv("results/study/designs.csv").query("estimator == 'er'").itertuples():
        assert found["er", f"n={row.n}, noise={row.noise}"] == pytest.approx(row.se)

    scores = held.scores()
    for name in ("er", "shy"):
        own = scores[scores["estimator"] == name].set_index(["n", "noise", "design", "rep"])["score"]
        whole = pd.MultiIndex.from_product([[12, 16], [1, 3], range(1, 7), range(12)])
        layouts = own.reindex(whole).fillna(0).to_numpy().reshape(2, 2, 6, 12).mean(1)  # by n, design and replication
        variance = 0
        for layout in layouts:
            residual = layout - layout.mean(0) - layout.mean(1)[:, None] + layout.mean()
            shared = layout.mean(0).var(ddof=1) - np.sum(residual**2) / (5 * 11) / 6
            variance += layout.mean(1).var(ddof=1) / 6 + max(shared, 0) / 12
        assert found[name, ""] == pytest.approx(np.sqrt(variance) / 2)
        assert found[name, "design=1"] == pytest.approx(np.hypot(*layouts[:, 0].std(1, ddof=1)) / np.sqrt(12) / 2)


def test_an_archive_keeps_the_error_or_says_that_it_is_a_bound(held):
    shutil.rmtree("results/study/chunks")
    report = read_report(Path("results/study"))
    archived = [one for ranking in report.rankings for one in ranking.standings]
    for one, se in zip(archived, held.ranking["se"], strict=True):
        assert one.se >= se - 1e-12 if one.bounded else one.se == pytest.approx(se)
    assert not any(one.bounded for one in archived[:8] if one.estimator.label == "er")
    assert "upper bounds" in report.ranking_tables[4].notes[-1]


PLANTED = """
import factorsim

def best(x):
    return 3

def patchy(x):  # always wrong in two designs of six
    return 3 if x.shape[1] > 11 else 0

def unlucky(x):  # wrong in about half of the panels of every design
    return 3 if x[0, 0] > 0 else 0

def wrong(x):
    return 0

def absent(x):
    if x.shape[1] == 10:
        raise factorsim.EstimationError("too narrow")
    return 3
"""
FIELD = {
    "name": "study",
    "reps": 30,
    "dgp": {"name": "bai_ng", "r": 3},
    "grid": {"n": [10, 11, 12, 13, 14, 15], "T": [10, 20]},
    "estimators": {name: f"mine.py:{name}" for name in ("best", "patchy", "unlucky", "wrong")},
    "metrics": ["p_correct"],
    "ranking": {"detail": ["n", "T"]},
}


@pytest.fixture
def planted(write):
    write("mine.py", PLANTED)
    return lambda **keys: factorsim.run(FIELD | keys, jobs=1)


def ties(results):
    return results.ranking.set_index("estimator")["tied"].dropna().to_dict()


def test_errors_across_designs_and_of_the_worst_cell(planted):
    results = planted()
    found = results.ranking.set_index("estimator")
    assert list(found)[-5:] == ["T=20", "se_designs", "designs", "worst_se", "tied"]
    for name, cells in results.summary.groupby("estimator"):
        assert found.loc[name, "se_designs"] == pytest.approx(stats.sem(cells.groupby("n")["value"].mean()))
        assert found.loc[name, "worst_se"] == pytest.approx(cells.loc[cells["value"].idxmin(), "se"])
    assert found.loc["unlucky", "worst_se"] > 0 and set(found["designs"]) == {6}


def test_a_lead_that_rests_on_two_designs_is_a_tie_in_every_format(planted, cli):
    assert ties(planted()) == {"best": 1, "patchy": 1, "unlucky": 0, "wrong": 0}
    assert "*0.667" in cli("report", "results/study").out
    for name, bold in {"ranking.md": "**0.667**", "ranking.tex": "{0.667}", "report.html": "<b>0.667</b>"}.items():
        text = Path("results/study", name).read_text()
        assert bold in text and bold.replace("0.667", "0.000") not in text and "Bold marks the leader" in text

    shutil.rmtree("results/study/chunks")
    report = read_report(Path("results/study"))
    assert [one.tied for one in report.rankings[0].standings] == [True, True, False, False]
    assert "unpaired" in report.ranking_tables[0].notes[-1]
    labels = draw_rankings(report.rankings, report.outline).axes[0].get_yticklabels()
    assert [one.get_text() for one in labels if one.get_fontweight() == "bold"] == ["best", "patchy"]


def test_the_test_is_paired_and_shares_its_level_among_the_rivals(planted):
    grid = {"n": [8, 9, 10, 11, 12, 13], "T": 10}
    assert 0.05 / 3 < stats.ttest_1samp([1, 1, 1, 1, 0, 0], 0).pvalue < 0.05
    assert ties(planted(grid=grid))["patchy"] == 1
    two = {name: FIELD["estimators"][name] for name in ("best", "patchy")}
    assert ties(planted(grid=grid, estimators=two, name="two"))["patchy"] == 0


def test_designs_that_agree_by_sharing_their_draws_prove_nothing(planted):
    dgp, two = {"name": "e1", "T": 10, "n": 10, "r": 3}, {"best": "mine.py:best", "unlucky": "mine.py:unlucky"}
    results = planted(dgp=dgp, grid={"noise": [1, 1.001, 1.002]}, estimators=two, reps=3, ranking=True)
    found = results.ranking.set_index("estimator").loc["unlucky"]
    assert 0 < found["mean"] < 1 and found["se_designs"] == pytest.approx(0) and found["designs"] == 3
    assert found["tied"] == 1


def test_many_cells_make_up_for_few_replications(planted):
    assert ties(planted(reps=2, grid={"n": list(range(12, 24)), "T": [10, 20]}))["unlucky"] == 0


def test_a_single_design_is_judged_by_its_replications(planted):
    results = planted(grid={"n": 12, "T": 10})
    assert ties(results) == {"best": 1, "patchy": 1, "unlucky": 0, "wrong": 0}
    assert results.ranking["se_designs"].isna().all()
    assert "There is one design" in Path("results/study/ranking.md").read_text()


def test_missing_cells_and_unequal_designs(planted):
    estimators = {name: f"mine.py:{name}" for name in ("best", "patchy", "absent")}
    grid, spec = {"n, T": [[10, 10], [12, 10], [12, 20], [13, 10]]}, {"best": 3, "detail": "n"}
    results = planted(grid=grid, estimators=estimators, metrics=["mean"], ranking=spec)
    assert ties(results) == {"best": 1, "patchy": 1}
    found = results.ranking.set_index("estimator")["se_designs"]
    assert np.isnan(found["absent"])
    assert found["patchy"] == pytest.approx(np.sqrt(3 / 2 * (2.25**2 + 1.5**2 + 0.75**2)) / 4)
