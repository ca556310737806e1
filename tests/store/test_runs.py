import json
import shlex
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import factorsim
from factorsim.catalogue.user.objects import PythonObject
from factorsim.store.chunks import read_chunk, write_chunk


def test_status_prints_a_command_that_finishes_the_run(small, cli):
    cli("run", small, "--shard", "0/2", "--seed", 5, "--where", "phi=2", "--set", "estimators.pca.r={method: er}")
    assert "INCOMPLETE" in cli("report", "results/small").out
    assert "INCOMPLETE" in Path("results/small/table.tex").read_text()
    assert cli("check", "results/small").code == 1
    command = cli("status", "results/small").out.split("To finish: ")[1]
    assert cli(*shlex.split(command)[1:]).code == 0
    assert "24 of 24 replications done, 0 missing, 0 failed" in cli("status", "results/small").out


def test_merge_joins_selections_and_counts_an_overlap_once(small, cli):
    cli("run", small, "--out", "a", "--where", "T=60")
    cli("run", small, "--out", "b", "--where", "T=30")
    cli("run", small, "--out", "c", "--reps", 7)
    assert cli("merge", "a/small", "b/small", "c/small", "--out", "all").code == 0
    merged, whole = factorsim.load("all/small").summary, factorsim.run(small, jobs=1).summary
    assert list(merged["reps"].unique()) == [12]
    np.testing.assert_allclose(merged["value"], whole["value"], rtol=1e-10)


def test_merge_refuses_different_studies(small, cli):
    cli("run", small, "--out", "a")
    cli("run", small, "--out", "b", "--seed", 4)
    done = cli("merge", "a/small", "b/small", "--out", "all")
    assert done.code == 2
    assert "different studies" in done.err
    assert not Path("all").exists()


def test_merging_different_package_versions_warns(small, cli):
    for i in range(2):
        cli("run", small, "--out", f"s{i}", "--shard", f"{i}/2")
    for path in list(Path("s1").rglob("*.npz")):
        chunk = read_chunk(path)
        path.unlink()
        write_chunk(Path("s1/small"), replace(chunk, versions=chunk.versions | {"factorsim": "0.0.1"}))
    done = cli("merge", "s0/small", "s1/small", "--out", "all")
    assert done.code == 0
    assert "different package versions" in done.err


def test_files_are_plain_and_versioned(small, cli):
    cli("run", small)
    manifest = json.loads(Path("results/small/manifest.json").read_text())
    assert (manifest["format"], manifest["config"]["seed"]) == (1, 3)
    assert {"factorsim", "numpy", "blas"} <= manifest["versions"].keys()
    with np.load(next(Path("results").rglob("0-*.npz")), allow_pickle=False) as chunk:
        assert json.loads(chunk["header"].tobytes())["stop"] == len(chunk["scores"])


def test_a_new_invocation_removes_the_old_one_s_tables(small, cli):
    cli("run", small)
    cli("run", small, "--seed", 8, "--shard", "0/2")
    assert not Path("results/small/summary.csv").exists()


def test_a_store_of_format_1_opens_and_is_recognised(checkout, cli, tmp_path):
    """The fixture is a stored run. If this fails, users' stores no longer open or no longer resume."""
    fixture = checkout / "tests/store/format1"
    assert cli("merge", fixture / "stored", "--out", "copy").code == 0
    assert (tmp_path / "copy/stored/summary.csv").read_text() == (fixture / "stored/summary.csv").read_text()
    assert cli("run", fixture / "stored.yaml", "--out", "copy").err == ""


def test_a_folder_of_release_0_2_opens_and_is_topped_up_without_recomputing(checkout, cli):
    """That release wrote the fixture: a user's DGP and rule, failures, and a retry in which one failed again."""
    shutil.copytree(checkout / "tests/store/release_0_2", "old")
    kept = {path: path.read_bytes() for path in Path("old").rglob("*.npz")}
    summary = Path("old/stored/summary.csv").read_text()
    assert cli("report", "old/stored").code == 0
    assert Path("old/stored/summary.csv").read_text() == summary
    assert "0/1 chunks" in cli("run", "old/stored.yaml", "--out", "old", "--reps", 12).err
    assert {path: path.read_bytes() for path in kept} == kept
    topped_up = factorsim.run("old/stored.yaml", out="old", reps=12, jobs=1, retry_failed=True).scores()
    np.testing.assert_allclose(topped_up["score"], factorsim.run("old/stored.yaml", reps=12, jobs=1).scores()["score"])


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="such a key holds the function's bytecode")
def test_a_notebook_s_functions_have_the_keys_that_release_0_2_gave_them(checkout):
    fixture, names = checkout / "tests/store/release_0_2", {"__name__": "__main__"}
    exec(compile((fixture / "notebook.py").read_text(), "<cell>", "exec"), names)
    keys = {name: PythonObject(function).version for name, function in names["FUNCTIONS"].items()}
    assert keys == json.loads((fixture / "notebook_keys.json").read_text())
