"""No label or flag of a user's changes what a note is taken for, with the chunks or without them."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from factorsim.catalogue.user.watch import STRAY
from factorsim.report.run import read_report
from factorsim.report.tables.notes import classify

RULES = """\
from factorsim import Estimate

def flagging(x):
    return Estimate(1, flags=[{flag!r}])

def shy(x):
    raise ValueError("no")
"""
SIMULATED = "reps: 4\ndgp: {name: e1, T: 20, n: 20}\n"
REAL = "data: {source: noise}\n"


@pytest.fixture
def reports(write, cli):
    """A run's report, and that of its archive."""

    def reports(label, flag, design=SIMULATED, more="", words=()):
        write("mine.py", RULES.format(flag=flag))
        np.savetxt("panel.csv", np.random.default_rng(0).normal(size=(30, 12)), delimiter=",")
        estimators = f"estimators: {{'{label}': 'mine.py:flagging'{more}}}\nmetrics: [mean]\n"
        data = ["--data", "panel.csv"] if design == REAL else []
        cli("run", write("s.yaml", design + estimators), *data, *words)
        cli("report", "results/s")
        shutil.copytree("results/s", "archive", ignore=shutil.ignore_patterns("chunks"))
        return read_report(Path("results/s")), read_report(Path("archive"))

    return reports


@pytest.mark.parametrize("design", [SIMULATED, REAL], ids=["simulated", "real"])
@pytest.mark.parametrize(
    ("label", "flag"),
    [
        ("INCOMPLETE_PCA", "guessed"),
        ("INCOMPLETE", "1 of 1 replications are missing"),
        ("Warning", "guessed"),
        ("mine", "The DGP looks odd"),
        ("mine", "The metric warned 'me'"),
        ("mine", "line search failed 3 times: fell back to PCA"),
        ("mine failed 3 times", "guessed"),
        ("mine", "the panel is damaged and is left as it is"),
        ("mine", f"the bootstrap {STRAY}"),
    ],
)
def test_a_flag_is_a_remark_under_its_label_whatever_its_words(reports, design, label, flag):
    often = " in 100% of replications (100% in the worst cell)" if design == SIMULATED else ""
    for report in reports(label, flag, design):
        assert report.table_notes[-1] == f"{label}: {flag}{often}."
        assert report.notes_of("remark") == report.notes
        assert report.objections() == []


def test_print_counts_the_failures_and_check_gives_their_causes(reports, cli):
    count = "4 of 4 replications failed; affected values leave them out."
    cause = "S failed 4 times: ValueError: no (mine.py, line 7)."
    for report in reports("mine", "it failed 2 times: so", SIMULATED + "labels: {shy: S}\n", ", shy: 'mine.py:shy'"):
        assert [note for note in report.notes if note not in report.table_notes] == [cause]
        assert count in report.table_notes
        assert [line.strip() for line in cli("check", report.folder).out.splitlines()[2:]] == [count, cause]


def test_missing_replications_make_a_run_and_its_archive_incomplete(reports):
    design = SIMULATED + "grid: {r: [1, 2]}\n"
    for report in reports("INCOMPLETE", "guessed", design, words=["--shard", "1/2"]):
        assert report.objections() == ["the run is incomplete"]
        assert len(report.notes_of("incomplete")) == 1


@pytest.mark.parametrize(
    ("text", "source", "kind"),
    [
        ("drew random numbers that are not from `rng`", "flag", "warning"),
        ("static factors: drew random numbers that are not from `rng`", "flag", "warning"),
        ("The DGP mine drew random numbers that are not from `rng`", "flag", "warning"),
        ("The metric mine warned 'UserWarning: odd'", "flag", "warned"),
        ("I warned 'you'", "flag", "remark"),
        ("over the time limit of 0.5 s", "failure", "passing"),
        ("the score's length changes between replications", "failure", "passing"),
        ("ModuleNotFoundError: No module named 'x' (mine.py, line 2)", "failure", "passing"),
        ("over the time limit that I set", "failure", "cause"),
        ("Warning: column 3 is odd.", "outline", "warning"),
        ("Warning: p arrives as 'no', though its default is True.", "outline", "remark"),
        ("Data failed 1 times: no.", "archive", "cause"),
        ("ab12/0-50.npz in chunks/ is damaged and is left out.", "archive", "store"),
        ("And 1,200 more failures, from 3 other causes.", "archive", "store"),
    ],
)
def test_the_texts_that_releases_stored(text, source, kind):
    assert classify(text, source, ["Data"]).kind == kind


def test_a_label_is_the_subject_only_of_a_note_on_its_method():
    assert classify("Data: panel.csv, 30 periods.", "outline", ["Data"]).subject == ""
    assert classify("Data depends on the machine, and is not reproducible.", "outline", ["Data"]).subject == "Data"
