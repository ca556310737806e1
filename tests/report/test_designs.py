"""`hold`: what stays fixed, and what is reported about the designs."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import factorsim
from factorsim.metrics.statistics import relative, summarise
from factorsim.report.designs import between_designs

METHODS = """\
from factorsim import Estimate, declare

@declare.dgp(parts=("level",))
def shifted(rng, held, T, n):
    return held.get("level", rng).standard_normal() + rng.standard_normal((T, n))

def corner(x, sign=1):
    return Estimate(extras={"corner": 20 + sign * x[0, 0]})

def score(estimate, truth):
    return estimate.extras["corner"]
"""
STUDY = """\
reps: 6
dgp: {name: m.py:shifted, n: 2}
grid: {T: [3]}
hold: {parts: [level], designs: 12}
estimators: {up: m.py:corner, down: {method: m.py:corner, sign: -1}}
metrics: [m.py:score]
published: printed.csv
claims: [{text: Up is larger, smaller: {estimator: down}, larger: {estimator: up}}]
"""
SPIKED = "dgp: {name: spiked, r: 2, T: 20, n: 20}\nestimators: [er]\nmetrics: [mean]\n"


@pytest.fixture
def study(write):
    write("m.py", METHODS)
    write("printed.csv", "T,estimator,metric,value\n3,up,score,23.00\n3,down,score,30.00\n")
    return write("s.yaml", STUDY)


def test_the_spread_is_the_two_way_analysis_of_variance():
    scores = np.random.default_rng(0).normal(size=(7, 9)) + np.arange(7)[:, None] + 3 * np.arange(9)
    residual = scores - scores.mean(0) - scores.mean(1)[:, None] + scores.mean()
    square = np.sum(residual**2) / (6 * 8)
    found = between_designs([summarise(row) for row in scores])
    assert found.spread**2 == pytest.approx(scores.mean(1).var(ddof=1) - square / 9)
    assert found.mean.se**2 == pytest.approx(
        scores.mean(1).var(ddof=1) / 7 + (scores.mean(0).var(ddof=1) - square / 7) / 9
    )
    assert (found.mean.value, found.mean.reps) == (pytest.approx(scores.mean()), 63)


@pytest.mark.parametrize("spread", [0, 0.1])
def test_the_spread_of_a_ratio_leaves_monte_carlo_error_out(spread):
    rng = np.random.default_rng(1)
    base = rng.gamma(20, 1 / 20, 30)
    scores = base * (
        2 + spread * rng.normal(size=(400, 1)) + rng.normal(size=(400, 30)) * 0.3 + rng.normal(size=30) * 0.3
    )
    scores[rng.random(scores.shape) < 0.05] = np.nan
    values = [relative(row, base) for row in scores]
    assert np.std([one.value for one in values]) > 0.05
    assert between_designs(values).spread == pytest.approx(spread, abs=0.02)


def test_designs_may_have_run_unequally_long():
    rng = np.random.default_rng(2)
    values = [summarise(rng.normal(size=40 + 10 * (design % 2)) + design % 2) for design in range(100)]
    assert between_designs(values).spread == pytest.approx(0.5, abs=0.05)


def test_held_parts_differ_by_design_and_the_others_by_replication(write):
    def drawn(design, rep):
        return factorsim.draw(
            write("s.yaml", SPIKED + "hold: {parts: spikes, designs: 2}"), rep, where={"design": design}
        )

    first, later, other = drawn(1, 0), drawn(1, 1), drawn(2, 0)
    assert np.array_equal(first.extras["spikes"], later.extras["spikes"])
    assert not np.allclose(first.extras["spikes"], other.extras["spikes"])
    assert np.array_equal(first.loadings, other.loadings) and np.array_equal(first.factors, other.factors)
    assert not np.allclose(first.loadings, later.loadings)


def test_what_a_dgp_holds_by_itself_is_redrawn_for_each_design(write):
    path = write("s.yaml", SPIKED.replace("spiked", "boivin_ng") + "hold: {designs: 2}")
    first, later, other = (factorsim.draw(path, rep, where={"design": d}) for d, rep in [(1, 0), (1, 1), (2, 0)])
    assert np.array_equal(first.factors, later.factors) and not np.allclose(first.factors, other.factors)


@pytest.mark.parametrize(
    ("hold", "said"),
    [("{parts: spike}", "'spikes'"), ("{designs: 3}", "Add `parts`"), ("{parts: spikes, designs: 0}", "designs")],
)
def test_a_hold_that_cannot_work_is_refused(write, cli, hold, said):
    done = cli("run", write("s.yaml", f"{SPIKED}hold: {hold}"))
    assert (done.code, "s.yaml, line 4" in done.err, said in done.err) == (2, True, True)


def test_the_table_pools_the_designs_and_gives_their_spread(study, cli):
    out = cli("run", study).out
    summary, table, designs = (pd.read_csv(f"results/s/{name}.csv") for name in ("summary", "table", "designs"))
    each = summary[summary["estimator"] == "up"]["value"]
    assert list(table["design"]) == ["mean", "spread"] and "Each of the 12 designs" in out
    # The designs share their noise, so all that differs between them is the level.
    assert list(table["score up"]) == pytest.approx([each.mean(), each.std()], abs=1e-3)
    columns = ["designs", "reps", "spread", "lowest", "highest", "printed", "share_below"]
    assert list(designs.loc[0, columns]) == pytest.approx(
        [12, 72, each.std(), each.min(), each.max(), 23, (each < 23).mean()]
    )
    assert list(pd.read_csv("results/s/comparison.csv")["verdict"]) == ["within spread", "mismatch"]


def test_claims_are_judged_in_each_design(study):
    results = factorsim.run(study, jobs=1)
    up = results.summary[results.summary["estimator"] == "up"]
    holds = int((up["value"] - 20 > 2 * up["se"]).sum())
    assert 0 < holds < 12
    assert list(results.claims.loc[0, ["cells", "holds", "designs", "always", "mostly"]]) == [
        12,
        holds,
        12,
        holds,
        holds,
    ]


def test_a_table_that_names_the_axis_shows_each_design(study):
    assert len(factorsim.run(study, jobs=1, settings={"table.rows": ["design"]}).table) == 12


def test_one_design_has_no_spread(study, cli):
    cli("run", study)
    assert "conditional on one design" in cli("run", study, "--where", "design=3").out
    assert not Path("results/s/designs.csv").exists()


def test_an_archive_keeps_the_spread(study, cli):
    first = factorsim.run(study, jobs=1)
    shutil.rmtree("results/s/chunks")
    again = factorsim.load("results/s")
    assert again.table.equals(first.table) and again.comparison.equals(first.comparison)
    Path("results/s/designs.csv").unlink()
    assert "designs.csv is missing or damaged" in cli("check", "results/s").err


def test_the_notes_say_that_a_precision_holds_in_each_design(study, cli):
    out = cli("run", study, "--reps", 60, "--precision", 0.5).out
    assert "standard errors of 0.5 in each design" in out and "has all the replications" not in out


@pytest.mark.parametrize("statistic", ["mean", "median"])
def test_bold_over_designs_is_paired(write, statistic):
    """The gap of 0.05 is far below the spread between the designs, and the same in each."""
    write("m.py", METHODS + "\ndef more(x):\n    return Estimate(extras={'corner': 20.05 + x[0, 0] + x[1, 0] / 99})\n")
    text = STUDY.split("estimators")[0] + "estimators: {up: m.py:corner, again: m.py:corner, more: m.py:more}\n"
    text += f"metrics: [{{name: 'm.py:score', statistic: {statistic}}}]\ntable: {{best: low}}"
    factorsim.run(write("s.yaml", text), jobs=1)
    table = Path("results/s/table.md").read_text()
    mean = next(line for line in table.splitlines() if "**" in line and "|" in line)
    assert ["**" in entry for entry in mean.split("|")[-4:-1]] == [True, True, False]
    assert "a paired test at 5%, with Bonferroni's correction" in table
