"""What is a replication's failure, what is the machine's, and how each is told."""

import os
import signal
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import factorsim
from factorsim.dgps import fitted
from factorsim.runner.deadline import TimeUp, within


@pytest.fixture
def study(write):
    def study(body, metrics="[mean]", extra=""):
        write("m.py", f"import os, time\nimport numpy as np\ndef rule(x):\n{body}")
        text = f"reps: 20\ndgp: {{name: e1, n: 15}}\ngrid: {{T: 20}}\nestimators: ['m.py:rule', er]\n{extra}"
        return write("s.yaml", f"{text}\nmetrics: {metrics}")

    return study


def corners():
    return np.array([factorsim.draw("s.yaml", rep).panel[0, 0] for rep in range(20)])


def test_failures_are_grouped_by_type_and_line_and_left_out_of_the_paper(study, cli):
    body = "    if x[0, 0] > -1: raise RuntimeError(f'norm {x[0, 1]} of ' + 'ab'[int(x[1, 1] > 0)])\n"
    done = cli("run", study(body + "    if x[0, 0] < -3: raise KeyError('rare')\n    return 1"))
    lines = [line for line in done.out.splitlines() if line.startswith("rule failed")]
    assert len(lines) == 1 + (corners() < -3).any()
    assert lines[0].startswith(f"rule failed {(corners() > -1).sum()} times, for example: RuntimeError: norm")
    tex = Path("results/s/table.tex").read_text()
    assert "replications failed" in tex
    assert "RuntimeError" not in tex


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("import not_installed", "No module named 'not_installed'"),
        ("np.loadtxt('absent.txt')", "absent.txt"),
        ("np.empty(2**58)", "out of memory"),
        ("raise ValueError('no table') from OSError(5, 'Input/output error')", "Input/output error"),
    ],
)
def test_a_fault_of_the_machine_stops_the_run_and_is_not_stored(study, cli, monkeypatch, fault, words):
    config = study(f"    if x[0, 0] == float(os.environ['AT']): {fault}\n    return 1")
    for rep in (0, 13):
        monkeypatch.setenv("AT", repr(float(corners()[rep])))
        done = cli("run", config)
        assert done.code == 1
        assert f"rule at T=20, replication {rep}: " in done.err
        assert words in done.err
    monkeypatch.setenv("AT", "0")
    assert factorsim.run(config, jobs=1).summary["failed"].tolist() == [0, 0]


def test_retry_failed_repeats_only_the_failures_on_their_draws(study, cli, monkeypatch):
    body = "    with open('calls', 'a') as file: file.write('.')\n"
    config = study(
        body
        + "    if x[0, 0] > 0 and os.environ['WHY']: raise ValueError(os.environ['WHY'])\n    return int(x[1, 1] > 0)"
    )
    monkeypatch.setenv("WHY", "first")
    cli("run", config)
    monkeypatch.setenv("WHY", "second")
    assert "first" in cli("run", config).out
    assert "first" not in cli("run", config, "--retry-failed").out
    monkeypatch.setenv("WHY", "")
    Path("calls").unlink()
    assert "failed" not in cli("run", config, "--retry-failed").out
    assert len(Path("calls").read_text()) == (corners() > 0).sum() + 1  # and the trial before every run
    assert factorsim.load("results/s").scores().equals(factorsim.run(config, jobs=1, out="clean").scores())


STUCK = "    while x[0, 0] == float(os.environ['AT']):\n        try: open('stuck', 'w').close(); time.sleep(0.01)\n"
STUCK += "        except Exception: pass\n    return 1"


def test_a_time_limit_fails_the_stuck_replication_alone(study, cli, monkeypatch):
    config = study(STUCK, "[mean, p_correct]")
    monkeypatch.setenv("AT", repr(float(corners()[7])))
    done = cli("run", config, "--time-limit", 1.5)
    assert "rule failed 1 time: over the time limit of 1.5 s" in done.out
    scores = factorsim.load("results/s").scores()
    assert scores[scores["score"].isna()][["estimator", "rep"]].values.tolist() == [["rule", 7]] * 2


def test_a_method_that_swallows_the_time_limit_still_fails():
    def swallow():
        with suppress(BaseException):
            time.sleep(120)

    with pytest.raises(TimeUp):
        within(0.01, swallow)


def in_a_thread(work):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result(120)


def test_a_time_limit_works_outside_the_main_thread():
    def spin():
        for _ in range(10_000):
            time.sleep(0.01)

    with pytest.raises(TimeUp):
        in_a_thread(lambda: within(0.05, spin))


@pytest.mark.parametrize("where", [lambda work: work(), in_a_thread])
def test_an_alarm_at_any_moment_is_a_failure_and_leaves_nothing_behind(study, where):
    config, finders, hook = study("    return int(x[0, 0] > 0)"), sys.meta_path[:], warnings.showwarning

    def run_all():
        limits = np.geomspace(1e-5, 2e-3, 12).tolist()
        return [factorsim.run(config, jobs=1, time_limit=limit, out=str(limit)) for limit in limits]

    results = where(run_all)
    assert all((one.summary["reps"] + one.summary["failed"] == 20).all() for one in results)
    causes = {note.partition(": ")[2][:19] for one in results for note in one.notes if " time" in note}
    assert causes <= {"over the time limit"}
    assert (sys.meta_path, warnings.showwarning) == (finders, hook)
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_an_import_does_not_count_against_the_time_limit(write, monkeypatch, tmp_path):
    write("slow_to_import.py", "import time\ntime.sleep(1.9)")
    monkeypatch.syspath_prepend(tmp_path)

    def work():
        import slow_to_import  # noqa: F401

        time.sleep(0.2)
        return 7

    assert within(1, work) == 7


def test_the_fit_of_a_fitted_design_is_made_once_and_is_not_timed(write, monkeypatch):
    fits, fit_noise = [], fitted.fit_noise

    def slowly(residuals):
        fits.append(time.sleep(0 if fits else 2.5))
        return fit_noise(residuals)

    monkeypatch.setattr(fitted, "fit_noise", slowly)
    dgp = {"name": "fitted", "panel": np.random.default_rng(81).normal(size=(50, 30))}
    config = {"reps": 6, "chunk": 2, "dgp": dgp, "grid": {"r": range(14)}, "estimators": "er", "metrics": ["mean"]}
    assert not factorsim.run(config, jobs=1, time_limit=1).summary["failed"].any()
    assert len(fits) <= 15  # the trial before the run may need one of its own


@pytest.mark.skipif(not hasattr(signal, "SIGUSR2"), reason="needs POSIX signals")
@pytest.mark.parametrize(("jobs", "rep", "name"), [(1, 0, "SIGINT"), (1, 7, "SIGUSR2"), (2, 7, "SIGUSR2")])
def test_an_interrupt_names_what_was_in_progress(study, start, wait_until, monkeypatch, jobs, rep, name):
    config = study(STUCK)
    monkeypatch.setenv("AT", repr(float(corners()[rep])))
    process = start("factorsim", "run", config, "--jobs", jobs)
    wait_until(lambda: Path("stuck").exists() or process.poll() is not None)
    os.killpg(process.pid, getattr(signal, name))
    errors = process.communicate()[1]
    assert process.returncode == 1
    assert f"In progress: rule at T=20, replication {rep}." in errors
    assert "To resume: factorsim run" in errors


def test_one_retry_under_a_precision_mends_every_round(study, monkeypatch):
    body = "    if x[0, 0] > 0.3 and os.environ['WHY']: raise ValueError('busy')\n    return 1 + 4 * int(x[0, 0] > 0.3)"
    config, options = study(body), {"reps": 400, "jobs": 1}
    monkeypatch.setenv("WHY", "busy")
    factorsim.run(config, **options)
    still = factorsim.run(config, precision=0.12, retry_failed=True, **options)  # it ends, though they fail again
    assert still.summary["failed"].any()
    monkeypatch.setenv("WHY", "")
    mended = factorsim.run(config, precision=0.12, retry_failed=True, **options)
    assert mended.summary.equals(factorsim.run(config, precision=0.12, out="clean", **options).summary)


def test_a_score_of_varying_length_does_not_depend_on_the_chunks(study, write):
    write("v.py", "def head(estimate, truth): return truth.panel[0, : 1 + int(truth.panel[1, 1] > 0)]")
    config = study("    return 1", "['v.py:head']")
    one, four = (factorsim.run(config, jobs=1, out=str(size), settings={"chunk": size}) for size in (1, 4))
    assert one.summary.equals(four.summary)
    assert one.summary["reps"][0] == 20 > one.summary["reps"][1] > 0
    assert "head varies in length" in " ".join(one.notes)


def test_real_eigenvectors_of_a_complex_type_are_taken_and_complex_ones_named(study, cli):
    assert cli("run", study("    return (x[:, :2] + 0j, np.ones((15, 2), complex))")).code == 0
    assert "use np.linalg.eigh" in cli("run", study("    return x * 1j")).err
