"""The stability criteria: ABC's other settings, the flags, and Hallin-Liska's route through bounds."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.dgps.heteroskedastic import e1
from factorsim.estimators.number import hallin_liska, stability
from factorsim.estimators.number.hallin_liska import settle
from factorsim.estimators.number.stability import abc
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense, Spectrum, dynamic_eigenvalues
from factorsim.linalg.dynamic_bounds import dynamic_bounds
from tests import literal


def panel(seed, T, n, **params):
    draw = e1(np.random.default_rng(seed), T=T, n=n, **{"rho": 0.6, "beta": 0.1} | params)
    return draw.factors @ draw.loadings.T + draw.noise


def authors_intervals(x, r_max, rng):
    """Each count below r_max on which the subsamples agree, with the length of c over which they do."""
    T, n = x.shape
    paths, c = [], np.arange(1, 1501) / 500
    for size in range(n - n // 10, n + 1):
        part = x[:, rng.permutation(n)[:size]]
        values = np.linalg.eigvalsh(np.cov(((part - part.mean(0)) / part.std(0)).T))[::-1]
        penalty = (size + T) / (size * T) * np.log(size * T / (size + T))
        paths.append(np.argmin([values[k:].sum() / size + c * k * penalty for k in range(r_max + 1)], 0))
    agreed = {k: c[(np.array(paths) == k).all(0)] for k in reversed(range(r_max))}
    return {k: round(at[-1] - at[0], 9) for k, at in agreed.items() if len(at)}


def test_abc_with_its_authors_settings_takes_the_first_interval_that_is_wide_enough():
    x = np.stack([panel(seed, 60, 50) for seed in range(8)])
    data = Sample(Dense(x), "standardize")
    intervals = [authors_intervals(one, 8, np.random.default_rng(0)) for one in x]
    counts = {}
    for width, least in ((None, 0.05), (0.01, 0.01)):
        counts[width] = list(abc(data, settings="authors", width=width).count)
        assert counts[width] == [next(k for k, length in one.items() if length > least) for one in intervals]
    assert counts[None] != counts[0.01]

    too_wide = abc(data, settings="authors", width=3)
    assert list(too_wide.count) == [max(one, key=one.get) for one in intervals]
    assert too_wide.flags[stability.BRIEF].all()


def papers_rule(x, order, least):
    """The first count below 8 that every subsample gives at `least` values of c, and the criterion at the first."""
    T, n = x.shape
    curves, c, k = [], np.arange(1, 501)[:, None] / 100, np.arange(9)
    for size in range(3 * n // 4, n + 1):
        values = np.linalg.svd(x[:, order[:size]], compute_uv=False) ** 2
        fit = np.log([values[j:].sum() / (size * T) for j in k])
        curves.append(fit + c * k * (size + T) / (size * T) * np.log(size * T / (size + T)))
    paths = np.argmin(curves, 2)
    count = next(j for j in reversed(range(8)) if (paths == j).all(0).sum() >= least)
    return count, curves[-1][(paths == count).all(0).argmax()]


@pytest.mark.parametrize(("T", "n"), [(60, 50), (30, 81)])
@pytest.mark.parametrize(("options", "least"), [({}, 4), ({"width": 0, "shuffle": False}, 1), ({"width": 0.2}, 22)])
def test_abc_with_the_papers_settings_is_the_literal_rule(options, least, T, n):
    x = np.stack([literal.standardize(panel(seed, T, n, r=seed % 6)) for seed in range(18)])
    order = np.random.default_rng(0).permutation(n) if options.get("shuffle", True) else np.arange(n)
    counts, curves = zip(*(papers_rule(one, order, least) for one in x))
    found = abc(Sample(Dense(x)), settings="paper", **options)
    assert tuple(found.count) == counts
    assert len(set(counts)) > 3
    assert_allclose(found.criterion(), curves, atol=1e-10)


def test_the_papers_abc_skips_subsamples_only_where_it_has_proved_the_count(monkeypatch):
    data, decomposed = Sample(Dense(panel(0, 100, 100, r=2, rho=0, beta=0)[None]), "standardize"), []
    monkeypatch.setattr(stability, "Spectrum", lambda *args: decomposed.append(1) or Spectrum(*args))
    assert abc(data, settings="paper").count == 2
    assert len(decomposed) < 10
    assert abc(data, settings="paper", width=5).flags[stability.BRIEF].all()
    assert len(decomposed) > 25


@pytest.mark.parametrize("settings", ["paper", "authors"])
def test_without_the_shuffle_abc_does_not_depend_on_the_seed(settings):
    def distinct(shuffle):
        found = [
            factorsim.estimate(panel(0, 60, 50), "abc", seed=seed, settings=settings, shuffle=shuffle)
            for seed in range(4)
        ]
        return len({tuple(one.criterion) for one in found})

    assert distinct(False) == 1 < distinct(True)


@pytest.mark.parametrize(("T", "n", "flagged"), [(50, 50, True), (60, 200, True), (120, 50, True), (100, 100, False)])
def test_hallin_liska_flags_the_panels_in_which_it_collapses(T, n, flagged):
    found = factorsim.estimate(panel(0, T, n, rho=0, beta=0), "hallin_liska")
    assert (hallin_liska.SMALL in found.flags) == flagged


@pytest.mark.parametrize(
    "x",
    [
        panel(0, 100, 120),
        panel(1, 120, 90, r=0),
        panel(2, 100, 100).cumsum(0),
        np.outer(np.sin(np.arange(100.0)), np.arange(90.0)),
        np.tile(panel(3, 20, 100), (5, 1)) * 1e-30,
    ],
    ids=["wide", "noise", "trending", "rank one", "periodic and tiny"],
)
def test_the_bounds_enclose_the_eigenvalues(x):
    x = x - x.mean(0)
    (values, trace), (lower, upper) = dynamic_eigenvalues(x, 7, 8), dynamic_bounds(x, 7, 8)
    assert (lower <= values).all()
    assert (values <= upper).all()
    assert (upper - lower).max() < 0.01 * trace


def test_bounds_of_any_width_settle_on_the_exact_answer():
    rng, data = np.random.default_rng(0), Sample(Dense(panel(0, 20, 20)[None]))
    terms = stability.penalty_terms(0.05 * np.arange(1, 16), np.array([1.2, 1.1, 1]), 5)

    def fit(values):
        return -np.cumsum(np.insert(values, 0, 0, 1), 1)

    def answer(values):
        found = stability.second_stable_interval(data, fit(values)[None], terms)
        return found.count[0], found.flags[stability.UNSTABLE][0]

    computed, answers = [], set()
    for _, spread, width in product(range(40), (0.05, 0.5), (0.003, 0.03, 0.3)):
        values = -np.sort(-rng.exponential(0.4, 5) * rng.lognormal(0, spread, (3, 5)))
        lower, upper = values - width * rng.random((3, 5)), values + width * rng.random((3, 5))
        settled = settle(lower, upper, lambda one: stability.paths(fit(one), terms), values.__getitem__)
        assert answer(settled) == answer(values)
        computed.append((settled == values).all(1).sum())
        answers.add(answer(values)[1])
    assert set(computed) == {0, 1, 2, 3}
    assert answers == {True, False}


@pytest.mark.parametrize("log", [True, False])
def test_hallin_liska_gives_the_same_by_bounds_as_by_exact_values(log, monkeypatch):
    rng = np.random.default_rng(0)
    noiseless = rng.normal(size=(100, 2)) @ rng.normal(size=(2, 100))
    x = np.stack([*(literal.standardize(panel(r, 100, 100, r=r)) for r in range(6)), noiseless, 0 * noiseless])
    exact = hallin_liska.hallin_liska(Sample(Dense(x), direct=True), log=log)
    calls = []
    monkeypatch.setattr(
        hallin_liska, "dynamic_eigenvalues", lambda *args: calls.append(1) or dynamic_eigenvalues(*args)
    )
    found = hallin_liska.hallin_liska(Sample(Dense(x)), log=log)
    assert len(calls) < 3 * len(x)
    assert list(found.count) == list(exact.count)
    assert all(list(found.flags[name]) == list(raised) for name, raised in exact.flags.items())
    assert_allclose(found.criterion(), exact.criterion(), rtol=1e-12)
