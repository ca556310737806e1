import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest

SLURM_CONF = """\
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket={d}/munge.sock
SlurmUser=root
StateSaveLocation={d}/state
SlurmdSpoolDir={d}/spool
SlurmctldPidFile={d}/ctld.pid
SlurmdPidFile={d}/d.pid
SlurmctldLogFile={d}/ctld.log
SlurmdLogFile={d}/d.log
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000 State=UNKNOWN
PartitionName=main Nodes=localhost Default=YES State=UP
"""


def free_ports():
    with socket.socket() as a, socket.socket() as b:
        a.bind(("127.0.0.1", 0))
        b.bind(("127.0.0.1", 0))
        return a.getsockname()[1], b.getsockname()[1]


def output(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


@pytest.fixture
def slurm(needs, monkeypatch, wait_until):
    """A one-node Slurm on loopback, without accounting, so `sacct` does not answer."""
    needs("slurmctld", "slurmd", "munged", "sbatch")
    if os.geteuid() != 0:
        pytest.skip("starting Slurm's daemons needs root")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as d:  # short, as a socket's path must be
        Path(d, "slurm.conf").write_text(SLURM_CONF.format(d=d, ports=free_ports()))
        for name in ("state", "spool"):
            Path(d, name).mkdir()
        monkeypatch.setenv("SLURM_CONF", f"{d}/slurm.conf")
        files = f"--key-file {d}/key --socket {d}/munge.sock --pid-file {d}/munged.pid"
        files += f" --log-file {d}/m.log --seed-file {d}/seed"
        try:
            for command in (f"mungekey -c -k {d}/key", f"munged --force {files}", "slurmctld", "slurmd -N localhost"):
                subprocess.run(command.split(), check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            wait_until(lambda: output("sinfo", "-h", "-o", "%t") == "idle", "the node")
            yield
        finally:
            for path in Path(d).glob("*.pid"):
                with suppress(OSError, ValueError):
                    os.kill(int(path.read_text()), signal.SIGTERM)


def test_slurm_gives_the_laptop_s_numbers_and_sends_only_what_is_missing(slurm, slow, clean, cli, wait_until):
    cli("run", slow, "--shard", "1/3")
    flags = ["--shards", 3, "--partition", "main", "--time", "5", "--mem", "1G", "--sbatch", "comment=test"]
    assert "sent 2 shards" in cli("submit", slow, *flags).out
    wait_until(lambda: not output("squeue", "-h"), "the jobs")
    assert Path("results/slow/summary.csv").read_text() == clean
    assert "nothing is missing" in cli("submit", slow, *flags).out
    refused = cli("submit", slow, "--reps", 70, "--partition", "absent")
    assert refused.code == 1
    assert "Slurm refused" in refused.err


def test_a_cancelled_shard_keeps_its_chunks_and_the_report_says_incomplete(slurm, slow, cli, wait_until):
    array = cli("submit", slow, "--shards", 1, "--reps", 5000).out.split("as job ")[1].split(",")[0]
    wait_until(lambda: list(Path("results").glob("slow/chunks/*/*.npz")), "a chunk")
    output("scancel", array)
    wait_until(lambda: not output("squeue", "-h"), "the jobs")
    assert "INCOMPLETE" in Path("results/slow/notes.txt").read_text()
    assert "To resume" in "".join(path.read_text() for path in Path("results/slow/slurm").glob("*.out"))


def logs(name):
    return "".join(path.read_text() for path in Path("results").glob(f"*/slurm/{name}-*.out"))


@pytest.mark.parametrize("options", [["exclusive"], ["exclusive", "ntasks=1", "wckey=", "parsable"]])
def test_a_shard_runs_once_when_its_job_gets_more_cpus_than_it_uses(slurm, small, cli, wait_until, options):
    assert cli("submit", small, "--shards", 1, *(f"--sbatch={one}" for one in options)).code == 0
    wait_until(lambda: output("squeue", "-h", "-t", "running", "-n", "small-shards", "-o", "%C") == "2", "two CPUs")
    wait_until(lambda: not output("squeue", "-h"), "the jobs")
    assert logs("shards").count("Written to") == logs("report").count("12 replications") == 1


def test_a_throttled_array_sent_from_inside_a_job_is_reported(slurm, small, cli, wait_until):
    cli("run", small, "--out", "clean")
    submit = [sys.executable, "-m", "factorsim", "submit", small, "--shards", "2", "--mem", "1G", "--out", "a 5%j"]
    subprocess.run(["srun", "--mem-per-cpu=500", *submit, "--sbatch", "array=%1"], check=True)
    wait_until(lambda: not output("squeue", "-h"), "the jobs")
    assert Path("a 5%j/small/summary.csv").read_text() == Path("clean/small/summary.csv").read_text()


@pytest.fixture
def sbatch(write, tmp_path, monkeypatch):
    """Install an sbatch that keeps its script and environment in sent/, and answers with these lines of shell."""

    def sbatch(array="echo Submitted batch job 7", report="echo Submitted batch job 8"):
        for name in ("bin", "sent"):
            (tmp_path / name).mkdir()
        keep = 'cp "$1" sent/; env > sent/env'
        write("bin/sbatch", f'#!/bin/sh\n{keep}\nif grep -q afterany "$1"; then {report}; else {array}; fi\n')
        write("bin/srun", "#!/bin/sh\nexit 1\n")
        for path in (tmp_path / "bin").iterdir():
            path.chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")

    return sbatch


def sent(name):
    return Path("sent", name).read_text()


def test_a_dry_run_shows_the_very_scripts_that_are_sent(sbatch, small, cli):
    sbatch()
    command = ["submit", small, "--shards", 3, "--cpus", 2, "--sbatch", "mail_type=END", "--sbatch", "requeue"]
    shown = cli(*command, "--dry-run").out
    assert "sent 3 shards as job 7, and the report as job 8" in cli(*command).out
    assert sent("shards.sh") in shown
    assert sent("report.sh") in shown.replace("afterany:ARRAY", "afterany:7")
    assert "#SBATCH --mail-type=END\n#SBATCH --requeue\n" in shown
    assert "wckey" not in shown


@pytest.mark.parametrize(("given", "line"), [("wckey=econ", "--wckey=econ"), ("wckey=", "--wckey=''")])
def test_a_user_s_wckey_reaches_both_jobs(sbatch, small, cli, given, line):
    sbatch()
    cli("submit", small, "--sbatch", given)
    assert all(f"#SBATCH {line}\n" in sent(name) for name in ("shards.sh", "report.sh"))


@pytest.mark.parametrize(("array", "warned"), [("%2", False), ("0-1%2", True), ("0-99%2", True)])
def test_a_throttle_keeps_every_shard_and_spares_the_report(sbatch, small, cli, array, warned):
    sbatch()
    done = cli("submit", small, "--shards", 3, "--sbatch", f"array={array}")
    assert "#SBATCH --array=0-2%2\n" in sent("shards.sh")
    assert "--array" not in sent("report.sh")
    assert ("--shards sets" in done.err) == warned


@pytest.mark.parametrize("answer", ["echo 7", "echo '7;main'", "echo 'Your job 3 days ago cost 5'; echo 7"])
def test_a_wrapper_may_answer_with_the_id_alone(sbatch, small, cli, answer):
    sbatch(array=answer)
    assert cli("submit", small).code == 0
    assert "--dependency=afterany:7\n" in sent("report.sh")


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ({"array": "echo Invalid job array >&2; exit 1"}, ["Slurm refused", "Invalid job array", "lower --shards"]),
        ({"array": "echo thanks"}, ["no job id", "thanks", "squeue"]),
        ({"report": "echo QOSMaxSubmit >&2; exit 1"}, ["QOSMaxSubmit", "queued as job 7", "factorsim report"]),
    ],
)
def test_a_failed_submission_says_what_is_queued(sbatch, small, cli, answers, words):
    sbatch(**answers)
    done = cli("submit", small)
    assert done.code == 1
    assert all(one in done.err for one in words), done.err


def test_the_job_that_submits_passes_on_its_settings_but_not_its_allocation(sbatch, small, cli, monkeypatch):
    sbatch()
    for name in ("SLURM_JOB_ID", "SLURM_MEM_PER_CPU", "SLURM_CONF", "SBATCH_ACCOUNT"):
        monkeypatch.setenv(name, "4000")
    cli("submit", small)
    passed = {line for line in sent("env").splitlines() if line.endswith("=4000")}
    assert passed == {"SLURM_CONF=4000", "SBATCH_ACCOUNT=4000"}


@pytest.mark.parametrize("option", ["", "account econ", "comment=two\nlines"])
def test_a_malformed_sbatch_option_is_refused(small, cli, option):
    done = cli("submit", small, "--sbatch", option, "--dry-run")
    assert done.code == 2
    assert "KEY=VALUE" in done.err


def test_submit_dry_run_sends_and_writes_nothing(small, cli):
    done = cli("submit", small, "--shards", 3, "--cpus", 4, "--sbatch", "account=econ", "--dry-run")
    assert done.code == 0
    assert all(words in done.out for words in ("--jobs 4 --shard 2/3", "--account=econ", "afterany"))
    assert not Path("results").exists()


LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
LOCAL += ["--scheduler-file", "scheduler.json"]


@pytest.fixture
def scheduler(needs, start, wait_until):
    """A Dask scheduler on loopback without workers: its process and its address."""
    needs("distributed")
    process = start("distributed.cli.dask_scheduler", "--port", 0, *LOCAL)
    wait_until(lambda: Path("scheduler.json").exists() and Path("scheduler.json").read_text().endswith("}"))
    return process, json.loads(Path("scheduler.json").read_text())["address"]


def test_dask_waits_for_one_late_worker_which_does_all_the_work_and_names_a_dead_scheduler(
    scheduler, slow, clean, start, wait_until
):
    process = start("factorsim", "run", slow, "--dask", scheduler[1])
    assert any("has no worker yet" in line for line in process.stderr)
    Path("pids").unlink()  # the client's trial of one replication
    worker = start("distributed.cli.dask_worker", "--nthreads", 1, "--no-nanny", *LOCAL)
    assert process.wait() == 0
    assert Path("results/slow/summary.csv").read_text() == clean
    assert set(Path("pids").read_text().split()) == {str(worker.pid)}

    process = start("factorsim", "run", slow, "--dask", scheduler[1], "--reps", 5000)
    wait_until(lambda: list(Path("results").glob("slow/chunks/*/62-*")) or process.poll() is not None)
    scheduler[0].kill()
    errors = process.communicate()[1]
    assert process.returncode == 1
    assert "connection to the Dask scheduler" in errors
    assert "Traceback" not in errors, errors


def test_dask_gives_the_laptop_s_numbers_after_losing_a_worker(scheduler, slow, clean, start, wait_until):
    address = scheduler[1]
    workers = [start("distributed.cli.dask_worker", "--nthreads", 1, "--no-nanny", *LOCAL) for _ in range(2)]
    with pytest.importorskip("distributed").Client(address) as client:
        client.wait_for_workers(2)

    process = start("factorsim", "run", slow, "--dask", address)
    wait_until(lambda: Path("results/slow/manifest.json").exists() or process.poll() is not None)
    Path("slow.py").unlink()  # the workers must get the plug-in from the parent, not from the disk
    wait_until(lambda: str(workers[0].pid) in Path("pids").read_text().split() or process.poll() is not None)
    workers[0].kill()
    assert not Path("results/slow/summary.csv").exists()
    errors = process.communicate()[1]
    assert process.returncode == 0, errors
    assert Path("results/slow/summary.csv").read_text() == clean


def test_a_function_that_crashes_dask_s_workers_is_named(scheduler, start, write, cli, monkeypatch):
    write("m.py", "import os\ndef crashing(x):\n    return os.abort() if 'ON_A_WORKER' in os.environ else 1")
    text = "reps: 3\ndgp: {name: e1, n: 15}\ngrid: {T: 20}\nestimators: [er, m.py:crashing]\nmetrics: mean"
    with monkeypatch.context() as patch:
        patch.setenv("ON_A_WORKER", "1")
        for _ in range(4):  # Dask gives up on a task at the fourth death
            start("distributed.cli.dask_worker", "--nthreads", 1, "--no-nanny", *LOCAL)
    done = cli("run", write("s.yaml", text), "--dask", scheduler[1])
    assert (done.code, "In progress: crashing at T=20, replications 0 to 2." in done.err) == (1, True), done.err


def test_a_missing_extra_gets_its_install_command(small, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = cli("run", small, "--dask", "tcp://127.0.0.1:1")
    assert done.code == 2
    assert 'pip install ".[dask]"' in done.err
