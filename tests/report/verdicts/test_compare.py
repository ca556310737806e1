import csv
from pathlib import Path

import numpy as np
import pytest

import factorsim
from factorsim.catalogue import builtin
from factorsim.config.schema import Claim
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Rule, Sample
from factorsim.metrics.statistics import Value, summarise
from factorsim.report.summary import Row
from factorsim.report.verdicts.claims import judge
from factorsim.report.verdicts.tolerance import standard_error

STUDY = """\
reps: 100
dgp: {name: e1, r: 2, n: 60}
grid: {T: [60, 70, 80, 90, 100, 110]}
estimators: [er]
metrics: [mean, p_correct]
published: printed.csv
compare:
  reps: 1000
  close: {relative: 0.3, where: {T: 80}, reason: near enough}
  known: [{where: {T: 90}, reason: a misprint}]
"""


def test_each_verdict(write, cli):
    printed = [
        "60,er,mean,2,",
        "60,er,p_correct,0.99,",
        "70,er,mean,2.40,",
        "80,er,mean,2.40,",
        "90.0,er,mean,3,",
        "100,er,mean,,illegible",
    ]
    write("printed.csv", "\n".join(["T,estimator,metric,value,note", *printed]))
    cli("run", write("s.yaml", STUDY))
    rows = list(csv.DictReader(Path("results/s/comparison.csv").read_text().splitlines()))
    assert [row["verdict"] for row in rows] == ["match", "match", "mismatch", "close", "known", "not comparable"]
    done = cli("check", "results/s")
    assert done.code == 1
    assert "2 match, 1 close, 1 known, 1 mismatch, 1 not comparable" in done.out
    cli("run", "s.yaml", "--where", "T=60,80,90")
    assert cli("check", "results/s").code == 0


def test_printed_values_that_do_not_join_fail_the_check(write, cli):
    write("printed.csv", "T,estimator,metric,value\n60,er,mean,2.00\n60,ER,mean,2.00\n")
    cli("run", write("s.yaml", STUDY), "--reps", 5)
    done = cli("check", "results/s")
    assert done.code == 1
    assert "1 printed values do not join" in done.out


def test_many_small_mismatches_fail_and_one_does_not(write, cli):
    def check(off):
        rows = [f"{T},er,p_correct,{0.905 if i < off else 1:.3f}" for i, T in enumerate([60, 100, 110])]
        write("printed.csv", "\n".join(["T,estimator,metric,value", *rows]))
        cli("run", write("s.yaml", STUDY))
        return cli("check", "results/s")

    assert (check(1).code, "1 mismatch" in check(1).out) == (0, True)
    assert (check(3).code, "chance explains" in check(3).out) == (1, True)


def test_nothing_comparable_passes_with_a_notice(small, cli):
    cli("run", small)
    done = cli("check", "results/small")
    assert (done.code, "Nothing to compare" in done.out) == (0, True)


def test_the_scoreboard_gives_no_pass_for_nothing(write, cli):
    write("printed.csv", "T,estimator,metric,value\n60,er,mean,\n")
    cli("run", write("s.yaml", STUDY), "--reps", 5)
    out = cli("report", "results/s", "--out", "book").out
    assert ("nothing to check" in out, "passes" in out) == (True, False)


def test_a_share_of_one_still_has_a_standard_error():
    row = Value(1.0, 0.0, 100)
    assert standard_error(row, 0.98, "share", 100) == pytest.approx(np.sqrt(0.99 * 0.01 * 2 / 100))
    assert standard_error(row, 1.02, "count", 100) == pytest.approx(np.sqrt(0.99 * 0.01 * 2 / 100))


def test_claims_use_paired_differences():
    noise = np.random.default_rng(0).normal(size=(2, 100))
    shifts = {1: 0.05, 2: -0.05, 3: 0.0}
    rows = [Row({"n": n, "estimator": "a"}, summarise(noise[0]), 0) for n in shifts]
    rows += [
        Row({"n": n, "estimator": "b"}, summarise(noise[0] + shift + 0.01 * noise[1]), 0) for n, shift in shifts.items()
    ]
    found = judge(Claim(text="", smaller={"estimator": "a"}, larger={"estimator": "b"}), rows, exact=False)
    assert (found.cells, found.holds, found.reversed, found.undecided) == (3, 1, 1, 1)
    assert judge(Claim(text="", smaller={"estimator": "a"}, larger=1), rows, exact=False).holds == 3


def test_a_claim_compares_distances_from_a_number_or_an_axis():
    means = {(1, "a"): 1.1, (1, "b"): 0.5, (5, "a"): 4.9, (5, "b"): 3.0}
    rows = [Row({"r": r, "estimator": name}, Value(mean, 0.01, 100), 0) for (r, name), mean in means.items()]

    def holds(**keys):
        claim = Claim(**{"text": "", "smaller": {"estimator": "a"}, "larger": {"estimator": "b"}} | keys)
        return judge(claim, rows, exact=False).holds

    assert holds() == 0
    assert holds(distance_from=1) == 1
    assert holds(distance_from="r", where={"r": [1, 5]}) == 2
    assert holds(distance_from=5, larger=0.5) == 1
    for where in ({}, {"r": "truth"}):
        with pytest.raises(ValueError, match="`where` must give numbers"):
            holds(distance_from="r", where=where)


def replicate(cli, *words):
    assert cli("run", *words, "--quick").code == 0
    return cli("check", f"results/{words[0]}").code


def test_check_catches_a_broken_estimator(cli, monkeypatch, set_version):
    words = ("barigozzi_table1", "--estimators", "cap", "--where", "phi=1")
    assert replicate(cli, *words) == 0
    capped = builtin.CATALOGUE["estimator"]["capped"]

    def loose_cap(data: Sample, *, r: Rule, sample="full") -> Estimates:
        return capped(data, r=r, c=1.5)

    monkeypatch.setitem(builtin.CATALOGUE["estimator"], "capped", capped.declaration(loose_cap))
    set_version("estimator", "capped", -1)
    assert replicate(cli, *words) == 1


def test_check_catches_a_broken_dgp(cli, monkeypatch, set_version):
    words = ("caner_table3", "--estimators", "ic_p1,ed,er,gr")
    assert replicate(cli, *words) == 0
    monkeypatch.setattr("factorsim.dgps.heteroskedastic.autoregress", lambda u, rho: u)
    set_version("dgp", "e1", -1)
    assert replicate(cli, *words) == 1


def test_printed_numbers_change_no_result(write):
    summaries = []
    for value in (2, 7):
        write("printed.csv", f"T,estimator,metric,value\n60,er,mean,{value}\n")
        summaries.append(factorsim.run(write("s.yaml", STUDY), reps=5, jobs=1, out=str(value)).summary)
    assert summaries[0].equals(summaries[1])
