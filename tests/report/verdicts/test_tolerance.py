"""Printed tables of frequencies and of errors, as papers on counting print them."""

from pathlib import Path

import pytest

import factorsim

STUDY = """\
reps: 50
dgp: {name: bai_ng, n: 40, r: 2}
grid: {T: [60]}
estimators: [ic_p2, gr]
metrics: [distribution, {name: mean, label: rmse, statistic: {rmse: 2}}]
published: printed.csv
compare: {reps: 1000}
"""


@pytest.fixture
def verdicts(write):
    def verdicts(*rows, header="T,estimator,metric,r_hat,value"):
        write("printed.csv", "\n".join([header, *(f"60,ic_p2,{row}" for row in rows)]))
        return factorsim.run(write("s.yaml", STUDY), jobs=1).comparison["verdict"].tolist()

    return verdicts


def test_a_count_that_never_occurred_has_a_share_of_zero(verdicts, cli):
    shares = ["distribution,0,0.000", "distribution,2,0.998", "distribution,7,0.002"]
    assert verdicts(*shares) == ["match"] * 3
    done = cli("check", "results/s")
    assert (done.code, "Median gap 0.2%" in done.out) == (0, True)  # that of 0.998 alone
    assert verdicts("distribution,3,0.400") == ["mismatch"]


@pytest.mark.parametrize(("printed", "verdict"), [("0.00", "match"), ("0.03", "match"), ("0.90", "mismatch")])
def test_an_rmse_of_zero_in_a_short_run_is_not_exact(verdicts, printed, verdict):
    assert verdicts(f"rmse,,{printed}") == [verdict]


def test_a_printed_column_that_is_no_axis_is_named_before_any_work(verdicts):
    with pytest.raises(factorsim.InputError, match=r"printed.csv, line 1: the column 'rhat'.*Did you mean 'r_hat'"):
        verdicts("distribution,2,1", header="T,estimator,metric,rhat,value")
    assert not Path("results").exists()
    assert "the column 'rhat'" in " ".join(factorsim.run("s.yaml", jobs=1, settings={"dgp.r": 3}).notes)


def test_the_counts_of_a_distribution_go_across(write):
    text = "reps: 30\ndgp: {name: e1, n: 20, r: 3}\ngrid: {T: [20, 30]}\nestimators: [er, gr]\nmetrics: distribution"
    results = factorsim.run(write("s.yaml", text), jobs=1)
    assert results.table.shape == (4, 2 + results.summary["r_hat"].nunique())
