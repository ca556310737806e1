import json

import numpy as np
import pandas as pd
import pytest

import factorsim


def panel(strengths, T=200, n=60):
    rng = np.random.default_rng(0)
    factors = rng.standard_normal((T, len(strengths))) * strengths
    return factors @ rng.standard_normal((len(strengths), n)) + rng.standard_normal((T, n))


@pytest.mark.parametrize(
    ("strengths", "low", "high", "start"),
    [
        ([], 0, 0, "0 factors (the eigenvalue ratio and"),
        ([1], 1, 1, "1 factor ("),
        ([1, 1, 1], 3, 3, "3 factors ("),
        ([3, 0.7, 0.7], 1, 3, "1 to 3 factors; run `factorsim advise`."),
    ],
)
def test_the_first_line_the_json_and_the_analysis_give_one_answer(cli, strengths, low, high, start):
    x = panel(strengths)
    pd.DataFrame(x).add_prefix("s").to_csv("p.csv", index=False)
    found = factorsim.analyze(x * np.geomspace(1, 1000, 60), rules="ic_p2")
    assert found.headline == {"low": low, "high": high}
    assert repr(found).startswith(start)
    assert cli("estimate", "p.csv", "--rules", "ic_p2").out.startswith(start)
    assert json.loads(cli("estimate", "p.csv", "--rules", "ic_p2", "--json").out)["headline"] == found.headline


def test_it_says_where_it_is_out_of_its_depth():
    assert "untested" in factorsim.analyze(panel([1], n=39), rules="er").answer
    assert "there may be more" in factorsim.analyze(panel([1, 1, 1]), rules="er", r_max=3).answer
    assert "may trend" in factorsim.analyze(panel([1]).cumsum(0), rules="er").answer
    assert factorsim.analyze(panel([1], T=60, n=40), rules="er").answer.endswith("agree).")


def test_the_standard_rules_come_first_and_each_names_its_authors(cli):
    pd.DataFrame(panel([1])).add_prefix("s").to_csv("p.csv", index=False)
    lines = cli("estimate", "p.csv", "--rules", "tcr,pc_p1,ed").out.splitlines()
    rows = [" ".join(line.split()) for line in lines[lines.index("Static factors") + 1 :]]
    assert rows[:2] == ["ed 1 standard Onatski (2010)", "tcr 1 ratios Xia, Liang and Wu (2017)"]
