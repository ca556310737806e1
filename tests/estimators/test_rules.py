import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorsim
from factorsim.catalogue.builtin import RULES
from factorsim.dgps.filters import autoregress
from factorsim.dgps.heteroskedastic import e1
from factorsim.dgps.spiked import spiked
from factorsim.estimators.number import bridge, bridge_iteration, penalties, ratios
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from tests import literal

STATIC = [name for name, rule in RULES.items() if rule.declaration.counts == "static"]
UNORDERED = [
    name for name in STATIC if name not in ("abc", "bridge", "onatski_test", "tkcv", "bcv", "bema", "parallel")
]
# The others weigh a component against the total or the largest, and not against the noise.
EXACT = [name for name in STATIC if name not in ("parallel", "dpa", "huber_count", "kaiser", "explained_variance")]
EXACT.remove("advise")  # it imitates the noise, and refuses a panel without any


def panel(seed, T=80, n=60, design=e1, **params):
    draw = design(np.random.default_rng(seed), T=T, n=n, **params)
    return draw.factors @ draw.loadings.T + draw.noise


def textbook_counts(z, r_max):
    """Every eigenvalue rule from its formula, on one full decomposition."""
    T, n = z.shape
    mu, w = literal.eigenpairs(z)
    ks, v = range(r_max + 1), [mu[k:].sum() / n for k in range(r_max + 2)]
    share, m = (n + T) / (n * T), min(n, T)
    g = {1: share * np.log(1 / share), 2: share * np.log(m), 3: np.log(m) / m}
    counts = {f"ic_p{j}": literal.information_criterion(mu, T, n, r_max, penalty=j) for j in g}
    counts |= {f"pc_p{j}": np.argmin([v[k] + k * v[r_max] * g[j] for k in ks]) for j in g}
    for name, weight in (("aic3", 2), ("bic3", np.log(n * T))):
        counts[name] = np.argmin([v[k] + weight * k * v[r_max] * (n + T - k) / (n * T) for k in ks])
    counts["er"] = max(ks[1:], key=lambda k: mu[k - 1] / mu[k])
    counts["gr"] = max(ks[1:], key=lambda k: np.log(v[k - 1] / v[k]) / np.log(v[k] / v[k + 1]))

    def last(passes):
        return max((k for k in ks[1:] if passes(k)), default=0)

    k = r_max
    for _ in range(10):
        slope = np.polyfit(np.arange(k, k + 5) ** (2 / 3), mu[k : k + 5], 1)[0]
        k = last(lambda i, slope=slope: mu[i - 1] - mu[i] >= 2 * abs(slope))
    slow, sigma2, c = np.sqrt(np.log(np.log(n))), v[r_max], n / T
    squares = np.sort(w[:, : r_max + 1] ** 2 * mu[: r_max + 1], axis=0)
    s = squares[-round(0.7 * np.sqrt(n) * slow) :].mean(0) / np.sqrt(squares.mean(0))
    y = [n * sigma2, *(mu[: r_max + 1] * s**2)]
    return counts | {
        "ed": k,
        "fr": max(ks, key=lambda k: y[k] / y[k + 1]),
        "fc": last(lambda k: y[k] > 0.1 * sigma2 * n / slow),
        "fd": last(lambda k: y[k] - y[k + 1] > 0.1 * sigma2 * n / slow),
        "bn": last(lambda k: mu[k - 1] > sigma2 * (c + 1) * np.log(n / (c + 1))),
        "bn_sqrt_n": last(lambda k: mu[k - 1] > sigma2 * np.sqrt(n * (c + 1)) * 0.7 * slow),
    }


@pytest.mark.parametrize("seed", range(12))
def test_rules_equal_their_formulas(seed):
    T, n = np.random.default_rng(seed).integers(30, 120, 2)
    x = panel(seed, T, n, r=seed % 6, rho=0.5, beta=0.2)
    wanted = textbook_counts(literal.standardize(x), 9)
    assert {name: factorsim.estimate(x, name, r_max=9).count for name in wanted} == wanted


@pytest.mark.parametrize(("T", "n", "level"), [(400, 260, 1), (260, 400, 1), (600, 260, 3), (300, 300, 12)])
def test_rules_that_stop_early_give_the_full_search_s_count(T, n, level):
    draws = [spiked(np.random.default_rng(seed), T=T, n=n, calibration="ratio") for seed in range(4)]
    x = np.stack([d.factors @ d.loadings.T + np.sqrt(level) * d.noise for d in draws])
    wanted = [textbook_counts(literal.standardize(one), 15) for one in x]
    for name, rule in {"ic_p2": penalties.ic_p2, "ic_p3": penalties.ic_p3, "er": ratios.er, "gr": ratios.gr}.items():
        found = rule(Sample(Dense(x), "standardize"), r_max=15)
        assert list(found.count) == [one[name] for one in wanted]
        assert found.criterion().shape == (4, 16)


@pytest.mark.parametrize("name", RULES)
def test_scale_and_location_do_not_matter_after_standardising(name):
    x, rng = panel(1, n=20), np.random.default_rng(0)
    panels = x, x * rng.uniform(1e-3, 1e3, 20) + 50
    plain, moved = (factorsim.estimate(one, name, preprocess="standardize") for one in panels)
    assert plain.count == moved.count
    assert np.isfinite(plain.criterion).any()


@pytest.mark.parametrize("name", UNORDERED)
def test_the_order_of_series_and_periods_does_not_matter(name):
    x, rng = panel(2), np.random.default_rng(0)
    assert factorsim.estimate(x, name).count == factorsim.estimate(rng.permutation(rng.permutation(x), 1), name).count


@pytest.mark.parametrize("name", [*EXACT, "hallin_liska"])
def test_a_noiseless_panel_gives_its_rank(name):
    rng = np.random.default_rng(0)
    found = factorsim.estimate(rng.normal(size=(80, 2)) @ rng.normal(size=(2, 60)), name)
    assert found.count == 2
    assert any("noiseless" in flag for flag in found.flags)
    if name in ("act", "bcv", "mker", "mktcr"):
        with pytest.raises(factorsim.EstimationError, match=r"constant|equal"):
            factorsim.estimate(np.zeros((80, 60)), name, preprocess="none")
    else:
        assert factorsim.estimate(np.zeros((80, 60)), name, preprocess="none").count == 0


def test_impossible_requests_say_what_to_do():
    with pytest.raises(factorsim.InputError, match="set r_max to 7 or less"):
        factorsim.estimate(panel(0, n=12), "ed", r_max=8)
    with pytest.raises(factorsim.EstimationError, match="series 2 is constant"):
        factorsim.estimate(np.insert(panel(0), 1, 0.1, axis=1), "er")


def test_the_mock_eigenvalue_lets_zero_win():
    noise = panel(0, 200, 200, r=0)
    for name in ("er", "gr"):
        assert factorsim.estimate(noise, name, mock=True).count == 0
        assert factorsim.estimate(noise, name).count >= 1


def test_hallin_liska_counts_dynamic_factors_and_abc_static_ones():
    dynamic, static = [], []
    for seed in range(20):
        rng = np.random.default_rng(seed)
        shocks = autoregress(rng.normal(size=(201, 2)), 0.3)
        x = np.hstack([shocks[1:], shocks[:-1]]) @ rng.normal(size=(4, 100)) + rng.normal(size=(200, 100))
        dynamic.append(factorsim.estimate(x, "hallin_liska").count)
        static.append(factorsim.estimate(x, "abc").count)
    assert (np.median(dynamic), np.median(static)) == (2, 4)


@pytest.mark.parametrize(
    ("nu", "alpha", "T", "n", "steps"),
    [("outside", 0.25, 70, 40, 2250), ("outside", 0.4, 30, 60, 2250), ("inside", 0.25, 60, 30, 200)],
)
def test_the_reduced_bridge_equals_the_literal_iteration(nu, alpha, T, n, steps, monkeypatch):
    """With the guard inside, even the literal count turns on rounding errors, so only early steps compare."""
    monkeypatch.setattr(bridge_iteration, "STEPS", steps)
    z = np.stack([literal.standardize(panel(seed, T, n, r=5, rho=0.6, beta=0.1)) for seed in range(3)])
    fast = bridge.bridge(Sample(Dense(z)), nu=nu, alpha=alpha)
    for b in range(len(z)):
        printed = nu == "inside"
        count, loadings = literal.bridge(z[b], alpha, 1e-4 * (n if printed else 1), steps=steps, printed=printed)
        assert fast.count[b] == count
        # The iteration ends oscillating by its last step, 5e-4, so that is how far the loadings are defined.
        assert_allclose(np.abs(fast.loadings[b, :, :count]), np.abs(loadings[:, loadings.any(0)]), atol=2e-3)


@pytest.mark.parametrize("alpha", [0.1, 0.25, 0.4])
def test_the_bridge_s_closed_forms_are_minima(alpha):
    grid, kappa = np.linspace(0, 2, 200_001), np.array(0.3)
    for size in np.linspace(0.05, 1.5, 15):
        objective = (grid - size) ** 2 + kappa * grid ** (2 * alpha)
        falling = np.flatnonzero(np.diff(objective) < 0)
        wanted = {True: grid[objective.argmin()], False: grid[falling[-1]] if len(falling) else 0}
        for globally, minimum in wanted.items():
            assert size * bridge.closed_form(np.array(size), kappa, alpha, globally) == pytest.approx(minimum, abs=1e-4)
