from pathlib import Path

import numpy as np
import pytest

import factorsim
from factorsim.config.loader import Request
from factorsim.store.collect import Collected
from factorsim.store.stopping import replications, rounds
from factorsim.workflow import load_study

COIN = """\
def design(rng, T, n, p=0.5):
    return rng.random((T, n)) - p

def rule(x):
    return int(x[0, 0] < 0)
"""


@pytest.fixture
def coin(write):
    write("coin.py", COIN)
    text = "reps: 1000\ndgp: {name: 'coin.py:design', T: 3, n: 3}\ngrid: {p: [0, 0.1, 0.5]}\n"
    return write("coin.yaml", text + "estimators: ['coin.py:rule']\nmetrics: [mean]")


def test_each_cell_stops_at_the_first_round_that_is_precise(coin):
    results = factorsim.run(coin, precision=0.025, jobs=1)
    assert (results.summary["se"] <= 0.025).all()
    assert results.summary["reps"].is_monotonic_increasing
    scores = factorsim.run(coin, out="fixed", reps=500, jobs=1).scores()
    for p, used in zip((0, 0.1, 0.5), results.summary["reps"]):
        own = scores[scores["p"] == p]["score"].to_numpy()
        precise = (n for n in rounds(500) if np.hypot(own[:n].std(ddof=1) / n**0.5, 3 / n) <= 0.025)
        assert used == next(precise)
    assert len(results.scores()) == results.summary["reps"].sum()


def test_a_share_seen_only_at_zero_is_not_taken_for_exact(coin):
    assert factorsim.run(coin, precision=0.011, where={"p": 0}, jobs=1).summary["reps"].item() == 300


def test_neither_jobs_nor_an_interruption_nor_stored_extras_change_the_result(coin, cli):
    def summary(out, *flags):
        assert cli("run", coin, "--precision", 0.04, "--out", out, *flags).code == 0
        return Path(out, "coin/summary.csv").read_text()

    clean = summary("a")
    for path in sorted(Path("a").rglob("*.npz"))[::2]:
        path.unlink()
    assert "--precision 0.04" in cli("status", "a/coin").out
    cli("run", coin, "--reps", 400, "--out", "c")
    assert clean == summary("a") == summary("b", "--jobs", 2) == summary("c")


def test_a_precision_not_reached_is_named_with_the_fix(coin, cli):
    done = cli("run", coin, "--reps", 100, "--set", "precision={mean: 0.035}")
    assert done.code == 0
    assert "not reached at reps = 100 in 2 of 3 cells. The worst is mean of rule at p=0.5" in done.out
    assert "Raise --reps to about " in done.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", "--precision", 0.1, "--shard", "0/2"], "--shard cannot wait"),
        (["submit", "--precision", 0.1, "--dry-run"], "Slurm array cannot wait"),
        (["run", "--precision", 0], "--precision: precision: should be greater than 0"),
        (["run", "--set", "precision={maen: 0.1}"], "Did you mean 'mean'?"),
    ],
)
def test_refusals(coin, cli, words, message):
    done = cli(words[0], coin, *words[1:])
    assert (done.code, message in done.err) == (2, True), done.err


def stop(statistic, scores, baseline=None, precision=0.05):
    """Where a cell with these scores stops."""
    metric = {"name": "mean", "statistic": statistic} | ({} if baseline is None else {"relative_to": "gr"})
    config = {"dgp": {"name": "e1", "T": 20, "n": 20}, "estimators": ["er", "gr"], "metrics": [metric]}
    outline = load_study(Request(config, reps=len(scores), precision=precision)).outline
    given = {"er": scores, "gr": scores if baseline is None else baseline}
    (quantities,) = outline.stored.values()
    done = np.ones(len(scores), bool)
    stored = {key: Collected(given[one.estimator.label], done=done) for key, one in quantities.items()}
    return replications(outline, outline.cells[0], stored)


@pytest.mark.parametrize("usual", [3, 0.3])
@pytest.mark.parametrize("statistic", ["std", "rmse", "mse", "bias", "ratio"])
def test_a_rare_event_is_waited_for_and_a_constant_still_stops(statistic, usual):
    constant, baseline = np.full(2000, float(usual)), None
    if statistic == "ratio":  # of two estimators that agree on all but the rare panels
        baseline = constant = np.random.default_rng(0).gamma(9, usual, 2000)
    spec = {"std": "std", "ratio": "mean"}.get(statistic, {statistic: usual})
    rare = constant + 5 * (np.arange(2000) % 100 == 99) * (np.arange(2000) > 300)
    assert stop(spec, rare, baseline) >= 400  # the first rare score is the 400th
    assert 460 <= stop(spec, constant, baseline) < 2000


def test_an_rmse_of_zero_needs_the_root_of_the_allowance():
    assert stop({"rmse": 3}, np.full(2000, 3.0)) == next(n for n in rounds(2000) if np.sqrt(3 / n) <= 0.05)


def test_a_ratio_waits_for_a_baseline_that_has_not_erred_yet():
    assert stop({"mse": 3}, np.full(500, 4.0), 3.0 + (np.arange(500) > 200), precision=1000) > 200


def test_the_count_that_is_advised_is_enough_and_not_far_more(coin, cli):
    out = cli("run", coin, "--reps", 100, "--precision", 0.011, "--where", "p=0").out
    assert "Raise --reps to about 300." in out


def test_a_median_of_whole_numbers_gets_no_count_and_says_why(write, cli):
    study = "reps: 100\ndgp: {name: e1, T: 40, n: 30}\nestimators: [er]\nmetrics: [{name: mean, statistic: median}]"
    out = cli("run", write("s.yaml", study), "--precision", 0.02).out
    assert "It lies between 2 and 3" in out and "Raise --reps" not in out
    assert "its standard error is no useful guide" in out
