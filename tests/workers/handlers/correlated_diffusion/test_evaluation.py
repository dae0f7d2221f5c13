import math

import numpy as np
import pytest
from scipy.special import ndtr

from tests.support.results import codes, refusal
from tests.workers.handlers.correlated_diffusion.cases import PARAMETERS, drawn, evaluate, wide

WALK = {"volatility": 0.5, "correlation": 0.3}
PORTFOLIO = [{"name": "S2", "exposure": 100, "recovery": 0.4}, {"name": "S1", "exposure": 30}]


def test_the_forecast_is_the_exact_transition():
    forecast = evaluate(start_values=[2, 8], horizons=[0.5])["tables"]["forecast"]
    mean, std = 5 + np.array([-3, 3]) * math.exp(-0.5), math.sqrt((1 - math.exp(-1)) / 2)
    assert forecast["mean"] == pytest.approx(mean)
    assert forecast["std"] == pytest.approx([std, std])
    assert forecast["value_upper"] == pytest.approx(mean + 1.959964 * std)


def test_a_spread_defaults_above_a_barrier_in_its_own_units():
    result = evaluate(
        WALK | {"transform": "log", "drift": 0.1},
        start_values=100,
        barrier=300,
        barrier_side="above",
        horizons=[4],
        scenarios=100,
    )
    gap = math.log(3)
    expected = ndtr(0.4 - gap) + math.exp(0.8 * gap) * ndtr(-0.4 - gap)
    assert result["tables"]["term_structure"]["default_probability"] == pytest.approx([expected])
    assert result["tables"]["forecast"]["value"] == pytest.approx([100 * math.exp(0.4)])


def test_the_loss_is_that_of_the_held_names_from_their_last_values():
    columns = wide(drawn(portfolio_size=3))
    columns["S1"][-1], columns["S2"][-1] = 4.0, 4.6
    result = evaluate(data={"columns": columns}, barrier=3.5, portfolio=PORTFOLIO, levels=[0.9])
    names, summary = result["tables"]["names"], result["summary"]
    assert (names["name"], names["start_value"]) == (["S2", "S1"], [4.6, 4.0])
    exact = np.dot(names["default_probability"], [60, 30])
    assert summary["expected_loss"] == pytest.approx(
        exact, abs=3 * summary["expected_loss_std_error"]
    )
    none, low, high, both = result["tables"]["loss_distribution"]["probability"]
    assert result["tables"]["default_count"]["probability"] == pytest.approx(
        [none, low + high, both]
    )
    assert both < 0.1 < high + both
    assert result["tables"]["loss"]["value_at_risk"] == [60]


def test_correlation_fattens_the_tail_and_leaves_the_mean():
    portfolio = [{"name": str(k), "exposure": 1} for k in range(30)]
    low, high = (
        evaluate(
            PARAMETERS | {"correlation": rho},
            barrier=3.5,
            portfolio=portfolio,
            scenarios=10_000,
            levels=[0.99],
            seed=1,
        )
        for rho in (0, 0.6)
    )
    assert high["summary"]["expected_defaults"] == low["summary"]["expected_defaults"]
    shortfalls = [result["tables"]["loss"]["expected_shortfall"][0] for result in (low, high)]
    assert shortfalls[1] > 2 * shortfalls[0]


def test_a_series_that_has_ended_is_not_forecast():
    columns = wide(drawn(portfolio_size=3))
    columns["S1"][-1] = None
    result = evaluate(data={"columns": columns})
    assert result["tables"]["names"]["name"] == ["S2", "S3"]
    assert "names_left_out" in codes(result)
    problem = refusal(evaluate, data={"columns": columns}, barrier=0, portfolio=PORTFOLIO)
    assert (problem.code, "'S1'" in problem.detail) == ("unknown_name", True)


def test_one_date_of_data_is_enough():
    result = evaluate(data={"columns": {"time": [0], "A": [4], "B": [6]}})
    assert result["tables"]["names"] == {"name": ["A", "B"], "start_value": [4, 6]}
    assert result["fit"]["log_likelihood"] == 0


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"barrier": 6}, "already_in_default"),
        ({"barrier": 0}, "few_scenarios"),
        ({"barrier": 4, "portfolio": PORTFOLIO}, "few_scenarios"),
        ({"barrier": 4, "steps": 2}, "coarse_steps"),
    ],
)
def test_a_doubtful_figure_is_warned_of(options, code):
    assert codes(evaluate(scenarios=1000, seed=1, **options)) == [code]


@pytest.mark.parametrize(
    ("parameters", "options", "words"),
    [
        (PARAMETERS, {"portfolio": PORTFOLIO}, "need a barrier"),
        (PARAMETERS, {"start_values": [1, 2], "portfolio_size": 3}, "disagree"),
        (PARAMETERS, {"transform": "log", "barrier": 0}, "no logarithm"),
        (PARAMETERS | {"transform": "log"}, {"transform": "none"}, "parameters are for log"),
        (PARAMETERS | {"correlation": -0.6}, {"portfolio_size": 3}, "no lower than"),
        (
            PARAMETERS | {"correlation": -0.6},
            {"data": {"columns": {"time": [0], "A": [1], "B": [2], "C": [3]}}},
            "no lower than",
        ),
        (PARAMETERS | {"drift": 1}, {}, "either drift"),
        (WALK | {"reversion_speed": 1}, {}, "needs long_run_mean"),
        (WALK, {}, "start_values"),
    ],
)
def test_a_request_that_contradicts_itself_is_refused(parameters, options, words):
    assert words in refusal(evaluate, parameters, **options).detail
