"""Each rule is scored against the true number of what it declares that it counts."""

import pytest

import factorsim
from factorsim import Draw, Estimate, declare


def own_design(rng, T, n):
    return Draw(panel=rng.normal(size=(T, n)), r=5, counts={"shocks": 3})


def one_count(rng, T, n):
    return Draw(panel=rng.normal(size=(T, n)), r=5)


@declare.rule("shocks")
def three_shocks(x):
    return Estimate(3, flags=["always"], extras={"plausible": [2, 3]})


def three_factors(x):
    return Estimate(3, flags=["always"], extras={"plausible": [2, 3]})


@declare.rule("shocks")
def static_factors_given(x, r: declare.Count):
    return r


def own_metric(estimate, truth):
    return truth.r


def values(dgp, estimators, metrics, **more):
    study = {"dgp": {"name": dgp, "T": 100, "n": 100}, "reps": 4, "estimators": estimators, "metrics": metrics}
    summary = factorsim.run(study | more, jobs=1).summary
    return {label: list(rows["value"]) for label, rows in summary.groupby("estimator", observed=True)}


@pytest.mark.parametrize("dgp", ["few_shocks", own_design, one_count])
def test_every_count_metric_reads_the_rules_own_truth(dgp):
    metrics = ["p_correct", "pct_over", "pct_under", "set_covers", {"name": "flagged", "wrong": True}]
    metrics += [{"name": "count_error", "statistic": {"rmse": 0}}, own_metric]
    found = values(dgp, {"shocks": three_shocks, "static": three_factors}, metrics)
    assert found["static"] == [0, 0, 100, 0, 1, 2, 5]
    assert found["shocks"] == (found["static"] if dgp is one_count else [1, 0, 0, 1, 0, 0, 3])


def test_built_in_rules_of_both_kinds_are_right_on_the_same_draws():
    rules = {"ic_p2": {}, "truth": {}, "amengual_watson_a": {}, "bai_ng_shocks": {"r": "truth"}}
    found = values("few_shocks", rules, ["mean", "p_correct"], preprocess="standardize", grid={"design": [3]})
    assert found == {"ic_p2": [4, 1], "truth": [4, 1], "amengual_watson_a": [2, 1], "bai_ng_shocks": [2, 1]}


def test_a_parameter_r_is_the_static_count_and_a_fit_is_scored_on_it():
    rules = {"given": {"method": static_factors_given, "r": "truth"}, "pca": {"r": three_shocks}}
    assert values(own_design, rules, ["mean", "count_error"]) == {"given": [5, 2], "pca": [3, -2]}


@pytest.mark.parametrize(
    "counts, message",
    [({"shock": 2}, "some of shocks"), ({"static": 2}, "is `r`"), (2, "must map"), ({"shocks": 1.5}, "whole number")],
)
def test_a_draw_with_wrong_counts_is_refused(counts, message):
    def design(rng, T, n):
        return Draw(panel=rng.normal(size=(T, n)), r=5, counts=counts)

    with pytest.raises(factorsim.InputError, match=message):
        values(design, ["er"], ["p_correct"])
