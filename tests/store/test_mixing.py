"""Work of different origins never takes each other's place, and an open file costs nothing."""

import errno
import ntpath
import os
import threading
from itertools import permutations
from pathlib import Path

import pytest

import factorsim
from factorsim.store import files

BESIDE = """\
from pathlib import Path
import factorsim
def k(): return int((Path(__file__).parent / "k.txt").read_text())
def rule(x): return k()
def score(estimate, truth): return k()
def world(rng, T, n): return factorsim.Draw(panel=rng.normal(size=(T, n)), r=k())
"""
HEAD = "reps: 8\nchunk: 2\n"
DGP = "dgp: {name: e1, T: 12, n: 12}\n"
ROLES = {
    "estimator": DGP + "estimators: {one: FILE:rule}\nmetrics: [mean]",
    "rule": DGP + "estimators: {one: {method: pca, r: FILE:rule}}\nmetrics: [mean]",
    "metric": DGP + "estimators: er\nmetrics: [FILE:score]",
    "dgp": "dgp: {name: FILE:world, T: 12, n: 12}\nestimators: truth\nmetrics: [mean]",
}


@pytest.fixture
def copies(write):
    for folder, k in (("a", 1), ("b", 3)):
        Path(folder).mkdir()
        write(f"{folder}/m.py", BESIDE)
        write(f"{folder}/k.txt", str(k))


@pytest.fixture
def study(copies, write):
    return write("s.yaml", HEAD + ROLES["estimator"].replace("FILE", "a/m.py"))


def values(folder):
    return factorsim.load(folder).summary["value"].tolist()


@pytest.mark.parametrize("role", ROLES)
def test_copies_of_a_file_in_two_studies_keep_their_own_results(copies, write, cli, role):
    cli("run", *(write(f"{name}/{name}.yaml", HEAD + ROLES[role].replace("FILE", "m.py")) for name in "ab"))
    assert values("results/a") + values("results/b") == [1, 3]


@pytest.mark.parametrize(
    "text",
    [
        DGP + "estimators: {one: a/m.py:rule, two: b/m.py:rule}\nmetrics: [mean]",
        DGP + "estimators: {one: {method: pca, r: a/m.py:rule}, two: {method: pca, r: b/m.py:rule}}\nmetrics: [mean]",
        DGP + "estimators: er\nmetrics: [a/m.py:score, {name: b/m.py:score, label: other}]",
        "dgp: {one: {name: a/m.py:world}, two: {name: b/m.py:world}}\ngrid: {T: 12, n: 12}\n"
        "estimators: truth\nmetrics: [mean]",
    ],
)
def test_copies_of_a_file_in_one_study_keep_their_own_results(copies, write, text):
    results = factorsim.run(write("s.yaml", HEAD + text), jobs=1)
    assert results.summary["value"].tolist() == [1, 3]
    assert factorsim.run("s.yaml", jobs=1, reps=12).summary["value"].tolist() == [1, 3]


def test_copies_of_a_file_keep_their_own_counts_on_a_real_panel(copies, study):
    found = factorsim.analyze(factorsim.draw(study).panel, rules=["a/m.py:rule", "b/m.py:rule"])
    assert found.counts["count"].tolist() == [1, 3]


def test_a_moved_folder_keeps_its_results(copies, write, cli):
    write("a/s.yaml", HEAD + ROLES["estimator"].replace("FILE", "m.py"))
    cli("run", "a/s.yaml")
    Path("a").rename("moved")
    assert "chunks" not in cli("run", "moved/s.yaml").err


def test_a_failure_never_replaces_a_score_in_any_order_of_merging(write, cli, monkeypatch):
    write("m.py", "import os\ndef rule(x): return 2 // (str(int(x[0, 0] > 0)) != os.environ['FAILS'])")
    config = write("s.yaml", f"{HEAD}{DGP}estimators: m.py:rule\nmetrics: [mean]")
    for side in "01":
        monkeypatch.setenv("FAILS", side)
        assert 0 < factorsim.run(config, jobs=1, out=side).summary["failed"][0] < 8
    for order in permutations("01"):
        cli("merge", *(f"{side}/s" for side in order), "--out", "".join(order))
    cli("merge", "0/s", "--out", "1")
    for folder in ("01", "10", "1"):
        assert factorsim.load(f"{folder}/s").summary[["reps", "failed"]].values.tolist() == [[8, 0]]


def test_merging_runs_that_disagree_says_so_and_takes_the_later_in_any_order(study, write, cli):
    cli("run", study, "--out", "old")
    write("a/k.txt", "2")
    cli("run", study, "--out", "new")
    for order in permutations(["old", "new"]):
        done = cli("merge", *(f"{one}/s" for one in order), "--out", "".join(order))
        assert "8 of 8 replications are stored twice with different scores" in done.err
        assert values(f"{''.join(order)}/s") == [2]


@pytest.fixture
def half_refreshed(study, write, cli):
    cli("run", study)
    write("a/k.txt", "2")
    cli("run", study, "--fresh", "--shard", "0/2")


def test_a_fresh_that_has_begun_is_known_until_it_ends(half_refreshed, study, cli):
    assert not Path("results/s/table.csv").exists()
    cli("merge", "results/s", "--out", "copy")
    assert "4 of 8 replications done, 4 missing" in cli("status", "copy/s").out
    for command in ("status", "report"):
        assert "A --fresh has begun" in cli(command, "results/s").out
    assert values("results/s") == [2]
    cli("run", study, "--fresh", "--shard", "1/2")
    assert cli("status", "results/s").out == "results/s: 8 of 8 replications done, 0 missing, 0 failed.\n"
    assert values("results/s") == [2]


@pytest.mark.parametrize("flags", [[], ["--shard", "1/2"]])
def test_a_fresh_can_be_finished_without_the_flag_and_begun_again(half_refreshed, study, write, cli, flags):
    assert "0/2 chunks" in cli("run", study, *flags).err
    assert (values("results/s"), "8 of 8" in cli("status", "results/s").out) == ([2], True)
    write("a/k.txt", "4")
    cli("run", study, "--fresh", "--shard", "1/2")
    assert (values("results/s"), "4 missing" in cli("status", "results/s").out) == ([4], True)


def test_a_late_shard_without_work_withdraws_nothing(study, cli):
    for index in range(6):
        cli("run", study, "--fresh", "--shard", f"{index}/6")
    assert "0 missing" in cli("status", "results/s").out


def test_a_damaged_record_of_a_fresh_is_named(half_refreshed, cli):
    record = next(Path("results/s/fresh").rglob("*.json"))
    record.write_text("{")
    done = cli("status", "results/s")
    assert (done.code, record.name in done.err) == (2, True)


def test_a_page_does_not_outlive_its_numbers(small, cli):
    cli("run", small, "--shard", "0/2")
    cli("report", "results/small")
    cli("run", small)
    assert not Path("results/small/report.html").exists()
    cli("report", "results/small")
    cli("run", small)
    assert Path("results/small/report.html").exists()


def test_a_run_writes_no_report_while_another_does(small, monkeypatch):
    factorsim.run(small, jobs=1)
    before, waiting = Path("results/small/summary.csv").read_text(), threading.Event()
    monkeypatch.setattr(files.time, "sleep", lambda _: waiting.set())
    second = threading.Thread(target=lambda: factorsim.run(small, jobs=1, seed=9))
    with files.locked(Path("results/small")):
        second.start()
        assert waiting.wait(120)
        assert Path("results/small/summary.csv").read_text() == before
    second.join()
    assert Path("results/small/summary.csv").read_text() != before


@pytest.fixture
def hold_open(monkeypatch):
    """As on Windows: an open file can be neither replaced nor deleted, for so many tries."""

    def hold_open(name, tries=10**6):
        left = [tries]

        def guarded(real):
            def change(*paths, **options):
                if Path(paths[-1]).name == name and Path(paths[-1]).exists() and left[0]:
                    left[0] -= 1
                    raise PermissionError(errno.EACCES, "Access is denied")
                return real(*paths, **options)

            return change

        monkeypatch.setattr(files, "PATIENCE", (0, 0, 0))
        monkeypatch.setattr(os, "replace", guarded(os.replace))
        monkeypatch.setattr(os, "unlink", guarded(os.unlink))
        return left

    return hold_open


@pytest.mark.parametrize(
    "words",
    [
        ["run", "small.yaml"],
        ["run", "small.yaml", "--reps", 15],
        ["run", "small.yaml", "--fresh"],
        ["report", "results/small"],
        ["merge", "results/small", "--out", "results"],
    ],
)
def test_a_file_that_is_open_in_excel_is_named_and_nothing_is_lost(small, cli, hold_open, words):
    cli("run", small)
    before = {path: path.read_bytes() for path in Path("results").rglob("*.*") if path.name != "manifest.json"}
    left = hold_open("table.csv")
    done = cli(*words)
    assert done.code == 1
    assert "table.csv: it is open in another program" in done.err
    assert {path: path.read_bytes() for path in before} == before
    left[0] = 2  # a virus scanner
    assert cli(*words).code == 0


def test_a_report_of_runs_on_other_drives(small, cli, monkeypatch):
    for out in "ab":
        cli("run", small, "--out", out, "--set", "figures=[{name: f, kind: line, x: T}]")
    monkeypatch.setattr(os.path, "relpath", lambda *_: ntpath.relpath(r"\\server\home\a", r"H:\b"))
    assert cli("report", "a/small").code == 0
    monkeypatch.setattr(os.path, "commonpath", lambda _: ntpath.commonpath([r"C:\a", r"D:\b"]))
    assert cli("report", "a/small", "b/small").code == 0
    assert Path("b/small/figures/f.pdf").resolve().as_posix() in Path("report.tex").read_text()
