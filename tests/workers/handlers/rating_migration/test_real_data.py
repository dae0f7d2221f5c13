import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from service.schemas.problems import ProblemError
from tests.support.results import warnings
from tests.support.runs import run

SP, CORPORATES = "sovereign_sp.csv", "sp_corporate_1985_2017.csv"


@pytest.fixture
def calibrate(shared):
    def calibrate(name, **body):
        return run("rating-migration.calibrate", body, shared / "data/ratings" / name)

    return calibrate


def test_one_regime_is_msms_fit(calibrate, shared):
    reference = json.loads((shared / "reference/rating-migration.json").read_text())
    result = calibrate(SP, regimes=1, until="2015-12-31", horizons=[1, 5], intervals="hessian")
    states = result["parameters"]["ratings"]
    assert states == reference["states"]
    assert_allclose(result["parameters"]["generators"][0], reference["generator"], atol=1e-12)
    assert result["fit"]["log_likelihood"] == pytest.approx(reference["loglik"], abs=1e-9)
    matrices = np.reshape(result["tables"]["transition_matrix"]["probability"], (2, 8, 8))
    assert_allclose(matrices, [reference["P_1y"], reference["P_5y"]], atol=1e-12)
    assert len(result["estimates"]) == np.count_nonzero(reference["counts"])
    for row in result["estimates"]:
        source, target = map(states.index, row["name"][6:-1].split(","))
        assert row["std_error"] == pytest.approx(reference["generator_se"][source][target], 1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_two_regimes_reach_the_known_likelihood_from_every_seed(calibrate, seed):
    result = calibrate(SP, until="2015-12-31", seed=seed)
    assert result["fit"]["converged"]
    assert result["fit"]["log_likelihood"] == pytest.approx(-931.78728, abs=1e-5)
    assert result["fit"]["bic"] < result["summary"]["baseline_bic"]
    path = result["tables"]["path"]
    stressed = zip(path["date"], path["smoothed_probability_2"], strict=True)
    assert {date[:4] for date, chance in stressed if chance > 0.9} >= {"1998", "2009", "2012"}


def test_free_generators_do_at_least_as_well_as_scaled_ones(calibrate):
    result = calibrate(SP, until="2015-12-31", structure="free")
    assert result["fit"]["converged"]
    assert result["fit"]["log_likelihood"] > -914.75


def test_issuers_enter_a_window_with_their_earlier_rating(calibrate):
    result = calibrate(SP, regimes=1, data={"start": "2008-01-01", "end": "2009-12-31"})
    assert result["summary"]["issuer_years"] == pytest.approx(234, abs=0.5)


@pytest.mark.parametrize("scale", ["letter", "notch"])
def test_the_moodys_file_runs(calibrate, scale):
    result = calibrate("sovereign_moodys.csv", scale=scale)
    assert result["fit"]["converged"]
    assert result["fit"]["aic"] < result["summary"]["baseline_aic"]


def test_the_file_of_all_agencies_runs_once_its_junk_is_skipped(calibrate):
    name = "sovereign_all_agencies.csv"
    with pytest.raises(ProblemError, match="mixes the agencies"):
        calibrate(name)
    with pytest.raises(ProblemError, match="'20' in rows 4, 6"):
        calibrate(name, pool_agencies=True)
    assert calibrate(name, pool_agencies=True, skip_unknown=True)["fit"]["converged"]
    for agency in ("DBRS", "Fitch", "Moody's", "S&P"):
        assert calibrate(name, regimes=1, data={"where": {"agency": agency}})["summary"][
            "transitions"
        ]


def test_one_years_counts_give_ctmcds_generator(calibrate):
    result = calibrate("sp_transition_counts_2000.csv", regimes=1, period_years=1)
    assert result["fit"]["log_likelihood"] == pytest.approx(-3194.25372, abs=1e-5)
    rates = np.array(result["parameters"]["generators"][0])[[0, 5, 6], [1, 7, 7]]
    assert_allclose(rates, [0.104889, 0.054815, 0.201006], atol=1e-6)


def test_the_corporates_cycle_and_cohorts_are_the_known_ones(calibrate):
    result = calibrate(CORPORATES, dynamics="cycle", data={"start": "1999-01-01"}, horizons=[5])
    assert result["fit"]["log_likelihood"] == pytest.approx(-18125.12, abs=0.005)
    assert result["summary"]["baseline_log_likelihood"] == pytest.approx(-18640.05, abs=0.005)
    parameters = result["parameters"]
    found = [*parameters["loadings"].values(), parameters["persistence"]]
    assert_allclose(found, [-0.20, 0.55, 0.54, 0.92], atol=0.005)
    cohorts = result["tables"]["term_structure"]["cohort_default_probability"]
    assert cohorts[-1] == pytest.approx(0.50, abs=0.005)
    assert "'CCC' at 5 years" in warnings(result)["cohorts_differ"]


def test_one_regime_is_overdispersed_on_the_corporates(calibrate):
    result = calibrate(CORPORATES, regimes=1, data={"start": "1999-01-01"})
    assert "overdispersion" in warnings(result)


def test_yearly_counts_fit_regimes_and_are_known_to_lose_defaults(calibrate):
    result = calibrate("cerep_sp_transition_counts.csv", starts=4)
    assert result["fit"]["converged"]
    assert result["fit"]["bic"] < result["summary"]["baseline_bic"]
    assert "defaults_lost" in warnings(result)
