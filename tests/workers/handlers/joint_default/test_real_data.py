"""JPMorgan, Citigroup and Bank of America, as in Egami and Kevkhishvili (2016)."""

import pytest

from tests.support.results import codes
from tests.support.runs import run

CRISIS = {"start": "2007-12-01", "end": "2009-12-31"}


@pytest.fixture
def banks(shared):
    file = shared / "data/equity/three_banks_monthly.csv"
    return lambda verb, **body: run(f"joint-default.{verb}", body, file)


def test_the_baseline_has_the_reference_values(banks):
    result = banks("calibrate", data=CRISIS, dynamics="gbm")
    volatilities = {firm["name"]: firm["volatility"] for firm in result["parameters"]["firms"]}
    assert volatilities == pytest.approx({"JPM": 0.19231, "C": 0.12407, "BAC": 0.17142}, abs=1e-5)
    assert result["fit"]["log_likelihood"] == pytest.approx(-847.728, abs=1e-3)


def test_the_joint_fit_reaches_the_reference_likelihood(banks):
    result = banks("calibrate", data=CRISIS)
    assert result["fit"]["converged"]
    assert result["fit"]["log_likelihood"] >= -834.2
    assert "below_baseline" in codes(result)
    assert result["tables"]["cds_fit"]["observations"] == [25] * 6


def test_the_likelihood_at_given_parameters_has_the_reference_value(banks):
    fields = ("name", "drift", "volatility", "shock_variance", "shock_decay")
    rows = [("JPM", 0.08, 0.15, 0.02, 1), ("C", -0.1, 0.12, 0.01, 2), ("BAC", 0.01, 0.1, 0.015, 4)]
    parameters = {"firms": [dict(zip(fields, row, strict=True)) for row in rows]}
    result = banks("evaluate", data=CRISIS, parameters=parameters)
    assert result["fit"]["log_likelihood"] == pytest.approx(-840.64467, abs=1e-5)


def test_one_batch_runs_the_papers_nine_windows(banks):
    result = banks("batch", calibrate={"data": {}}, window={"months": 24, "step_months": 12})
    fits = result["tables"]["fits"]
    assert [end[:7] for end in fits["end"]] == [f"{year}-12" for year in range(2006, 2015)]
    assert fits["observations"] == [75] * 9
    assert fits["converged"] == [True] * 9
    assert fits["all_default"][3] == banks("calibrate", data=CRISIS)["summary"]["all_default"]
    # As in Table 4, the danger lies in the forecasts for 2009 and 2010.
    for column in ("all_default", "baseline_all_default"):
        assert min(fits[column][2:4]) > 0.01
        assert 0 < max(fits[column][:2] + fits[column][-2:]) < 1e-4
