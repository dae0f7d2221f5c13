"""The values are those of R's lme4 and of independent NumPy prototypes."""

import pytest

from tests.support.backtests import scores
from tests.support.results import codes
from tests.support.runs import run
from tests.workers.handlers.default_hazard.cases import evaluate

BELOW_AAA = {"rating": ["AA", "A", "BBB", "BB", "B", "CCC"]}
RATIOS = ["log_cover", "profit", "log_equity"]
SP, CEREP = "data/defaults/sp_counts_1981_2000.csv", "data/defaults/cerep_sp_counts_2000_2025.csv"
FIRM_YEARS = "data/defaults/us_firms_annual_1999_2018.csv"


def fit(file, **options):
    result = run("default-hazard.calibrate", options | {"tables": []}, file)
    assert result["fit"]["converged"]
    values = [row["value"] for row in result["estimates"]]
    return result, values, result["fit"]["log_likelihood"]


def test_the_sp_counts_agree_with_glmer(shared):
    result, values, height = fit(shared / SP, intervals="hessian")
    assert values == pytest.approx([-3.4309, -2.9175, -2.4028, -1.6884, -0.8371, 0.24188], abs=5e-5)
    errors = [row["std_error"] for row in result["estimates"][:5]]
    assert errors == pytest.approx([0.1284, 0.0882, 0.0721, 0.0612, 0.0754], abs=5e-5)
    assert (height, codes(result)) == (pytest.approx(-196.1233, abs=5e-5), [])
    _, values, height = fit(shared / SP, dynamics="autoregressive")
    assert [*values[-2:], height] == pytest.approx([0.2372, 0.2373, -195.7717], abs=5e-5)


def test_the_spread_explains_part_of_the_cycle_and_the_feds_scenarios_move_it(shared):
    data = {"end": "2024-12-31", "where": BELOW_AAA}
    height = fit(shared / CEREP, data=data, dynamics="autoregressive")[2]
    assert height == pytest.approx(-400.88, abs=5e-3)
    data["join"] = [{"dataset_id": str(shared / "data/macro/us_quarterly.csv")}]
    options = {"covariates": ["bbb_spread"], "dynamics": "autoregressive"}
    result, values, height = fit(shared / CEREP, data=data, **options)
    assert values[-3:-1] == pytest.approx([0.445, 0.265], abs=5e-4)
    assert [values[-1], height] == pytest.approx([0.75, -387.37], abs=5e-3)

    scenarios = {"dataset_id": str(shared / "data/macro/fed_scenarios_2025.csv")}
    stressed = evaluate(result, macro_scenarios=scenarios, tables=["forecasts"])
    chances = stressed["tables"]["forecasts"]["default_probability"]
    assert all(bad > 2 * base for base, bad in zip(chances[:6], chances[6:12], strict=True))
    assert "scenarios_shifted" not in codes(stressed)


def test_the_firm_years_agree_with_glmer(shared):
    _, values, height = fit(shared / FIRM_YEARS, covariates=RATIOS)
    assert values == pytest.approx([-1.6100, -0.5835, -0.0875, -0.0774, 0.3255], abs=1e-4)
    assert height == pytest.approx(-2918.850, abs=5e-4)
    early = {"data": {"end": "2011-12-31"}, "covariates": RATIOS, "dynamics": "none"}
    values = fit(shared / FIRM_YEARS, **early)[1]
    assert values == pytest.approx([-1.76674, -0.44610, -0.05432, -0.06423], abs=1e-5)


def test_next_years_band_holds_in_17_years_of_18_and_in_4_with_no_factor(shared):
    window = {"months": 84, "step_months": 12, "expanding": True}
    body = {"calibrate": {"data": {"where": BELOW_AAA}}, "window": window, "level": 0.9}
    coverage = scores(run("default-hazard.backtest", body, shared / CEREP))["coverage"]
    assert [coverage["value"], coverage["baseline"]] == pytest.approx([17 / 18, 4 / 18])
