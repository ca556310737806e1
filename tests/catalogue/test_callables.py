"""Users' methods in other shapes than a bare function, and the slips that would run unnoticed."""

import functools
import threading
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.typing import NDArray

import factorsim
from factorsim import Draw, Estimate, InputError, declare
from factorsim.catalogue.user.fingerprint import Fingerprint

BASE = {"reps": 4, "dgp": {"name": "e1", "T": 30, "n": 20}, "estimators": ["er"], "metrics": ["mean"]}


def run(**keys):
    return factorsim.run(BASE | keys, jobs=1)


def values(*methods, **keys):
    return run(estimators={f"m{i}": one for i, one in enumerate(methods)}, **keys).summary["value"].tolist()


def grows(x, lags=[1]):  # noqa: B006
    lags.append(0)
    return len(lags)


def test_copies_of_defaults_do_not_override_what_a_wrapper_passes():
    narrow = functools.wraps(grows)(lambda x: grows(x))
    preset = functools.wraps(grows)(lambda x, **given: grows(x, **{"lags": [1, 2]} | given))
    bound = functools.update_wrapper(functools.partial(grows, lags=[1, 2, 3]), grows)
    assert values(grows, narrow, preset, bound) == [2, 2, 3, 4]
    assert grows.__defaults__ == ([1],)


def test_what_cannot_be_copied_is_shared():
    @dataclass
    class Settings:
        lock: object = field(default_factory=threading.Lock)

    def dgp(rng, T, n):
        return Draw(rng.normal(size=(T, n)), extras={"backend": np})

    def rule(x, truth, settings=Settings()):  # noqa: B008
        return int(truth.extras["backend"] is np)

    assert values(rule, dgp={"name": dgp, "T": 9, "n": 9}) == [1]


def test_a_declaration_holds_behind_a_partial_and_on_a_call_method():
    @declare.fit(extras={"means": "level"})
    def means(x, unused=1):
        return Estimate(extras={"means": x.mean(0)})

    class Means:
        @declare.fit(extras={"means": "level"})
        def __call__(self, x):
            return means(x)

    def miss(estimate, truth):
        return np.abs(estimate.extras["means"] - truth.panel.mean(0)).max()

    misses = values(functools.partial(means, unused=2), Means(), preprocess="standardize", metrics=[miss])
    assert misses == pytest.approx([0, 0], abs=1e-12)


def fingerprint(cell, k):
    notebook = {"__name__": "__main__"}
    exec("import dataclasses, enum, functools, pathlib, numpy as np, pandas as pd\n" + cell.replace("K", k), notebook)
    return Fingerprint(notebook["rule"]).digest


@pytest.mark.parametrize(
    "cell",
    [
        "def f(x, k=0): return k\nrule = functools.update_wrapper(functools.partial(f, k=K), f)",
        "@dataclasses.dataclass\nclass S:\n    k: int = K\ndef rule(x, s: S): return s.k",
        "class E(enum.Enum):\n    a = K\ndef rule(x, e: E | None = None): return e.value",
        "class E(enum.Enum):\n    a = K\ndef rule(x, e: 'list[E]'): return e[0].value",
    ],
)
def test_bound_arguments_and_annotated_classes_are_part_of_a_function(cell):
    assert fingerprint(cell, "1") == fingerprint(cell, "1") != fingerprint(cell, "2")


@pytest.mark.parametrize(
    "cell",
    [
        "def rule(x): return len(pd.read_stata('a.dta'))",
        "from pandas import read_csv as table\ndef rule(x): return len(table('a.csv'))",
        "def rule(x): return int(next(open('k.txt')))",
        "def rule(x): return int(pathlib.Path('k.txt').read_text())",
        "def rule(x): return len(pd.DataFrame(x).query('index > @cutoff'))",
        "import factorsim\ndef rule(x): return factorsim.estimate(x, 'mine.py:rule')",
        "f = np.frompyfunc(lambda a: 1, 1, 1)\ndef rule(x): return f(0)",
    ],
)
def test_a_function_that_reaches_beyond_its_text_is_never_taken_for_unchanged(cell):
    assert fingerprint(cell, "") != fingerprint(cell, "")


def test_a_masked_score_is_a_failure_and_not_zero():
    summary = run(metrics=[lambda estimate, truth: np.ma.masked_invalid([np.nan]).mean()]).summary
    assert summary["failed"].item() == 4


def test_flags_may_say_whether_they_apply():
    assert Estimate(1, flags={"stuck": False, "slow": True}).flags == ("slow",)
    assert Estimate(1, flags=None).flags == ()


def test_a_list_arrives_as_an_array_where_one_is_annotated():
    def weighted(x, w: np.ndarray, v: NDArray[np.float64] | None = None):
        return int(sum(2 * w) + len(2 * w) + len(2 * v))

    assert values({"method": weighted, "w": [[1, 2]], "v": [np.ones(3)]}) == [11]


def test_arguments_in_the_wrong_order_are_named():
    notes = run(metrics=[lambda truth, estimate: estimate.count]).notes
    assert "the estimate first and the truth second, but its arguments begin with (truth, estimate)" in notes[1]
    with pytest.raises(InputError, match=r"receives the panel first, but its arguments begin with \(rng\)"):
        values(lambda rng, x: 1)


def test_an_option_that_open_keywords_take_is_noted():
    dgp = {"name": lambda rng, T, n, **more: rng.normal(size=(T, n)), "T": 9, "n": 9, "gaps": "random"}
    notes = run(dgp=dgp, estimators={"a": {"method": lambda x, **more: 1, "preprocess": "demean"}}).notes
    for option, note in zip(("gaps", "preprocess"), notes[1:], strict=True):
        assert f"received {option}, which factorsim therefore did not apply" in note


def test_an_estimator_that_no_metric_scores_is_named():
    config = BASE | {"estimators": ["er", "gr"], "metrics": [{"name": "mean", "only": ["er"]}]}
    assert "gr has no values, since no metric's `only` names it" in factorsim.run(config, jobs=1).notes[1]
    with pytest.raises(InputError, match="gr has no values"):
        factorsim.run(config, estimators=["gr"])


def test_axes_as_python_writes_them():
    grid = {("n", "T"): [(20, 30)], "rho": np.arange(4) * 0.1}
    results = run(dgp="e1", grid=grid, estimators={"pca": {"r": [grows, lambda x: 1, lambda x: 3]}})
    assert set(results.summary["r"]) == {"grows", "lambda", "lambda 2"}
    assert results.replay(where={"rho": 0.3}).draw.panel.shape == (30, 20)
    with pytest.raises(InputError, match="should be a number, or a list of such, but is a Series"):
        run(grid={"rho": pd.Series([0, 0.5])})


def test_a_missing_file_says_where_its_path_starts(tmp_path):
    with pytest.raises(factorsim.RunError, match=f"starts from the working folder, {tmp_path}"):
        values(lambda x: len(Path("absent.txt").read_text()))


def test_computing_one_estimator_afresh_keeps_the_retries_of_another():
    class Flaky:
        failing = True

        def __reduce__(self):  # its state stands for the machine's, which no key shows
            return int, ()

        def __call__(self, x):
            return 1 // (not self.failing)

    config = BASE | {"estimators": {"flaky": (flaky := Flaky()), "er": {}}}
    assert factorsim.run(config, jobs=1).summary["failed"].tolist() == [4, 0]
    flaky.failing = False
    factorsim.run(config, jobs=1, retry_failed=True)
    factorsim.run(config, jobs=1, fresh=True, estimators=["er"])
    assert factorsim.run(config, jobs=1).summary["failed"].tolist() == [0, 0]


def test_cached_helpers_and_enum_members_reach_workers_and_what_cannot_is_named():
    notebook = {"__name__": "__main__"}
    exec("import functools\n@functools.cache\ndef fib(k): return k if k < 2 else fib(k - 1) + fib(k - 2)", notebook)
    exec("def rule(x): return fib(5)", notebook)
    Kernel = Enum("Kernel", {"FLAT": (1, 1), "BARTLETT": (1, 0)})
    chosen = {"method": lambda x, kernel: int(kernel is Kernel.BARTLETT), "kernel": list(Kernel)}
    summary = factorsim.run(BASE | {"chunk": 2, "estimators": {"a": notebook["rule"], "b": chosen}}, jobs=2).summary
    assert summary[["kernel", "value"]].values.tolist() == [["", 5], ["FLAT", 0], ["BARTLETT", 1]]

    class Homebound:
        def __reduce__(self):
            return int, ("only here",)

        def __call__(self, x):
            return 1

    with pytest.raises(factorsim.RunError, match=r"Homebound cannot travel to a worker.*only here.*jobs=1"):
        factorsim.run(BASE | {"chunk": 2, "estimators": [Homebound()]}, jobs=2)


def test_a_function_that_fills_its_own_cache_can_be_replayed():
    cache = {}
    results = run(estimators={"a": lambda x: cache.setdefault(x.shape, 2)})
    assert results.replay().estimates["a"].count == 2
    cache[30, 20] = 3
    with pytest.raises(InputError, match="has changed since this run"):
        results.replay()


def test_a_figure_without_its_axis_is_refused():
    with pytest.raises(InputError, match="a line figure needs the key 'x'"):
        run().figure()


def test_intervals_with_one_end_undefined_are_counted():
    notes = run(metrics=[{"name": lambda estimate, truth: (0, np.nan), "statistic": {"coverage": 1}}]).notes
    assert notes[1:] == ["lambda leaves out 4 intervals that have NaN at one end."]
