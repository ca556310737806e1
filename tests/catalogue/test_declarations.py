"""One contract for methods: declarations, extras, preprocessing and gaps."""

import re
from dataclasses import fields

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import factorsim
from factorsim import declare
from factorsim.linalg import spectrum

INTERVAL = """\
import numpy as np
from factorsim import Estimate, declare

def design(rng, T, n):
    return 5 + 3 * rng.standard_normal((T, n))

@declare.fit(gives="extras", extras={"lower": "level", "upper": "level"})
def interval(x):
    half = 1.96 * x.std(0, ddof=1) / np.sqrt(len(x))
    return Estimate(extras={"lower": x.mean(0) - half, "upper": x.mean(0) + half})

def covers(estimate, truth):
    return np.mean((estimate.extras["lower"] <= 5) & (5 <= estimate.extras["upper"]))
"""
BASE = {"reps": 6, "dgp": {"name": "e1", "T": 30, "n": 20}, "metrics": ["mean"]}


def test_an_interval_and_its_coverage_in_one_file_in_the_raw_panel_s_units(write):
    write("mine.py", INTERVAL)
    text = "dgp: {name: 'mine.py:design', T: 200, n: 20}\nestimators: ['mine.py:interval']\nmetrics: ['mine.py:covers']"
    raw, standardised = (
        factorsim.run(write("s.yaml", text), jobs=1, settings={"preprocess": how}).summary
        for how in ("none", "standardize")
    )
    assert abs(raw["value"].item() - 0.95) < 3 * raw["se"].item() < 0.02
    assert_allclose(standardised["value"], raw["value"])


def test_estimators_with_one_preprocessing_share_one_decomposition(monkeypatch):
    made, start = [], spectrum.Spectrum.__init__
    monkeypatch.setattr(
        spectrum.Spectrum, "__init__", lambda self, *args: made.append(args[0].shape) or start(self, *args)
    )
    own = {name: {"method": name, "preprocess": "standardize"} for name in ("ic_p2", "er")}
    config = BASE | {"chunk": 6, "estimators": own | {"raw": "ic_p2", "gr": {}}}
    mixed = factorsim.run(config, jobs=1).pivot()
    assert made.count((6, 30, 20)) == 2
    for how, label in (("standardize", "ic_p2"), ("none", "raw")):
        alone = factorsim.run(BASE | {"estimators": ["ic_p2"], "preprocess": how}, jobs=1)
        assert mixed[label].item() == alone.summary["value"].item()


def test_a_declared_preprocessing_is_a_default_for_one_panel_and_a_notice_in_a_study():
    @declare.rule(preprocess="demean")
    def mine(x):
        return factorsim.Estimate(1, extras={"x": float(x[:, 0].std(ddof=1))})

    x = np.random.default_rng(0).normal(0, 9, (30, 4))
    assert factorsim.estimate(x, mine).extras["x"] == pytest.approx(x[:, 0].std(ddof=1))
    assert factorsim.estimate(x, mine, preprocess="standardize").extras["x"] == pytest.approx(1)
    assert "suits preprocess: demean, and ran under none" in " ".join(
        factorsim.run(BASE | {"estimators": [mine]}).notes
    )


@pytest.mark.parametrize("pattern", ["random", "block", "ragged"])
def test_gaps_change_no_draw(pattern):
    config = BASE | {"dgp": {"name": "e1", "T": 100, "n": 100}, "estimators": {"em": {"r": 3}}}
    whole, gappy = factorsim.draw(config, 2), factorsim.draw(config, 2, settings={"dgp.gaps": pattern})
    seen = ~np.isnan(gappy.panel)
    assert seen.mean() == pytest.approx(0.9, abs=0.025)
    assert_array_equal(gappy.panel[seen], whole.panel[seen])
    assert_array_equal(gappy.extras["complete"], whole.panel)


def test_an_estimator_that_needs_complete_data_is_refused_with_those_that_do_not():
    with pytest.raises(factorsim.InputError, match=r"needs complete data.*tall_wide"):
        factorsim.run(BASE | {"estimators": {"pca": {"r": 2}}}, settings={"dgp.gaps": "random"})
    x = np.random.default_rng(0).normal(size=(30, 20))
    x[3, 4] = np.nan
    with pytest.raises(factorsim.InputError, match=r"x\[3, 4\] is nan.*tall_wide"):
        factorsim.estimate(x, "pca", r=2)
    assert np.isfinite(factorsim.estimate(x, "xiong_pelger", r=2).common).all()


def test_the_true_covariance_follows_the_noise_level():
    @factorsim.noise_level("theta")
    def design(rng, T, n, theta=1.0):
        signal = {"factors": rng.normal(size=(T, 1)), "loadings": np.ones((n, 1))}
        return factorsim.Draw(noise=rng.normal(size=(T, n)), extras={"covariance": np.eye(n)}, **signal)

    config = BASE | {"dgp": {"name": design, "T": 9, "n": 9, "theta": 4}, "estimators": ["fixed"]}
    assert_array_equal(factorsim.draw(config | {"estimators": {"fixed": {"k": 1}}}).extras["covariance"], 4 * np.eye(9))


@pytest.mark.parametrize("decorator", [declare.dgp, declare.rule, declare.fit, declare.metric])
def test_a_declaration_needs_no_brackets(decorator):
    def mine(x): ...

    assert decorator(mine) is mine
    assert mine.declaration == decorator()
    assert decorator(mine, use="Any.").declaration == decorator(use="Any.")


def test_a_study_of_methods_declared_without_brackets(write):
    write(
        "mine.py",
        "from factorsim import Estimate, declare\n"
        "@declare.dgp\ndef design(rng, T, n): return rng.normal(size=(T, n))\n"
        "@declare.rule\ndef two(x): return 2\n"
        "@declare.fit\ndef three(x): return Estimate(3, factors=x[:, :3])\n"
        "@declare.metric\ndef twice(estimate, truth): return 2 * estimate.count\n",
    )
    text = "dgp: {name: 'mine.py:design', T: 9, n: 9}\nestimators: ['mine.py:two', 'mine.py:three']\n"
    found = factorsim.run(write("s.yaml", text + "metrics: ['mine.py:twice']"), reps=2, jobs=1)
    assert list(found.summary["value"]) == [4, 6]


@pytest.mark.parametrize(
    ("fact", "message"),
    [
        ("bets='low'", "no fact 'bets'. Did you mean 'best'?"),
        ("role='dgp'", "no fact 'role'"),
        ("'low'", "gaps must be True or False, not 'low'"),
        ("best=True", "best must be one of 'low', 'high', None, not True"),
        ("first='0'", "first must be a number, not '0'"),
        ("index=2", "index must be a name or a list of names, not 2"),
        ("extras=['se']", "extras must give each extra's units"),
        ("extras={'se': 'sd'}", "extras['se'] must be one of"),
    ],
)
def test_a_wrong_fact_is_refused_with_its_file_and_line(write, fact, message):
    write("mine.py", f"from factorsim import declare\n@declare.metric({fact})\ndef mine(estimate, truth): return 1\n")
    with pytest.raises(factorsim.InputError, match=re.escape(message)) as refusal:
        factorsim.run(BASE | {"estimators": ["er"], "metrics": ["mine.py:mine"]})
    assert "mine.py, line 2" in str(refusal.value)


@pytest.mark.parametrize("fact", [fact.name for fact in fields(declare.Declaration)])
def test_no_fact_takes_a_wrong_type_in_silence(fact):
    if fact in ("name", "version", "family", "source", "use", "evidence", "slow", "unsuited"):
        with pytest.warns(UserWarning, match=f"{fact} should be") as caught:
            declare.fit(**{fact: object()})
        assert caught[0].filename == __file__
    else:
        with pytest.raises(factorsim.InputError, match=fact):
            declare.fit(**{fact: object()})


def test_noise_level_without_a_parameter_says_what_it_needs():
    with pytest.raises(factorsim.InputError, match="needs the name of a parameter"):
        factorsim.noise_level(lambda rng, T, n: None)
