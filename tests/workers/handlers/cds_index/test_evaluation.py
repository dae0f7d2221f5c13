import numpy as np
import pytest

from tests.support.results import refusal, warnings
from tests.workers.handlers.cds_index.cases import (
    CURVE,
    THREE,
    TWO,
    calibrate,
    dated,
    evaluate,
    simulate,
    weekly,
)


def probabilities(table, kind="filtered"):
    prefix = f"{kind}_probability"
    return np.array([column for name, column in table.items() if name.startswith(prefix)], float)


@pytest.mark.parametrize("extraction", ["filter", "cross_section"])
def test_either_extraction_gives_the_simulated_markets_belief(extraction):
    tables = simulate(THREE | {"initial": [1 / 3] * 3}, **CURVE)["tables"]
    result = evaluate(tables["data"], THREE, extraction=extraction, **CURVE)
    found = probabilities(result["tables"]["path"])
    np.testing.assert_allclose(found, probabilities(tables["latent"]), atol=1e-8)
    assert result["fit"]["log_likelihood"] is not None


def test_a_market_that_starts_sure_of_its_regime_can_be_filtered():
    data = simulate(TWO | {"initial": [1, 0]})["tables"]["data"]
    assert evaluate(data)["tables"]["path"]["filtered_probability_1"][0] == pytest.approx(1)


def test_the_loss_is_of_the_names_still_alive_as_a_share_of_the_index():
    result = evaluate(weekly(), horizon=5, horizons=[5])
    summary, alive = result["summary"], 125 - weekly()["defaults"][-1]
    assert alive < 125
    assert len(result["tables"]["default_count"]["probability"]) == alive + 1
    assert summary["expected_defaults"] == pytest.approx(alive * summary["default_probability"])
    assert summary["expected_loss"] == pytest.approx(summary["expected_defaults"] * 0.6 / 125)
    assert summary["expected_loss_std_error"] == 0
    assert result["tables"]["term_structure"]["credit_spread"] == pytest.approx(
        weekly()["spread"][-1:]
    )


@pytest.mark.parametrize("exposures", [[10, 10, 10], [5, 10, 40]])
def test_a_portfolio_loses_its_own_exposures(exposures):
    portfolio = [{"name": str(n), "exposure": x, "recovery": 0.5} for n, x in enumerate(exposures)]
    result = evaluate(portfolio=portfolio, horizon=10, levels=[0.999], seed=1)
    summary = result["summary"]
    expected = summary["default_probability"] * sum(exposures) / 2
    assert abs(summary["expected_loss"] - expected) < 1e-12 + 3 * summary["expected_loss_std_error"]
    assert (summary["expected_loss_std_error"] == 0) == (len(set(exposures)) == 1)
    assert result["tables"]["loss"]["value_at_risk"] == [sum(exposures) / 2]


def test_an_index_with_no_name_left_loses_nothing_more():
    result = evaluate(dated([300], defaults=[2]), portfolio_size=2)
    assert result["tables"]["default_count"] == {"defaults": [0], "probability": [1]}
    assert result["summary"]["expected_loss"] == 0


def test_a_past_spread_outside_the_range_is_named_and_leaves_todays_figures():
    floor, ceiling = np.array(evaluate()["tables"]["regimes"]["credit_spread"]) * 1e4
    result = evaluate(dated([300, 310, 900, 305]))
    assert "900 bp on 2024-01-03" in warnings(result)["infeasible_spread"]
    assert f"{floor:.6g} to {ceiling:.6g} bp" in warnings(result)["infeasible_spread"]
    assert "spread_outside_range" not in warnings(result)
    assert result["summary"]["credit_spread"] == pytest.approx(0.0305)
    assert result["fit"]["log_likelihood"] is None


@pytest.mark.parametrize(("spread", "regime"), [(900, -1), (20, 0)])
def test_todays_spread_outside_the_range_gives_the_figures_of_its_edge(spread, regime):
    result = evaluate(dated([300, 310, spread]))
    edge = result["tables"]["regimes"]["credit_spread"][regime]
    assert result["summary"]["credit_spread"] == pytest.approx(edge, rel=1e-5)
    assert f"{spread / 1e4 / edge:.2f} times" in warnings(result)["spread_outside_range"]
    assert result["tables"]["path"]["spread"][-1] == spread / 1e4


def test_the_bounds_on_the_risk_premium_are_where_the_quotes_turn_infeasible():
    summary = evaluate(weekly())["summary"]
    for bound, inward in ((summary["min_risk_premium"], 1), (summary["max_risk_premium"], -1)):
        assert evaluate(weekly(), risk_premium=bound + inward * 1e-6)["fit"]["log_likelihood"]
        assert "infeasible_spread" in warnings(
            evaluate(weekly(), risk_premium=bound - inward * 1e-6)
        )


def test_the_quadratic_programme_reads_a_spread_that_the_filter_cannot():
    result = evaluate(dated([300, 900]), extraction="cross_section")
    path = result["tables"]["path"]
    assert path["linear_probability_1"][1] < 0
    assert (path["filtered_probability_1"][1], path["filtered_probability_2"][1]) == (0, 1)
    assert result["fit"]["log_likelihood"] is None
    assert {"infeasible_spread", "probabilities_constrained"} <= warnings(result).keys()


def test_the_cross_section_says_where_a_curve_is_too_thin_or_inverted():
    data = {
        "time": [0, 1, 2],
        "3Y": [None, 300, 200],
        "5Y": [300, 300, 300],
        "10Y": [None, 50, 400],
    }
    result = evaluate(data, THREE, extraction="cross_section", **CURVE)
    assert result["tables"]["path"]["filtered_probability_1"][0] is None
    assert "first at time 0" in warnings(result)["too_few_maturities"]
    assert "first at time 1" in warnings(result)["inverted_curve"]
    thin = {name: column[:1] for name, column in data.items()}
    problem = refusal(evaluate, thin, THREE, extraction="cross_section", **CURVE)
    assert problem.code == "too_few_maturities"


def test_regimes_whose_survival_is_out_of_order_are_reported_and_not_filtered():
    leaping = THREE | {"switching": [[-2, 0, 2], [0, 0, 0], [0, 0, 0]]}
    assert evaluate(parameters=THREE)["summary"]["survival_ordered"] is True
    assert evaluate(parameters=leaping)["summary"]["survival_ordered"] is False
    assert refusal(evaluate, dated([1500]), leaping).code == "regimes_not_ordered"


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"parameters": TWO | {"intensities": [0.04, 0.004]}}, "intensities must increase"),
        ({"parameters": TWO | {"initial": [1]}}, "one entry for each regime"),
        ({"extraction": "cross_section"}, "apply to data"),
        (
            {"columns": dated([300]), "parameters": THREE, "extraction": "cross_section"},
            "only with 2",
        ),
        (CURVE | {"parameters": TWO | {"pricing_errors": {"3Y": 1e-4}}}, "no entry for 10Y"),
    ],
)
def test_requests_that_cannot_be_met_are_refused(fields, reason):
    assert reason in refusal(evaluate, **fields).detail


def test_simulated_spreads_too_wide_to_tell_their_unit_state_it():
    distressed = TWO | {"intensities": [0.1, 0.4]}
    data = simulate(distressed, steps=30)["tables"]["data"]
    assert calibrate(data, starts=1)["tables"]["path"]["spread"] == data["spread_decimal"]


def test_simulated_quotes_that_fall_below_zero_are_blank_and_reported():
    result = simulate(TWO | {"pricing_errors": {"3Y": 0.02, "10Y": 1e-4}}, **CURVE)
    blanks = result["tables"]["data"]["3Y"].count(None)
    assert warnings(result)["negative_quotes"].startswith(f"{blanks} of the simulated quotes")


def test_a_simulation_with_too_many_switches_is_refused():
    restless = TWO | {"switching": [[-1e4, 1e4], [1e4, -1e4]]}
    assert "lower steps" in refusal(simulate, restless, steps=100_000).detail
