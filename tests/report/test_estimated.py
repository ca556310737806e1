import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorsim.report.estimated import write_tables
from factorsim.store import files

TABLE = pd.DataFrame({"a": [1.5, np.nan]})


@pytest.fixture
def panel():
    pd.DataFrame(np.random.default_rng(0).normal(size=(30, 12))).add_prefix("s").to_csv("panel.csv", index=False)
    return "panel.csv"


def write(*names, source="panel.csv", command="estimate"):
    write_tables(Path("out"), dict.fromkeys(names, TABLE), {}, source=Path(source), command=command)
    return sorted(path.stem for path in Path("out").glob("*.csv"))


def test_a_second_fit_removes_the_first_ones_files_and_none_of_the_users(cli, panel):
    cli("estimate", panel, "--rules", "er", "--method", "common_se", "--r", 1, "--out", "fit")
    Path("fit/lower.csv").write_text("edited")
    Path("fit/covariance.csv").write_text("mine")
    done = cli("estimate", panel, "--rules", "er", "--out", "fit")
    left = {path.stem for path in Path("fit").glob("[!.]*")}
    assert left == {"counts", "rules", "criteria", "eigenvalues", "scree", "lower", "covariance"}
    assert "se.csv" in done.err and "also holds covariance.csv, lower.csv" in done.err


def test_the_input_and_another_commands_files_are_never_stale():
    write("a", "b")
    write("c", command="advise")
    assert write("d", source="out/a.csv") == ["a", "c", "d"]


def test_without_a_readable_record_nothing_is_removed():
    write("a")
    Path("out/.estimate.json").write_text("[1")
    assert write("b") == ["a", "b"]


@pytest.mark.parametrize(
    "words, name",
    [
        (["estimate", "--out", "."], "counts.csv"),
        (["estimate", "--save", "tidy.csv"], "tidy.csv"),
        (["advise", "--r-max", 1, "--reps", 1, "--out", "."], "prepared_panel.csv"),
    ],
)
def test_a_file_that_is_open_is_named_and_nothing_is_written(cli, panel, monkeypatch, words, name):
    def as_on_windows(path, target):
        if Path(target).name == name:
            raise PermissionError
        os.rename(path, target)  # noqa: PTH104

    Path(name).write_text("open")
    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(files, "PATIENCE", ())
    done = cli(*words, "--rules", "er", panel)
    assert done.code and f"{name}: it is open in another program" in done.err
    assert sorted(path.name for path in Path().iterdir()) == sorted([name, panel])


def test_save_keeps_every_digit_and_spares_the_input(cli, panel):
    cli("estimate", panel, "--show", "--save", "tidy.csv")
    saved, given = (np.loadtxt(name, delimiter=",", skiprows=1) for name in ("tidy.csv", panel))
    assert np.array_equal(saved[:, 1:], given)
    assert "would overwrite" in cli("estimate", panel, "--save", panel).err
