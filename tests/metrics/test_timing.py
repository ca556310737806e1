"""`seconds` against functions that burn a known CPU time. None of this depends on the machine's speed."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import factorsim
from factorsim.catalogue.calls import EstimatorCall
from factorsim.config.document import Document
from factorsim.config.resolver import Resolver
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.metrics.timing import seconds

TICK = 0.015625  # that of Windows
CHILD = 0.1
MINE = f"""\
import subprocess
import sys

def outside(x):
    subprocess.run([sys.executable, "-S", "-c", "import time\\nwhile time.process_time() < {CHILD}: pass"], check=True)
    return 1

def idle(x):
    return 1
"""


def panels(size):
    return Sample(Dense(np.random.default_rng(0).standard_normal((size, 12, 10))))


@pytest.fixture
def mine(write):
    path = write("mine.py", MINE)
    return lambda name: Resolver(Document("test"), Path.cwd()).estimator({"method": f"{path}:{name}"}, ())


def test_a_function_pays_for_its_subprocess_also_as_a_rule(write):
    write("mine.py", MINE)
    estimators = "{own: mine.py:outside, after: {method: pca, r: mine.py:outside}}"
    study = f"reps: 2\ndgp: {{name: e1, T: 20, n: 15}}\nestimators: {estimators}\nmetrics: [seconds]"
    assert factorsim.run(write("s.yaml", study), jobs=1).scores().score.min() >= CHILD


def test_it_does_where_children_are_not_reported(mine, monkeypatch):
    monkeypatch.setitem(sys.modules, "resource", None)
    assert seconds(panels(1), mine("outside")) >= CHILD


@pytest.mark.skipif(sys.platform == "win32", reason="elapsed time depends on the machine's load")
def test_no_estimator_pays_for_another_threads_subprocess(mine):
    outside, quiet = mine("outside"), [mine("idle"), EstimatorCall("er", {})]
    with ThreadPoolExecutor(3) as pool:
        noisy = pool.submit(lambda: [outside(panels(1)) for _ in range(6)])

        def longest(estimator):
            found = [seconds(panels(20), estimator).max()]
            while not noisy.done():
                found.append(seconds(panels(20), estimator).max())
            return max(found)

        assert max(pool.map(longest, quiet)) < CHILD
        noisy.result()


class Clocks:
    """Time passes only when it is spent, or when the clock is read."""

    def __init__(self):
        self.now = 0.004

    def spend(self, cost):
        self.now += cost

    def fine(self):
        self.spend(1e-6)
        return self.now

    def coarse(self):
        return self.fine() // TICK * TICK


@pytest.mark.parametrize("cost", [0.0003, 0.004, 0.011, 0.02, 0.3])
def test_every_score_is_right_under_a_coarse_clock(cost, monkeypatch):
    clock = Clocks()
    monkeypatch.setattr(time, "thread_time", clock.coarse)
    monkeypatch.setattr(time, "perf_counter", clock.fine)
    assert seconds(panels(9), lambda _: clock.spend(cost)) == pytest.approx(np.full(9, cost), rel=0.1)


def test_a_fine_clock_needs_one_run_a_panel(monkeypatch):
    clock, sizes = Clocks(), []
    monkeypatch.setattr(time, "thread_time", clock.fine)

    def estimator(data):
        sizes.append(data.size)
        clock.spend(0.0003)

    seconds(panels(3), estimator)
    assert sizes == [3, 1, 1, 1]
