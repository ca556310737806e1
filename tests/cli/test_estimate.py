import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.catalogue.builtin import RULES
from factorsim.dgps.bai_ng import bai_ng
from factorsim.dgps.trends import trends
from factorsim.report.figures import panel as panel_figures


def frame(design=bai_ng, T=60, n=40, **params):
    draw = design(np.random.default_rng(1), T=T, n=n, **params)
    dates = pd.date_range("1990-01-01", periods=T, freq="MS", name="date")
    return pd.DataFrame(draw.factors @ draw.loadings.T + draw.noise, dates).add_prefix("s")


def saved(panel):
    panel.to_csv("panel.csv")
    return "panel.csv"


def test_rules_are_grouped_and_those_left_out_take_one_line(cli):
    lines = cli("estimate", saved(frame())).out.splitlines()
    firsts = [line.split()[0] for line in lines if line]
    order = ["Static", "ic_p2", "mker", "Dynamic", "amengual_watson", "Serially", "lam_yao"]
    assert [word for word in firsts if word in order] == order
    (left_out,) = [line for line in lines if "--rules" in line]
    assert all(name in left_out and name not in firsts for name in ("bema", "ipc1", "ljung_box", "bootstrap_test"))


def test_a_panel_in_levels_gets_its_trends_counted_without_preprocessing(cli):
    found = json.loads(cli("estimate", saved(frame(trends)), "--json").out)
    released = {
        "T",
        "n",
        "first",
        "last",
        "preprocess",
        "r_max",
        "factor_number",
        "warnings",
        "skipped",
        "notes",
        "files",
    }
    assert released < found.keys() and found["preprocess"] == found["rules"]["er"]["preprocess"] == "standardize"
    assert (found["factor_number"]["ipc2"], found["rules"]["ipc2"]) == (2, {"counts": "trends", "preprocess": "none"})
    assert "take differences" in " ".join(found["advice"])


def test_each_rule_has_its_own_preprocessing_unless_the_user_gives_one():
    panel = frame() * np.append(1000, np.ones(39))
    own = factorsim.analyze(panel, rules=["mker", "er"], method="kendall_pca", r="er")
    assert [*own.counts["count"], own.factors.shape[1]] == [1, 3, 3]
    assert "not standardised: mker, kendall_pca" in own.advice[0] and "factorsim advise" in own.advice[1]
    given = factorsim.analyze(panel, rules=["mker", "er"], preprocess="standardize")
    assert [*given.counts["count"], *given.advice] == [3, 3]


@pytest.mark.parametrize("n, r_max, raise_it", [(12, 6, False), (12, 11, False), (40, 2, True)])
def test_a_larger_r_max_is_advised_only_where_the_criteria_hold(cli, n, r_max, raise_it):
    out = cli("estimate", saved(frame(n=n, hetero=20)), "--rules", "ic_p2", "--rules", "pc_p2", "--r-max", r_max).out
    assert "hit r_max" in out and ("larger --r-max" in out, "break down" in out) == (raise_it, not raise_it)


def test_the_seed_decides_a_random_rule_whatever_else_runs(cli):
    panel = frame()
    curves = [
        factorsim.analyze(panel, rules=rules, seed=seed).criteria["parallel"]
        for rules, seed in [("parallel", 1), (["bcv", "parallel"], 1), ("parallel", 2)]
    ]
    assert curves[0].equals(curves[1]) and not curves[0].equals(curves[2])
    assert_allclose(curves[2], factorsim.estimate(panel, "parallel", seed=2).criterion[:9])
    assert "--seed -1: give a whole number" in cli("estimate", saved(panel), "--seed", -1).err


def test_functions_are_rules_too():
    found = factorsim.analyze(frame(), rules=[lambda x: 1, lambda x, r_max: r_max, "er"], r=lambda x: 2)
    assert found.counts["count"].to_dict() == {"lambda": 1, "lambda (2)": 8, "er": 3}
    assert found.factors.shape == (60, 2)


def test_a_fit_for_gaps_keeps_them_and_its_rule_counts_on_a_filled_copy():
    whole = frame(theta=0.01)
    panel = whole.copy()
    panel.iloc[:10, :5] = np.nan
    found = factorsim.analyze(panel, rules="er", method="tall_wide", r="er")
    assert found.data.isna().sum().sum() == 50 and found.r2.mean(skipna=False) > 0.95
    assert_allclose(found.extras["filled"], whole, atol=0.5)
    with pytest.raises(factorsim.InputError, match="pca needs complete data"):
        factorsim.analyze(panel, rules="er", r=3, missing="keep")
    assert "understates the noise" in factorsim.analyze(panel, rules="er", method="poet", r=3, missing="em").notes[-1]
    panel.iloc[10:, 7] = np.nan
    with pytest.raises(factorsim.InputError, match=r"s0.* and .*s7.* never observed together"):
        factorsim.analyze(panel, rules="er", method="xiong_pelger", r=3)


def test_a_fits_extras_and_figures_are_written(cli):
    cli("estimate", saved(frame(n=12)), "--rules", "kaiser", "--method", "poet", "--r", 1, "--out", "fit")
    assert pd.read_csv("fit/covariance.csv", index_col=0).shape == (12, 12)
    for name in ("scree", "criteria", "factors", "loadings", "r2"):
        assert Path(f"fit/{name}.pdf").read_bytes()[:4] == b"%PDF" and Path(f"fit/{name}.png").exists()


def test_figures_show_the_dates_the_names_and_the_thresholds():
    found = factorsim.analyze(frame(), rules=["er", "explained_variance"], r=2)
    figures = panel_figures.panel_figures(found.tables(), found.dates)
    path = figures["factors"].axes[1].lines[-1]
    assert path.get_xdata()[12] == np.datetime64("1991-01-01")
    assert_allclose(path.get_ydata(), found.factors["factor2"])
    assert [label.get_text() for label in figures["r2"].axes[0].get_yticklabels()] == list(found.data)
    dashed = [
        [line.get_ydata()[0] for line in ax.lines if line.get_linestyle() == "--"] for ax in figures["criteria"].axes
    ]
    assert dashed == [[], [0.8]]


@pytest.mark.parametrize("T, n", [(40, 2), (40, 3), (4, 30)])
def test_in_a_tiny_panel_each_rule_answers_or_says_why_not(T, n):
    found = factorsim.analyze(frame(T=T, n=n, r=1), rules="all")
    assert {*found.counts.index, *found.skipped} == set(RULES) and "hallin_liska" in found.skipped


@pytest.mark.parametrize("method, fix", [("er", "give --r er"), ("poett", "Did you mean 'poet'")])
def test_a_method_must_be_a_fit(cli, method, fix):
    outcome = cli("estimate", saved(frame()), "--method", method)
    assert outcome.code == 2 and fix in outcome.err
