import numpy as np
import pytest

from tests.support.results import codes
from tests.support.runs import run
from tests.workers.engines.correlated_diffusion.reference import PROCESS
from tests.workers.handlers.correlated_diffusion.cases import (
    PARAMETERS,
    calibrate,
    drawn,
    evaluate,
)
from workers.engines.correlated_diffusion.layout import process_like
from workers.engines.correlated_diffusion.passage import passage_probabilities

NO_TEST = {"bootstrap_replications": 0}
BOOK = [{"name": f"S{k:02}", "exposure": k} for k in range(1, 11)]
TERMS = {"barrier": 4, "start_values": 5, "horizons": [1], "scenarios": 2000, "seed": 1}


def at(fit, **body):
    return run("correlated-diffusion.evaluate", body, calibration=fit)


@pytest.mark.parametrize("structure", ["common", "own_both"])
def test_a_calibration_brings_bands_that_hold_the_true_figures(structure):
    fit = calibrate(drawn(), structure=structure, **NO_TEST)
    terms = TERMS | {"portfolio": BOOK, "levels": [0.9]}
    truth, found = evaluate(**terms), at(fit, **terms)["summary"]
    for name in ("default_probability", "value_at_risk"):
        assert found[f"{name}_lower"] < truth["summary"][name] < found[f"{name}_upper"]
        assert truth["summary"][f"{name}_lower"] is None
    assert set(truth["tables"]["term_structure"]["default_probability_upper"]) == {None}


def test_the_band_is_the_spread_of_the_probability_over_the_estimates_law():
    fit = calibrate(drawn(), **NO_TEST)
    names, matrix = fit["covariance"].values()
    centre = [fit["parameters"][name] for name in names]
    draws = np.random.default_rng(1).multivariate_normal(centre, matrix, 1000)
    processes = (process_like(PROCESS, "mean_reverting", draw) for draw in draws)
    probabilities = [
        passage_probabilities(each, np.full(1, 5.0), 4, np.ones(1), rough=True)[0]
        for each in processes
    ]
    result = at(fit, **TERMS)
    for end, share in (("lower", 0.025), ("upper", 0.975)):
        [cell] = result["tables"]["term_structure"][f"default_probability_{end}"]
        assert cell == pytest.approx(np.quantile(probabilities, share), abs=0.02)
        assert result["summary"][f"default_probability_{end}"] == pytest.approx(cell, rel=1e-3)


def test_robust_intervals_cover_under_calm_and_wild_spells_where_the_hessians_do_not():
    simulate = {"parameters": PARAMETERS, "steps": 250, "shocks": {"garch": {}}}
    coverage = {}
    for intervals in ("robust", "hessian"):
        options = NO_TEST | {"intervals": intervals}
        body = {"simulate": simulate, "calibrate": options, "replications": 60, "seed": 1}
        coverage[intervals] = run("correlated-diffusion.study", body)["tables"]["recovery"]
    assert coverage["hessian"]["coverage"][2] < 0.4 < 0.65 < coverage["robust"]["coverage"][2]


def test_parameters_of_other_data_are_said_not_to_fit():
    data = {"columns": drawn()}
    assert "data_misfit" not in codes(evaluate(data=data))
    assert "data_misfit" in codes(evaluate(PARAMETERS | {"volatility": 0.5}, data=data))
    assert "data_misfit" in codes(evaluate(PARAMETERS | {"long_run_mean": 6}, data=data))


def test_a_calibration_without_todays_values_is_said_to_start_at_the_mean():
    assert "through_the_cycle" in codes(at(calibrate(drawn(), **NO_TEST)))


def test_values_whose_logarithms_diffuse_are_told_to_take_logs():
    columns = drawn(PARAMETERS | {"transform": "log"})
    assert "shocks_scale_with_level" in codes(calibrate(columns, **NO_TEST))
    assert "shocks_scale_with_level" not in codes(calibrate(columns, transform="log", **NO_TEST))


def test_a_book_from_a_table_loses_what_the_same_list_does():
    table = {"Borrower": ["S01", "S02", "S01"], "EAD": [1, 2, 3], "LGD": [0.5, 1, 1]}
    listed = [{"name": "S01", "exposure": 3.5}, {"name": "S02", "exposure": 2}]
    terms = {"data": {"columns": drawn()}, "barrier": 4, "scenarios": 1000, "seed": 1}
    losses = [evaluate(portfolio=book, **terms) for book in ({"columns": table}, listed)]
    assert losses[0]["tables"]["loss"] == losses[1]["tables"]["loss"]
