"""Every shipped study is found, by every name that it has had, and runs."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import factorsim
from factorsim.config.loader import Request, load
from factorsim.config.shipped import FOLDER, studies
from factorsim.runner.execute import prepare
from factorsim.workflow import load_study

NEED_DATA = [name for name, study in studies().items() if study.needs_data]


def test_no_two_studies_share_a_name(checkout):
    stems = [path.stem for path in (checkout / "configs").rglob("*.yaml") if path.parent.name != "new"]
    assert sorted(stems) == list(studies())


@pytest.mark.parametrize("profile", ["full", "ci"])
def test_replicate_all_and_so_ci_run_every_simulation(checkout, needs, profile):
    needs("make")
    words = ["make", "--dry-run", "--old-file=install", "replicate-all", f"PROFILE={profile}"]
    done = subprocess.run([*words, f"BIN={Path(sys.executable).parent}"], cwd=checkout, capture_output=True, text=True)
    commands = {line.split()[1]: line.split()[2:] for line in done.stdout.splitlines() if "/factorsim " in line}
    paths = (path for path in (checkout / "configs").rglob("*.yaml") if path.parent.name != "new")
    simulations = {path.stem for path in paths if load(Request(path)).config.data is None}
    assert {"barigozzi_table1", "caner_table1", "league_counts"} <= simulations <= set(commands["run"])
    assert {Path(folder).name for folder in commands["check"]} == simulations
    assert "make replicate-all PROFILE=ci" in (checkout / ".ci/run").read_text()


@pytest.mark.parametrize(
    "path",
    ["caner_table1", "configs/caner_table1.yaml", "configs/caner/caner_table1.yaml", FOLDER / "caner_table1.yaml"],
)
def test_every_old_and_new_path_leads_to_the_study_without_a_note(path, checkout, monkeypatch):
    for folder in (Path.cwd(), checkout):
        monkeypatch.chdir(folder)
        assert (load(Request(path)).notes, Request(path).arguments()) == ((), ["caner_table1"])


def test_an_old_path_into_a_copy_of_the_configs_leads_to_the_copy():
    shutil.copytree(FOLDER / "caner", "configs/caner")
    assert load(Request("configs/caner_table1.yaml")).path == Path("configs/caner/caner_table1.yaml")
    assert "There is no file" in load(Request("configs/gao_table1.yaml")).notes[0]


@pytest.mark.parametrize("name", studies())
def test_every_study_and_reading_is_built(name, tmp_path, made_up_panel):
    data = made_up_panel(name) if name in NEED_DATA else None
    for reading in [None, *studies()[name].readings]:
        assert prepare(load_study(Request(name, reps=2, reading=reading, data=data)), tmp_path).tasks


@pytest.mark.parametrize("name", NEED_DATA)
def test_every_study_of_real_data_runs_on_a_made_up_panel(name, made_up_panel, cli):
    done = cli("run", name, "--data", made_up_panel(name), "--quick", "--reps", 2)
    assert done.code == 0, done.err
    summary = factorsim.load(Path("results", name)).summary
    assert np.isfinite(summary["value"]).all()
    assert not summary["failed"].any()


def test_a_fitted_design_is_drawn_and_replayed_under_its_reading_options(made_up_panel, cli):
    data, where = made_up_panel("fitted_race"), {"r": 2, "noise": 1}
    settings = {"data.drop": ["x3", "x4"], "estimators": "er"}
    factorsim.run("fitted_race", data=data, where=where, settings=settings, reps=np.int64(2), jobs=np.int64(1))
    drawn = factorsim.draw("fitted_race", np.int64(1), data=data, where=where, settings=settings).panel
    assert drawn.shape[1] == 47
    assert np.array_equal(factorsim.replay("results/fitted_race", 1).draw.panel, drawn)
    assert cli("draw", "fitted_race", "--where", "r=2", "--where", "noise=1", "--data", data).out.startswith("x1,x2")
