"""What `check` must not let pass, and what it must not blame on the code."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import factorsim
from factorsim.catalogue.builtin import CATALOGUE
from factorsim.config import shipped
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Rule, Sample
from factorsim.linalg import Dense

METHODS = """\
from factorsim import Estimate

def noise(rng, T, n):
    return rng.standard_normal((T, n))

def guess(x, mean=1.0, sd=0.1, blow=0.0, fail=0.0):
    if abs(x[0, 1]) < fail:
        raise ValueError("too hard")
    return Estimate(extras={"guess": mean + sd * x[1, 0] + blow * (x[1, 1] > 1.5)})

def score(estimate, truth):
    return estimate.extras["guess"]
"""
STUDY = """\
reps: 40
dgp: {name: m.py:noise, n: 2}
grid: {T: [3]}
estimators: {mine: {method: m.py:guess}}
metrics: [m.py:score]
published: printed.csv
compare: {reps: 1000}
"""


def verdicts(folder):
    return [row["verdict"] for row in csv.DictReader(Path(folder, "comparison.csv").read_text().splitlines())]


@pytest.fixture
def judged(write, cli, monkeypatch, tmp_path):
    """The verdict on one printed value, and what `check` says. `reference` is (value, se, reps, spread)."""
    write("m.py", METHODS)
    shipped.studies()  # or its cache would keep this folder for later tests
    monkeypatch.setattr(shipped, "FOLDER", tmp_path)

    def judged(printed, *settings, reference=None, **mine):
        write("printed.csv", f"T,estimator,metric,value\n3,mine,score,{printed}\n")
        (tmp_path / "reference").mkdir(exist_ok=True)
        header = "T,estimator,metric,printed,value,se,reps,spread\n"
        row = f"3,mine,score,{printed},{','.join(map(str, reference))}\n" if reference else ""
        write("reference/printed.csv", header + row)
        changes = [*settings, *(f"estimators.mine.{name}={value}" for name, value in mine.items())]
        cli("run", write("s.yaml", STUDY), *(word for change in changes for word in ("--set", change)))
        done = cli("check", "results/s")
        return *verdicts("results/s"), done.code, done.out

    return judged


def test_a_blow_up_does_not_hide_behind_its_own_standard_error(judged):
    assert judged("1.000")[:2] == ("match", 0)
    verdict, code, out = judged("1.000", blow=1000)
    assert (verdict, code) == ("too noisy", 1)
    assert "far off" in out


def test_a_small_blow_up_shows_against_the_reference_runs_scatter(judged):
    assert judged("1.000", sd=0.01, blow=1)[0] == "match"
    assert judged("1.000", sd=0.01, reference=(1, 0.0003, 1000, ""))[:2] == ("match", 0)
    assert judged("1.000", sd=0.01, blow=1, reference=(1, 0.0003, 1000, ""))[:2] == ("too noisy", 1)


def test_too_few_replications_earn_no_pass(judged):
    verdict, code, out = judged("1.000", "reps=4", sd=2)
    assert (verdict, code, "raise --reps" in out) == ("too noisy", 1, True)
    assert judged("1.000", "reps=400", sd=2)[:2] == ("match", 0)


def test_one_heavy_tailed_metric_of_several_does_not_fail_the_check(judged, write, cli):
    write("printed.csv", "T,estimator,metric,value\n3,mine,score,1.000\n3,mine,middle,1.000\n")
    metrics = "metrics=[m.py:score, {name: m.py:score, label: middle, statistic: median}]"
    cli("run", write("s.yaml", STUDY), "--set", metrics, "--set", "estimators.mine.blow=10")
    assert (verdicts("results/s"), cli("check", "results/s").code) == (["too noisy", "match"], 0)


def test_a_bias_near_zero_is_not_noisy_for_being_small(judged):
    assert judged("-0.012", "metrics.0.statistic={bias: 1}")[:2] == ("match", 0)


@pytest.mark.parametrize(
    ("verdict", "excuse", "spread"),
    [
        ("known", "compare.known=[{where: {T: 3}, reason: why}]", ""),
        ("close", "compare.close={relative: 0.9, reason: why}", ""),
        ("within spread", "title=t", 0.5),
    ],
)
def test_an_excused_value_is_held_to_the_reference_run(judged, verdict, excuse, spread):
    reference = (1, 0.003, 1000, spread)
    assert judged("1.500", excuse, reference=reference)[:2] == (verdict, 0)
    found, code, out = judged("1.500", excuse, reference=reference, mean=1.2)
    assert (found, code) == ("mismatch", 1)
    assert "reference 1, z = " in out and f"would be '{verdict}', but differs from our reference run" in out
    assert judged("1.500", excuse, reference=reference, mean=1.5)[:2] == ("match", 0)


def test_the_spread_excuses_only_three_standard_deviations(judged):
    assert judged("1.280", reference=(1, 0.003, 1000, 0.1))[0] == "within spread"
    assert judged("1.450", reference=(1, 0.003, 1000, 0.1))[:2] == ("mismatch", 1)


def test_a_mismatch_that_agrees_with_an_accepted_reference_is_chance(judged):
    """The reference run is just within the tolerance, and this run just outside."""
    close = "compare.close={relative: 0.2, reason: why}"
    assert judged("1.000", close, mean=1.21, sd=0.02)[:2] == ("mismatch", 1)
    assert judged("1.000", close, mean=1.21, sd=0.02, reference=(1.199, 0.003, 1000, ""))[:2] == ("mismatch", 0)
    assert judged("1.000", close, mean=1.21, sd=0.02, reference=(1.21, 0.003, 1000, ""))[:2] == ("mismatch", 1)


def test_a_sample_without_the_rare_large_scores_borrows_their_variance(judged):
    assert judged("1.100")[0] == "mismatch"
    assert judged("1.100", reference=(1.1, 0.02, 1000, ""))[0] == "match"


@pytest.mark.parametrize(("fail", "code"), [(0.05, 0), (0.25, 1), (2.2, 1)])
def test_a_value_must_rest_on_nine_tenths_of_its_replications(judged, fail, code):
    _, found, out = judged("1.000", "reps=100", fail=fail)
    assert (found, "under 90% of their replications" in out) == (code, bool(code))


def test_a_claim_is_paired_over_the_replications_that_both_sides_have(write):
    write(
        "m.py",
        """\
        def count(x, shy=False):
            if shy and x[0, 0] > 0:
                raise ValueError("a high count")
            return 1 + int(x[0, 0] > 0)
        """,
    )
    study = """\
        dgp: {name: e1, r: 1, T: 10, n: 10}
        estimators: {all: m.py:count, shy: {method: m.py:count, shy: true}}
        metrics: [mean]
        claims: [{text: lower, smaller: {estimator: shy}, larger: {estimator: all}}]
        """
    results = factorsim.run(write("s.yaml", study), jobs=1)
    assert results.summary["value"][1] == 1 < results.summary["value"][0]
    assert results.claims.iloc[0].to_dict() == {"claim": "lower", "cells": 1, "holds": 0, "reversed": 0, "undecided": 1}


@pytest.fixture
def swap(monkeypatch, set_version):
    def swap(name, function):
        monkeypatch.setitem(CATALOGUE["estimator"], name, CATALOGUE["estimator"][name].declaration(function))
        set_version("estimator", name, -1)

    return swap


def test_a_shipped_table_fails_when_a_tenth_of_the_fits_blow_up(cli, swap):
    capped = CATALOGUE["estimator"]["capped"]

    def blown(data: Sample, rng, *, r: Rule, sample="full") -> Estimates:
        found, scale = capped(data, r=r), np.array([10 if one.random() < 0.1 else 1 for one in rng])
        return replace(found, common=Dense(found.common.dense() * scale[:, None, None]))

    swap("capped", blown)
    cli("run", "barigozzi_table1", "--quick", "--estimators", "cap", "--where", "n=200", "--where", "phi=1")
    assert set(verdicts("results/barigozzi_table1")) == {"too noisy"}
    assert cli("check", "results/barigozzi_table1").code == 1


@pytest.mark.parametrize("copied", [False, True])
def test_a_known_column_of_a_shipped_table_cannot_be_anything(cli, swap, checkout, write, copied):
    def nothing(data: Sample, **_) -> Estimates:
        return Estimates(count=np.zeros(data.size, int))

    swap("hallin_liska", nothing)
    copy = write("mine.yaml", (checkout / "configs/caner/caner_table1.yaml").read_text("utf-8"))
    name = copy if copied else "caner_table1"
    cli("run", name, "--quick", "--estimators", "hallin_liska", "--where", "n=50")
    done = cli("check", Path("results", Path(name).stem))
    assert (done.code, "differs from our reference run" in done.out) == (1, True)
