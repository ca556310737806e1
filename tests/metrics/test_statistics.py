import numpy as np
import pytest

from factorsim.errors import DesignError
from factorsim.metrics.resampling import BLOCKS, _times_taken, resampled_quantiles
from factorsim.metrics.statistics import absolute, difference, outcomes, relative, summarise

MEASURES = [("mean", 0), ("std", 0), ("median", 0), ("quantile", 0.9), ("bias", 3), ("mse", 3), ("rmse", 3)]


@pytest.mark.parametrize(("statistic", "argument"), MEASURES)
def test_standard_errors_equal_the_spread_over_repeated_studies(statistic, argument):
    rng, studies = np.random.default_rng(0), []
    for _ in range(400):
        baseline = rng.gamma(4, size=400)
        scores = 1.2 * baseline + rng.normal(size=400)
        a, b = (summarise(each, statistic, argument) for each in (scores, baseline))
        studies.append((a, relative(scores, baseline, statistic, argument), difference(a, b)))
    for values in zip(*studies):
        assert np.mean([one.se for one in values]) == pytest.approx(np.std([one.value for one in values]), rel=0.15)


def test_the_measures_by_hand():
    scores = np.array([1, 2, np.nan, 3, 6])
    found = [summarise(scores, *measure).value for measure in MEASURES]
    assert found == pytest.approx([3, np.sqrt(14 / 3), 2.5, 5.1, 0, 3.5, np.sqrt(3.5)])
    covered = outcomes(np.array([[0, 2], [1, 3], [2, 3], [np.nan, 5]]), "coverage", 1)
    rejected = outcomes(np.array([0.01, 0.05, 0.3, np.nan]), "rejection", 0.05)
    for rate in (summarise(covered, "coverage"), summarise(rejected, "rejection")):
        assert (rate.value, rate.se, rate.reps) == pytest.approx((2 / 3, 1 / 3, 3))


@pytest.mark.parametrize(
    ("scores", "statistic", "words"),
    [([1, 0], "coverage", "intervals"), ([[2, 1]], "coverage", "lower end"), ([0.5, 2.3], "rejection", "p-values")],
)
def test_a_rate_refuses_scores_of_another_kind(scores, statistic, words):
    with pytest.raises(DesignError, match=words):
        outcomes(np.array(scores, float), statistic, 0.05)


def test_a_quantile_beyond_the_sample_has_no_standard_error():
    few, many = (summarise(np.arange(float(reps)), "quantile", 0.99) for reps in (50, 500))
    assert np.isnan(few.se) and np.isnan(difference(few, few).se) and many.se > 0


def test_a_ratio_uses_the_replications_that_both_have():
    found = relative(np.array([2, 4, np.nan, 100]), np.array([1, 2, 50, np.nan]))
    assert (found.value, found.se, found.reps) == (2, 0, 2)


@pytest.mark.parametrize(("statistic", "argument"), MEASURES)
def test_failing_on_the_hard_panels_is_no_advantage(statistic, argument):
    scores, baseline = np.random.default_rng(0).gamma(4, size=(2, 200))
    for partial in (np.where(scores > 4, np.nan, scores), scores[:90]):
        kept = np.count_nonzero(~np.isnan(partial))
        plain = [summarise(each, statistic, argument) for each in (scores, partial)]
        ratios = [relative(each, baseline[: len(each)], statistic, argument) for each in (scores, partial)]
        for a, b in (plain, ratios, [absolute(one, 9) for one in plain]):
            gap = difference(a, b)
            assert a.value != b.value
            assert (gap.value, gap.se, gap.reps) == pytest.approx((0, 0, kept))


def test_an_unbounded_interval_covers():
    intervals = np.array([[0, np.inf], [-np.inf, np.inf], [2, np.inf], [-np.inf, 0]])
    assert outcomes(intervals, "coverage", 1).tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(("reps", "level"), [(30, 0.5), (61, 0.25), (2500, 0.9)])
def test_a_resampled_quantile_is_that_of_the_repeated_scores(reps, level):
    scores = np.random.default_rng(0).normal(size=reps)
    scores[::7] = np.nan
    times = _times_taken()[np.arange(reps) % BLOCKS].astype(int)
    literal = [np.nanquantile(np.repeat(scores, each), level) for each in times.T]
    assert resampled_quantiles(scores, level) == pytest.approx(literal)


@pytest.mark.parametrize("reps", [60, 61])
@pytest.mark.parametrize("apart", [0.002, 0.02, 0.2])
def test_medians_that_move_together_have_the_right_paired_error(reps, apart):
    rng = np.random.default_rng(0)
    pairs = [np.exp(rng.normal(size=reps) + apart * rng.normal(size=(2, reps))) for _ in range(200)]
    ratios = [relative(a, b, "median") for a, b in pairs]
    assert np.mean([one.se for one in ratios]) == pytest.approx(np.std([one.value for one in ratios]), rel=0.2)
    assert relative(*pairs[0], "median").se == ratios[0].se


def test_a_median_is_paired_with_a_mean():
    samples = np.random.default_rng(0).normal(size=(300, 200))
    gaps = [difference(summarise(each, "median"), summarise(each)) for each in samples]
    assert np.mean([one.se for one in gaps]) == pytest.approx(np.std([one.value for one in gaps]), rel=0.2)
