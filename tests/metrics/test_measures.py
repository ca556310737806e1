"""The performance measures, the distribution of the count and the time, from a config to the summary."""

import numpy as np
import pytest

import factorsim
from factorsim.errors import InputError

MINE = """\
import time

from factorsim import Estimate

def noisy(x, rng):
    z = rng.standard_normal()
    return Estimate(count=int(rng.integers(1, 4)), extras={"z": z})

def far(x):
    return 14

def busy(x):
    end = time.thread_time() + 0.004
    while time.thread_time() < end:
        pass
    return 1

def interval(estimate, truth):
    return truth.r + estimate.extras["z"] - 1, truth.r + estimate.extras["z"] + 1
"""


@pytest.fixture
def run(write):
    write("mine.py", MINE)

    def run(metrics, estimators="[mine.py:noisy]"):
        text = "reps: 30\ndgp: {name: e1, T: 20, n: 15}\ngrid: {r: [1, 2]}\n"
        return factorsim.run(write("s.yaml", f"{text}estimators: {estimators}\nmetrics: {metrics}"), jobs=1)

    return run


def test_the_true_value_comes_from_an_axis(run):
    results = run(
        "[mean, {name: mean, label: bias, statistic: {bias: r}}, {name: mean, label: rmse, statistic: {rmse: r}},"
        " {name: mine.py:interval, statistic: {coverage: r}}]"
    )
    counts = results.scores().query("r == 2 and metric == 'mean'").score
    values = results.summary.query("r == 2").set_index("metric").value
    assert values["bias"] == pytest.approx(counts.mean() - 2)
    assert values["rmse"] == pytest.approx(np.sqrt(((counts - 2) ** 2).mean()))
    assert values["interval"] == pytest.approx(0.683, abs=0.2)


def test_the_distribution_loses_no_count(run):
    summary = run("[distribution, mean]", "[mine.py:noisy, mine.py:far]").summary
    for _, rows in summary.groupby(["r", "estimator"]):
        shares = rows[rows.metric == "distribution"]
        assert list(shares.r_hat) == [1, 2, 3, 14]
        assert shares.value.sum() == pytest.approx(1)
        assert shares.value @ shares.r_hat == pytest.approx(rows[rows.metric == "mean"].value.item())


def test_seconds_are_each_estimator_s_own_and_are_marked(run):
    results = run("[seconds]", "{slow: mine.py:busy, after: {method: pca, r: mine.py:busy}}")
    assert (results.scores().score >= 0.004).all()  # the second pays for its rule, which the first has run already
    assert any("not reproducible" in note for note in results.notes)


@pytest.mark.parametrize(
    ("metric", "message"),
    [
        ("{name: mean, statistic: {bias: rr}}", "the true value 'rr' is no axis"),
        ("{name: mean, statistic: {bias: estimator}}", "not a number in every cell"),
        ("{name: mean, statistic: bias}", "should give the true value"),
        ("{name: mean, statistic: {quantile: 95}}", "a level between 0 and 1"),
        ("{name: distribution, statistic: std}", "use `mean`"),
    ],
)
def test_a_statistic_that_cannot_be_had_is_refused(run, metric, message):
    with pytest.raises(InputError, match=rf"s.yaml, line 5: metrics.0.statistic: .*{message}"):
        run(f"[{metric}]")
