import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import factorsim
from factorsim import InputError
from factorsim.advice.steps import enter
from factorsim.empirical.applying import PreparedPanel, Settings
from factorsim.readers.panel import Panel

MINE = """\
import numpy as np

def two(x):
    return 2

def noisy(x, rng, r_max=1):
    return int(rng.integers(r_max + 1))

def fragile(x):
    if len(np.unique(x[:, 0])) > 50:
        raise ValueError("too smooth")
    return 2

def broken(x):
    return 1 / 0

def fit(x):
    return x
"""
FEW = ["--r-max", 4, "--reps", 10]


def frame(r=2, T=80, n=50):
    rng = np.random.default_rng(0)
    x = rng.standard_normal((T, r)) @ rng.standard_normal((r, n)) + rng.standard_normal((T, n))
    x[:, 0] = x[:, 0].round()
    return pd.DataFrame(x, pd.period_range("2000-01", periods=T, freq="M", name="month"), [f"s{i}" for i in range(n)])


def grouped():
    """Two factors, and a shock to a third of the series."""
    x = frame(T=150, n=60)
    x.iloc[:, 1:19] += 1.5 * np.random.default_rng(1).standard_normal((150, 1))
    return x


@pytest.fixture
def advise(cli, write):
    write("mine.py", MINE)

    def advise(x, *words):
        x.to_csv("panel.csv")
        return cli("advise", "panel.csv", *words)

    return advise


def test_a_clear_panel_gets_one_count_and_the_poor_rules_are_marked(advise):
    done = advise(frame(), *FEW)
    rows = {line.split()[0]: line.split()[1:] for line in done.out.splitlines() if line}
    assert "One count is plausible: 2." in done.out
    assert "Warning" not in done.out
    assert rows["gr"] == ["2", "1.00"]
    assert rows["explained_variance"][1:] == ["0.00", "unreliable"]
    assert "does not establish" in " ".join(done.out.split())
    assert "Racing" in done.err


def test_json_and_python_agree_and_the_seed_decides(advise):
    printed = json.loads(advise(grouped(), *FEW, "--rules", "ed,bic3", "--rules", "er", "--seed", 4, "--json").out)
    same, other = (
        factorsim.advise(grouped(), r_max=4, reps=10, rules=["ed", "bic3", "er"], seed=seed) for seed in (4, 5)
    )
    assert (printed["favourite"], printed["plausible"]) == (same.favourite, same.plausible) == (3, [2, 3])
    assert printed["weights"] == {str(k): weight for k, weight in same.weights.items()}
    assert (printed["warnings"], printed["accuracy"]) == (same.warnings, same.accuracy)
    assert list(same.accuracy) == ["ed", "bic3", "er"]
    assert sum(same.weights.values()) == pytest.approx(1)
    assert other.weights != same.weights


def test_the_command_gives_what_the_evidence_scores():
    advice, scored = factorsim.advise(grouped(), reps=1, rules="ed"), factorsim.estimate(grouped(), "advise")
    assert advice.plausible == list(scored.extras["plausible"])
    assert list(advice.weights.values()) == pytest.approx(scored.criterion, rel=1e-6)


def test_the_written_config_reruns_the_race_without_the_original_file(advise, cli):
    rules = "screenot,aic3,mine.py:noisy,mine.py:two"
    done = advise(grouped(), *FEW, "--rules", rules, "--drop", "s59", "--start", "2000-03", "--out", "o", "--json")
    printed = json.loads(done.out)
    assert all(Path(name).stat().st_size for name in printed["files"])
    Path("panel.csv").unlink()
    rerun = factorsim.run("o/race.yaml", jobs=1).summary.pivot(index="estimator", columns="r", values="value")
    kept = pd.read_csv("o/rules.csv", index_col="rule")
    assert 0 < kept.loc["noisy", "if r = 3"] < 1
    for k in (2, 3):
        assert rerun[k].to_dict() == pytest.approx(kept[f"if r = {k}"].to_dict())
    weights = printed["weights"]
    assert printed["accuracy"]["two"] == pytest.approx(weights["2"] / (weights["2"] + weights["3"]), abs=1e-12)


def test_a_function_object_races_and_failures_count_as_wrong(write):
    def always_two(x):
        return 2

    write("mine.py", MINE)
    advice = factorsim.advise(frame(), r_max=4, reps=5, rules=[always_two, "mine.py:fragile"])
    assert advice.accuracy == {"always_two": 1, "fragile": 0}
    assert advice.unreliable == ["fragile"]
    assert advice.warnings[0].startswith("fragile failed in 5 of 5 simulated panels")
    assert "too smooth" in advice.warnings[0]
    advice.save("o")
    assert "# To race 'always_two' too" in Path("o/race.yaml").read_text("utf-8")


def test_all_adds_the_slower_rules_that_count_static_factors():
    entrants = enter(PreparedPanel(Panel(frame(T=30, n=20)), Settings(r_max=3, rules=["all", "ed"])))
    assert {"ed", "abc", "mker"} <= entrants.rules.keys()
    assert not {"ed'", "advise", "ipc1", "lam_yao"} & entrants.rules.keys()


def test_names_stay_text_in_a_notebook_and_a_terminal():
    x = grouped().rename(columns=lambda name: f"<b>{name}\x1b[2J")
    advice = factorsim.advise(x, r_max=4, reps=1, rules="ed")
    assert "&lt;b&gt;s" in advice._repr_html_()
    assert "<b>s" not in advice._repr_html_()
    assert "\x1b" not in str(advice)


def test_a_few_trending_series_are_named():
    x = frame()
    x["s7"] += np.arange(80)
    assert "1 may trend, which can pass for a factor: 's7'" in factorsim.advise(x, r_max=3, reps=1).warnings[0]


def with_a_gap():
    x = frame()
    x.iloc[5, 5] = np.nan
    return x


@pytest.mark.parametrize(
    ("x", "words", "message"),
    [
        (frame(T=12), [], "r_max = 8 needs at least 18 periods and 18 series, and the panel has 12 and 50; set r_max"),
        (frame(n=6), [], "use a larger panel"),
        (frame().cumsum(), [], "--transform difference"),
        (with_a_gap(), ["--missing", "keep"], "1 of the 50 series still have gaps"),
        (frame(T=18, n=2001), [], "allows 2,000 series"),
        (frame().iloc[:, :10] @ np.random.default_rng(0).random((10, 30)), [], "only 10; set r_max to 4"),
        (frame(), ["--r-max", 0], "--r-max 0: give a whole number from 1"),
        (frame(), ["--reps", 0], "--reps 0"),
        (frame(), ["--seed", -1], "--seed -1"),
        (frame(), ["--rules", "icp2"], "Did you mean 'ic_p2'?"),
        (frame(), ["--rules", "ipc1"], "ipc1 counts trends"),
        (frame(), ["--rules", "mine.py:broken"], "ZeroDivisionError: division by zero (mine.py, line"),
        (frame(), ["--rules", "mine.py:fit"], "it gives no count"),
        (frame(), ["--out", "panel.csv"], "cannot write here"),
    ],
)
def test_bad_input_is_refused_before_the_work(advise, x, words, message):
    done = advise(x, *words)
    assert done.code == 2
    assert message in done.err
    assert "Simulating" not in done.err


def test_the_panel_is_never_overwritten(cli):
    frame().to_csv("rules.csv")
    assert "would overwrite" in cli("advise", "rules.csv", "--out", ".").err


def test_python_refuses_what_is_no_whole_number():
    with pytest.raises(InputError, match="whole number"):
        factorsim.advise(frame(), reps=2.5)


def test_fred_md_does_not_determine_a_count(real_data):
    advice = factorsim.advise(real_data / "fred_md_2019-10.csv", reps=1, rules="ed")
    assert "does not determine a count" in advice.verdict
    assert {1, 8} <= set(advice.plausible)
    assert 0 not in advice.plausible
