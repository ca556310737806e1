import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.catalogue.builtin import CATALOGUE


def test_list_shows_everything_with_its_parameters(cli):
    listed = cli("list", "--all").out
    assert all(f"  {name} " in listed for functions in CATALOGUE.values() for name in functions)
    assert all(words in listed for words in ("barigozzi_table1", "r_max=8", "serial=true"))
    assert "AR coefficient of the errors" in cli("list", "e1").out
    assert "Did you mean 'bridge'?" in cli("list", "brige").err
    assert cli("--version").out == f"factorsim {factorsim.__version__}\n"


@pytest.mark.parametrize(
    ("word", "heavy"), [("--help", ["numpy"]), ("list", ["pandas", "matplotlib", "scipy.linalg", "joblib"])]
)
def test_quick_commands_import_nothing_heavy(word, heavy):
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "factorsim", word], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & set(heavy)


def test_draw_gives_the_panel_that_the_run_scored(small, cli):
    scores = (
        factorsim.run(small, jobs=1).scores().query("T == 60 and phi == 2 and estimator == 'pca' and metric == 'mean'")
    )
    for rep in (0, 11):
        text = cli("draw", small, "--where", "T=60", "--where", "phi=2", "--rep", rep).out
        x = pd.read_csv(io.StringIO(text))
        assert_allclose(x, factorsim.draw(small, rep, where={"T": 60, "phi": 2}).panel, atol=1e-13)
        assert factorsim.estimate(x, "ic_p2").count == scores["score"].iloc[rep]
    assert "--where T=30 --where phi=0.5" in cli("draw", small).err


def test_a_folder_that_is_not_a_run(small, cli):
    cli("run", small)
    for command in ("report", "check", "status"):
        done = cli(command, "results")
        assert (done.code, "Did you mean results/small?" in done.err) == (2, True)


@pytest.fixture
def frame():
    x = factorsim.draw("example", where={"T": 100, "rho": 0}).panel[:, :30] * 10 + 5
    names = ["=A1", "S&P $500$", *(f"s{i}" for i in range(28))]
    frame = pd.DataFrame(x, pd.period_range("1990Q1", periods=100, freq="Q", name="quarter"), names)
    frame.to_csv("panel.csv")
    return frame


def test_estimate_as_json_and_from_python(frame, cli):
    found = json.loads(cli("estimate", "panel.csv", "--json", "--r-max", 6).out)
    assert (found["T"], found["n"], found["first"]) == (100, 30, "1990Q1")
    assert {found["factor_number"][rule] for rule in ("ic_p2", "ed", "gr", "bic3")} == {3}
    for panel in (frame, frame.to_numpy(), "panel.csv"):
        assert dict(factorsim.analyze(panel, r_max=6).counts["count"]) == found["factor_number"]
    assert "Try a larger --r-max" in cli("estimate", "panel.csv", "--r-max", 2).out
    assert "Skipped ed: r_max = 27 needs" in cli("estimate", "panel.csv", "--r-max", 27, "--rules", "ed,er").out


def test_estimate_writes_the_fit_under_the_user_s_dates_and_names(frame, cli):
    assert cli("estimate", "panel.csv", "--method", "pca", "--r", "ic_p2", "--out", "fit", "--rules", "er").code == 0
    factors, loadings, common, r2 = (
        pd.read_csv(f"fit/{name}.csv", index_col=0) for name in ("factors", "loadings", "common", "r2")
    )
    assert (factors.index.name, factors.index[-1], factors.shape[1]) == ("quarter", "2014Q4", 3)
    assert list(loadings.index[:2]) == list(common.columns[:2]) == ["'=A1", "S&P $500$"]
    assert_allclose(common, factors.values @ loadings.values.T * frame.std().values + frame.mean().values)
    assert_allclose(r2["r2"], [np.corrcoef(a, b)[0, 1] ** 2 for a, b in zip(frame.values.T, common.values.T)])
    assert all(Path("fit", name).read_bytes().startswith(b"\x89PNG") for name in ("scree.png", "criteria.png"))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--r-max", 30], "Give --r-max from 1 to 29"),
        (["--r-max", 0], "--r-max 0: give a whole number from 1"),
        (["--rules", "icp2"], "Did you mean 'ic_p2'?"),
        (["--rules", "ed", "--r-max", 27], "set r_max to 25 or less"),
        (["--method", "pca"], "needs the parameter 'r'"),
        (["--method", "er"], "only counts factors"),
        (["--r", "truth"], "needs the true 'r'"),
        (["--r", 31], "above the 30 components"),
        (["--missing", "maybe"], "--missing"),
    ],
)
def test_estimate_refuses_bad_requests(frame, cli, flags, words):
    done = cli("estimate", "panel.csv", *flags)
    assert (done.code, done.out) == (2, "")
    assert words in done.err


def test_an_empirical_study_needs_its_data_and_is_keyed_by_it(frame, cli):
    assert "needs --data FILE" in cli("run", "barigozzi_figure4").err
    first = factorsim.run("barigozzi_figure4", data="panel.csv", jobs=1).summary
    assert len(first) == 4 * 30
    frame.iloc[:80].to_csv("panel.csv")
    assert not factorsim.run("barigozzi_figure4", data="panel.csv", jobs=1).summary.equals(first)


def test_estimate_explains_a_plug_in_that_raises(frame, cli, write):
    write("mine.py", "def typo(x):\n    return y")
    for flag in ("--rules", "--method"):
        done = cli("estimate", "panel.csv", flag, "mine.py:typo")
        assert (done.code, "NameError" in done.err, "mine.py, line 2" in done.err) == (2, True, True)
