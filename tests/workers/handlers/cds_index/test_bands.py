from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.results import warnings
from tests.support.runs import run
from tests.workers.handlers.cds_index.cases import (
    CURVE,
    THREE,
    TWO,
    calibrate,
    evaluate,
    simulate,
    weekly,
)

ITRAXX = "data/spreads/itraxx_main_5y_2004_2024.csv"
QUICK = {"tables": ["term_structure", "loss"]}


@cache
def fit():
    return calibrate(weekly(), starts=2, horizons=[1, 3, 5, 10], tables=["term_structure"])


def test_robust_intervals_hold_the_hessians_and_widen_under_wild_spells():
    data = simulate(shocks={"garch": {"alpha": 0.2, "beta": 0.78}}, steps=800)["tables"]["data"]
    robust, hessian = (
        np.array(
            [
                row["std_error"]
                for row in calibrate(data, starts=2, intervals=each, tables=[])["estimates"]
            ],
            float,
        )
        for each in ("robust", "hessian")
    )
    assert not (robust < hessian).any()
    assert robust[-1] > 1.3 * hessian[-1]


def test_an_evaluation_has_its_calibrations_bands_which_close_at_the_quoted_maturity():
    result = run("cds-index.evaluate", QUICK | {"horizons": [1, 3, 5, 10]}, calibration=fit())
    table, summary = result["tables"]["term_structure"], result["summary"]
    for name, column in fit()["tables"]["term_structure"].items():
        assert_allclose(table[name], column, rtol=1e-9)
    widths = np.subtract(table["default_probability_upper"], table["default_probability_lower"])
    assert widths[table["horizon"].index(5)] < 1e-8
    assert np.delete(widths, table["horizon"].index(5)).min() > 1e-4
    assert (
        summary["value_at_risk_lower"] <= summary["value_at_risk"] <= summary["value_at_risk_upper"]
    )
    assert evaluate()["summary"]["value_at_risk_upper"] is None


def test_other_data_does_not_fit_the_parameters():
    assert "data_misfit" not in warnings(evaluate(weekly(), **QUICK))
    assert "data_misfit" in warnings(evaluate(weekly(), TWO | {"signal": 0.2}, **QUICK))


def test_a_curves_calibration_brings_its_terms_unless_one_maturity_is_asked_for():
    data = simulate(THREE | {"pricing_errors": {"3Y": 1e-4, "10Y": 1e-4}}, **CURVE)["tables"][
        "data"
    ]
    fitted = calibrate(data, starts=1, tables=[], **CURVE)
    curve = run("cds-index.evaluate", QUICK, calibration=fitted)
    assert curve["summary"]["credit_spread"] == pytest.approx(data["5Y"][-1])
    single = run("cds-index.evaluate", QUICK | {"maturities": None}, calibration=fitted)
    assert single["provenance"]["settings"]["risk_premium"] == pytest.approx((3 * 2 + 2 * 2.5) / 5)


def test_a_value_at_risk_from_a_regime_that_itraxx_never_visited_is_flagged(shared):
    window = {"data": {"start": "2011-01-01", "end": "2013-12-31"}}
    fitted = run("cds-index.calibrate", window | {"regimes": 3, "tables": []}, shared / ITRAXX)
    result = run("cds-index.evaluate", QUICK, calibration=fitted)
    assert result["summary"]["value_at_risk"] == pytest.approx(0.44, abs=0.01)
    assert "of the 99.9% value at risk (0.442" in warnings(result)["regime_not_seen"]


def test_march_2020_gets_a_result_from_the_calm_years_parameters(shared):
    def body(end):
        return {"data": {"start": "2017-01-01", "end": end}, "tables": []}

    fitted = run("cds-index.calibrate", body("2019-12-31"), shared / ITRAXX)
    result = run("cds-index.evaluate", body("2020-03-12"), shared / ITRAXX, calibration=fitted)
    assert result["summary"]["stress_probability"] > 0.999
    assert "127.1 bp on 2020-03-12" in warnings(result)["spread_outside_range"]


def test_a_fit_to_the_crisis_describes_its_own_data(shared):
    file = shared / "data/spreads/itraxx_main_5y_2007-11_2012-06.csv"
    fitted = run("cds-index.calibrate", {"starts": 2, "tables": []}, file)
    result = run("cds-index.evaluate", {"tables": []}, file, calibration=fitted)
    assert result["summary"]["residual_mean"] > 0.15
    assert "data_misfit" not in warnings(result)


def test_an_estimate_that_is_not_identified_does_not_blow_up_the_robust_band(shared):
    file = shared / "data/spreads/itraxx_main_5y_2007-11_2012-06.csv"
    result = run("cds-index.calibrate", {"tables": []}, file)
    assert "q12" in warnings(result)["not_identified"]
    summary = result["summary"]
    assert summary["default_probability_upper"] < 2 * summary["default_probability"]
