import numpy as np
import pytest
from scipy import stats
from sklearn import metrics

from workers.engines.common.scoring import defaults, laws
from workers.engines.common.scoring.resampling import compare, mean

RANDOM = np.random.default_rng(1)
# Rounded, so that there are ties.
CHANCES = RANDOM.uniform(0.01, 0.3, 200).round(2)
OBLIGORS = RANDOM.integers(1, 6, 200).astype(float)
DEFAULTS = RANDOM.binomial(OBLIGORS.astype(int), CHANCES).astype(float)
UNITS = np.arange(200) % 25


def expanded(weights=1):
    """The outcomes, forecasts and weights as scikit-learn takes them."""
    counts = np.append(DEFAULTS * weights, (OBLIGORS - DEFAULTS) * weights)
    return (np.repeat([1, 0], 200), np.tile(CHANCES, 2)), {"sample_weight": counts}


def test_the_auc_of_each_resample_is_that_of_scikit_learn():
    weights = np.random.default_rng(2).integers(0, 3, (4, 25)).astype(float)
    found = defaults.auc(CHANCES, OBLIGORS, DEFAULTS, UNITS)(weights)
    pairs = (expanded(row[UNITS]) for row in weights)
    assert found == pytest.approx([metrics.roc_auc_score(*a, **k) for a, k in pairs], rel=1e-12)


def test_the_brier_and_log_scores_are_those_of_scikit_learn():
    arguments, options = expanded()
    for ours, theirs in (
        (defaults.squared_errors, metrics.brier_score_loss(*arguments, **options)),
        (defaults.log_chances, -metrics.log_loss(*arguments, **options)),
    ):
        assert ours(CHANCES, OBLIGORS, DEFAULTS).sum() / OBLIGORS.sum() == pytest.approx(theirs)


def test_the_area_under_the_accuracy_profile_gives_the_accuracy_ratio():
    shares = np.linspace(0, 1, 20_001)
    area = np.trapezoid(defaults.accuracy_profile(CHANCES, OBLIGORS, DEFAULTS, shares), shares)
    arguments, options = expanded()
    ratio = (2 * area - 1) / (1 - DEFAULTS.sum() / OBLIGORS.sum())
    assert ratio == pytest.approx(2 * metrics.roc_auc_score(*arguments, **options) - 1, abs=1e-6)


def test_the_jeffreys_p_value_is_small_where_the_forecast_is_too_low():
    found = defaults.jeffreys_p_value(np.array([0.01, 0.1]), np.full(2, 500), np.full(2, 20))
    assert found == pytest.approx(stats.beta(20.5, 480.5).cdf([0.01, 0.1]))
    assert found[0] < 0.001 < 0.999 < found[1]


def test_the_law_of_independent_defaults_and_its_band_are_those_of_scipy():
    law = laws.independent_count(CHANCES, OBLIGORS)
    exact = stats.poisson_binom(np.repeat(CHANCES, OBLIGORS.astype(int)))
    assert law == pytest.approx(exact.pmf(np.arange(len(law))), abs=1e-12)
    binomial = stats.binom(300, 0.05)
    assert laws.count_band(binomial.pmf(np.arange(301)), 0.9) == binomial.interval(0.9)


def test_the_interval_score_is_the_pinball_loss_of_its_two_ends():
    observed = np.random.default_rng(3).normal(size=100)
    lower, upper = np.full(100, -1.0), np.full(100, 0.5)
    ends = ((lower, 0.1), (upper, 0.9))
    pinball = sum(metrics.mean_pinball_loss(observed, end, alpha=alpha) for end, alpha in ends)
    assert laws.interval_score(lower, upper, observed, 0.8).mean() == pytest.approx(10 * pinball)


@pytest.mark.parametrize(("units", "block"), [(12, 1), (120, 6)])
def test_the_interval_of_a_difference_holds_with_few_or_overlapping_periods(units, block):
    random, held = np.random.default_rng(4), []
    ones, places = np.ones(units), np.arange(units)
    for _ in range(120):
        errors = np.convolve(random.normal(size=units + block - 1), np.ones(block), "valid")
        pair = mean(errors, ones, places), mean(0 * errors, ones, places)
        score = compare({"score": pair}, units, block, random)["score"]
        held.append(score.difference_lower < 0 < score.difference_upper)
    print(np.mean(held))
    assert 0.85 < np.mean(held) < 1
