from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.workers.engines.counting_process.reference import (
    by_equation_18,
    by_matrices,
    random_case,
)
from workers.engines.common.control import EngineError
from workers.engines.counting_process import filtering
from workers.engines.counting_process.filtering import run_filter, smooth
from workers.engines.counting_process.space import Space
from workers.engines.counting_process.structures import Free, Scaled


@pytest.mark.parametrize("size", [1, 2, 3, 4])
@pytest.mark.parametrize("pace", [1e-7, 1.0, 30.0])
@pytest.mark.parametrize("by_interval", [False, True])
def test_the_passes_agree_with_one_matrix_for_each_step(size, pace, by_interval):
    record, regimes = random_case(size, pace)
    record = record.as_intervals() if by_interval else record
    log_likelihood, filtered, smoothed = by_matrices(record, regimes)
    posterior = smooth(record, regimes)
    assert posterior.log_likelihood == pytest.approx(log_likelihood, rel=1e-12)
    assert_allclose(posterior.filtered, filtered, atol=1e-12)
    assert_allclose(posterior.smoothed, smoothed, atol=1e-12)
    assert_allclose(posterior.exposure_years.sum(axis=0), record.exposure_years, rtol=1e-11)


@pytest.mark.parametrize("size", [2, 3])
def test_the_filter_solves_the_slides_equation(size):
    record, regimes = random_case(size)
    assert_allclose(run_filter(record, regimes)[1], by_equation_18(record, regimes), atol=1e-9)


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("pace", [1.0, 30.0])
@pytest.mark.parametrize("variant", ["free", "scaled", "given", "by interval"])
def test_the_gradient_is_that_of_the_likelihood(size, pace, variant):
    record, regimes = random_case(size, pace)
    record = record.as_intervals() if variant == "by interval" else record
    structure = Free(size, "abc", np.ones(3))
    if variant == "scaled":
        structure = Scaled(size, "abc", np.ones(3), np.array([0, 1, 0]), ("down", "up"))
    space = Space(structure, 0.01, np.ones(3), regimes.initial if variant == "given" else None)
    values = space.values(regimes)
    differences = [
        run_filter(record, space.regimes(values + step))[0]
        - run_filter(record, space.regimes(values - step))[0]
        for step in 1e-5 * np.eye(len(values))
    ]
    at = space.regimes(values)
    gradient = space.gradient(values, at, smooth(record, at))
    assert_allclose(gradient, np.array(differences) / 2e-5, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("size", [2, 3])
def test_a_record_cut_into_calls_gives_the_same(size, monkeypatch):
    record, regimes = random_case(size)
    whole = smooth(record, regimes)
    monkeypatch.setattr(filtering, "_MOMENTS_PER_CALL", 4)
    cut = smooth(record, regimes)
    assert cut.log_likelihood == pytest.approx(whole.log_likelihood, rel=1e-13)
    assert_allclose(cut.smoothed, whole.smoothed, rtol=1e-12)
    assert_allclose(cut.integrals, whole.integrals, rtol=1e-12)


def test_joining_ties_leaves_the_likelihood_alone():
    record, regimes = random_case(3)
    joined = record.without_empty_steps()
    assert len(joined.steps) < len(record.steps)
    assert run_filter(joined, regimes)[0] == pytest.approx(run_filter(record, regimes)[0])


@pytest.mark.parametrize("size", [2, 3])
def test_a_huge_exposure_does_not_underflow(size):
    record, regimes = random_case(size, pace=1e6)
    posterior = smooth(record, regimes)
    least = record.hazards(regimes.rates).min(axis=1) @ record.steps
    assert posterior.log_likelihood == pytest.approx(-least, rel=1e-4)
    assert_allclose(posterior.smoothed.sum(axis=1), 1)


@pytest.mark.parametrize("size", [2, 3])
def test_a_chain_that_never_switches_is_a_mixture(size):
    record, regimes = random_case(size)
    regimes = replace(regimes, switching=np.zeros((size, size)))
    logs = np.log(regimes.rates) @ record.events - regimes.rates @ record.exposure_years
    weights = regimes.initial * np.exp(logs)
    posterior = smooth(record, regimes)
    assert posterior.log_likelihood == pytest.approx(np.log(weights.sum()))
    assert_allclose(posterior.smoothed[0], weights / weights.sum(), rtol=1e-10)


@pytest.mark.parametrize("size", [2, 3])
def test_an_event_with_no_rate_is_impossible(size):
    record, regimes = random_case(size)
    with pytest.raises(EngineError, match="impossible"):
        smooth(record, replace(regimes, rates=regimes.rates * [1, 0, 1]))
