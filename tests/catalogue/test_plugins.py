import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim

MINE = """\
import numpy as np
from factorsim import Draw, Estimate, noise_level
from neighbour import STRENGTH

def plain(rng, T, n):
    return rng.standard_normal((T, n))

@noise_level("noise")
def design(rng, T, n, noise: float = 1.0):
    loadings = STRENGTH * rng.standard_normal((n, 2))
    return Draw(factors=rng.standard_normal((T, 2)), loadings=loadings, noise=rng.standard_normal((T, n)))

def count(x, share: float = 0.1):
    values = np.linalg.svd(x, compute_uv=False) ** 2
    return int((values > share * values.sum()).sum())

def dense(x):
    u, s, vt = np.linalg.svd(x, full_matrices=False)
    x[:] = 0  # must not reach the other estimators
    return u[:, :2] * s[:2] @ vt[:2]

def pair(x, truth):
    u, s, vt = np.linalg.svd(x, full_matrices=False)
    return u[:, : truth.r] * s[: truth.r], vt[: truth.r].T

def coin(x, rng):
    return Estimate(count=int(rng.integers(5)), flags=["guessed"])

def error(estimate, truth):
    return ((estimate.common - truth.common) ** 2).mean()

def ends(estimate, truth):
    return truth.panel[[0, -1], 0]

def fragile(x):
    if x[0, 0] > 0:
        raise ValueError("no luck")
    return 1

def transposed(x):
    return x.T
"""


@pytest.fixture
def study(write):
    write("mine.py", MINE)
    write("neighbour.py", "STRENGTH = 2")

    def study(estimators, metrics, dgp="mine.py:design", grid="{T: 30, n: 20}"):
        text = f"reps: 10\ndgp: {dgp}\ngrid: {grid}\npreprocess: standardize\n"
        return write("own.yaml", f"{text}estimators: {estimators}\nmetrics: {metrics}\n")

    return study


def test_own_methods_equal_the_built_in_ones_with_two_jobs(study):
    config = study(
        "{pca: {r: 2}, dense: mine.py:dense, pair: mine.py:pair, ruled: {method: pca, r: mine.py:count}}",
        "[common_mse, mine.py:error]",
        grid="{T: 30, n: 20, noise: [0.5, 1]}",
    )
    results = factorsim.run(config, jobs=2)
    for _, cell in results.summary.groupby("noise"):
        assert_allclose(cell["value"], cell["value"].iloc[0])
    assert "pair (infeasible)" in " ".join(results.table.columns)
    assert results.summary.equals(factorsim.run(config, jobs=1, out="serial").summary)


def test_streams_flags_and_vector_scores(study):
    results = factorsim.run(study("[mine.py:coin]", "[mean, mine.py:ends]", "mine.py:plain"), jobs=1)
    scores = results.scores()
    assert scores.query("metric == 'mean'")["score"].nunique() > 1
    assert scores.query("k == 2 and rep == 7")["score"].item() == factorsim.draw("own.yaml", 7).panel[-1, 0]
    assert any("guessed in 100%" in note for note in results.notes)


def test_editing_a_plug_in_or_its_neighbour_computes_afresh(study, write):
    config = study("{pca: {r: 2}}", "[trace_r2]")
    first = factorsim.run(config, jobs=1).summary["value"].item()
    write("neighbour.py", "STRENGTH = 0.1")
    assert factorsim.run(config, jobs=1).summary["value"].item() < first - 0.3
    write("neighbour.py", "STRENGTH = 2")
    assert factorsim.run(config, jobs=1).summary["value"].item() == first


def test_failures_are_counted_kept_and_never_redrawn(study, cli, tmp_path):
    config = study("[mine.py:fragile, er]", "[mean]")
    done = cli("run", config)
    starts = [factorsim.draw(config, rep).panel for rep in range(10)]
    unlucky = int(np.sum([x[0, 0] > x[:, 0].mean() for x in starts]))
    assert 0 < unlucky < 10
    assert done.code == 0
    summary = factorsim.load("results/own").summary
    assert summary[["reps", "failed"]].values.tolist() == [[10 - unlucky, unlucky], [10, 0]]
    message = f"fragile failed {unlucky} times: ValueError: no luck (mine.py, line"
    for text in (done.out, cli("status", "results/own").out, cli("check", "results/own").out):
        assert message in text
    assert "no luck" in (tmp_path / "results/own/notes.txt").read_text()
    assert "chunks" not in cli("run", config).err


def test_a_value_that_always_fails_fails_the_run(study, cli, write):
    write("broken.py", "def rule(x):\n    return undefined")
    done = cli("run", study("[broken.py:rule]", "[mean]"))
    assert done.code == 1
    assert "NameError" in done.out


@pytest.mark.parametrize(
    ("source", "estimator", "words"),
    [
        ("", "mine.py:transposed", "has shape (20, 30); it must be T x n"),
        ("", "mine.py:cuont", "Did you mean 'count'?"),
        ("", "absent.py:f", "cannot read"),
        ("", "{method: 'mine.py:count', share: lots}", "should be a number"),
        ("def f(x:\n", "bad.py:f", "not valid Python"),
        ("\nimport no_such_module", "bad.py:f", "bad.py, line 2"),
        ("raise SystemExit", "bad.py:f", "fails to import"),
        ("def f(): pass", "bad.py:f", "starts with the arguments (x)"),
        ("def f(x): pass", "bad.py:f", "returned None"),
        (
            "from factorsim import Estimate\ndef f(x): return Estimate(1, x[:, :2], x[:20, :2])",
            "bad.py:f",
            "have 2 columns",
        ),
        ("def f(x): return 2.5", "bad.py:f", "whole number"),
    ],
)
def test_a_bad_plug_in_is_refused_before_any_work(study, cli, write, source, estimator, words):
    write("bad.py", source)
    done = cli("run", study(f"{{own: {estimator}}}", "[mean]"))
    assert done.code == 2
    assert "own.yaml, line 5" in done.err
    assert words in done.err


def test_a_dgp_of_the_wrong_shape_is_refused(study, cli, write):
    write("bad.py", "def f(rng, T, n): return rng.standard_normal((n, T))")
    done = cli("run", study("[er]", "[mean]", "bad.py:f"))
    assert done.code == 2
    assert "it must be T x n, here (30, 20)" in done.err


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("def f(T, n): return np.random.default_rng().normal(size=(T, n))", "cannot be redrawn"),
        (
            "@fs.noise_level('s')\ndef f(rng, T, n, s=1):\n"
            "    e = rng.normal(size=(T, n))\n    return fs.Draw(panel=e + 9, common=0 * e, noise=e)",
            "signal plus noise",
        ),
    ],
)
def test_a_dgp_that_would_mislead_is_refused(study, cli, write, body, words):
    write("bad.py", f"import numpy as np, factorsim as fs\n{body}")
    done = cli("run", study("[er]", "[mean]", "bad.py:f"))
    assert (done.code, words in done.err) == (2, True)


def test_a_package_beside_the_file_is_tracked_and_a_callable_object_works(study, write, tmp_path):
    (tmp_path / "lib").mkdir()
    write("lib/rule.py", "from .consts import K")
    source = "@dataclass\nclass Rule:\n    k: int\n    def __call__(self, x): return self.k\nrule = Rule(K)"
    write("packaged.py", f"from dataclasses import dataclass\nfrom lib.rule import K\n{source}")
    for k in (1, 5):
        write("lib/consts.py", f"K = {k}")
        assert factorsim.run(study("[packaged.py:rule]", "[mean]"), jobs=1).summary["value"].item() == k


@pytest.mark.parametrize("columns", ["3", "r"])
def test_a_true_count_that_varies_is_scored_panel_by_panel(study, write, columns):
    write(
        "varying.py",
        f"""\
        from factorsim import Draw
        def f(rng, T, n):
            r = int(rng.integers(1, 4))
            k = {columns}
            return Draw(None, rng.normal(size=(T, k)), rng.normal(size=(n, k)), rng.normal(size=(T, n)), r=r)
        """,
    )
    config = study("{pca: {r: truth}}", "[trace_r2, factor_mse, loading_distance]", "varying.py:f")
    alone, stacked = (
        factorsim.run(config, jobs=1, out=str(size), settings={"chunk": size}).summary for size in (1, 10)
    )
    assert_allclose(alone["value"], stacked["value"])
    assert not stacked["failed"].any()
