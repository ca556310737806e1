import errno
import json
import os
import signal
import time
from pathlib import Path

import numpy as np
import pytest

from factorsim.store import chunks as chunk_format

pytestmark = pytest.mark.skipif(not Path("/proc/self").exists(), reason="needs Linux signals and /proc")


def chunks(out="results"):
    return sorted(Path(out).glob("slow/chunks/*/*.npz"))


def summary(out="results"):
    return Path(out, "slow/summary.csv").read_text()


def workers():
    """The first call is the trial before the run, in the command's own process."""
    first, *pids = map(int, Path("pids").read_text().split())
    return set(pids) - {first}


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_a_run_killed_at_twenty_moments_gives_the_clean_numbers(slow, clean, start, wait_until, cli):
    rng = np.random.default_rng(0)
    for moment in range(20):
        done = len(chunks())
        process = start("factorsim", "run", slow, "--jobs", 2 if moment % 7 == 0 else 1)
        if moment % 5:
            wait_until(lambda done=done, process=process: len(chunks()) > done or process.poll() is not None)
        time.sleep(rng.uniform(0, 0.02 if moment % 5 else 0.8))
        os.killpg(process.pid, signal.SIGKILL) if process.poll() is None else None
        process.wait()
        assert len(chunks()) >= done
    assert cli("run", slow).code == 0
    assert summary() == clean


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("how", ["ctrl-c", "sigterm"])
def test_a_signal_stops_cleanly_and_says_how_to_resume(slow, clean, start, wait_until, cli, how, jobs):
    process = start("factorsim", "run", slow, "--jobs", jobs, "--reps", 1000)
    wait_until(lambda: len(chunks()) > 2)
    os.killpg(process.pid, signal.SIGINT) if how == "ctrl-c" else process.terminate()
    errors = process.communicate()[1]
    assert process.returncode == 1
    assert "To resume: factorsim run" in errors
    assert "Traceback" not in errors
    assert not any(map(alive, workers()))
    assert 2 < len(chunks()) < 1000
    cli("run", slow)
    assert summary() == clean


def test_workers_do_not_outlive_a_killed_parent(slow, start, wait_until):
    process = start("factorsim", "run", slow, "--jobs", 2, "--reps", 1000)
    wait_until(chunks)
    process.kill()
    assert workers()
    wait_until(lambda: not any(map(alive, workers())), "the workers to exit")


def test_a_killed_worker_stops_the_run_and_the_next_one_finishes(slow, clean, start, wait_until, cli):
    process = start("factorsim", "run", slow, "--jobs", 2, "--reps", 1000)
    wait_until(chunks)
    os.kill(workers().pop(), signal.SIGKILL)
    errors = process.communicate()[1]
    assert process.returncode == 1
    assert "a worker was lost" in errors
    assert "Traceback" not in errors
    cli("run", slow)
    assert summary() == clean


def test_a_full_disk_leaves_no_partial_file(slow, clean, cli, monkeypatch):
    write_bytes = Path.write_bytes

    def filling_up(path, content):
        if len(chunks()) < 5:
            return write_bytes(path, content)
        write_bytes(path, content[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", filling_up)
        done = cli("run", slow)
    assert done.code == 1
    assert "No space left" in done.err
    assert not list(Path("results").rglob("*.tmp"))
    assert "0/55 chunks" in cli("run", slow).err
    assert summary() == clean


@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b"", lambda b: b[:300] + b"\xff" + b[301:]])
def test_a_damaged_chunk_is_named_and_alone_recomputed(slow, clean, cli, damage):
    victim = chunks("clean")[7]
    victim.write_bytes(damage(victim.read_bytes()))
    status = cli("status", "clean/slow").out
    assert victim.name in status
    assert "2 missing" in status
    done = cli("run", slow, "--out", "clean")
    assert f"{victim.name} is damaged" in done.err
    assert "0/1 chunks" in done.err
    assert summary("clean") == clean


def test_two_runs_in_one_folder_do_not_corrupt_each_other(slow, clean, start, cli):
    processes = [start("factorsim", "run", slow, "--jobs", 1, *flags) for flags in ([], [], ["--seed", 9])]
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert cli("run", slow).err == ""
    assert summary() == clean


def test_a_newer_format_is_refused_by_name(small, cli, monkeypatch):
    cli("run", small)
    manifest = Path("results/small/manifest.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": 7}))
    with monkeypatch.context() as patch:
        patch.setattr(chunk_format, "FORMAT", 7)
        cli("run", small, "--out", "later", "--shard", "0/2")
    for words in (
        ["run", small],
        ["status", "results/small"],
        ["report", "results/small"],
        ["run", small, "--out", "later"],
    ):
        done = cli(*words)
        assert done.code == 2
        assert "format version 7" in done.err


def test_a_damaged_manifest_is_rewritten_without_recomputing(small, cli):
    cli("run", small)
    Path("results/small/manifest.json").write_text("{")
    assert "is damaged" in cli("report", "results/small").err
    assert cli("run", small).err == ""
    assert cli("report", "results/small").code == 0
