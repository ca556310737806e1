"""Memory, numbers of files, and when workers are worth starting."""

import subprocess
import sys
import threading
from contextlib import suppress
from queue import Empty, Queue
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


def test_on_windows_a_worker_leaves_when_its_parent_ends_and_not_before(monkeypatch, tmp_path):
    """The mock has what Windows documents: a handle needs the right to synchronise, and a wait may time out."""
    parent = subprocess.Popen([sys.executable, "-c", "import sys; sys.stdin.read()"], stdin=subprocess.PIPE)
    waiting, left, synchronize, infinite = threading.Event(), Queue(), 0x100000, 0xFFFFFFFF

    def open_process(access, inherit, pid):
        return {parent.pid: parent}[pid] if access & synchronize else None

    def wait(handle, milliseconds):
        waiting.set()
        with suppress(subprocess.TimeoutExpired):
            handle.wait(None if milliseconds == infinite else min(milliseconds / 1000, 0.01))

    api = SimpleNamespace(
        SYNCHRONIZE=synchronize, INFINITE=infinite, OpenProcess=open_process, WaitForSingleObject=wait
    )
    monkeypatch.setitem(sys.modules, "_winapi", api)
    monkeypatch.setattr(pool, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(pool, "os", SimpleNamespace(_exit=lambda _: left.put(parent.poll())))  # no getppid to go by
    monkeypatch.setattr(pool, "keep_freed_memory", bool)
    monkeypatch.setattr(pool.activity, "post_in", bool)
    (tmp_path / "board").mkdir()
    pool._start_worker(parent.pid, str(tmp_path / "board"))
    assert waiting.wait(60)
    with pytest.raises(Empty):
        left.get(timeout=0.2)
    parent.stdin.close()
    assert left.get(timeout=60) == 0
    assert not (tmp_path / "board").exists()


@pytest.mark.parametrize(("worth", "in_workers"), [(1e6, False), (1e-9, True)])
def test_workers_start_only_where_they_pay(small, monkeypatch, worth, in_workers):
    started = []
    monkeypatch.setattr(pool, "job_count", lambda asked: asked or 2)
    monkeypatch.setattr(pool, "WORTH_SECONDS", worth)
    monkeypatch.setattr(pool, "_in_workers", lambda tasks, jobs: started.append(jobs) or map(pool._named, tasks))
    assert factorsim.run(small).summary.equals(factorsim.run(small, jobs=1, out="one").summary)
    assert started == [2] * in_workers
