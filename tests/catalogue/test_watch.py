"""Warnings, stray randomness and identical replications reach the notes."""

import random
from pathlib import Path

import numpy as np
import pytest

import factorsim

STUDY = "reps: 20\ndgp: {{name: '{dgp}', T: 20, n: 15}}\nestimators: {estimators}\nmetrics: {metrics}\n"
IMPORTS = "import copy, random, warnings\nimport numpy as np\nfrom factorsim import Draw\n"


@pytest.fixture
def notes(write):
    def notes(source, dgp="e1", estimators="['m.py:f']", metrics="[mean]", **options):
        write("m.py", IMPORTS + source)
        config = write("s.yaml", STUDY.format(dgp=dgp, estimators=estimators, metrics=metrics))
        return " ".join(factorsim.run(config, jobs=1, **options).notes)

    return notes


def test_warnings_are_counted_by_replication_whatever_numbers_they_hold(notes):
    text = notes("def f(x):\n    if x[0, 0] > 0: warnings.warn(f'stopped at {x[0, 1]}', RuntimeWarning)\n    return 1")
    share = np.mean([factorsim.draw("s.yaml", rep).panel[0, 0] > 0 for rep in range(20)])
    assert 0 < share < 1
    assert f"f: warned 'RuntimeWarning: stopped at #' in {share:.0%} of replications" in text
    assert "warned" in Path("results/s/table.tex").read_text()


def test_warnings_of_a_rule_a_metric_a_dgp_and_numpy_are_counted_too(notes):
    source = "def f(x): return int(np.isinf(x / 0).all())\ndef m(e, t): warnings.warn('rough'); return 1\n"
    source += "def d(rng, T, n): warnings.warn('odd'); return rng.normal(size=(T, n))"
    text = notes(source, "m.py:d", "{pca: {r: 'm.py:f'}, er: {}}", "['m.py:m']")
    assert "pca: warned 'RuntimeWarning: divide by zero" in text
    assert "er: warned" not in text
    assert text.count("The metric m warned 'UserWarning: rough' in 100%") == 1
    assert text.count("The DGP d warned 'UserWarning: odd' in 100%") == 1


@pytest.mark.parametrize(
    "source",
    [
        "def f(x): return np.random.randint(3)",
        "def f(x): np.random.seed(0); return np.random.randint(3)",
        "def f(x): return random.randrange(3)",
        "def f(x): return np.random.default_rng().integers(3)",
        "own = np.random.default_rng(5)\ndef f(x): return own.integers(3)",
    ],
)
def test_randomness_that_bypasses_rng_is_named(notes, source):
    assert "f: drew random numbers that are not from `rng`" in notes(source)


def test_randomness_from_rng_is_not_and_the_global_generators_are_left_alone(notes):
    before = np.random.get_state()[1:3], random.getstate()  # noqa: NPY002
    source = "def f(x, rng): return copy.deepcopy(np.random.default_rng(rng.integers(9))).integers(3)"
    assert "rng" not in notes(source)
    np.testing.assert_equal((np.random.get_state()[1:3], random.getstate()), before)  # noqa: NPY002


@pytest.mark.parametrize(
    ("body", "repeats"),
    [
        ("np.random.default_rng(1).normal(size=(T, n))", 19),
        ("np.random.default_rng(rng.integers(2)).normal(size=(T, n))", 18),
        ("Draw(common=rng.normal(size=(T, n)), noise=np.random.default_rng(1).normal(size=(T, n)))", 19),
        ("Draw(common=rng.normal(size=(T, n)), noise=np.zeros((T, n)))", 0),
    ],
)
def test_identical_replications_are_counted_across_chunks(notes, body, repeats):
    text = notes(f"def d(rng, T, n): return {body}", "m.py:d", "[er]", settings={"chunk": 1})
    assert (
        (f"{repeats} of 20 replications have a panel or noise identical" in text) == ("`rng`" in text) == bool(repeats)
    )
