"""Every route from one panel to its estimates gives the same answer."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import factorsim

RULES = ["ic_p2", "er", "parallel", "mker"]
FORMS = ["file", "frame", "array", "masked", "nullable"]


def panel(gaps=False):
    """Three factors, in series of unequal scale."""
    rng = np.random.default_rng(1)
    x = rng.standard_normal((80, 3)) @ rng.standard_normal((3, 40)) + rng.standard_normal((80, 40))
    if gaps:
        x[[5, 9, 30], [3, 3, 7]] = np.nan
    return x * np.geomspace(1, 300, 40)


def given_as(form, x):
    frame = pd.DataFrame(x).add_prefix("s")
    frame.to_csv("panel.csv", index=False)
    masked = np.ma.array(np.nan_to_num(x, nan=-7e5), mask=np.isnan(x))
    return {"file": "panel.csv", "frame": frame, "array": x, "masked": masked, "nullable": frame.convert_dtypes()}[form]


@pytest.mark.parametrize("form", FORMS)
def test_all_routes_give_the_same_counts(cli, form):
    data = given_as(form, panel())
    printed = json.loads(cli("estimate", "panel.csv", "--rules", ",".join(RULES), "--seed", 3, "--json").out)
    counts = printed["factor_number"]
    assert counts["ic_p2"] == 3
    assert factorsim.analyze(data, rules=RULES, seed=3).counts["count"].to_dict() == counts
    if form != "file":
        assert {rule: factorsim.estimate(data, rule, seed=3).count for rule in RULES} == counts
    standardised = factorsim.analyze(data, rules=RULES, r_max=4, preprocess="standardize").counts["count"]
    assert factorsim.advise(data, rules=RULES, r_max=4, reps=1).counts == standardised.to_dict()


@pytest.mark.parametrize("form", FORMS[1:])
@pytest.mark.parametrize("method, gaps", [("kendall_pca", False), ("em", True)])
def test_all_routes_give_the_same_fit(cli, form, method, gaps):
    data = given_as(form, panel(gaps))
    one = factorsim.estimate(data, method, r="ic_p2")
    assert one.count == 3
    assert_allclose(factorsim.analyze(data, rules="er", method=method, r="ic_p2").common, one.common)
    if form == "frame":
        cli("estimate", "panel.csv", "--rules", "er", "--method", method, "--r", "ic_p2", "--out", "fit")
        assert_allclose(pd.read_csv("fit/common.csv", index_col=0), one.common)


@pytest.mark.parametrize("form", FORMS)
def test_a_mark_for_gaps_holds_on_every_route(cli, form):
    x = panel(gaps=True)
    data = given_as(form, np.nan_to_num(x, nan=-999))
    found = factorsim.analyze(data, rules="ic_p2", na=-999)
    assert_array_equal(found.data, np.delete(x, [3, 7], axis=1))
    printed = json.loads(cli("estimate", "panel.csv", "--rules", "ic_p2", "--na=-999", "--json").out)
    advice = factorsim.advise(data, rules="ic_p2", na=-999, r_max=4, reps=1).to_dict()
    assert (printed["n"], printed["factor_number"]) == (advice["n"], advice["counts"]) == (38, {"ic_p2": 3})
    assert "Read 3 cells of -999 as data" in " ".join(factorsim.analyze(data, rules="er").notes)


@pytest.mark.parametrize("form", FORMS[1:])
def test_estimate_names_a_gap_that_its_method_cannot_take(form):
    with pytest.raises(factorsim.InputError, match=r"x\[5, 3\] is nan"):
        factorsim.estimate(given_as(form, panel(gaps=True)), "er")


def test_a_whole_number_may_have_any_type():
    found = factorsim.analyze(panel(), rules="parallel", r_max=4.0, seed=np.uint64(2**63))
    assert found.criteria.equals(factorsim.analyze(panel(), rules="parallel", r_max=4, seed=2**63).criteria)


@pytest.mark.parametrize("function", [factorsim.analyze, factorsim.advise])
@pytest.mark.parametrize("name", ["r_max", "seed"])
@pytest.mark.parametrize("value", [2.5, "4", -1, np.nan, np.inf])
def test_what_is_no_whole_number_is_refused(function, name, value):
    with pytest.raises(factorsim.InputError, match="give a whole number"):
        function(panel(gaps=True), missing="em", **{name: value})


def test_a_rule_that_exits_is_reported_and_only_estimate_raises_the_users_exception(cli, write):
    write("m.py", "import sys\ndef quits(x):\n    sys.exit(0)\ndef broken(x):\n    return 1 / 0\n")
    data = given_as("array", panel())
    done = cli("estimate", "panel.csv", "--rules", "er,m.py:quits")
    assert done.code == 0 and "Skipped m.py:quits: SystemExit: 0 (m.py, line 3)" in done.out
    for words in (["estimate", "--r"], ["estimate", "--method"], ["advise", "--rules"]):
        done = cli(*words, "m.py:quits", "panel.csv")
        assert done.code == 2 and "SystemExit: 0 (m.py, line 3)" in done.err
    with pytest.raises(ZeroDivisionError):
        factorsim.estimate(data, "m.py:broken")


def test_each_front_end_keeps_its_labels(write):
    write("m.py", "def er(x):\n    return 1\n")
    rules = ["er", "m.py:er", lambda x: 1, lambda x: 2, "er"]
    assert list(factorsim.analyze(panel(), rules=rules).counts.index) == ["er", "m.py:er", "lambda", "lambda (2)"]
    advice = factorsim.advise(panel(), rules=[*rules, Path("m.py").resolve().as_posix() + ":er"], r_max=4, reps=1)
    assert list(advice.counts) == ["er", "er'", "lambda", "lambda'"]


def test_a_static_count_at_r_max_is_remarked_on_under_a_rule_for_shocks():
    assert "larger --r-max" in factorsim.analyze(panel(), rules="amengual_watson", r_max=2).advice[0]
