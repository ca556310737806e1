"""Every rule depends on no more than it declares, and flags the panels on which it is out of its depth."""

import inspect
from typing import get_args

import numpy as np
import pytest
from numpy.random import default_rng
from numpy.testing import assert_allclose

import factorsim
from factorsim import declare
from factorsim.catalogue.builtin import CATALOGUE, RULES
from factorsim.errors import DesignError
from factorsim.estimators.number.flags import HIT_R_MAX, LARGE_R_MAX, UNITS, hit_r_max
from factorsim.estimators.number.trends import NO_TREND

COUNTERS = RULES | {"vote": CATALOGUE["estimator"]["vote"]}
QUICK = {"draws": 20, "repeats": 2}
TRENDS = [name for name, rule in RULES.items() if rule.declaration.levels]


def panel(seed, T=80, n=40, sizes=(1, 1, 1)):
    rng, r = default_rng(seed), len(sizes)
    return (rng.standard_normal((T, r)) * sizes) @ rng.standard_normal((r, n)) + rng.standard_normal((T, n))


# Factors that fade into the noise leave a rule near the edge between two counts.
CLOSE_CALLS = [panel(seed, T, n, (1, 0.5, 0.3, 0.2)) for seed, (T, n) in enumerate([(80, 20), (60, 30), (36, 44)])]


def variants(name):
    """The rule's defaults, and each other choice of its switches."""
    parameters = inspect.signature(COUNTERS[name]).parameters
    quick = {key: value for key, value in QUICK.items() if key in parameters}
    yield quick
    for key, parameter in parameters.items():
        kind = next(iter(get_args(parameter.annotation)), None)
        for choice in (True, False) if kind is bool else get_args(kind):
            # The iteration as printed is chaotic, as the manual says.
            if isinstance(choice, str | int) and choice not in (parameter.default, "inside"):
                yield quick | {key: choice}


def raw(x, name, **params):
    return factorsim.estimate(x, name, preprocess="none", **params)


@pytest.mark.parametrize("name", COUNTERS)
def test_a_rule_declares_that_units_matter_and_flags_where_they_do(name):
    moved = False
    for params in variants(name):
        for x in CLOSE_CALLS:
            x = x / np.sqrt((x**2).mean())
            plain = raw(x, name, **params)
            assert UNITS not in plain.flags
            for unit in (1e-6, 1e3):
                found = raw(x * unit, name, **params)
                assert (UNITS in found.flags) == (found.count != plain.count)
                moved |= found.count != plain.count
    assert moved == ("units" in COUNTERS[name].declaration.depends_on)


@pytest.mark.parametrize("name", COUNTERS)
def test_a_rule_declares_that_the_order_of_the_series_matters(name):
    """The criterion shows a dependence that a count shows only now and then."""

    def outcome(x, params):
        found = raw(x, name, **params)
        return np.append([] if found.criterion is None else found.criterion, found.count)

    moved = any(
        not np.allclose(outcome(x, params), outcome(default_rng(0).permutation(x, 1), params), 1e-3, equal_nan=True)
        for params in variants(name)
        for x in CLOSE_CALLS
    )
    assert moved == ("order" in COUNTERS[name].declaration.depends_on)


@pytest.mark.parametrize("seed", range(4))
def test_rounding_does_not_move_bemas_threshold(seed):
    x = panel(seed, 60, 24) * default_rng(seed).uniform(0.5, 2, 24)
    plain, other = (raw(one, "bema", draws=20) for one in (x, 0.37 * x[::-1, ::-1]))
    assert_allclose(other.criterion, plain.criterion, rtol=1e-6)


def test_a_declaration_names_what_a_rule_can_depend_on():
    with pytest.raises(ValueError, match="depends_on must be one of 'units', 'order', not 'scale'"):
        declare.rule(depends_on="scale")


def test_every_front_end_warns_of_units(write, cli):
    x = 0.001 * panel(0)
    assert factorsim.estimate(x, "fr").count == 3
    assert UNITS in raw(x, "pca", r="fr").flags
    assert factorsim.analyze(x, rules="fr", preprocess="demean").counts.warning["fr"] == UNITS
    path = write("x.csv", factorsim.analyze(x, rules="er").data.to_csv(index=False))
    assert UNITS in cli("estimate", str(path), "--rules", "fr", "--preprocess", "none").out
    assert "the panel's units" in cli("list", "fr").out

    write("mine.py", "def small(rng, T, n):\n    return 0.001 * (rng.normal(size=(T, n)) + rng.normal(size=(T, 1)))")
    estimators = "{fr: {}, chosen: {method: fr, preprocess: none}}"
    study = f"reps: 3\ndgp: {{name: mine.py:small, T: 80, n: 40}}\nestimators: {estimators}\nmetrics: [mean]"
    notes = factorsim.run(write("s.yaml", study), jobs=1).notes
    assert "fr: fr suits preprocess: standardize, and ran under none." in notes
    assert any(note.startswith(f"chosen: {UNITS} in 100%") for note in notes)


STATIC = [
    name
    for name, rule in COUNTERS.items()
    if "r_max" in inspect.signature(rule).parameters
    and rule.declaration.counts in ("static", None)
    and name != "advise"  # it has warnings of its own
]


@pytest.mark.parametrize("name", STATIC)
def test_a_count_that_a_large_r_max_inflates_is_flagged_and_a_right_one_is_not(name):
    params = next(variants(name))
    for T, n in [(80, 40), (40, 40)]:
        for r_max in (8, 15, 37):
            try:
                found = factorsim.estimate(panel(0, T, n), name, r_max=r_max, **params)
            except DesignError:
                continue
            if found.count == 3:
                assert LARGE_R_MAX not in found.flags
            elif found.count > 4:
                assert {LARGE_R_MAX, HIT_R_MAX} & {*found.flags}, (T, n, r_max, found)


@pytest.mark.parametrize("name", ["bn", "bn_sqrt_n", "fc", "pc_p1"])
def test_factors_found_in_noise_are_flagged(name):
    found = factorsim.estimate(panel(0, sizes=()), name, r_max=15)
    assert found.count > 0
    assert found.flags == (LARGE_R_MAX,)


@pytest.mark.parametrize("name", ["bn", "pc_p2", "ic_p2", "er"])
def test_many_true_factors_in_a_small_panel_are_not_flagged(name):
    found = factorsim.estimate(panel(0, 200, 24, sizes=[3] * 9), name, r_max=10)
    assert (found.count, found.flags) == (9, ())


@pytest.mark.parametrize("name", TRENDS)
def test_a_rule_for_trends_flags_panels_without_any(name):
    rng = default_rng(0)
    levels = rng.standard_normal((100, 2)).cumsum(0) @ rng.standard_normal((2, 40)) + rng.standard_normal((100, 40))
    assert factorsim.estimate(levels, name).flags == ()
    for x in (np.diff(levels, axis=0), np.diff(levels, axis=0)[:12], panel(0), panel(0) + 100):
        assert NO_TREND in factorsim.estimate(x, name).flags
        assert NO_TREND in factorsim.analyze(x, rules=name).counts.warning[name]


def test_hitting_r_max_is_recognised_through_a_rule_for_shocks_and_not_by_a_flag_s_last_words():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(100, 4)) @ rng.normal(size=(4, 60)) + rng.normal(size=(100, 60))
    for r_max, hit in ((2, True), (8, False)):
        assert hit_r_max(factorsim.estimate(x, "ic_p2", r_max=r_max).flags) == hit
        assert hit_r_max(factorsim.estimate(x, "bai_ng_shocks", r={"method": "ic_p2", "r_max": r_max}).flags) == hit
    assert not hit_r_max(["never hit r_max"])
