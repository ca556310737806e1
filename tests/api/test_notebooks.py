"""Dicts as configs, and functions as methods."""

import functools
import importlib
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import factorsim
from factorsim.catalogue.user.fingerprint import Fingerprint

BASE = {"reps": 6, "dgp": {"name": "e1", "T": 30, "n": 20}, "metrics": ["mean"]}


def mean_of(rule, **options):
    return factorsim.run(BASE | {"estimators": {"mine": rule}}, **{"jobs": 1} | options).summary["value"].item()


def constant(k):
    return lambda x: k


def test_closures_are_dgp_estimator_and_metric_on_any_number_of_jobs():
    scale = np.array([3.0])
    config = {
        "reps": 8,
        "dgp": {"name": lambda rng, T, n: scale * rng.normal(size=(T, n)), "T": 20, "n": 10},
        "estimators": {"a": constant(1), "b": constant(2), "pca": {"r": constant(3)}},
        "metrics": [lambda estimate, truth: estimate.count + truth.panel[0, 0]],
    }
    one, two = (factorsim.run(config, jobs=jobs, out=str(jobs)).summary for jobs in (1, 2))
    assert one.equals(two)
    assert np.diff(one["value"]) == pytest.approx([1, 1])


CELL = """
import functools
from dataclasses import dataclass
from enum import Enum
import numpy as np
K, TABLE, WEIGHTS = 1, {"k": [1]}, np.ones(2000)
class Mode(Enum):
    A = 1
@dataclass
class Box:
    k: int = 1
    @property
    def size(self): return self.k
    @staticmethod
    def more(): return 1
box = Box()
@functools.cache
def cached(): return 1
def helper(k=1): return k if k < 9 else helper(k - 1)
def rule(x):
    helped = [helper() for _ in "a"]
    return int(max(K, TABLE["k"][0], WEIGHTS[999], box.size, Box.more(), cached(), Mode.A.value, *helped))
"""


@pytest.mark.parametrize(
    "edit",
    [
        "K = 2",
        "TABLE['k'][0] = 2",
        "WEIGHTS[999] = 2",
        "box.k = 2",
        "Box.more = staticmethod(lambda: 2)",
        "cached = functools.cache(lambda: 2)",
        "def helper(k=2): return k if k < 9 else helper(k - 1)",
        "class Mode(Enum):\n    A = 2",
        "def rule(x): return 2",
    ],
)
def test_redefining_anything_that_a_function_uses_computes_afresh(edit):
    notebook, again = {"__name__": "__main__"}, {"__name__": "__main__"}
    exec(CELL, notebook)
    exec("\n\nunrelated = 5" + CELL, again)
    assert Fingerprint(notebook["rule"]).digest == Fingerprint(again["rule"]).digest
    assert mean_of(notebook["rule"]) == 1
    exec(edit, notebook)
    assert mean_of(notebook["rule"]) == 2


def test_an_unchanged_function_is_not_computed_again(tmp_path):
    mean_of(constant(1))
    stored = set(tmp_path.rglob("*.npz"))
    mean_of(constant(1))
    assert set(tmp_path.rglob("*.npz")) == stored
    assert mean_of(functools.partial(lambda x, k: k, k=4)) == 4


def test_a_function_that_only_writes_a_log_is_not_computed_again(tmp_path):
    def rule(x):
        with open("log", "a") as log:  # noqa: PTH123
            log.write(".")
        return 1

    mean_of(rule)
    (tmp_path / "log").unlink()
    mean_of(rule)
    assert not (tmp_path / "log").exists()


def test_what_cannot_be_known_is_computed_again(tmp_path):
    def rule(x):
        return int(np.loadtxt("k.txt"))

    for k in (1, 2):
        (tmp_path / "k.txt").write_text(str(k))
        assert mean_of(rule) == k


def test_workers_run_the_module_as_it_was_imported_and_not_as_the_disk_has_it(write, monkeypatch, tmp_path):
    write("my_rules.py", "def rule(x): return 1")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "my_rules", raising=False)
    module = importlib.import_module("my_rules")
    write("my_rules.py", "def rule(x): return 22")
    assert mean_of(lambda x: module.rule(x), jobs=2) == 1


def test_a_function_that_cannot_travel_is_named_with_the_fix():
    lock = threading.Lock()

    def locked(x):
        with lock:
            return 1

    with pytest.raises(factorsim.InputError, match=r"locked cannot travel to a worker.*lock.*jobs=1"):
        mean_of(locked, jobs=2)
    assert mean_of(locked) == mean_of(locked, jobs=None) == 1


def test_functions_work_in_settings_estimate_and_analyze(small):
    results = factorsim.run(small, jobs=1, settings={"estimators.cap": {"method": "pca", "r": constant(2)}})
    assert set(results.pivot()["mean", "cap"]) == {2}
    x = factorsim.draw(BASE | {"estimators": ["er"]}).panel
    assert factorsim.estimate(x, lambda x, w: int(w.sum()), w=np.ones(3)).count == 3
    assert factorsim.estimate(x, "pca", r=constant(2)).factors.shape == (30, 2)
    found = factorsim.analyze(x, rules=[constant(4), "er"], r=constant(2))
    assert found.pivot()["static factors"].tolist()[0] == 4
    assert "<table" in found._repr_html_()
    assert "30 periods of 20 series" in repr(found)
    assert isinstance(found.figure("loadings"), Figure)


def test_a_mistake_in_a_dict_names_its_key():
    with pytest.raises(factorsim.InputError, match=r"the config: dgp\.rh: .*Did you mean 'rho'"):
        factorsim.run(BASE | {"dgp": {"name": "e1", "T": 9, "n": 9, "rh": 0}, "estimators": ["er"]})


def test_results_display_pivot_and_draw(small):
    results = factorsim.run(small, jobs=1)
    assert "<table" in results._repr_html_()
    assert "12 replications a cell" in repr(results)
    table = results.pivot("se", rows=["T", "phi"])
    wanted = results.summary.query("T == 60 and phi == 2 and estimator == 'pca' and metric == 'err_avg'")
    assert table.loc[(60, 2), ("", "pca", "err_avg")] == wanted["se"].item()
    assert set(results.pivot().dtypes) == {np.dtype(float)}
    assert isinstance(results.figure(x="T", where={"metric": "mean"}), Figure)
    with pytest.raises(factorsim.InputError, match="Did you mean 'phi'"):
        results.figure(x="phii")


def test_a_replay_gives_the_stored_counts_under_the_study_s_own_settings(write):
    write("m.py", "def coin(x, rng): return int(rng.integers(9))\ndef broken(x): raise KeyError('no')")
    text = "reps: 12\ndgp: {name: e1, n: 30}\ngrid: {T: [40, 50]}\nmetrics: [mean]\n"
    config = write("s.yaml", text + "estimators: [ic_p2, 'm.py:coin', 'm.py:broken']")
    results = factorsim.run(config, jobs=1, seed=5, settings={"dgp.rho": 0.5})
    config.unlink()
    for row in results.scores().query("T == 40 and estimator != 'broken'").itertuples():
        assert results.replay(row.rep, where={"T": 40}).estimates[row.estimator].count == row.score
    again = factorsim.replay("results/s", 3, where={"T": 40})
    assert np.array_equal(again.draw.panel, results.replay(3, where={"T": 40}).draw.panel)
    assert isinstance(again.errors["broken"], KeyError)
    with pytest.raises(factorsim.InputError, match=r"where=\{'T': 40\}"):
        results.replay(3)
    write("m.py", "def coin(x): return 1\nbroken = coin")
    with pytest.raises(factorsim.InputError, match="an estimator has changed"):
        factorsim.replay("results/s", 3, where={"T": 40})


def test_a_replay_is_refused_once_a_function_s_constant_has_changed():
    k = [1]
    results = factorsim.run(BASE | {"estimators": {"mine": lambda x: k[0]}}, jobs=1)
    assert results.replay().estimates["mine"].count == 1
    k[0] = 2
    with pytest.raises(factorsim.InputError, match="has changed since this run"):
        results.replay()


def test_data_frames_and_distributions_are_known_by_their_content():
    def digests(value):
        things = pd.DataFrame({"a": [value]}), stats.t(value), np.random.default_rng(value)
        return [Fingerprint(thing).digest for thing in things]

    assert digests(3) == digests(3)
    assert not set(digests(3)) & set(digests(4))


def test_an_analysis_shows_the_rule_that_gave_no_count():
    def broken(x):
        return 1 // 0

    found = factorsim.analyze(np.random.default_rng(0).normal(size=(40, 20)), rules=[broken, "er"])
    for shown in (repr(found), found._repr_html_()):
        assert "broken gave no count: ZeroDivisionError" in shown


def test_gaps_can_be_drawn_whatever_the_estimators_need():
    drawn = factorsim.draw(BASE | {"estimators": ["er"]}, settings={"dgp.gaps": "block"})
    assert np.array_equal(np.isnan(drawn.panel), drawn.extras["gaps"])
    assert drawn.extras["gaps"].any()
