import csv
import subprocess
from pathlib import Path

import pytest

from factorsim.config.document import parse
from factorsim.config.loader import Request
from factorsim.config.shipped import studies
from factorsim.workflow import load_study


def uncomment(path, *starts):
    text = path.read_text("utf-8")
    for start in starts:
        assert f"# {start}" in text
        text = text.replace(f"# {start}", start)
    path.write_text(text, "utf-8")


def test_a_new_study_runs_and_compiles_into_one_page(cli, needs):
    assert cli("new", "my paper").code == 0
    uncomment(Path("my paper/study.yaml"), "- {name: methods.py:cutoff")
    done = cli("run", "my paper/study.yaml", "--reps", 4)
    assert done.code == 0, done.err
    summary = list(csv.DictReader(Path("results/my_paper/summary.csv").read_text().splitlines()))
    assert {row["metric"] for row in summary if row["estimator"] == "mine"} == {"p_correct", "miss", "cutoff"}
    assert {row["failed"] for row in summary} == {"0"}
    needs("pdflatex")
    latex = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    log = subprocess.run(latex, cwd="my paper", capture_output=True, text=True).stdout
    assert "paper.pdf (1 page" in log
    assert "Overfull" not in log


def test_a_copy_keeps_the_printed_numbers_and_takes_one_more_column(cli):
    cli("new", "mine", "--from", "caner_table4")
    assert Path("mine/published/caner_table4.csv").is_file()
    uncomment(Path("mine/study.yaml"), "mine: {")
    done = cli("run", "mine/study.yaml", "--reps", 3, "--where", "n=50", "--estimators", "er,mine")
    assert "printed" in done.out
    assert Path("results/mine/table.csv").read_text().splitlines()[0] == "r,n,T,er,mine"


@pytest.mark.parametrize("name", studies())
def test_a_copy_of_every_shipped_study_loads_with_one_more_column(name, cli, made_up_panel):
    assert cli("new", "copy", "--from", name).code == 0
    copy = Path("copy/study.yaml")
    uncomment(copy, "mine: {")
    before, after = (parse(path.read_text("utf-8"), name).tree for path in (studies()[name].path, copy))
    assert list(after.pop("estimators")) == [*before.pop("estimators"), "mine"]
    assert after == before | {"name": "copy"}
    data = made_up_panel(name) if studies()[name].needs_data else None
    assert "mine" in [one.label for one in load_study(Request(copy, data=data)).outline.estimators]


def test_nothing_is_overwritten_or_half_written(cli, write):
    Path("taken").mkdir()
    write("taken/study.yaml", "precious")
    done = cli("new", "taken")
    assert (done.code, "taken exists already" in done.err) == (2, True)
    assert [path.read_text() for path in Path("taken").iterdir()] == ["precious"]
    assert "Did you mean 'caner_table4'?" in cli("new", "other", "--from", "caner_tabel4").err
    assert not Path("other").exists()
    assert "cannot write here" in cli("new", "taken/study.yaml/inside").err


def test_list_shows_a_study_a_family_and_a_declaration(cli, small):
    assert "18 cells x 1,000 replications, against 324 printed values" in cli("list", "caner_table4").out
    assert "4 cells x 12 replications" in cli("list", small).out
    assert "factorsim run gao_table4 --data FILE" in cli("list", "gao_table4").out
    ratios = cli("list", "ratios").out
    assert (" gr " in ratios, " ic_p2 " in ratios) == (True, False)
    assert "depends on the machine" in cli("list", "seconds").out


def test_the_shell_completes_shipped_studies(cli, monkeypatch):
    for name, value in {"_FACTORSIM_COMPLETE": "complete_bash", "COMP_WORDS": "factorsim run exam"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("COMP_CWORD", "2")
    assert cli("list").out.split() == ["example"]
