"""Stored results of other code, reading errors, and tables that say how they were made."""

import ast
import errno
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import factorsim
from factorsim.store import files
from factorsim.store.chunks import read_chunk, write_chunk


def stored():
    return {path: path.stat().st_ino for path in Path("results").rglob("*.npz")}


def as_if_by_other_code(paths):
    for path in paths:
        chunk = read_chunk(path)
        path.unlink()
        for scores in chunk.quantities.values():
            scores.values += 1
        write_chunk(Path("results/small"), replace(chunk, versions=chunk.versions | {"source": "other"}))


@pytest.mark.parametrize(
    ("name", "addition", "same"),
    [
        ("report/__init__.py", "x = 1", True),
        ("estimators/sample.py", "# a remark\n\n", True),
        ("estimators/sample.py", '"""A docstring\nof two lines."""', True),
        ("estimators/sample.py", "x = 1", False),
        ("estimators/new/file.py", "x = 1", False),
        ("catalogue/user/arguments.py", "x = 1", False),
        ("runner/work.py", "x = 1", False),
    ],
)
def test_the_digest_sees_the_code_of_whole_packages_and_not_their_prose(checkout, tmp_path, name, addition, same):
    package = shutil.copytree(checkout / "factorsim", tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    before = files.source_digest(package)
    (package / name).parent.mkdir(exist_ok=True)
    with (package / name).open("a") as file:
        file.write(addition)
    assert (files.source_digest(package) == before) == same


def test_the_bare_code_is_the_syntax_tree_without_docstrings(checkout):
    def tree(text):
        found = ast.parse(text)
        for node in ast.walk(found):
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
                del node.body[0]
        return found

    paths = [path for name in files.NUMERICAL for path in (checkout / "factorsim" / name).rglob("*.py")]
    for text in ['x = \'# kept\'  # gone\ny = "\\"#"', *(path.read_text("utf-8") for path in paths)]:
        bare = files.bare_code(text)
        assert bare == files.bare_code(text.replace("\n\n\ndef ", "\n# remark\ndef "))
        if not any(getattr(node, "body", None) == [] for node in ast.walk(tree(text))):  # or it would not parse
            assert ast.dump(ast.parse(bare)) == ast.dump(tree(text))


def test_chunks_of_other_code_are_reused_with_a_note_until_asked(small, cli):
    clean = factorsim.run(small, jobs=1).summary
    first, *others = sorted(stored())
    as_if_by_other_code([first])
    before = stored()
    cli("run", small)
    assert stored() == before
    assert f"1 of {len(before)} chunks are reused from other code" in Path("results/small/notes.txt").read_text()
    assert "other code" not in cli("run", small, "--fresh-if-changed").out
    assert [stored()[path] for path in others] == [before[path] for path in others]
    assert factorsim.load("results/small").summary.equals(clean)


def test_fresh_replaces_what_the_run_uses_and_deletes_nothing_else(small, cli):
    clean = factorsim.run(small, jobs=1).scores()
    as_if_by_other_code(stored())
    cli("run", small, "--fresh", "--reps", 7, "--estimators", "pca")
    after = factorsim.run(small, jobs=1).scores()
    redone = (
        (after["rep"] < 7)
        & (after["estimator"] != "cap")
        & ((after["estimator"] == "pca") | (after["metric"] != "mean"))
    )
    assert (after["score"] - clean["score"]).round(6).tolist() == (~redone).astype(float).tolist()


@pytest.mark.parametrize("target", ["read_bytes", "iterdir"])
@pytest.mark.parametrize("number", [errno.ESTALE, errno.EIO])
def test_a_reading_error_is_never_taken_for_damage(small, cli, monkeypatch, target, number):
    cli("run", small)
    before, real = stored(), getattr(Path, target)

    def failing(path):
        if "chunks" in path.parts:
            raise OSError(number, "the disk's own words")
        return real(path)

    with monkeypatch.context() as patch:
        patch.setattr(Path, target, failing)
        for done in (cli("run", small), cli("status", "results/small"), cli("report", "results/small")):
            assert (done.code, "the disk's own words" in done.err, "damaged" in done.err) == (1, True, False)
    assert stored() == before


def test_a_changed_table_says_how_by_key_and_value(small, cli, write):
    config = write("s.yaml", small.read_text() + "readings: {text: {preprocess: demean}}")
    assert "Changed" not in cli("run", config, "--seed", 3).out
    cli("run", config, "--set", "dgp.r=3", "--seed", 9, "--reading", "text")
    cli("report", "results/s-text")
    for name in ("notes.txt", "table.tex", "table.md", "report.html"):
        text = Path("results/s-text", name).read_text()
        assert "dgp.r = 3; seed = 9" in text
        assert "preprocess = demean" in text


def test_the_shipped_config_says_when_it_stands_in_and_spares_another_file_s_tables(small, cli, tmp_path):
    (tmp_path / "studies").mkdir()
    cli("run", small.rename("studies/example.yaml"))
    own = Path("results/example/table.csv").read_text()
    done = cli("run", "example.yaml", "--reps", 2, "--set", "figures=[]")
    assert "There is no file example.yaml here, so this is the shipped config" in done.out
    assert "goes into results/example-shipped" in done.err
    assert Path("results/example/table.csv").read_text() == own


def test_control_characters_do_not_reach_the_terminal(write, cli):
    write("m.py", "def f(x): raise ValueError('\\x1b[2J')")
    config = write(
        "s.yaml", 'reps: 2\ndgp: {name: e1, T: 20, n: 20}\nestimators: {"a\\e[31m": "m.py:f"}\nmetrics: [mean]'
    )
    for done in (cli("run", config), cli("status", "results/s"), cli("run", config, "--estimators", "b")):
        assert "\x1b" not in done.out + done.err
        assert "\\x1b" in done.out + done.err
