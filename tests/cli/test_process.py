"""The command as a process: crashes in a user's function, and what goes to its output."""

import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import factorsim

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, libc and /dev/full")

METHODS = """\
import ctypes, os, subprocess
def end(): eval(os.environ["HOW"])
def rule(x):
    if x[0, 0] == float(os.environ.get("AT", x[0, 0])): end()
    return 1
def score(estimate, truth): end()
def world(rng, T, n):
    end()
    return rng.normal(size=(T, n))
"""
SEGFAULT = "ctypes.string_at(0)"
CHATTER = "print('a'), subprocess.run(['echo', 'b']), ctypes.CDLL(None).puts(b'c')"


@pytest.fixture
def study(write):
    write("m.py", METHODS)
    return write("s.yaml", "reps: 20\ndgp: {name: e1, n: 15}\ngrid: {T: 40}\nestimators: m.py:rule\nmetrics: [mean]")


@pytest.fixture
def panel(study, cli):
    cli("draw", study, "--out", "p.csv")


def command(*words, stdout=subprocess.PIPE, **environment):
    words = [sys.executable, "-m", "factorsim", *map(str, words)]
    return subprocess.run(words, env=os.environ | environment, stdout=stdout, stderr=subprocess.PIPE, text=True)


@pytest.mark.parametrize(
    ("how", "rep", "flags", "cause"),
    [
        (SEGFAULT, 7, [], "crashed (Segmentation fault)"),
        ("os.abort()", 0, ["--jobs", 1], "crashed (Aborted)"),
        ("os._exit(0)", 7, ["--jobs", 1], "ended the process, with status 0"),
        ("ctypes.CDLL(None).exit(0)", 7, ["--jobs", 2], "a worker was lost"),
        ("os.kill(os.getpid(), 9)", 7, [], "was killed"),
    ],
)
def test_a_crash_is_named_with_its_cell_and_replication(study, how, rep, flags, cause):
    done = command("run", study, *flags, HOW=how, AT=repr(float(factorsim.draw(study, rep).panel[0, 0])))
    assert done.returncode == 1
    assert cause in done.stderr
    assert f"In progress: rule at T=40, replication {rep}." in done.stderr


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["run", "s.yaml", "--set", "estimators=[er]", "--set", "metrics=[m.py:score]"], "score of er"),
        (["draw", "s.yaml", "--set", "dgp.name=m.py:world"], "world"),
        (["estimate", "p.csv", "--rules", "m.py:rule"], "rule"),
        (["advise", "p.csv", "--rules", "on_import.py:rule", "--r-max", 2], "importing"),
    ],
)
def test_a_crash_is_named_in_any_role_and_command(panel, write, words, named):
    write("on_import.py", f"{METHODS}end()")
    done = command(*words, HOW=SEGFAULT)
    assert (done.returncode, f"In progress: {named}" in done.stderr) == (1, True), done.stderr


def test_a_crash_in_a_script_shows_the_function_s_line(study):
    script = "import factorsim; factorsim.run('s.yaml')"
    done = subprocess.run([sys.executable, "-c", script], env=os.environ | {"HOW": SEGFAULT}, capture_output=True)
    assert b'm.py", line 4 in rule' in done.stderr


def test_data_on_standard_output_is_free_of_what_a_function_prints(panel):
    words = ["p.csv", "--rules", "er,m.py:rule", "--json", "--r-max", 2]
    for done in (command("estimate", *words, HOW=CHATTER), command("advise", *words, "--reps", 2, HOW=CHATTER)):
        assert 'rule"' in json.dumps(json.loads(done.stdout))
        assert {"a", "b", "c"} <= set(done.stderr.split())
    done = command("draw", "s.yaml", "--set", "dgp.name=m.py:world", HOW=CHATTER)
    assert pd.read_csv(io.StringIO(done.stdout)).shape == (40, 15)


def test_a_full_standard_output_is_named_and_stops_no_study(small, write):
    with Path("/dev/full").open("w") as full:
        done = command("run", small, write("other.yaml", small.read_text()), "--jobs", 1, stdout=full)
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith("error: cannot write the standard output (No space left")
    assert len(list(Path("results").glob("*/table.csv"))) == 2


def test_a_log_names_the_time_the_study_and_the_round_and_has_a_last_line(small, cli):
    lines = cli("run", small, "--reps", 75, "--precision", 1e-6).err.splitlines()
    found = [re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d small, round (\d) \(4 cells left\): (.*)", x) for x in lines]
    assert (found[0][1], found[0][2][:2]) == ("1", "0/")
    assert found[-1][1] == "2"
    assert re.fullmatch(r"(\d+)/\1 chunks, done in .*", found[-1][2])


def test_a_usage_error_is_plain_text():
    lines = command("run", "--nonsense").stderr.splitlines()
    assert lines[0].startswith("Usage:") and lines[-1].startswith("Error: No such option")
