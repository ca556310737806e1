"""Memory, numbers of files, and when workers are worth starting."""

import sys
from types import SimpleNamespace

import pytest

import factorsim
from factorsim.runner import memory, pool


def test_slurm_s_grant_per_cpu_counts(monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "100")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")
    assert memory.available() == 300 * 2**20


@pytest.mark.parametrize(
    ("line", "file"), [("4:memory:/job/step", "memory/job/memory.limit_in_bytes"), ("0::/job/step", "job/memory.max")]
)
def test_a_control_group_s_limit_counts_in_either_version(monkeypatch, tmp_path, line, file):
    for name, text in (("proc/self/cgroup", f"5:cpu:/other\n{line}\n"), (f"sys/fs/cgroup/{file}", "123456789\n")):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "ROOT", tmp_path)
    assert memory.available() == 123456789


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("dgp: {name: structural, T: 50, n: 60000}", "n=60000 needs about 57."),
        ("dgp: {name: e1, T: 20, n: 20}\nreps: 100000000\nchunk: 1", "Raise `chunk`"),
        ("dgp: {name: e1, T: 20, n: 20}\ngrid: {r: [1, 2, 3]}\nreps: 100000000", "Lower `reps`"),
    ],
)
def test_a_study_too_large_is_refused_with_its_real_cause(write, cli, monkeypatch, text, words):
    monkeypatch.setattr(memory, "available", lambda: 8e9)
    done = cli("run", write("s.yaml", f"{text}\nestimators: [er]\nmetrics: [mean]"))
    assert (done.code, words in done.err) == (2, True), done.err


def test_on_windows_a_worker_waits_on_its_parent_s_handle(monkeypatch):
    waited = []
    api = SimpleNamespace(
        SYNCHRONIZE=1,
        INFINITE=-1,
        OpenProcess=lambda *args: args[2],
        WaitForSingleObject=lambda *args: waited.append(args),
    )
    monkeypatch.setitem(sys.modules, "_winapi", api)
    monkeypatch.setattr(pool, "sys", SimpleNamespace(platform="win32"))
    pool._wait_for_end(4321)
    assert waited == [(4321, -1)]


@pytest.mark.parametrize(("worth", "in_workers"), [(1e6, False), (1e-9, True)])
def test_workers_start_only_where_they_pay(small, monkeypatch, worth, in_workers):
    started = []
    monkeypatch.setattr(pool, "job_count", lambda asked: asked or 2)
    monkeypatch.setattr(pool, "WORTH_SECONDS", worth)
    monkeypatch.setattr(pool, "_in_workers", lambda tasks, jobs: started.append(jobs) or map(pool._named, tasks))
    assert factorsim.run(small).summary.equals(factorsim.run(small, jobs=1, out="one").summary)
    assert started == [2] * in_workers
