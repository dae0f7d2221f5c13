import numpy as np
import pytest

from tests.support.results import codes, warnings
from tests.support.runs import run
from tests.workers.handlers.joint_default.cases import calibrate, evaluate, simulated, with_firms

ISSUES = {"mean": 0.02, "std": 0.1}
BORROWING = simulated(60, debt_issues=ISSUES)


def values(result):
    return {estimate["name"]: estimate["value"] for estimate in result["estimates"]}


def test_borrowing_is_no_return_unless_it_is_asked_to_be():
    data = simulated(
        1040, periods_per_year=52, debt_issues=ISSUES, parameters=with_firms(drift=0.06)
    )
    financed, counted = (
        values(calibrate(data, starts=1, debt_changes=changes))
        for changes in ("financing", "returns")
    )
    assert financed["pricing_volatility[Birch]"] == pytest.approx(0.1, rel=0.05)
    assert financed["shock_share[Birch]"] == pytest.approx(0.64, abs=0.08)
    assert counted["pricing_volatility[Birch]"] > 0.15


def test_debt_that_only_grows_at_the_rate_is_fitted_alike_either_way():
    fits = [calibrate(simulated(), starts=1, debt_changes=way) for way in ("financing", "returns")]
    assert values(fits[0]) == pytest.approx(values(fits[1]), rel=1e-4, abs=1e-7)


def test_the_filter_gives_the_likelihood_of_the_fit_under_financing():
    fit = calibrate(BORROWING, dynamics="gbm")
    again = evaluate(fit["parameters"], data={"columns": BORROWING})
    assert again["fit"]["log_likelihood"] == pytest.approx(fit["fit"]["log_likelihood"], rel=1e-10)


@pytest.mark.parametrize("options", [{}, {"method": "per_firm"}, {"dynamics": "correlated_gbm"}])
def test_a_fixed_drift_is_every_firms_and_is_not_estimated(options):
    result = calibrate(BORROWING, drift=0.03, **options)
    assert {firm["drift"] for firm in result["parameters"]["firms"]} == {0.03}
    assert not any(name.startswith("drift") for name in values(result))
    assert result["fit"]["converged"]


def test_a_share_issue_is_financing_where_the_price_is_given():
    data = simulated(60)
    issued = [x * (3 if row > 90 and row % 3 == 0 else 1) for row, x in enumerate(data["equity"])]
    plain = values(calibrate(data, dynamics="gbm"))["volatility[Alder]"]
    jumped = calibrate(data | {"equity": issued}, dynamics="gbm")
    priced = calibrate(data | {"equity": issued, "adjusted_price": data["equity"]}, dynamics="gbm")
    assert "Alder" in warnings(jumped)["asset_jumps"]
    assert "asset_jumps" not in codes(priced)
    assert values(priced)["volatility[Alder]"] < 2 * plain


def test_a_frozen_feed_is_named():
    data = simulated()
    frozen = [
        data["equity"][90] if row > 90 and row % 3 == 0 else x
        for row, x in enumerate(data["equity"])
    ]
    assert "Alder" in warnings(calibrate(data | {"equity": frozen}, dynamics="gbm"))["stale_equity"]


def test_a_rate_on_one_firms_rows_or_on_some_dates_holds_for_the_others():
    sparse = [0.03 if row % 6 == 3 else None for row in range(len(BORROWING["rate"]) - 1)] + [0.03]
    result = calibrate(BORROWING | {"rate": sparse}, dynamics="gbm")
    assert values(result) == pytest.approx(values(calibrate(BORROWING, dynamics="gbm")))
    assert "rate_filled" in codes(result)


def test_a_named_calibration_brings_its_rate_its_horizon_and_its_debt_options():
    options = {"rate": 0.01, "horizon": 3, "debt_changes": "returns", "dynamics": "gbm"}
    fit = calibrate(BORROWING, **options)
    again = run("joint-default.evaluate", {"data": {"columns": BORROWING}}, calibration=fit)
    assert again["fit"]["log_likelihood"] == pytest.approx(fit["fit"]["log_likelihood"])
    assert again["summary"]["any_default_upper"] == pytest.approx(
        fit["summary"]["any_default_upper"]
    )


def test_the_driftless_distance_is_the_log_cushion_over_the_volatility():
    firms = evaluate(with_firms(shock_variance=0), horizon=4)["tables"]["firms"]
    cushion = np.log(1150 / 1000) - 4 * 0.03
    assert firms["driftless_distance_to_default"][0] == pytest.approx(cushion / (2 * 0.06))
