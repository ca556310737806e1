"""Gaps that a user's DGP draws, a share of no gaps, and intervals with one end."""

import numpy as np
import pytest

import factorsim
from factorsim import Draw, Estimate, InputError


def late_starts(rng, T, n, whole=False):
    factors, loadings, noise = rng.normal(size=(T, 2)), rng.normal(size=(n, 2)), rng.normal(size=(T, n))
    panel = factors @ loadings.T + noise
    panel[:10, :5] = np.nan
    return Draw(panel=panel, factors=factors, loadings=loadings, noise=noise if whole else None)


def run(estimators, metrics, dgp=late_starts, **more):
    design = {"name": dgp, "T": 50, "n": 20} | more
    return factorsim.run({"reps": 12, "dgp": design, "estimators": estimators, "metrics": metrics}, jobs=1)


@pytest.mark.parametrize("more", [{}, {"whole": True}, {"gaps": "random"}])
def test_nan_in_a_dgp_s_panel_is_a_gap(more):
    results = run({"em": {"r": 2}}, ["common_mse", "gap_mse"], **more)
    again = results.replay(3)
    assert np.isnan(again.draw.panel[:10, :5]).all()
    assert (np.isnan(again.draw.panel).sum() > 50) == ("gaps" in more)
    alone, gaps = factorsim.estimate(again.draw.panel, "em", r=2, preprocess="none"), np.isnan(again.draw.panel)
    whole, filled = ((fit - again.draw.common) ** 2 for fit in (alone.common, alone.extras["filled"]))
    assert results.scores().query("rep == 3")["score"].tolist() == pytest.approx([whole.mean(), filled[gaps].mean()])


def test_the_values_behind_the_gaps_are_known_only_if_the_dgp_gives_its_noise():
    metric = {"name": "gap_mse", "against": "panel"}
    assert run({"em": {"r": 2}}, [metric], whole=True).summary["value"][0] > 1
    with pytest.raises(InputError, match="values behind the gaps"):
        run({"em": {"r": 2}}, [metric])


def test_what_needs_a_complete_panel_is_refused_by_name_and_what_does_not_say_is_noted():
    with pytest.raises(InputError, match=r"estimators\.pca: pca: pca needs complete data"):
        run({"pca": {"r": 2}}, ["common_mse"])
    assert "mine: received gaps as NaN" in " ".join(run({"mine": lambda x: 1}, ["mean"]).notes)


def test_a_share_of_zero_is_the_complete_panel():
    def value(**gaps):
        return run({"em": {"r": 3}}, ["common_mse"], "bai_ng", **gaps).summary["value"][0]

    assert value(gaps="block", gap_share=0) == value() != value(gaps="block")


def test_an_interval_may_have_an_infinite_end():
    def interval(estimate, truth, upper):
        return truth.panel[0, 0], float(upper)

    def of(upper):
        mean = {"name": interval, "upper": upper}
        coverage = mean | {"statistic": {"coverage": 0}, "label": "covers"}
        return run({"none": lambda x: Estimate()}, [mean, coverage], "e1").summary["value"].tolist()

    lower, _, coverage = of(1e9)
    assert 0 < coverage < 1
    assert of("inf") == [lower, coverage]  # the infinite end has no mean
