"""results/reference/ is what today's code and configs give, and the README says what it holds."""

import pandas as pd
import pytest
from tabulate import tabulate

import factorsim
from factorsim.config.loader import Request
from factorsim.report.run import read_report
from factorsim.report.scoreboard import scoreboard
from factorsim.workflow import load_study


@pytest.fixture(scope="module")
def reference(checkout):
    folders = (path.parent for path in (checkout / "results" / "reference").glob("*/manifest.json"))
    return {folder.name: read_report(folder) for folder in folders}


@pytest.mark.parametrize(
    ("name", "where", "estimators"),
    [
        ("barigozzi_table2", {"n": 200, "phi": 1, "sample": "full"}, ["cap"]),
        ("caner_table4", {"r": 3, "n": 50, "T": 50}, ["bridge", "ic_p1", "ed", "gr"]),
        ("freyaldenhoven_table3", {"n": 100, "T": 100}, []),
        ("gao_table1", {"n": 5, "T": 200}, []),
        ("gao_table3", {"n": 50, "T": 300}, []),
        ("ouysse_table2", {"T": 50}, ["pca", "cnpc"]),
    ],
)
def test_a_rerun_finds_the_committed_values(reference, name, where, estimators):
    ours = factorsim.run(name, where=where, estimators=estimators, jobs=1).summary
    kept = pd.read_csv(reference[name].folder / "summary.csv")
    labels = [*ours.columns[:-4], "reps", "failed"]
    both = ours.astype(kept.dtypes[labels].to_dict()).merge(kept, on=labels, suffixes=("", "_kept"))
    assert len(both) == len(ours) > 0
    # Another processor rounds differently, which is all that the tolerance is for.
    assert both[["value", "se"]].to_numpy() == pytest.approx(both[["value_kept", "se_kept"]].to_numpy(), rel=1e-6)


def test_every_shipped_simulation_is_there_in_full_and_passes(reference, checkout):
    names = [path.stem for path in (checkout / "configs").glob("*.yaml") if "\ndata:" not in path.read_text("utf-8")]
    assert sorted(names) == sorted(name for name, report in reference.items() if not report.outline.reading)
    for name in names:
        assert reference[name].outline == load_study(Request(name)).outline, f"{name} is stale: run `make reference`"
        assert reference[name].objections() == [], name


def test_the_readme_has_the_scoreboard(reference, checkout):
    header, *rows = scoreboard(list(reference.values()))
    assert tabulate(rows, header, "github", disable_numparse=True) in (checkout / "README.md").read_text("utf-8")
