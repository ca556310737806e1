"""Whatever is done to a store, and in whatever order, its scores are those of a clean run.

The estimator reads a `setting` that no key tracks, as it would a data file, and fails while a `fault` lasts. The model
knows what each folder may hold: scores of its own setting, and failures only where the fault strikes.
"""

import os
import shutil
import tempfile
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import cache
from io import StringIO
from pathlib import Path
from unittest.mock import patch

import numpy as np
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

import factorsim
from factorsim.cli import main
from factorsim.report.csvfiles import to_csv
from factorsim.report.run import read_report

METHODS = """\
import os
def mine(x):
    if os.environ["FAULT"] == "1" and x[0, 0] > 0.8:
        raise ValueError("busy")
    return int(os.environ["SETTING"]) + int(x[1, 1] > 0)
"""
STUDY = """\
dgp: {name: e1, n: 12, r: 1}
grid: {T: [12, 13]}
chunk: 25
estimators: {mine: m.py:mine, er: {r_max: 2}}
metrics: [mean]
"""
MOST, PRECISION = 100, 0.075
FOLDERS, REPS = st.sampled_from("ab"), st.sampled_from([10, 35, 60])
SHARDS = st.sampled_from(["0/1", "0/2", "1/2", "0/3", "1/3", "2/3"])
SELECTIONS = st.sampled_from([(), (), ("--where", "T=12"), ("--estimators", "mine"), ("--set", "chunk=15")])
MOMENTS = st.one_of(st.none(), st.integers(0, 12))


class Killed(BaseException):
    pass


@contextmanager
def killed_at(moment):
    """As SIGKILL would: from this change of a file on, none takes place."""
    left = [np.inf if moment is None else moment]

    def guarded(real):
        def change(path, *args, **options):
            if args != (path,) and (os.path.lexists(path) or args):
                left[0] -= 1
            if left[0] < 0:
                raise Killed
            return real(path, *args, **options)

        return change

    with patch("os.replace", guarded(os.replace)), patch("os.unlink", guarded(os.unlink)), suppress(Killed):
        yield


@cache
def home():
    folder = tempfile.TemporaryDirectory()
    Path(folder.name, "m.py").write_text(METHODS)
    Path(folder.name, "s.yaml").write_text(STUDY)
    return folder


def config():
    return Path(home().name, "s.yaml")


@cache
def clean(setting, reps=MOST, precision=None):
    with patch.dict(os.environ, SETTING=str(setting), FAULT="0"), tempfile.TemporaryDirectory() as out:
        return factorsim.run(config(), reps=reps, precision=precision, out=out, jobs=1)


class Stores(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.root = Path(tempfile.mkdtemp())
        self.setting = {"a": 0, "b": 0}
        self.scored = {"a": set(), "b": set()}  # these must never be lost

    def teardown(self):
        shutil.rmtree(self.root)

    def command(self, folder, *words, fault=False, moment=None):
        words = ["factorsim", *map(str, words), "--out", str(self.root / folder)]
        environment = patch.dict(os.environ, SETTING=str(self.setting[folder]), FAULT=str(int(fault)))
        with environment, patch("sys.argv", words), redirect_stdout(StringIO()), redirect_stderr(StringIO()) as errors:
            try:
                with killed_at(moment):
                    main()
            except SystemExit as end:
                assert not end.code or "failed in every replication" in errors.getvalue(), errors.getvalue()

    def run(self, folder, *words, **options):
        self.command(folder, "run", config(), "--jobs", 1, *words, **options)

    def stored(self, folder):
        """Every score that counts, by cell, estimator and replication, whatever the latest invocation asked for."""
        if not (self.root / folder / "s/chunks").exists():
            return {}
        report = read_report(self.root / folder / "s", clean(0)._report.outline)
        assert not report.summary.status.disputed
        return {
            (row.labels["T"], row.labels["estimator"], rep): score
            for row in report.summary.rows
            for rep, score in enumerate(row.scores)
            if not np.isnan(score)
        }

    @rule(folder=FOLDERS, reps=REPS, shard=SHARDS, part=SELECTIONS, fault=st.booleans(), moment=MOMENTS)
    def run_or_top_up(self, folder, reps, shard, part, fault, moment):
        self.run(folder, "--reps", reps, "--shard", shard, *part, fault=fault, moment=moment)

    @rule(folder=FOLDERS, reps=REPS, shard=SHARDS, fault=st.booleans(), moment=MOMENTS)
    def retry(self, folder, reps, shard, fault, moment):
        self.run(folder, "--reps", reps, "--shard", shard, "--retry-failed", fault=fault, moment=moment)

    @rule(folder=FOLDERS, shards=st.lists(st.integers(0, 2), min_size=1, unique=True), moment=MOMENTS)
    def change_the_setting_and_refresh_some_shards(self, folder, shards, moment):
        self.setting[folder] += 1
        for count, shard in enumerate(shards):
            self.run(folder, "--reps", MOST, "--fresh", "--shard", f"{shard}/3", moment=moment if count else None)
            if not count:
                self.scored[folder] = set(self.stored(folder))
        if len(shards) == 3 and moment is None:
            assert len(self.stored(folder)) == 4 * MOST
        self.run(folder, "--reps", 1)  # a run of the whole ends the --fresh, so the next one is another

    @rule(folder=FOLDERS, reps=REPS, shard=SHARDS, part=SELECTIONS, moment=MOMENTS)
    def refresh_a_part(self, folder, reps, shard, part, moment):
        self.run(folder, "--reps", reps, "--fresh", "--shard", shard, *part, moment=moment)
        self.scored[folder] = {one for one in self.scored[folder] if one[2] >= reps}
        self.run(folder, "--reps", 1)

    @precondition(lambda self: self.setting["a"] == self.setting["b"])
    @rule(folders=st.permutations("ab"), moment=MOMENTS)
    def merge(self, folders, moment):
        source, target = folders
        if (self.root / source / "s/manifest.json").exists():
            self.command(target, "merge", self.root / source / "s", moment=moment)
            if moment is None:
                self.scored[target] |= self.scored[source]

    @rule(folder=FOLDERS, asked=st.sampled_from([(35, None), (60, None), (MOST, PRECISION)]))
    def finish(self, folder, asked):
        reps, precision = asked
        self.run(folder, "--reps", reps, "--retry-failed", *(("--precision", precision) if precision else ()))
        expected = clean(self.setting[folder], reps, precision)
        assert factorsim.load(self.root / folder / "s").summary.equals(expected.summary)
        assert (self.root / folder / "s/table.csv").read_text() == to_csv(expected._report.layout.records())

    @invariant()
    def scores_are_those_of_a_clean_run_and_none_is_lost(self):
        for folder, setting in self.setting.items():
            found = self.stored(folder)
            right = clean(setting).scores().set_index(["T", "estimator", "rep"])["score"].to_dict()
            assert found.items() <= right.items()
            assert self.scored[folder] <= found.keys()
            self.scored[folder] = set(found)


TestStores = Stores.TestCase
TestStores.settings = settings(
    max_examples=int(os.environ.get("FACTORSIM_EXAMPLES", 12)),
    stateful_step_count=10,
    derandomize=True,
    phases=[Phase.generate],  # shrinking takes minutes, and ten steps can be read as they are
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
