import numpy as np
import pytest
from scipy.special import ndtr

from service.models.joint_default.examples import EVALUATE
from tests.support.results import codes, refusal, warnings
from tests.support.runs import run
from tests.workers.handlers.joint_default.cases import (
    PARAMETERS,
    evaluate,
    rows_where,
    simulated,
    with_firms,
)

PORTFOLIO = EVALUATE["portfolio"]


def test_the_shares_add_up_to_the_expected_shortfall_and_the_mean_loss_is_exact():
    result = evaluate(portfolio=PORTFOLIO[::-1], levels=[0.9, 0.99])
    tables = result["tables"]
    each = np.array(tables["firms"]["default_probability"]) * [30, 18, 15]
    assert result["summary"]["expected_loss"] == pytest.approx(each.sum())
    shares = np.reshape(tables["contributions"]["expected_shortfall"], (2, 3))
    np.testing.assert_allclose(shares.sum(axis=1), tables["loss"]["expected_shortfall"])
    # Fewer than a tenth of the scenarios lose anything, so that tail holds the whole mean.
    errors = np.array(tables["contributions"]["expected_shortfall_std_error"][:3])
    assert (np.abs(shares[0] - each / 0.1) < 3 * errors).all()
    assert tables["loss"]["value_at_risk"] == [0, 30]


def test_a_term_structure_holds_the_figures_of_each_horizon():
    terms = evaluate(horizons=[0.5, 3])["tables"]["term_structure"]
    assert terms["all_default"][1] == evaluate(horizon=3)["summary"]["all_default"]
    assert 0 < terms["all_default_error"][0] < 1e-3 * terms["all_default"][0]


def test_true_jumps_are_set_beside_their_approximation():
    result, gaussian = evaluate(jump_rate=1), evaluate()
    summary = result["summary"]
    assert summary["gaussian_all_default"] == gaussian["summary"]["all_default"]
    assert (
        summary["all_default"] - 3 * summary["all_default_std_error"]
        > 10 * summary["gaussian_all_default"]
    )
    assert (
        result["tables"]["pairs"]["gaussian_probability"]
        == gaussian["tables"]["pairs"]["probability"]
    )
    assert result == evaluate(jump_rate=1)


def test_a_simulation_says_when_it_saw_too_little_of_the_tail():
    result = evaluate(method="simulation", scenarios=1000, portfolio=PORTFOLIO)
    assert set(warnings(result)) == {"rough_probabilities", "few_scenarios"}


def test_no_shock_variance_and_no_decay_are_valid_limits():
    alone, permanent = (
        evaluate(with_firms(**{field: 0}))["tables"] for field in ("shock_variance", "shock_decay")
    )
    margin = np.log(1.15) + 0.04 - 0.06**2 / 2 - 0.03
    assert alone["firms"]["default_probability"][0] == pytest.approx(ndtr(-margin / 0.06))
    assert alone["pairs"]["default_correlation"] == pytest.approx([0, 0, 0], abs=1e-12)
    assert permanent["firms"]["default_probability"][0] == pytest.approx(
        ndtr(-margin / 0.0072**0.5)
    )
    assert permanent["pairs"]["asset_correlation"][0] == pytest.approx(0.5**0.5 * 0.8)
    for field in ("shock_variance", "shock_decay"):
        data = {"columns": simulated(parameters=with_firms(**{field: 0}))}
        assert "undefined_value" not in codes(evaluate(with_firms(**{field: 0}), data=data))


def test_doubt_about_the_levels_widens_the_forecast():
    doubted = evaluate(PARAMETERS | {"shock_covariance": np.ones((3, 3))})["summary"]
    assert doubted["all_default"] > 2 * evaluate()["summary"]["all_default"]


def test_data_is_filtered_to_the_hidden_truth_in_the_order_of_the_parameters():
    tables = run("joint-default.simulate", {"parameters": PARAMETERS, "seed": 2})["tables"]
    backwards = {header: cells[::-1] for header, cells in tables["data"].items()}
    result = evaluate(with_firms(asset_value=None, debt=None), data={"columns": backwards})
    path, truth = result["tables"]["path"], np.array(tables["latent"]["shock_level"])
    np.testing.assert_allclose(path["asset_value"], tables["latent"]["asset_value"])
    assert np.corrcoef(path["shock_level"], truth)[0, 1] > 0.7
    assert np.mean((path["shock_level_lower"] < truth) & (truth < path["shock_level_upper"])) > 0.85
    assert result["parameters"]["firms"][2]["shock_level"] == path["shock_level"][-1]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"parameters": {"firms": PARAMETERS["firms"][:1]}}, "only Alder"),
        ({"parameters": with_firms(name="Twin")}, "'Twin' twice"),
        ({"parameters": with_firms(volatility=0, shock_variance=0)}, "Alder has no risk"),
        ({"parameters": with_firms(asset_value=None, debt=None)}, "Alder has none"),
        ({"parameters": PARAMETERS | {"shock_covariance": [[1, 0], [0, 1]]}}, "3 rows of 3"),
        ({"parameters": PARAMETERS | {"shock_covariance": 1 - np.eye(3)}}, "semidefinite"),
        ({"parameters": PARAMETERS | {"correlation": np.eye(3)}}, "give one of them"),
        ({"portfolio": [{"name": "Elm", "exposure": 1}]}, "Elm"),
        ({"dynamics": "gbm"}, "are of shot_noise"),
        ({"jump_rate": 2, "method": "integration"}, "only be simulated"),
        ({"scenarios": 5000}, "remove scenarios"),
        ({"smooth_debt": True}, "applies to data"),
    ],
)
def test_a_request_that_contradicts_itself_is_explained(fields, words):
    assert words in refusal(evaluate, **fields).detail


def test_the_data_and_the_parameters_must_have_the_same_firms():
    data = simulated()
    fewer = {"columns": rows_where(data, lambda name, month: name != "Birch")}
    assert "lists 'Birch'" in refusal(evaluate, data=fewer).detail.replace('"', "'")
    two = PARAMETERS | {"firms": PARAMETERS["firms"][:2]}
    assert "Cedar" in refusal(evaluate, two, data={"columns": data}).detail
    ended = {"columns": rows_where(data, lambda name, month: name != "Birch" or month < 20)}
    assert "Birch" in refusal(evaluate, data=ended, portfolio=PORTFOLIO).detail


def test_a_path_that_leaves_the_range_of_money_is_refused_by_name():
    problem = refusal(simulated, 1200, parameters=with_firms(drift=-1))
    assert problem.code == "infeasible_parameters"
    assert "Alder" in problem.detail
