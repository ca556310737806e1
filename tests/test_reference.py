"""results/reference/ is what today's code and configs give, and the README says what it holds."""

import json
import shutil

import pandas as pd
import pytest
from tabulate import tabulate

import factorsim
from factorsim.config.loader import Request
from factorsim.config.schema import Claim
from factorsim.config.shipped import studies
from factorsim.errors import InputError
from factorsim.report.run import read_report
from factorsim.report.verdicts.compare import identifying, place, read_references
from factorsim.report.verdicts.scoreboard import scoreboard
from factorsim.workflow import load_study
from tools import spreads
from tools.reference import UNPAIRED, current, renew_claims
from tools.studies import simulations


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


def test_every_shipped_simulation_is_there_in_full_and_passes(reference):
    names = simulations()
    assert sorted(names) == sorted(name for name, report in reference.items() if not report.outline.reading)
    for name in names:
        assert reference[name].outline == load_study(Request(name)).outline, f"{name} is stale: run `make reference`"
        assert reference[name].objections() == [], name


def test_no_archive_names_a_path_of_the_machine_that_ran_it(reference):
    for report in reference.values():
        command = json.loads((report.folder / "manifest.json").read_text("utf-8"))["command"]
        assert not any("/" in word for word in command), report.folder


def test_the_other_readings_are_those_of_todays_configs(reference):
    for report in (report for report in reference.values() if report.outline.reading):
        assert current(report.outline) == report.outline


def test_the_shipped_values_are_those_of_the_archives(reference):
    for name, report in reference.items():
        shipped = read_references(report.outline)
        compared = [one for one in report.comparisons if one.verdict != "not comparable"]
        values = [shipped[place(identifying(report.outline, one.labels, one.printed))].value.value for one in compared]
        assert values == pytest.approx([one.ours for one in compared], rel=1e-5), f"{name}: run tools.reference"


def test_every_run_over_designs_is_archived_as_its_config_asks(checkout):
    found = 0
    for name, study in studies().items():
        for reading in (reading for reading in study.readings if reading.endswith("designs")):
            outline = load_study(Request(name, reading=reading)).outline
            kept = checkout / "results" / "reference" / outline.name.removesuffix("-designs") / "designs" / "run.json"
            assert json.loads(kept.read_text("utf-8")) == spreads.description(outline), f"{outline.name} is stale"
            found += 1
    assert found == len(list(checkout.glob("results/reference/*/designs"))) > 0


def test_a_run_of_part_of_a_study_is_not_archived():
    outline = load_study(Request("gao_table1", where={"n": [5]})).outline
    with pytest.raises(InputError, match="not the full run"):
        current(outline)


def test_every_claim_has_an_outcome(reference):
    for name, report in reference.items():
        judged = [one.claim.removesuffix(UNPAIRED) for one in report.claims]
        assert report.outline.reading or judged == [claim.text for claim in report.outline.config.claims], name


def test_a_new_claim_is_judged_unpaired_and_a_reworded_one_keeps_its_outcome(reference, tmp_path):
    folder = shutil.copytree(reference["caner_table4"].folder, tmp_path / "run")
    old = read_report(folder).outline.config.claims[0]
    (folder / "claims.csv").write_text(f'claim,cells,holds,reversed,undecided\n"{old.text}",18,7,6,5\n', "utf-8")
    means = {"metric": "mean", "estimator": "bridge", "n": 200, "T": 200}
    claims = [
        old.model_copy(update={"text": "Reworded"}),
        Claim(text="New", where=means, smaller={"r": 1}, larger={"r": 5}),
        Claim(text="Against a number", smaller=means, larger=0),
    ]
    renew_claims(read_report(folder), claims)
    outcomes = [(one.claim, one.holds, one.reversed) for one in read_report(folder).claims]
    assert outcomes == [("Reworded", 7, 6), ("New (unpaired)", 1, 0), ("Against a number", 0, 3)]


def test_the_readme_has_the_scoreboard(reference, checkout):
    header, *rows = scoreboard(list(reference.values()))
    assert tabulate(rows, header, "github", disable_numparse=True) in (checkout / "README.md").read_text("utf-8")
