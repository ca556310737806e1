from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.dgps.draw import Draw, Truth
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.number import shortlist
from factorsim.estimators.number.shortlist import narrow_factors
from factorsim.estimators.number.weighing import Weighing
from factorsim.metrics.counts import flagged, set_covers, set_size


def panel(r, T=100, n=60, seed=0):
    rng = np.random.default_rng(seed)
    return rng.standard_normal((T, r)) @ rng.standard_normal((r, n)) + rng.standard_normal((T, n))


def test_the_weights_follow_their_formula():
    rng, K = np.random.default_rng(0), 3
    x = np.sort(rng.uniform(0, 3, K + 6))[::-1]
    drawn = x + rng.normal(0, 0.2, (K + 1, 1, K + 6)) + rng.normal(0, 0.1, (K + 1, 12, K + 6))
    expected = []
    for k, world in enumerate(drawn):
        m, v = world.mean(0), world.var(0)
        D = np.mean([(x[j] - m[j]) ** 2 / (v[j] + 0.05**2) for j in range(K + 4)])
        g = [one[k] - np.mean(one[k + 1 : k + 6]) for one in world]
        L = max(x[k] - np.mean(x[k + 1 : k + 6]) - np.mean(g), 0) ** 2 / (np.var(g) + 0.02**2)
        C = min(x[k - 1] - m[k], 0.7) if k else 0.7
        expected.append(D**-1.5 * (1 + L / 4) ** -2 * np.exp(5 * C))
    assert_allclose(Weighing(x, drawn).weights, np.array(expected) / sum(expected))


@pytest.mark.parametrize(("r", "T", "n"), [(0, 100, 60), (3, 100, 60), (2, 50, 90)])
def test_a_clear_count_is_the_only_plausible_one(r, T, n):
    found = factorsim.estimate(panel(r, T, n), "advise")
    assert (found.count, list(found.extras["plausible"]), found.flags) == (r, [r], ())


def test_units_do_not_matter():
    x = panel(2, 50, 30)
    plain, scaled = (factorsim.estimate(y, "advise", preprocess="none") for y in (x, 7 + x * np.arange(1, 31)))
    assert_allclose(plain.criterion, scaled.criterion, rtol=1e-6)


def test_more_factors_than_r_max_and_trends_raise_a_warning():
    assert shortlist.MISFIT in factorsim.estimate(panel(6), "advise", r_max=3).flags
    assert shortlist.AT_LIMIT in factorsim.estimate(panel(3), "advise", r_max=3).flags
    assert shortlist.TRENDS in factorsim.estimate(panel(2).cumsum(0), "advise", r_max=3).flags


def test_a_shock_to_one_group_is_counted_but_the_count_without_it_stays_plausible():
    x = panel(2, 200, 90)
    x[:, :25] += 1.5 * np.random.default_rng(1).standard_normal((200, 1))
    found = factorsim.estimate(x, "advise", r_max=4)
    assert (found.count, list(found.extras["plausible"])) == (3, [2, 3])
    assert shortlist.NARROW in found.flags


def test_narrow_factors_are_found_under_any_rotation():
    rng = np.random.default_rng(0)
    groups = np.repeat(np.eye(5), 40, 0)[:, :2]
    vectors = np.linalg.qr(np.hstack([rng.standard_normal((200, 2)), groups]) @ rng.standard_normal((4, 4)))[0]
    members = {tuple(np.flatnonzero(np.abs(loadings) > 1)) for loadings in narrow_factors(vectors).T}
    assert members == {tuple(range(40)), tuple(range(40, 80))}
    assert narrow_factors(np.linalg.qr(rng.standard_normal((200, 4)))[0]).shape == (200, 0)


def test_the_vote_is_the_commonest_count_of_its_rules():
    names = "ic_p1 ic_p2 ic_p3 pc_p1 pc_p2 pc_p3 aic3 bic3 er gr tcr rank_ic ed act screenot bn_sqrt_n ddpa_plus"
    rules = [(name, {}) for name in [*names.split(), "dpa", "gavish_donoho", "bema0"]]
    rules += [("er", {"mock": True}), ("gr", {"mock": True})]
    for seed in range(3):
        x = panel(5, 40, 30, seed) + 2 * panel(0, 40, 30, seed + 9)
        limit = {"bn_sqrt_n": {"r_max": 8}}
        votes = Counter(min(factorsim.estimate(x, name, **p, **limit.get(name, {})).count, 8) for name, p in rules)
        assert len(votes) > 2
        assert factorsim.estimate(x, "vote").count == min(votes, key=lambda k: (-votes[k], k))


def test_sets_and_flags_are_scored_by_hand():
    truth = Truth([Draw(r=2), Draw(r=2), Draw(r=0)])
    flags = {"hit r_max": np.array([True, True, False]), "other": np.array([False, False, True])}
    found = Estimates(np.array([2, 3, 1]), flags=flags, extras={"plausible": [[2], [1, 3], [0, 1, 4]]})
    assert list(set_covers(found, truth)) == [True, False, True]
    assert list(set_size(found)) == [1, 2, 3]
    assert list(flagged(found, truth)) == [True, True, True]
    assert list(flagged(found, truth, text="r_max", wrong=True)) == [False, True, False]
