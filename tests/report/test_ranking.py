import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import factorsim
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
