"""JPMorgan, Citigroup and Bank of America, as in Egami and Kevkhishvili (2016)."""

import pytest

from tests.support.results import codes, warnings
from tests.support.runs import run

CRISIS = {"start": "2007-12-01", "end": "2009-12-31"}
ONSET = {"start": "2006-12-01", "end": "2008-12-31"}
RELEASED = {"debt_changes": "returns", "intervals": "hessian"}


@pytest.fixture
def banks(shared):
    file = shared / "data/equity/three_banks_monthly.csv"
    return lambda verb, **body: run(f"joint-default.{verb}", body, file)


def test_the_baseline_has_the_reference_values(banks):
    result = banks("calibrate", data=CRISIS, dynamics="gbm", **RELEASED)
    volatilities = {firm["name"]: firm["volatility"] for firm in result["parameters"]["firms"]}
    assert volatilities == pytest.approx({"JPM": 0.19231, "C": 0.12407, "BAC": 0.17142}, abs=1e-5)
    assert result["fit"]["log_likelihood"] == pytest.approx(-847.728, abs=1e-3)


def test_the_joint_fit_reaches_the_reference_likelihood(banks):
    result = banks("calibrate", data=CRISIS, **RELEASED)
    assert result["fit"]["converged"]
    assert result["fit"]["log_likelihood"] >= -834.2
    assert "below_baseline" in codes(result)
    assert result["tables"]["cds_fit"]["observations"] == [25] * 9


def test_the_likelihood_at_given_parameters_has_the_reference_value(banks):
    fields = ("name", "drift", "volatility", "shock_variance", "shock_decay")
    rows = [("JPM", 0.08, 0.15, 0.02, 1), ("C", -0.1, 0.12, 0.01, 2), ("BAC", 0.01, 0.1, 0.015, 4)]
    parameters = {"firms": [dict(zip(fields, row, strict=True)) for row in rows]}
    result = banks("evaluate", data=CRISIS, parameters=parameters, debt_changes="returns")
    assert result["fit"]["log_likelihood"] == pytest.approx(-840.64467, abs=1e-5)


def test_one_batch_runs_the_papers_nine_windows(banks):
    result = banks("batch", calibrate=RELEASED, window={"months": 24, "step_months": 12})
    fits = result["tables"]["fits"]
    assert [end[:7] for end in fits["end"]] == [f"{year}-12" for year in range(2006, 2015)]
    assert fits["observations"] == [75] * 9
    assert fits["converged"] == [True] * 9
    assert (
        fits["all_default"][3]
        == banks("calibrate", data=CRISIS, **RELEASED)["summary"]["all_default"]
    )
    # As in Table 4, the danger lies in the forecasts for 2009 and 2010.
    for column in ("all_default", "baseline_all_default"):
        assert min(fits[column][2:4]) > 0.01
        assert 0 < max(fits[column][:2] + fits[column][-2:]) < 1e-4


def test_financing_has_the_reference_volatilities(banks):
    result = banks("calibrate", data=ONSET, dynamics="gbm")
    volatilities = [firm["volatility"] for firm in result["parameters"]["firms"]]
    assert volatilities == pytest.approx([0.033956, 0.027342, 0.037983], abs=1e-6)
    assert result["summary"]["as_of"] == "2008-12-31"


def test_a_probability_that_the_fitted_decay_takes_away_is_unreliable(banks):
    assert "JPM" in warnings(banks("calibrate", data=ONSET, tables=[]))["decay_dominates"]


def test_the_moving_correlation_of_two_banks_has_the_reference_values(shared):
    data = {"start": "2005-01-03", "end": "2010-09-30", "where": {"firm": ["JPM", "BAC"]}}
    file = shared / "data/equity/us_financials_daily.csv"
    result = run("joint-default.calibrate", {"data": data, "dynamics": "gbm"}, file)
    fit, table = result["tables"]["cds_dcc"], result["tables"]["cds_correlation"]
    assert fit["a"] + fit["b"] == pytest.approx([0.01787, 0.96336], abs=1e-5)
    assert fit["log_likelihood"] == pytest.approx([8068.26], abs=0.01)
    assert table["correlation"][:2] == [None, None]
    assert table["correlation"][-1] == pytest.approx(0.1760, abs=1e-4)
    assert set(table["fitted_correlation"]) == {None}
    assert "spread_not_positive" in codes(result)
