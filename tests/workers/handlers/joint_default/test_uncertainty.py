import numpy as np
import pytest

from service.models.joint_default.examples import EVALUATE
from service.models.joint_default.requests import JointDefaultSimulate
from tests.support.results import codes, warnings
from tests.support.runs import run
from tests.workers.handlers.joint_default.cases import (
    PARAMETERS,
    calibrate,
    evaluate,
    simulated,
    with_firms,
)
from workers.handlers.common.outcome import Context
from workers.handlers.joint_default import simulate


def test_the_bands_of_uncertain_drifts_are_those_of_drawn_drifts():
    names = [f"drift[{firm['name']}]" for firm in PARAMETERS["firms"]]
    covariance = {"names": names, "matrix": np.full((3, 3), 0.02**2)}
    book = {"portfolio": EVALUATE["portfolio"], "levels": [0.95], "scenarios": 5000}
    result = evaluate(covariance=covariance, horizons=[1], **book)
    for end, shift in (("lower", 0.0392), ("upper", -0.0392)):
        firms = [firm | {"drift": firm["drift"] + shift} for firm in PARAMETERS["firms"]]
        moved = evaluate(PARAMETERS | {"firms": firms}, horizons=[1], **book)
        for table, tolerance in (("firms", 1e-3), ("term_structure", 0.05)):
            found = result["tables"][table][f"default_probability_{end}"]
            assert found == pytest.approx(
                moved["tables"][table]["default_probability"], rel=tolerance
            )
        for name in ("all_default", "any_default", "value_at_risk"):
            assert result["summary"][f"{name}_{end}"] == pytest.approx(
                moved["summary"][name], rel=0.05
            )
            assert moved["summary"][f"{name}_{end}"] is None


def test_robust_errors_are_never_below_the_hessians_and_carry_the_firms_dependence():
    robust, plain = (
        calibrate(simulated(120), starts=1, intervals=way) for way in ("robust", "hessian")
    )
    ratios = [
        wide["std_error"] / narrow["std_error"]
        for wide, narrow in zip(robust["estimates"], plain["estimates"], strict=True)
        if narrow["std_error"]
    ]
    assert 1 - 1e-12 < min(ratios) < 1.2 < max(ratios)
    names, matrix = robust["covariance"].values()
    assert (
        matrix[names.index("pricing_volatility[Alder]")][names.index("pricing_volatility[Birch]")]
        > 0
    )


def test_robust_intervals_cover_under_calm_and_wild_spells_where_the_hessians_do_not():
    sample = {"parameters": with_firms(shock_variance=0), "steps": 250, "periods_per_year": 250}
    coverage = {}
    for intervals in ("robust", "hessian"):
        body = {"simulate": sample | {"shocks": {"garch": {}}}, "replications": 40, "seed": 1}
        result = run("joint-default.study", body | {"calibrate": {"intervals": intervals}})
        coverage[intervals] = np.mean(result["tables"]["recovery"]["coverage"][1::2])
    assert coverage["hessian"] < 0.55 < 0.7 < coverage["robust"]


def test_parameters_of_other_firms_are_said_not_to_fit():
    data = {"columns": simulated(120)}
    assert "data_misfit" not in codes(evaluate(data=data))
    assert "Alder" in warnings(evaluate(with_firms(volatility=0.5), data=data))["data_misfit"]


def test_a_probability_that_is_remote_or_falls_with_the_horizon_is_explained():
    assert "remote_probability" in codes(evaluate(with_firms(asset_value=3000)))
    growing = with_firms(drift=0.1)
    assert "falling_probability" in codes(evaluate(growing, horizon=10))
    assert "falling_probability" not in codes(evaluate(with_firms(drift=0.03), horizons=[1, 10]))


def test_the_forecast_of_equity_has_the_quantiles_of_simulated_years():
    forecast = evaluate()["tables"]["forecast"]
    request = JointDefaultSimulate(parameters=PARAMETERS, steps=2, periods_per_year=2)
    ends = [simulate(request, Context(seed)).tables["data"]["equity"][-3:] for seed in range(1000)]
    for column, share in (("equity_lower", 0.025), ("equity", 0.5), ("equity_upper", 0.975)):
        error = 3.5 * np.sqrt(share * (1 - share) / 1000)
        assert np.mean(np.less(ends, forecast[column]), axis=0) == pytest.approx(share, abs=error)


def test_a_book_from_a_table_loses_what_the_same_list_does():
    table = {"Borrower": ["Alder", "cedar", "Alder"], "EAD": [1, 2, 3], "LGD": [0.5, 1, 1]}
    listed = [{"name": "Alder", "exposure": 3.5}, {"name": "Cedar", "exposure": 2}]
    losses = [evaluate(portfolio=book, scenarios=1000) for book in ({"columns": table}, listed)]
    assert losses[0]["tables"]["loss"] == losses[1]["tables"]["loss"]
